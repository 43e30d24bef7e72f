"""The screen with scattered joints: how often a wedge at a given toe would slide."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array, cross, dot, unit
from ...basics.feedback import SILENT, Feedback
from ...mechanics.loads import Loads
from ...mechanics.probability import Scatter, failure_probability
from ...structure.joints import Joints, Strength
from ...terrain.dem import Dem
from .screen import screen
from .search import Wedges


def screen_probability(
    dem: Dem, joints: Joints, wedges: Wedges, loads: Loads, scatter: Scatter, feedback: Feedback = SILENT
) -> Array:
    """The (n, 4) probabilities by load case. The line slides out of the toe's triangle, down-dip or up."""
    pair, face = np.column_stack([wedges.a, wedges.b]), dem.normal(wedges.stretch.facet)

    def trial(row: Array, normal: Array, strength: Strength) -> Array:
        a, b = (normal * np.where(normal[..., 2:] < 0, -1, 1)).swapaxes(0, 1)
        line = unit(cross(a, b))
        line *= np.where(line[:, 2:] > 0, -1, 1)
        tan_a, tan_b = np.tan(np.radians(strength.friction)).T
        angles = screen(a, b, tan_a, tan_b, line, loads)
        return np.where(dot(line, face[row])[:, None] > 0, angles.fails_down_dip(), angles.fails_up_dip())

    return failure_probability(trial, joints.normal[pair], joints.strength[pair], scatter, feedback)
