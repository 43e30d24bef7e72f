"""Rasters by windows: rows and columns as a pair of slices."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from .arrays import Array

Window = tuple[slice, slice]
TILE = 1024  # cells a side, by default

_CACHED_CELLS = 30_000_000


def whole(shape: tuple[int, ...]) -> Window:
    """All of a raster."""
    return slice(0, shape[0]), slice(0, shape[1])


def shape_of(window: Window) -> tuple[int, int]:
    """Its rows and columns."""
    return window[0].stop - window[0].start, window[1].stop - window[1].start


def tiles_of(shape: tuple[int, ...], size: int = TILE) -> list[Window]:
    """Squares that cover a raster, row by row."""
    rows, cols = ([slice(at, min(at + size, count)) for at in range(0, count, size)] for count in shape)
    return [(row, col) for row in rows for col in cols]


def grown(window: Window, halo: int, shape: tuple[int, ...]) -> Window:
    """With a rim of cells, as far as the raster goes."""
    rows, cols = (
        slice(max(each.start - halo, 0), min(each.stop + halo, count)) for each, count in zip(window, shape)
    )
    return rows, cols


def moved(window: Window, rows: int, cols: int) -> Window:
    """Shifted by so many cells."""
    down, across = window
    return slice(down.start + rows, down.stop + rows), slice(across.start + cols, across.stop + cols)


def within(window: Window, outer: Window) -> Window:
    """Counted from the corner of another."""
    return moved(window, -outer[0].start, -outer[1].start)


class OpenFile:
    """Reads windows of a file for any thread, and for any machine that has the same path.

    GDAL keeps every block that it reads, up to a share of all memory, until the file is closed.
    So the file is opened afresh now and then.
    """

    def __init__(self, open_it: Callable[[], Any], read: Callable[[Any, int, Window], Array]) -> None:
        self._open, self._read = open_it, read
        self._lock, self._dataset, self._cells = threading.Lock(), None, 0

    def __reduce__(self) -> tuple[Any, ...]:
        return OpenFile, (self._open, self._read)

    def __call__(self, band: int, window: Window) -> Array:
        with self._lock:
            if self._dataset is None or self._cells > _CACHED_CELLS:
                self._dataset = None  # which closes it, before it is opened again
                self._dataset, self._cells = self._open(), 0
            self._cells += int(np.prod(np.add(shape_of(window), 256)))  # whole blocks are read
            return self._read(self._dataset, band, window)
