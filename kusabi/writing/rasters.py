"""Writing a raster tile by tile, so that it is never whole in memory."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from ..basics.arrays import Array
from ..basics.errors import OutputError
from ..basics.feedback import Feedback
from ..basics.windows import Window, tiles_of
from ..running.formats import TIFF_OPTIONS
from ..running.host import Host
from ..running.products import Layout, Raster, Tiles


def write_tiff(host: Host, layout: Layout, tiles: Tiles, path: Path) -> Raster:
    """Write (bands, rows, columns) tiles, and return the raster as it lies in the file."""
    with host.create_tiff(layout, path) as write:
        for window, values in tiles:
            write(window, values)
    return in_file(host, layout, path)


def in_file(host: Host, layout: Layout, path: Path) -> Raster:
    """A raster that was written, to be read when it is asked for."""
    return Raster(layout, partial(_read, host, layout, path), path)


def _read(host: Host, layout: Layout, path: Path, window: Window) -> Array:
    raw = host.open_file(path)  # and closed again, since Windows cannot move a file that is open
    bands = np.array([raw.read(band + 1, window) for band in range(layout.count)])
    return np.where(np.isnan(bands), layout.nodata, bands).astype(layout.dtype)


def write_raster(host: Host, raster: Raster, path: Path, driver: str, feedback: Feedback) -> None:
    """In any format. Some can only be copied from another file, so each starts as a GeoTIFF."""
    if driver == "AAIGrid" and raster.layout.count > 1:
        raise OutputError(f"{path.name} cannot hold {raster.layout.count} bands. End its name with .tif.")
    windows = tiles_of(raster.grid.shape)
    tiff = path if driver == "GTiff" else path.with_name(f"{path.name}.tif")
    write_tiff(host, raster.layout, ((each, raster.read(each)) for each in feedback.each(windows)), tiff)
    if tiff != path:
        host.convert_raster(tiff, path, driver)
        tiff.unlink()
        # GDAL only logs a failure that comes as the file is closed, so read its end back.
        written, wanted = in_file(host, raster.layout, path).read(windows[-1]), raster.read(windows[-1])
        if not np.allclose(written[np.isfinite(wanted)], wanted[np.isfinite(wanted)]):
            raise OSError("the file is incomplete")


def check_blocks(layout: Layout, path: Path, item: Callable[[int, str], str | None]) -> None:
    """Raise unless every block of a GeoTIFF lies whole in the file. ``item`` is GDAL's TIFF metadata of a band.

    GDAL only logs a failure that comes as it compresses a block, or closes the file.
    """
    size, block = path.stat().st_size, int(TIFF_OPTIONS["BLOCKXSIZE"])
    for band, (rows, cols) in product(range(1, layout.count + 1), tiles_of(layout.grid.shape, block)):
        place = f"{cols.start // block}_{rows.start // block}"
        start, length = (int(item(band, f"BLOCK_{name}_{place}") or 0) for name in ("OFFSET", "SIZE"))
        if not length or start + length > size:
            raise OSError("the file is incomplete")
