"""The tool ``zones``."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from ..catalog.hazard_classes import HAZARD_CLASSES
from ..catalog.zoning_tools import ZONE_POLYGONS
from ..errors import InputError
from ..hazard.zoning import clear_grazed_holes, hazard_raster
from ..host import Crs, Grid, RawRaster
from ..intake.layers import read_layers
from ..intake.projection import metres_per_unit
from ..intake.rasters import read_heights, refuse_too_many_cells, span_of
from ..intake.shapes import classed_parts, read_polygons
from ..intake.sources import raster_classes
from ..intake.warping import resample
from ..job import Job
from ..products import Layer, Product, Raster
from ..shapes import Part, Shapes, parts_of
from ..terrain.outline import signed_area
from ..terrain.triangles import on_a_triangle


def run(job: Job) -> dict[str, Product]:
    """Block layers to a hazard raster and polygons."""
    layers, terrain = read_layers(job, "BLOCKS"), None
    reach = None if job["REACH"] is None else job.raster("REACH")
    if job["DEM"] is not None:
        _, heights, grid = read_heights(job.stage(0, 0.3), "DEM")
        parts, classes = classed_parts(job, layers, grid.crs)
        terrain = on_a_triangle(heights)
    else:
        crs = reach.grid.crs if reach else next((layer.crs for layer in layers if layer.crs), None)
        parts, classes = classed_parts(job, layers, crs)
        if reach is None:
            grid = _grid_round(job, [*parts, *_area(job, crs)], crs)
        else:
            grid = _grid_over(job, reach.grid.corners, crs) if job["CELL_SIZE"] else reach.grid
    if not parts:
        job.feedback.warn("The block layers are empty, so nothing is found anywhere.")
    _check_overlap(job, parts, grid)
    raster, zones = zone(job, parts, classes, grid, terrain, reach)
    return {"OUTPUT": raster, "ZONES": zones}


def zone(
    job: Job,
    parts: Sequence[Part],
    classes: Array,
    grid: Grid,
    terrain: Array | None,
    reach: RawRaster | None = None,
) -> tuple[Raster, Layer]:
    """Zone shapes that are in a grid's CRS. ``terrain`` marks its cells that have ground, if known."""
    if terrain is not None and job["CELL_SIZE"]:
        own, grid = grid, _grid_over(job, grid.corners, grid.crs)
        terrain = resample(job, terrain.astype(np.uint8), own, grid, smooth=False) == 1
    analysed = np.full(grid.shape, job["AREA"] is not None) if terrain is None else terrain
    if job["AREA"] is not None:
        area = [part.wkb() for part in _area(job, grid.crs)]
        analysed = analysed & (job.host.rasterize(area, [1] * len(area), grid, touched=False) > 0)
        if not analysed.any():
            raise InputError("AREA covers no cell of the DEM. Check the CRS of both.")
    job.feedback.progress(0.4)
    raster = hazard_raster(job.host, parts, classes, grid, analysed)
    if terrain is not None and not job["CELL_SIZE"]:
        clear_grazed_holes(job.host, raster, parts, terrain)
    if reach is not None:
        reached, known = raster_classes(job, reach)
        arrives = np.nan_to_num(resample(job, reached, reach.grid, grid, smooth=False)).astype(np.uint8)
        if reached.any() and not arrives.any():
            raise InputError(f"{reach.name} marks no cell of the hazard raster. Check the CRS of both.")
        worse = (arrives > 0) & ((arrives > raster.values) | (raster.values == raster.nodata))
        raster.values[worse] = arrives[worse]
        unknown = resample(job, known.astype(np.uint8), reach.grid, grid, smooth=False) != 1
        raster.values[unknown & (raster.values == 0)] = raster.nodata
    job.feedback.progress(0.7)
    return raster, _polygons(job, raster)


def _polygons(job: Job, raster: Raster) -> Layer:
    found = job.host.polygonize(raster)
    rings = [parts_of(wkb)[0].paths for wkb, _ in found]
    hazard = np.array([value for _, value in found], int)
    area = np.array(
        [abs(signed_area(outer)) - sum(abs(signed_area(hole)) for hole in holes) for outer, *holes in rings]
    )
    area = area * metres_per_unit(job.host, raster.grid.crs, raster.grid.corners.mean(axis=0)).prod()
    each = (f"class {value}: {area[hazard == value].sum():,.1f}" for value in HAZARD_CLASSES)
    job.summary.append(f"Zones in m2: {'; '.join(each)}.")
    columns = {
        "hazard": hazard,
        "label": np.array([HAZARD_CLASSES[v][0] for v in hazard], object),
        "area": area,
    }
    return Layer(ZONE_POLYGONS.form, ZONE_POLYGONS.fields, columns, Shapes.of_paths(rings), raster.grid.crs)


def _area(job: Job, crs: Crs | None) -> list[Part]:
    return [] if job["AREA"] is None else [part for row in read_polygons(job, "AREA", crs) for part in row]


def _check_overlap(job: Job, parts: Sequence[Part], grid: Grid) -> None:
    cells = [grid.to_cells(part.paths[0]) for part in parts]
    off = sum(
        bool((each.max(axis=0) < 0).any() or (each.min(axis=0) > grid.shape[::-1]).any()) for each in cells
    )
    if parts and off == len(parts) and not job["EXTENT"]:
        spans = span_of(np.concatenate([part.paths[0] for part in parts])), span_of(grid.corners)
        raise InputError(
            f"No block lies on the DEM. They span {spans[0]}, and it spans {spans[1]}. Check the CRS of both."
        )
    if off:
        job.feedback.warn(f"{off:,} blocks lie outside the raster and are not in it.")


def _grid_round(job: Job, parts: Sequence[Part], crs: Crs | None) -> Grid:
    if not job["CELL_SIZE"]:
        raise InputError("The raster needs a grid. Give the DEM that was analysed, or a CELL_SIZE.")
    if job["EXTENT"]:
        return _grid_over(job, np.reshape(job["EXTENT"], (2, 2)).T, crs)
    if not parts:
        raise InputError("The block layers are empty, so they give no extent. Give the DEM, or an EXTENT.")
    return _grid_over(job, np.concatenate([part.paths[0][:, :2] for part in parts]), crs)


def _grid_over(job: Job, points: Array, crs: Crs | None) -> Grid:
    low, high = points.min(axis=0), points.max(axis=0)
    dx, dy = job["CELL_SIZE"] / metres_per_unit(job.host, crs, (low + high) / 2)
    cols, rows = np.maximum(np.ceil((high - low) / (dx, dy) - 1e-6), 1).astype(int).tolist()
    refuse_too_many_cells((rows, cols), "The hazard raster", "Choose a larger CELL_SIZE or a smaller EXTENT.")
    return Grid((float(low[0]), float(dx), 0.0, float(high[1]), 0.0, -float(dy)), (rows, cols), crs)
