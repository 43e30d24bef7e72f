"""The grid of a hazard raster."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...basics.grids import Crs, Grid
from ...basics.shapes import Part
from ...reading.ground.projection import metres_per_unit
from ...reading.ground.rasters import MAX_CELLS, refuse_too_many_cells
from ...running.host import Host


def grid_of_zones(host: Host, cell: float | None, own: Grid) -> Grid:
    """A raster's own grid, or one of CELL_SIZE over it."""
    return _grid_over(host, cell, own.corners, own.crs, math.prod(own.shape)) if cell else own


def grid_round(
    host: Host, cell: float | None, extent: tuple[float, ...] | None, parts: Sequence[Part], crs: Crs | None
) -> Grid:
    """A grid over EXTENT, or else over some shapes."""
    if not cell:
        raise InputError("The raster needs a grid. Give the DEM that was analysed, or a CELL_SIZE.")
    if extent:
        return _grid_over(host, cell, np.reshape(extent, (2, 2)).T, crs)
    if not parts:
        raise InputError("The block layers are empty, so they give no extent. Give the DEM, or an EXTENT.")
    return _grid_over(host, cell, np.concatenate([part.paths[0][:, :2] for part in parts]), crs)


def _grid_over(host: Host, cell: float, points: Array, crs: Crs | None, own_cells: int = 0) -> Grid:
    """A grid of CELL_SIZE.

    It may be very large only if the raster that it stands for is, or a slip would run for hours.
    """
    low, high = points.min(axis=0), points.max(axis=0)
    dx, dy = cell / metres_per_unit(host, crs, (low + high) / 2)
    cols, rows = np.maximum(np.ceil((high - low) / (dx, dy) - 1e-6), 1).astype(int).tolist()
    refuse_too_many_cells(
        (rows, cols),
        "The hazard raster",
        "Choose a larger CELL_SIZE or a smaller EXTENT.",
        max(MAX_CELLS, own_cells),
    )
    return Grid((float(low[0]), float(dx), 0.0, float(high[1]), 0.0, -float(dy)), (rows, cols), crs)
