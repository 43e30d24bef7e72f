"""Where things lie on a map."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arrays import Array


@dataclass(frozen=True)
class Crs:
    """A coordinate reference system. Coordinates are always x first: easting or longitude."""

    wkt: str
    name: str
    geographic: bool
    unit: float  # metres in one unit of a projected system
    on_earth: bool = True  # false for a local engineering system, which cannot be reprojected


@dataclass(frozen=True)
class Grid:
    """Where the cells of a raster lie."""

    transform: tuple[float, ...]  # the six numbers of a GDAL geotransform
    shape: tuple[int, int]
    crs: Crs | None

    def to_map(self, col: Array | float, row: Array | float) -> Array:
        """The (..., 2) coordinates of positions counted from the first cell's outer corner."""
        x, xx, xy, y, yx, yy = self.transform
        return np.stack(np.broadcast_arrays(x + xx * col + xy * row, y + yx * col + yy * row), axis=-1)

    def to_cells(self, points: Array) -> Array:
        """The inverse of ``to_map``: (..., 2) columns and rows."""
        x, xx, xy, y, yx, yy = self.transform
        return (points[..., :2] - (x, y)) @ np.linalg.inv([[xx, yx], [xy, yy]])

    @property
    def corners(self) -> Array:
        """The four outer corners."""
        return self.to_map(np.array([0, 1, 1, 0]) * self.shape[1], np.array([0, 0, 1, 1]) * self.shape[0])

    def window(self, rows: slice, cols: slice) -> Grid:
        """The grid of a part."""
        (x, y), (_, xx, xy, _, yx, yy) = self.to_map(cols.start, rows.start).tolist(), self.transform
        return Grid((x, xx, xy, y, yx, yy), (rows.stop - rows.start, cols.stop - cols.start), self.crs)
