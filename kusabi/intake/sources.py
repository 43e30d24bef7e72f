"""Sources of falling rock, from shapes or rasters, on the nodes of a site."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..hazard.zoning import burn_classes
from ..host import RawRaster
from ..job import Job
from ..shapes import POINT
from .layers import read_layer
from .rasters import refuse_too_many_cells
from .shapes import classed_parts
from .site import Site
from .warping import resample


def read_sources(job: Job, site: Site) -> tuple[Array, Array]:
    """The class of the source at each node, or 0, and the height at which it starts."""
    dem, frame = site.dem, site.frame
    classes, start = np.zeros(dem.heights.shape, np.uint8), dem.heights + job["START_HEIGHT"]
    for source in job["SOURCES"]:
        if job.host.is_raster(source):
            raster = job.host.open_raster(source)
            job.sources.append(("SOURCES", raster))
            name, own = raster.name, raster_classes(job, raster)
            has_any, points = own.any(), np.empty((0, 3))
            # Looking up each node covers cells larger than the DEM's, and the centres those that are smaller.
            found = np.nan_to_num(resample(job, own, raster.grid, site.metric, smooth=False)).astype(np.uint8)
            if own.size > found.size or raster.grid.crs != site.metric.crs:
                row, col = np.nonzero(own)
                centres = np.column_stack([raster.grid.to_map(col + 0.5, row + 0.5), np.zeros(len(row))])
                _mark(found, site, frame.to_local(centres, raster.grid.crs), own[row, col])
        else:
            layer = read_layer(job, "SOURCES", source)
            parts, values = classed_parts(job, [layer], site.metric.crs, default=4)
            name, has_any, found = (
                layer.name,
                values.any(),
                burn_classes(job.host, parts, values, site.metric),
            )
            points = np.array([part.paths[0][0] for part in parts if part.kind == POINT]).reshape(-1, 3)
            points = frame.to_local(points[~np.isnan(points[:, 2])], site.metric.crs)
            _mark(start, site, points, points[:, 2])
        if has_any and not found.any():
            raise InputError(
                f"None of the sources in {name} lies on {site.name}. Check the CRS of both, and EXTENT."
            )
        classes = np.maximum(classes, found)

    if job["SOURCE_CLASS"]:
        classes[classes > 0] = job["SOURCE_CLASS"]
    classes[classes < job["MIN_HAZARD"]] = 0
    if lost := int(((classes > 0) & np.isnan(start)).sum()):
        job.feedback.warn(
            f"{lost:,} cells of the sources lie where the DEM has no data, and release nothing."
        )
    return classes, start


def raster_classes(job: Job, raster: RawRaster) -> Array:
    """A hazard raster's classes, or 4 where a raster of shares reaches THRESHOLD. 0 for nodata."""
    rows, cols = raster.grid.shape
    refuse_too_many_cells((rows, cols), raster.name, "Clip it to the area of interest.")
    values = np.zeros((rows, cols))
    for band in range(raster.bands):
        values = np.fmax(values, raster.read(band + 1, slice(0, rows), slice(0, cols)))
    is_whole = (values == np.round(values)).all()
    if raster.bands == 1 and is_whole and values.max() <= 4:
        return values.astype(np.uint8)
    if values.max() > 1 or "THRESHOLD" not in job.values:
        raise InputError(
            f"{raster.name} holds neither hazard classes (0 to 4) nor shares (0 to 1) that this tool can "
            "use. Reclassify it."
        )
    job.feedback.info(
        f"{raster.name} holds shares. Cells with {job['THRESHOLD']:g} or more are sources of class 4."
    )
    return np.where((values >= job["THRESHOLD"] - 1e-7) & (values > 0), 4, 0).astype(np.uint8)


def _mark(grid: Array, site: Site, points: Array, values: Array) -> None:
    """Raise the nodes nearest to some local points to those points' values."""
    on_dem = site.dem.covers(points)
    np.fmax.at(grid, site.dem.nearest_node(points[on_dem]), values[on_dem])
