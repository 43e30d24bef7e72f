"""Rasters of colours: heights that are packed into red, green and blue, and pictures that hold none."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from functools import partial

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...basics.grids import Grid
from ...basics.windows import Window, tiles_of
from ...running.host import Host, RawRaster
from ...running.job import Reader
from .projection import cell_in_metres, reproject

_NAMES = {"mapbox": "Mapbox's Terrain-RGB", "terrarium": "Terrarium", "gsi": "GSI's PNG elevation tiles"}
# Metres in one count of the 24-bit number, and the height of count 0.
_SCALES = {"mapbox": (0.1, -10000), "terrarium": (1 / 256, -32768), "gsi": (0.01, 0)}
_USUAL_HEIGHTS = {"mapbox": (-500, 8900), "terrarium": (-11000, 8900), "gsi": (-500, 3800)}
_GSI_GAP = 2**23
_PATCH, _PATCHES = 64, 100  # cells a side of a patch of the sample, and about how many there are
_HALF_THE_WORLD = math.pi * 6378137  # in Web Mercator


def placed_as_tile(host: Host, raster: RawRaster) -> RawRaster:
    """A web tile has no position but its path, which ends with zoom/x/y."""
    found = re.search(r"(?:^|/)([12]?\d)/(\d+)/(\d+)(@2x)?\.(png|pngraw|webp)$", _full_path(raster))
    rows, cols = raster.grid.shape
    if (
        not found
        or raster.grid.transform != (0, 1, 0, 0, 0, 1)
        or (rows, cols) not in ((256,) * 2, (512,) * 2)
    ):
        return raster
    zoom, x, y = map(int, found.groups()[:3])
    if max(x, y) >= 2**zoom:
        return raster
    side = 2 * _HALF_THE_WORLD / 2**zoom
    transform = x * side - _HALF_THE_WORLD, side / cols, 0, _HALF_THE_WORLD - y * side, 0, -side / rows
    return replace(raster, grid=Grid(transform, (rows, cols), host.crs("EPSG:3857")))


def _full_path(raster: RawRaster) -> str:
    return raster.path.absolute().as_posix() if raster.path else ""


def without_colours(reader: Reader, raster: RawRaster, encoding: str, band: int) -> RawRaster:
    """The raster, or one band of the heights that its colours stand for. A picture is refused."""
    if encoding == "plain":
        return raster
    name, is_packed = raster.name, raster.bands in (3, 4) and (raster.is_bytes or _is_widened(raster))
    if encoding != "auto" and not is_packed:
        raise InputError(f"{name} does not have three 8-bit bands, so DEM_ENCODING cannot be {encoding}.")
    if encoding == "auto" and (band > 1 or not is_packed):
        is_named = raster.path and re.search("hill_?shade|shaded_?relief|陰影", raster.path.name.lower())
        if is_named or raster.is_coloured or (raster.is_bytes and not any(raster.units)):
            sign = "its name" if is_named else "its colours" if raster.is_coloured else "its 8-bit values"
            reader.feedback.warn(
                f"By {sign}, {name} looks like a hillshade or another picture. If it is one, the results mean "
                "nothing: give the DEM itself. If its values are heights, set DEM_ENCODING to plain."
            )
        return raster
    if encoding == "auto":
        encoding = _detected(reader, raster)
    else:
        reader.feedback.info(f"The colours of {name} are decoded as {_NAMES[encoding]}.")
    # These encodings are in metres, whatever the CRS.
    return replace(raster, bands=1, read=partial(_read, raster, encoding), units=["m"])


def _is_widened(raster: RawRaster) -> bool:
    """Whether encoded heights were saved in a wider type, as they are when QGIS merges tiles."""
    rows, cols = (
        slice(max(0, size // 2 - _PATCH), min(size, size // 2 + _PATCH)) for size in raster.grid.shape
    )
    middle = np.array([raster.read(band, (rows, cols)) for band in (1, 2, 3)])
    if not np.isin(middle[~np.isnan(middle)], np.arange(256)).all():
        return False
    pairs = _sample(raster)
    return not (pairs % 1).any() and bool(_fitting(raster, pairs))


def _counts(raster: RawRaster, window: Window) -> Array:
    colours = np.array([raster.read(band, window) for band in (1, 2, 3)])
    hidden = np.isnan(colours)
    colours[hidden] = raster.nodata or 0  # one channel may equal the nodata value by chance
    return np.where(hidden.all(axis=0), np.nan, colours[0] * 65536 + colours[1] * 256 + colours[2])


def _decoded(counts: Array, encoding: str) -> Array:
    if encoding == "gsi":  # a signed number
        counts = np.where(counts == _GSI_GAP, np.nan, counts - 2**24 * (counts > _GSI_GAP))
    step, base = _SCALES[encoding]
    return counts * step + base


def _read(raster: RawRaster, encoding: str, _band: int, window: Window) -> Array:
    return _decoded(_counts(raster, window), encoding)


def _sample(raster: RawRaster) -> Array:
    """The (2, n) counts of neighbouring cells from all over the raster, but for black, white and gaps."""
    size = max(_PATCH, math.isqrt(math.prod(raster.grid.shape) // _PATCHES))
    pairs = []
    for tile in tiles_of(raster.grid.shape, size):
        rows, cols = (slice(each.start, min(each.stop, each.start + _PATCH)) for each in tile)
        counts = _counts(raster, (rows, cols))
        counts[np.isin(counts, (0, _GSI_GAP, 2**24 - 1))] = np.nan
        pairs += [np.array([each[1:].ravel(), each[:-1].ravel()]) for each in (counts, counts.T)]
    both = np.hstack(pairs)
    return both[:, ~np.isnan(both).any(axis=0)]


def _is_ground(pairs: Array, encoding: str, cell: float) -> bool:
    heights, (low, high) = _decoded(pairs, encoding), _USUAL_HEIGHTS[encoding]
    steps = np.abs(heights[0] - heights[1])
    if ((heights < low) | (heights > high)).mean() > 0.01 or np.percentile(steps, 90) > 6 * cell + 5:
        return False
    # On ground, red changes as green runs over. In a picture it changes on its own, by a whole leap.
    leaps = steps[pairs[0] // 65536 != pairs[1] // 65536]
    return not len(leaps) or bool(np.median(leaps) < 0.75 * 65536 * _SCALES[encoding][0])


def _may_be_in_japan(host: Host, grid: Grid) -> bool:
    if not (grid.crs and grid.crs.on_earth):
        return True
    longitude, latitude = reproject(host, grid.corners, grid.crs, host.crs("EPSG:4326")).mean(axis=0)
    return bool(122 < longitude < 154 and 20 < latitude < 46)


def _fitting(raster: RawRaster, pairs: Array) -> list[str]:
    is_grey, cell = not (pairs % 0x010101).any(), cell_in_metres(raster.grid)
    return [] if is_grey else [each for each in _NAMES if _is_ground(pairs, each, cell)]


def _detected(reader: Reader, raster: RawRaster) -> str:
    name, pairs = raster.name, _sample(raster)
    fits = _fitting(raster, pairs)
    if not fits:
        raise InputError(
            f"{name} has three 8-bit colour bands, and looks like a photo, a map or a hillshade, not heights. "
            "Give the DEM itself. If its colours do encode heights, set DEM_ENCODING to mapbox, terrarium or gsi."
        )
    spans = [
        "{} gives heights of about {:.0f} to {:.0f} m".format(
            each, *np.percentile(_decoded(pairs, each), (1, 99))
        )
        for each in fits
    ]
    if len(fits) > 1 and _may_be_in_japan(reader.host, raster.grid):
        raise InputError(
            f"{name} has three 8-bit colour bands that encode heights (terrain RGB), and it does not say how: "
            f"{', and '.join(spans)}. Set DEM_ENCODING to the one that fits the site."
        )
    reader.feedback.warn(
        f"{name} has three 8-bit colour bands, which are decoded as {_NAMES[fits[0]]}: {', while '.join(spans)}. "
        "Check that against the site. DEM_ENCODING settles it."
    )
    return fits[0]
