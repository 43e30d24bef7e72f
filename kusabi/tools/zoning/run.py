"""The tool ``zones``."""

from __future__ import annotations

from ...reading.ground.rasters import open_heights
from ...reading.ground.shapes import classed_parts, read_area
from ...reading.tables.layers import CLASSED, read_layer
from ...running.job import Job
from ...running.products import Product
from ...running.shared_parameters import PLAIN_TABLES
from .declaration import ZonesInputs
from .grids import grid_of_zones, grid_round
from .tiles import stamps_of, zone


def zones(given: ZonesInputs, job: Job) -> dict[str, Product]:
    """Block layers to a hazard raster and polygons."""
    layers, extent = [read_layer(job, each, CLASSED) for each in given.blocks], given.dem_options.extent
    reach = job.raster(given.reach) if given.reach else None
    heights = open_heights(job, given.dem, given.dem_options) if given.dem else None
    own = heights or reach
    crs = own.grid.crs if own else next((layer.crs for layer in layers if layer.crs), None)
    parts, classes = classed_parts(job, layers, crs, given.design_rain)
    area = read_area(job, given.area, crs, PLAIN_TABLES)
    if own:
        grid = grid_of_zones(job.host, given.cell_size, own.grid)
    else:
        grid = grid_round(job.host, given.cell_size, extent, [*parts, *area], crs)
    if not parts:
        job.feedback.warn("The block layers are empty, so nothing is found anywhere.")
    blocks = stamps_of(parts, classes, grid, bool(extent), job.feedback.stage(0.1, 0.2))
    raster, polygons, survey = zone(
        job.host, "OUTPUT", blocks, grid, heights, area, reach, job.tiler, job.feedback.stage(0.2, 1)
    )
    if heights:
        survey.report(heights.raster.name, heights.grid, job.feedback)
    return {"OUTPUT": raster, "ZONES": polygons}
