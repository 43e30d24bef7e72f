"""What is noticed about a DEM as it is read, to be told once."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...basics.feedback import Feedback
from ...basics.grids import Grid
from ...terrain.triangles import on_a_triangle


@dataclass
class Survey:
    """Counts over the windows that have been read. Where those overlap, the counts are a little high."""

    windows: int = 0
    has_ground: bool = False
    impossible: int = 0
    zeros: int = 0
    drops: list[float] = field(default_factory=list)  # a sample of the heights beside the zeros

    def note(self, heights: Array, impossible: int) -> None:
        """Count one window."""
        self.windows, self.impossible = self.windows + 1, self.impossible + impossible
        if not self.has_ground:
            self.has_ground = bool(on_a_triangle(heights[:8]).any() or on_a_triangle(heights).any())
        if (zero := heights == 0).any():
            pairs = [(np.s_[1:, :], np.s_[:-1, :]), (np.s_[:, 1:], np.s_[:, :-1])]
            drops = np.concatenate(
                [heights[a][zero[b] & ~zero[a]] for pair in pairs for a, b in (pair, pair[::-1])]
            )
            self.zeros += int(zero.sum())
            self.drops += np.abs(drops[~np.isnan(drops)])[:: len(drops) // 200 + 1].tolist()

    def add(self, other: Survey) -> None:
        """Take in a tile's."""
        self.has_ground |= other.has_ground
        for name in ("windows", "impossible", "zeros", "drops"):
            setattr(self, name, getattr(self, name) + getattr(other, name))

    def report(self, name: str, grid: Grid, feedback: Feedback) -> None:
        """Warn of false ground, and refuse a DEM that has none."""
        about = "about " * (self.windows > 1)
        if self.impossible:
            feedback.warn(
                f"{name}: {about}{self.impossible:,} cells hold impossible heights, such as -9999, and are "
                "taken as nodata."
            )
        # Zeros that the ground slopes down to are the sea. Those that it drops to are gaps.
        metres = 111_000 if grid.crs and grid.crs.geographic else 1
        cell = np.hypot(grid.transform[2], grid.transform[5]) * metres
        if self.drops and (drop := np.median(self.drops)) > max(3 * cell, 5):
            feedback.warn(
                f"{name}: {about}{self.zeros:,} cells are exactly zero beside ground about {drop:.0f} high. "
                "If they are gaps, they make false cliffs with false blocks: set NODATA to 0."
            )
        if self.windows and not self.has_ground:
            raise InputError(
                f"{name} has no three neighbouring cells with data. Check its nodata value, BAND and EXTENT."
            )
