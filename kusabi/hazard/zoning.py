"""From classed shapes to a raster with the worst class on top, and on to polygons."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from ..catalog.hazard_classes import NOT_ANALYSED
from ..host import Grid, Host
from ..products import Raster
from ..shapes import POLYGON, Part


def burn_classes(host: Host, parts: Sequence[Part], classes: Array, grid: Grid) -> Array:
    """The worst class that touches each cell, or 0."""
    order = np.argsort(classes, kind="stable")
    return host.rasterize([parts[i].wkb() for i in order], classes[order].tolist(), grid, touched=True)


def hazard_raster(host: Host, parts: Sequence[Part], classes: Array, grid: Grid, analysed: Array) -> Raster:
    """The same, with nodata in the cells that no shape touches and that were not analysed."""
    burnt = burn_classes(host, parts, classes + 1, grid)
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
