"""The tool ``zones``."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...basics.hazard_classes import HAZARD_CLASSES, NOT_ANALYSED
from ...basics.shapes import Part, Shapes
from ...basics.windows import TILE, Window, grown, tiles_of, whole, within
from ...reading.ground.doubts import Survey
from ...reading.ground.projection import metres_per_unit
from ...reading.ground.rasters import MAX_CELLS, Heights, open_heights, refuse_too_many_cells, span_of
from ...reading.ground.shapes import classed_parts, read_polygons
from ...reading.ground.stamps import Stamps
from ...reading.ground.warping import Resampler
from ...reading.tables.layers import read_layers
from ...running.host import Crs, Grid, Host, RawRaster
from ...running.job import Job
from ...running.products import Layer, Layout, Product, Raster
from ...terrain.triangles import on_a_triangle
from ...writing.rasters import Tiles
from .classes import add_reach, hazard_cells, zones_in
from .declaration import ZONE_POLYGONS
from .seams import Zone, joined_zones


def run(job: Job) -> dict[str, Product]:
    """Block layers to a hazard raster and polygons."""
    layers, heights = read_layers(job, "BLOCKS"), None
    reach = None if job["REACH"] is None else job.raster("REACH")
    if job["DEM"] is not None:
        heights = open_heights(job)
        grid = heights.grid
        parts, classes = classed_parts(job, layers, grid.crs)
    else:
        crs = reach.grid.crs if reach else next((layer.crs for layer in layers if layer.crs), None)
        parts, classes = classed_parts(job, layers, crs)
        grid = (
            _grid_round(job, [*parts, *_area(job, crs)], crs)
            if reach is None
            else grid_of_zones(job, reach.grid)
        )
    if not parts:
        job.feedback.warn("The block layers are empty, so nothing is found anywhere.")
    raster, zones, survey = zone(job.stage(0.1, 1), "OUTPUT", parts, classes, grid, heights, reach)
    if heights:
        survey.report(heights.raster.name, grid, job.feedback)
    return {"OUTPUT": raster, "ZONES": zones}


@dataclass(frozen=True)
class _Zoning:
    """What all the tiles share."""

    host: Host
    grid: Grid
    ground: tuple[Heights, Resampler] | None
    reach: tuple[RawRaster, Resampler] | None


@dataclass(frozen=True)
class _Tile:
    """One tile's result."""

    hazard: Array
    zones: list[Zone]
    survey: Survey
    analysed: bool  # any of it
    reached: bool


def grid_of_zones(job: Job, own: Grid) -> Grid:
    """A raster's own grid, or one of CELL_SIZE over it."""
    return _grid_over(job, own.corners, own.crs, math.prod(own.shape)) if job["CELL_SIZE"] else own


def zone(
    job: Job,
    output: str,
    parts: Sequence[Part],
    classes: Array,
    grid: Grid,
    heights: Heights | None,
    reach: RawRaster | None = None,
) -> tuple[Raster, Layer, Survey]:
    """Zone shapes that are in a grid's CRS, which is that of the heights if there are any."""
    if heights:
        grid = grid_of_zones(job, grid)
    host, size, outlines = job.host, int(job.given("TILE_SIZE", TILE)), _area(job, grid.crs)
    blocks = Stamps.of(parts, classes + 1, grid, job.feedback.stage(0, 0.1))
    area = Stamps.of(outlines, np.ones(len(outlines), int), grid) if outlines else None
    _check_overlap(job, parts, len(blocks) - len(blocks.near(whole(grid.shape), 0)), grid)
    zoning = _Zoning(
        host,
        grid,
        (heights, Resampler(host, heights.grid, grid)) if heights else None,
        (reach, Resampler(host, reach.grid, grid)) if reach else None,
    )
    windows, pieces, survey, seen = tiles_of(grid.shape, size), [], Survey(), np.zeros(2, bool)

    def tiles() -> Tiles:
        tasks = ((each, blocks.near(each), None if area is None else area.near(each)) for each in windows)
        for window, tile in zip(
            job.feedback.stage(0.1, 0.9).each(windows), job.map(partial(_zone_tile, zoning), tasks)
        ):
            pieces.extend(tile.zones)
            survey.add(tile.survey)
            seen[:] |= tile.analysed, tile.reached
            yield window, tile.hazard[None]

    raster = job.saver.store(output, Layout(grid, "uint8", NOT_ANALYSED), tiles())
    if outlines and not seen[0]:
        raise InputError("AREA covers no cell of the DEM. Check the CRS of both.")
    if (
        reach
        and not seen[1]
        and any(
            (_reached(reach, each) > 0).any()
            for each in job.feedback.stage(0.9, 0.95).each(tiles_of(reach.grid.shape))
        )
    ):
        raise InputError(f"{reach.name} marks no cell of the hazard raster. Check the CRS of both.")
    return raster, _polygons(job.stage(0.95, 1), joined_zones(pieces, size, job.feedback), grid), survey


