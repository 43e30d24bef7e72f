"""From classed shapes to a raster with the worst class on top, and on to polygons."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from ..catalog.hazard_classes import NOT_ANALYSED
from ..host import Grid, Host
from ..products import Raster
from ..shapes import POLYGON, Part


def hazard_raster(host: Host, parts: Sequence[Part], classes: Array, grid: Grid, analysed: Array) -> Raster:
    """The worst class that touches each cell; 0 in other cells that were analysed."""
    order = np.argsort(classes, kind="stable")
    shapes, values = [parts[i].wkb() for i in order], (classes[order] + 1).tolist()
    burnt = host.rasterize(shapes, values, grid, touched=True)
    return Raster(
        np.where(burnt > 0, burnt - 1, np.where(analysed, 0, NOT_ANALYSED)).astype(np.uint8),
        grid,
        NOT_ANALYSED,
    )


def clear_grazed_holes(host: Host, raster: Raster, parts: Sequence[Part], has_data: Array) -> None:
    """Give back to nodata the cells of a hole that blocks only touch at a corner, along its rim."""
    grazed = ~has_data & (raster.values != NOT_ANALYSED)
    if grazed.any():
        shapes = [part.wkb() for part in parts if part.kind == POLYGON]
        covered = host.rasterize(shapes, [1] * len(shapes), raster.grid, touched=False)
        raster.values[grazed & (covered == 0)] = NOT_ANALYSED


def regrid(mask: Array, source: Grid, target: Grid) -> Array:
    """A mask on another grid, by the cell under each centre."""
    if source == target:
        return mask
    result = np.zeros(target.shape, bool)
    centres = np.arange(target.shape[1]) + 0.5
    for index, values in enumerate(result):
        col, row = np.floor(source.to_cells(target.to_map(centres, index + 0.5))).astype(int).T
        inside = (row >= 0) & (row < source.shape[0]) & (col >= 0) & (col < source.shape[1])
        values[inside] = mask[row[inside], col[inside]]
    return result
