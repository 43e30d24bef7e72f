"""Reading the wanted part of a DEM, and refusing one that cannot be what it says it is."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError, LimitError
from ..host import Grid, RawRaster
from ..job import Job

MAX_CELLS = 200_000_000

# No ground on Earth lies outside these, in metres or in feet: such a value is unflagged nodata.
_POSSIBLE_HEIGHTS = (-9000.0, 30000.0)


def read_heights(job: Job, parameter: str) -> tuple[RawRaster, Array, Grid]:
    """The parameter DEM, and its heights and grid within EXTENT, in the file's own units."""
    raster = job.raster(parameter)
    _check_position(raster)
    if job["BAND"] > raster.bands:
        raise InputError(f"{raster.name} has {raster.bands} band(s), so BAND cannot be {job['BAND']}.")
    if raster.bands > 1:
        job.feedback.info(
            f"{raster.name} has {raster.bands} bands. Band {job['BAND']} gives the heights; BAND chooses."
        )

    rows, cols = _window(raster, job["EXTENT"])
    grid = raster.grid.window(rows, cols)
    refuse_too_many_cells(grid.shape, raster.name, "Choose a smaller EXTENT, or a coarser DEM.")
    heights, impossible = np.empty(grid.shape), 0
    strip = max(4_000_000 // grid.shape[1], 1)
    for start in range(0, grid.shape[0], strip):
        job.feedback.progress(start / grid.shape[0])
        part = heights[start : start + strip]
        part[:] = raster.read(job["BAND"], slice(rows.start + start, rows.start + start + len(part)), cols)
        if job["NODATA"] is not None:
            part[np.isclose(part, job["NODATA"], rtol=1e-6, atol=0)] = np.nan
        wrong = (part < _POSSIBLE_HEIGHTS[0]) | (part > _POSSIBLE_HEIGHTS[1])
        part[wrong] = np.nan
        impossible += int(wrong.sum())
    if impossible:
        job.feedback.warn(
            f"{raster.name}: {impossible:,} cells hold impossible heights, such as -9999, and are taken as nodata."
        )
    _warn_of_false_cliffs(job, raster.name, heights, grid)
    return raster, heights, grid


def _warn_of_false_cliffs(job: Job, name: str, heights: Array, grid: Grid) -> None:
    """Zeros that the ground slopes down to are the sea. Those that it drops to are gaps."""
    zero = heights == 0
    if not zero.any():
        return
    pairs: list[tuple[Any, Any]] = [(np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])]
    drops = np.abs(
        np.concatenate([heights[a][zero[b] & ~zero[a]] for pair in pairs for a, b in (pair, pair[::-1])])
    )
    drops = drops[~np.isnan(drops)]
    cell = np.hypot(grid.transform[2], grid.transform[5]) * (
        111_000 if grid.crs and grid.crs.geographic else 1
    )
    if len(drops) and np.median(drops) > max(3 * cell, 5):
        job.feedback.warn(
            f"{name}: {zero.sum():,} cells are exactly zero beside ground about {np.median(drops):.0f} "
            "high. If they are "
            "gaps, they make false cliffs with false blocks: set NODATA to 0."
        )


def refuse_too_many_cells(shape: tuple[int, ...], name: str, remedy: str) -> None:
    """Stop before a raster that is past the limit is held in memory."""
    if shape[0] * shape[1] > MAX_CELLS:
        raise LimitError(
            f"{name} has {shape[1]:,} x {shape[0]:,} cells, and the limit is {MAX_CELLS:,}. {remedy}"
        )


def _check_position(raster: RawRaster) -> None:
    grid = raster.grid
    x, y = np.abs(grid.corners).max(axis=0)
    if grid.crs and grid.crs.geographic and (x > 361 or y > 91):
        raise InputError(
            f"{raster.name} is tagged as degrees ({grid.crs.name}), but its coordinates reach {x:.0f}, "
            f"{y:.0f}, so they must be metres or feet. Assign the projected CRS that it is really in."
        )
    if grid.transform == (0, 1, 0, 0, 0, 1):
        raise InputError(f"{raster.name} has no position or cell size. Georeference it first.")
    cell = float(np.hypot(grid.transform[1], grid.transform[2]))
    if grid.crs is None and cell < 0.001 and x <= 360 and y <= 90:
        raise InputError(
            f"{raster.name} has no CRS, and its cells of {cell:.2g} look like degrees. "
            "Assign its CRS, such as EPSG:4326."
        )


def _window(raster: RawRaster, extent: tuple[float, ...] | None) -> tuple[slice, slice]:
    """The cells whose centres lie in the extent."""
    size = np.array(raster.grid.shape[::-1])
    low, high = np.zeros(2, int), size
    if extent:
        cells = raster.grid.to_cells(np.array([(x, y) for x in extent[:2] for y in extent[2:]]))
        low = np.clip(np.ceil(cells.min(axis=0) - 0.5 - 1e-6), 0, size).astype(int)
        high = np.clip(np.floor(cells.max(axis=0) + 0.5 + 1e-6), 0, size).astype(int)
    if (high - low).min() < 2:
        if not extent:
            raise InputError(f"{raster.name} is {size[0]} x {size[1]} cells. A DEM needs at least 2 x 2.")
        raise InputError(
            f"EXTENT holds less than 2 x 2 cells of {raster.name}, which spans {span_of(raster.grid.corners)}. "
            "Give it as xmin,xmax,ymin,ymax in the DEM's CRS."
        )
    return slice(int(low[1]), int(high[1])), slice(int(low[0]), int(high[0]))


def span_of(points: Array) -> str:
    """The range of some points, for a message."""
    low, high = np.nanmin(points[:, :2], axis=0), np.nanmax(points[:, :2], axis=0)
    return f"x {low[0]:.8g} to {high[0]:.8g}, y {low[1]:.8g} to {high[1]:.8g}"
