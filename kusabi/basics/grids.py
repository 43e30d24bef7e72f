"""Where things lie on a map."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from .arrays import Array

_VERTICAL_AXIS = re.compile(r'AXIS\["[^"]*",(up|down),(?:ORDER\[\d\],)?LENGTHUNIT\["([^"]*)",([-+.\deE]+)')


@dataclass(frozen=True)
class Vertical:
    """The third axis of a compound or 3D system."""

    name: str  # of its unit
    unit: float  # metres in that
    is_depth: bool


@dataclass(frozen=True)
class Crs:
    """A coordinate reference system. Coordinates are always x first: easting or longitude."""

    wkt: str  # WKT 2, on one line
    name: str
    geographic: bool
    unit: float  # metres in one unit of a projected system
    on_earth: bool = True  # false for a local engineering system, which cannot be reprojected

    @property
    def vertical(self) -> Vertical | None:
        """What the system says of heights, if anything."""
        found = _VERTICAL_AXIS.search(self.wkt)
        return Vertical(found[2], float(found[3]), found[1] == "down") if found else None

    @property
    def height_unit(self) -> float:
        """Metres in one unit of height: as stated, or else as in plan, or 1 beside degrees."""
        vertical = self.vertical
        return vertical.unit if vertical else 1.0 if self.geographic else self.unit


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
