"""Resampling a DEM to a north-up grid. The host reprojects, so both hosts get the same heights."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import RectBivariateSpline
from scipy.ndimage import map_coordinates

from ..arrays import Array, norm
from ..errors import InputError
from ..host import Crs, Grid
from ..job import Job
from .projection import reproject
from .rasters import refuse_too_many_cells

_KNOTS = 33  # a side. A projection is so smooth that a spline through these is exact to a millimetre


def warp(job: Job, heights: Array, grid: Grid, crs: Crs | None) -> tuple[Array, Grid]:
    """Bilinear heights on a grid in the given system, with cells of the same size on the ground."""
    rows, cols = grid.shape
    col, row = np.meshgrid(np.linspace(0.5, cols - 0.5, _KNOTS), np.linspace(0.5, rows - 0.5, _KNOTS))
    nodes = reproject(job.host, grid.to_map(col, row).reshape(-1, 2), grid.crs, crs).reshape(
        _KNOTS, _KNOTS, 2
    )
    if np.isnan(nodes).any():
        raise InputError("The DEM covers too much of the Earth for one metric grid. Choose a smaller EXTENT.")
    middle = _KNOTS // 2
    dx = float(norm(nodes[middle, -1] - nodes[middle, 0])) / (cols - 1)
    dy = float(norm(nodes[-1, middle] - nodes[0, middle])) / (rows - 1)
    if grid.transform[2] or grid.transform[4]:
        dx = dy = min(dx, dy)

    # Nodes are counted from one of the DEM's own, so that near it resampling changes nothing.
    anchor = reproject(job.host, grid.to_map(cols // 2 + 0.5, rows // 2 + 0.5)[None], grid.crs, crs)[0]
    low, high = (np.round((edge(nodes, axis=(0, 1)) - anchor) / (dx, dy)) for edge in (np.min, np.max))
    width, height = (high - low + 1).astype(int).tolist()
    west, north = anchor[0] + (low[0] - 0.5) * dx, anchor[1] + (high[1] + 0.5) * dy
    target = Grid((float(west), dx, 0.0, float(north), 0.0, -dy), (height, width), crs)
    refuse_too_many_cells(target.shape, "The warped DEM", "Choose a smaller EXTENT.")

    return resample(job, heights, grid, target, smooth=True), target


def resample(job: Job, values: Array, source: Grid, target: Grid, smooth: bool) -> Array:
    """Values on another grid, bilinear or nearest, and NaN outside their own."""
    if source == target:
        return values
    (rows, cols), (height, width) = source.shape, target.shape
    knot_cols, knot_rows = np.linspace(0, width, _KNOTS), np.linspace(0, height, _KNOTS)
    knots = target.to_map(*np.meshgrid(knot_cols, knot_rows)).reshape(-1, 2)
    cells = (
        source.to_cells(reproject(job.host, knots, target.crs, source.crs)).reshape(_KNOTS, _KNOTS, 2) - 0.5
    )
    if np.isnan(cells).any():
        return np.full(target.shape, np.nan)
    splines = [RectBivariateSpline(knot_rows, knot_cols, cells[..., axis]) for axis in (1, 0)]
    result, strip, rim = np.empty(target.shape), max(2_000_000 // width, 1), 0.01 if smooth else 0.5
    for start in range(0, height, strip):
        job.feedback.check()
        part = result[start : start + strip]
        row, col = (spline(start + np.arange(len(part)) + 0.5, np.arange(width) + 0.5) for spline in splines)
        map_coordinates(values, [row, col], part, order=int(smooth), mode="nearest")
        part[(row < -rim) | (row > rows - 1 + rim) | (col < -rim) | (col > cols - 1 + rim)] = np.nan
    return result
