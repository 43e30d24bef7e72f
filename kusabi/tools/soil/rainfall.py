"""The rain that raises the water in a hollow: a linear kinematic wave, which is reconstructed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array
from .circles import Hollow


@dataclass(frozen=True)
class Runoff:
    """How water gets to the axis."""

    half_width: float  # b, metres
    speed: float  # V, m/s
    porosity: float

    def least_rate(self, hollow: Hollow, water: float) -> float:
        """The steady rain, in mm/h, that would just raise this much water if it went on for ever."""
        return float(3.6e6 * self._stored(hollow, water) * self.speed / (2 * self.half_width * hollow.length))

    def hours(self, hollow: Hollow, water: float, rate: Array) -> Array:
        """How long rain of some rates, in mm/h, takes to raise it. NaN where it never does."""
        # Times are in metres that the wave has run, and Q in units of rate / speed.
        need = self._stored(hollow, water) * self.speed / (rate / 3.6e6)
        near, far = sorted((self.half_width, hollow.length))
        full = 2 * near * far
        rising, steady = np.sqrt(need), (need / near + near) / 2
        closing = near + far - np.sqrt(np.maximum(full - need, 0))
        run = np.select(
            [need <= near**2, need <= full - near**2, need < full], [rising, steady, closing], np.nan
        )
        return run / self.speed / 3600

    def _stored(self, hollow: Hollow, water: float) -> float:
        return float(self.porosity * water**2 / np.tan(hollow.theta))
