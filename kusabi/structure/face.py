"""A plane rock face, and its own coordinates."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array
from ..basics.attitude import line_direction, plane_normal

STEEP = 80  # degrees: a steeper face cannot be taken to go on upward for ever


@dataclass(frozen=True)
class Face:
    """Seen from outside, x runs to the right and y up the dip. The origin is the local one."""

    dip: float
    dip_dir: float

    @property
    def normal(self) -> Array:
        """The outward unit normal."""
        return plane_normal(self.dip, self.dip_dir)

    @property
    def axes(self) -> Array:
        """The directions of x and y, (2, 3)."""
        return np.array([line_direction(self.dip_dir - 90, 0), -line_direction(self.dip_dir, self.dip)])

    def to_space(self, points: Array) -> Array:
        """From face coordinates to (..., 3) local ones."""
        return points[..., :2] @ self.axes

    def to_face(self, points: Array) -> Array:
        """The (..., 2) face coordinates of local points."""
        return points @ self.axes.T
