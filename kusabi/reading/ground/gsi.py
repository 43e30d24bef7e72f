"""The DEMs of the Geospatial Information Authority of Japan: JPGIS GML, alone or in the ZIP that it comes in."""

from __future__ import annotations

import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...basics.grids import Grid
from ...running.job import Reader
from .limits import refuse_too_many_cells

# JGD2024 changed only the heights: its latitudes and longitudes are those of JGD2011.
_SYSTEMS = {"jgd2000": "EPSG:4612", "jgd2011": "EPSG:6668", "jgd2024": "EPSG:6668"}
_GAP = -9999
_HEAD = 8000  # bytes


def is_gsi(head: str) -> bool:
    """Whether a file that starts so is one."""
    return bool(re.search(r"fgd\.gsi\.go\.jp|fguuid:", head) and re.search(r"<(\w+:)?DEM[\s>]", head))


def sheets_in(path: Path) -> Iterator[tuple[str, str]]:
    """The name and text of each sheet in a ZIP. Only ASCII matters, in Shift-JIS and UTF-8 alike."""
    try:
        with zipfile.ZipFile(path) as archive:
            for name in sorted(archive.namelist()):  # which puts lidar (5A) before photogrammetry (5B)
                if name.lower().endswith((".xml", ".gml")):
                    with archive.open(name) as file:
                        if is_gsi((head := file.read(_HEAD)).decode("latin-1")):
                            yield name, (head + file.read()).decode("latin-1")
    except (zipfile.BadZipFile, zlib.error, OSError, RuntimeError) as error:
        raise InputError(
            f"{path.name} cannot be unpacked: {error}. Download it again, or unzip it."
        ) from None


def _content(text: str, tag: str) -> str:
    found = re.search(rf"<(?:\w+:)?{tag}(?:\s[^>]*)?>([^<]*)</", text)
    return found[1] if found else ""


def read_sheet(reader: Reader, name: str, text: str) -> tuple[Grid, Array]:
    """One sheet. Its list runs east and then south, and leaves out the gaps at its start and its end."""
    system = re.search(r"srsName=.fguuid:(\w+)\.bl", text)
    order = re.search(r"sequenceRule\s+order=.([-+xy]+)", text)
    if not system or system[1].lower() not in _SYSTEMS or (order and order[1] != "+x-y"):
        raise InputError(
            f"{name} is GSI's DEM GML, with a datum or an order of cells that Kusabi does not read. Make a "
            "GeoTIFF of it first, as with the QGIS plugin QuickDEM4JP."
        )
    try:
        (south, west), (north, east) = (
            map(float, _content(text, tag).split()) for tag in ("lowerCorner", "upperCorner")
        )
        low, high = (np.array(_content(text, tag).split(), int) for tag in ("low", "high"))
        cols, rows = (high - low + 1).tolist()
        col, row = np.array(_content(text, "startPoint").split() or low, int) - low
        listed = np.array(re.findall(r",\s*(\S+)", _content(text, "tupleList")), float)
        start = row * cols + col
        is_whole = len(listed) and min(rows, cols) > 0 and 0 <= start <= rows * cols - len(listed)
    except ValueError:
        is_whole = False
    if not is_whole or not re.search(r"</(\w+:)?DEM>", text[-_HEAD:]):
        raise InputError(
            f"{name} is GSI's DEM GML, but it is cut short, or its heights do not fit its grid. Download it again."
        )
    refuse_too_many_cells((rows, cols), name, "Make a GeoTIFF of it first.")
    heights = np.full(rows * cols, np.nan)
    heights[start : start + len(listed)] = np.where(listed == _GAP, np.nan, listed)
    transform = west, (east - west) / cols, 0, north, 0, (south - north) / rows
    crs = reader.host.crs(_SYSTEMS[system[1].lower()])
    return Grid(transform, (rows, cols), crs), heights.reshape(rows, cols)


def joined(name: str, sheets: list[tuple[Grid, Array]]) -> tuple[Grid, Array]:
    """Sheets side by side. Where they overlap, the first that has a height gives it."""
    first = sheets[0][0]
    if not all(np.allclose(grid.transform[1::4], first.transform[1::4], 1e-4, 0) for grid, _ in sheets):
        raise InputError(
            f"{name} holds GSI's DEMs with several cell sizes. Zip those of one size, and give that."
        )
    places = np.round([first.to_cells(grid.corners[0])[::-1] for grid, _ in sheets]).astype(int)
    low, high = places.min(axis=0), (places + [grid.shape for grid, _ in sheets]).max(axis=0)
    whole = first.window(*map(slice, low.tolist(), high.tolist()))
    refuse_too_many_cells(whole.shape, name, "Zip only the sheets of the site, and give that.")
    heights = np.full(whole.shape, np.nan)
    for (row, col), (grid, own) in zip(places - low, sheets):
        part = heights[row : row + grid.shape[0], col : col + grid.shape[1]]
        np.copyto(part, own, where=np.isnan(part))
    return whole, heights