def _zone_tile(zoning: _Zoning, task: tuple[Window, Stamps, Stamps | None]) -> _Tile:
    (core, blocks, area), host, survey = task, zoning.host, Survey()
    window = grown(core, 1, zoning.grid.shape)  # GDAL treats shapes at a raster's edge a little differently
    grid, has_data = zoning.grid.window(*window), None
    analysed = np.full(grid.shape, area is not None)
    if zoning.ground:
        heights, resampler = zoning.ground
        analysed = resampler.window(partial(_on_terrain, heights, survey), window) == 1
        has_data = analysed if heights.grid == zoning.grid else None
    if area is not None:
        analysed = analysed & (area.burn(host, grid, touched=False) > 0)
    hazard, arrives = hazard_cells(host, blocks, grid, analysed, has_data)[within(core, window)].copy(), False
    if zoning.reach:
        reached = zoning.reach[1].window(partial(_reached, zoning.reach[0]), core)
        add_reach(hazard, reached)
        arrives = bool((reached > 0).any())
    return _Tile(hazard, zones_in(host, hazard, core), survey, bool(analysed.any()), arrives)


def _on_terrain(heights: Heights, survey: Survey, window: Window) -> Array:
    wider = grown(window, 1, heights.grid.shape)
    return on_a_triangle(heights.read(survey, wider))[within(window, wider)]


def _reached(reach: RawRaster, window: Window) -> Array:
    classes = np.maximum(reach.read(1, window), 0)
    if reach.bands > 1 or (classes > 4).any() or (classes > np.floor(classes)).any():
        raise InputError(
            f"{reach.name} does not hold hazard classes (0 to 4). Give a result of the tool reach."
        )
    return classes


def _polygons(job: Job, zones: list[Zone], grid: Grid) -> Layer:
    hazard, shapes = (
        np.array([each.value for each in zones], int),
        Shapes.of_paths([each.rings for each in zones]),
    )
    _, xx, xy, _, yx, yy = grid.transform
    cell = abs(xx * yy - xy * yx) * metres_per_unit(job.host, grid.crs, grid.corners.mean(axis=0)).prod()
    area = cell * np.array([each.cells for each in job.feedback.each(zones)])
    each = (f"class {value}: {area[hazard == value].sum():,.1f}" for value in HAZARD_CLASSES)
    job.summary.append(f"Zones in m2: {'; '.join(each)}.")
    columns = {
        "hazard": hazard,
        "label": np.array([HAZARD_CLASSES[v][0] for v in hazard], object),
        "area": area,
    }
    return Layer(
        ZONE_POLYGONS.form,
        ZONE_POLYGONS.fields,
        columns,
        shapes.moved(grid.to_map(*shapes.points[:, :2].T)),
        grid.crs,
    )


def _area(job: Job, crs: Crs | None) -> list[Part]:
    return [] if job["AREA"] is None else [part for row in read_polygons(job, "AREA", crs) for part in row]


def _check_overlap(job: Job, parts: Sequence[Part], off: int, grid: Grid) -> None:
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


def _grid_over(job: Job, points: Array, crs: Crs | None, own_cells: int = 0) -> Grid:
    """A grid of CELL_SIZE.

    It may be very large only if the raster that it stands for is, or a slip would run for hours.
    """
    low, high = points.min(axis=0), points.max(axis=0)
    dx, dy = job["CELL_SIZE"] / metres_per_unit(job.host, crs, (low + high) / 2)
    cols, rows = np.maximum(np.ceil((high - low) / (dx, dy) - 1e-6), 1).astype(int).tolist()
    refuse_too_many_cells(
        (rows, cols),
        "The hazard raster",
        "Choose a larger CELL_SIZE or a smaller EXTENT.",
        max(MAX_CELLS, own_cells),
    )
    return Grid((float(low[0]), float(dx), 0.0, float(high[1]), 0.0, -float(dy)), (rows, cols), crs)
