"""Shapes with values, ready to be burnt into the tiles of a raster."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, Rows
from ...basics.feedback import SILENT, Feedback
from ...basics.grids import Grid
from ...basics.shapes import POLYGON, Part
from ...basics.windows import Window
from ...running.host import Host


@dataclass(frozen=True)
class Stamps(Rows):
    """Shapes to be burnt into one grid, in order."""

    wkb: Array
    value: Array
    is_polygon: Array
    box: Array  # (n, 4): the least column and row, then the greatest

    @classmethod
    def of(cls, parts: Sequence[Part], values: Array, grid: Grid, feedback: Feedback = SILENT) -> Stamps:
        """With the highest value last, and so on top."""
        outer = [part.paths[0] for part in parts]
        cells = grid.to_cells(np.concatenate([np.empty((0, 3)), *outer]))
        firsts = np.cumsum([0, *map(len, outer)])[:-1]
        box = np.hstack([np.minimum.reduceat(cells, firsts), np.maximum.reduceat(cells, firsts)])
        wkb = np.array([part.wkb() for part in feedback.each(parts)], object)
        is_polygon = np.array([part.kind == POLYGON for part in parts], bool)
        return cls(wkb, values, is_polygon, box)[np.argsort(values, kind="stable")]

    def near(self, window: Window, margin: float = 2) -> Stamps:
        """Those that may touch a window."""
        (rows, cols), (left, top, right, bottom) = window, self.box.T
        in_cols = (left <= cols.stop + margin) & (right >= cols.start - margin)
        in_rows = (top <= rows.stop + margin) & (bottom >= rows.start - margin)
        return self[in_cols & in_rows]

    def burn(self, host: Host, grid: Grid, touched: bool) -> Array:
        """The value on top in each cell, or 0: of the shapes that touch it, or that hold its centre."""
        if not len(self):
            return np.zeros(grid.shape, np.uint8)
        return host.rasterize(self.wkb.tolist(), self.value.tolist(), grid, touched)
