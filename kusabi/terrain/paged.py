"""Heights that stay in their file, for a DEM that is larger than memory."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..basics.arrays import Array
from ..basics.errors import LimitError
from ..basics.feedback import SILENT, Feedback
from ..basics.windows import Window, shape_of, within

MAX_WINDOW = 25_000_000  # cells
_PAGE = 256


class PagedHeights:
    """The two things that the methods ask of an array of heights: a window, and single nodes.

    One window may be held in memory. What lies outside it is read when it is asked for.
    """

    def __init__(
        self, read: Callable[[Window], Array], shape: tuple[int, int], feedback: Feedback = SILENT
    ) -> None:
        self.shape, self._read, self._feedback = shape, read, feedback
        self._window, self._held = (slice(0, 0), slice(0, 0)), np.empty((0, 0))

    def hold(self, window: Window) -> Array:
        """Keep a window in memory, and return it."""
        self._held = self[window]
        self._window = window
        return self._held

    def __getitem__(self, window: Window) -> Array:
        rows, cols = (slice(*each.indices(count)[:2]) for each, count in zip(window, self.shape))
        if all(
            held.start <= own.start and own.stop <= held.stop for own, held in zip((rows, cols), self._window)
        ):
            return self._held[within((rows, cols), self._window)]
        if np.prod(shape_of((rows, cols))) > MAX_WINDOW:
            raise LimitError(
                f"One block spans over {MAX_WINDOW:,} cells, which is the limit on a DEM that is worked in tiles. "
                "Give every joint a RADIUS, or a smaller one, or choose a smaller EXTENT."
            )
        self._feedback.check()
        return self._read((rows, cols))

    def take(self, nodes: Array) -> Array:
        """The heights of nodes that are counted row by row."""
        row, col = np.divmod(nodes.ravel(), self.shape[1])
        rows, cols = self._window
        is_held = (row >= rows.start) & (row < rows.stop) & (col >= cols.start) & (col < cols.stop)
        heights = np.empty(len(row))
        heights[is_held] = self._held[row[is_held] - rows.start, col[is_held] - cols.start]
        rest = np.flatnonzero(~is_held)
        if len(rest):
            page = row[rest] // _PAGE * self.shape[1] + col[rest] // _PAGE
            order = np.argsort(page, kind="stable")
            for own in np.split(rest[order], np.flatnonzero(np.diff(page[order])) + 1):
                r, c = row[own], col[own]
                heights[own] = self[r.min() : r.max() + 1, c.min() : c.max() + 1][r - r.min(), c - c.min()]
        return heights.reshape(nodes.shape)
