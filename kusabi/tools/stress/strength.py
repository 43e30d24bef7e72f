"""Principal stresses, and the local factor of safety by Mohr and Coulomb."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array
from ...mechanics.stability import UNLIMITED


def principal(stress: Array) -> tuple[Array, Array, Array]:
    """p1 and p3, with compression positive, and the direction of p1 in degrees from x towards y."""
    xx, yy, xy = -stress.T
    mean, radius = (xx + yy) / 2, np.hypot((xx - yy) / 2, xy)
    return mean + radius, mean - radius, np.degrees(np.arctan2(2 * xy, xx - yy) / 2) % 180


@dataclass(frozen=True)
class RockStrength:
    """Of the rock mass, in kPa and degrees."""

    cohesion: float
    friction: float
    tensile: float
    noise: float = 0.0  # less tension than this is none

    def in_shear(self, p1: Array, p3: Array) -> Array:
        """The greatest shear that the rock would bear at this mean stress."""
        angle = np.radians(self.friction)
        return self.cohesion * np.cos(angle) + (p1 + p3) / 2 * np.sin(angle)

    def factor(self, p1: Array, p3: Array) -> Array:
        """The smaller of those in shear and in tension."""
        shear = np.where(p1 > p3, self.in_shear(p1, p3) / np.maximum((p1 - p3) / 2, 1e-30), UNLIMITED)
        tension = np.where(-p3 > self.noise, self.tensile / np.maximum(-p3, 1e-30), UNLIMITED)
        return np.clip(np.minimum(shear, tension), 0, UNLIMITED)

    def excess(self, p1: Array, p3: Array) -> tuple[Array, Array]:
        """The shear and the tension beyond the strength. Unlike the factor, they are smooth enough to contour."""
        return (p1 - p3) / 2 - self.in_shear(p1, p3), -p3 - max(self.tensile, self.noise)
