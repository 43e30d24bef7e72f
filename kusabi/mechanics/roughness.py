"""Barton-Bandis joints, whose friction falls as they are pressed: phi + JRC log10(JCS / stress).

The closed forms for ``ky`` and the support need a straight strength line, so here they are searched for.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, Rows

MOST_FRICTION = 70.0  # degrees. The formula has no limit as the stress goes to 0


@dataclass(frozen=True)
class Roughness(Rows):
    """The (blocks, joints) terms of the criterion. A JRC of 0 leaves the friction as it is."""

    jrc: Array
    crushing: Array  # JCS times the area, kN

    def tan_friction(self, tan_residual: Array, normal: Array, joints: list[int]) -> Array:
        """The ratio of strength to normal force on some joints."""
        ratio = np.maximum(self.crushing[:, joints] / np.maximum(normal, 1e-30), 1)
        residual = np.arctan(tan_residual[:, joints])
        angle = residual + np.radians(self.jrc[:, joints] * np.log10(ratio))
        return np.tan(np.minimum(angle, np.maximum(np.radians(MOST_FRICTION), residual)))


def first_along(has_turned: Callable[[Array, Array], Array], count: int, steps: Array) -> Array:
    """For each of some rows, the first value at which a test turns true, or infinity.

    The test takes rows and a value for each. The turn is bracketed by the steps, and then bisected.
    """
    low, high, rows = np.zeros(count), np.full(count, np.inf), np.arange(count)
    for step in steps:
        if not len(rows):
            break
        turned = has_turned(rows, np.full(len(rows), step))
        high[rows[turned]] = step
        rows = rows[~turned]
        low[rows] = step
    rows = np.flatnonzero(np.isfinite(high))
    for _ in range(24 if len(rows) else 0):
        middle = (low[rows] + high[rows]) / 2
        turned = has_turned(rows, middle)
        high[rows[turned]], low[rows[~turned]] = middle[turned], middle[~turned]
    return high
