"""From one grid to another, by windows. The host reprojects, so both hosts get the same heights."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...basics.arrays import Array, norm
from ...basics.errors import InputError
from ...basics.grids import Crs, Grid
from ...basics.windows import Window, shape_of, tiles_of
from ...running.host import Host
from .projection import reproject

_KNOTS = 33  # a side. A projection is so smooth that a spline through these is exact to a millimetre
_MOST_READ = 4_000_000  # cells at once


def north_up_grid(host: Host, grid: Grid, crs: Crs | None) -> Grid:
    """A grid in the given system that covers another, with cells of the same size on the ground."""
    rows, cols = grid.shape
    col, row = np.meshgrid(np.linspace(0.5, cols - 0.5, _KNOTS), np.linspace(0.5, rows - 0.5, _KNOTS))
    nodes = reproject(host, grid.to_map(col, row).reshape(-1, 2), grid.crs, crs).reshape(_KNOTS, _KNOTS, 2)
    if np.isnan(nodes).any():
        raise InputError("The DEM covers too much of the Earth for one metric grid. Choose a smaller EXTENT.")
    middle = _KNOTS // 2
    dx = float(norm(nodes[middle, -1] - nodes[middle, 0])) / (cols - 1)
    dy = float(norm(nodes[-1, middle] - nodes[0, middle])) / (rows - 1)
    if grid.transform[2] or grid.transform[4]:
        dx = dy = min(dx, dy)

    # Nodes are counted from one of the DEM's own, so that near it resampling changes nothing.
    anchor = reproject(host, grid.to_map(cols // 2 + 0.5, rows // 2 + 0.5)[None], grid.crs, crs)[0]
    low, high = (np.round((edge(nodes, axis=(0, 1)) - anchor) / (dx, dy)) for edge in (np.min, np.max))
    width, height = (high - low + 1).astype(int).tolist()
    west, north = anchor[0] + (low[0] - 0.5) * dx, anchor[1] + (high[1] + 0.5) * dy
    return Grid((float(west), dx, 0.0, float(north), 0.0, -dy), (height, width), crs)


class Resampler:
    """Values on another grid, bilinear or nearest, and NaN outside their own. Any window gives the same."""

    def __init__(self, host: Host, source: Grid, target: Grid, smooth: bool = False) -> None:
        self._source, self._target, self._smooth, self._splines = source, target, smooth, []
        if source == target:
            return
        from scipy.interpolate import RectBivariateSpline  # slow to import, and most DEMs do not need it

        knot_rows, knot_cols = (np.linspace(0, count, _KNOTS) for count in target.shape)
        knots = target.to_map(*np.meshgrid(knot_cols, knot_rows)).reshape(-1, 2)
        in_source = reproject(host, knots, target.crs, source.crs)
        cells = source.to_cells(in_source).reshape(_KNOTS, _KNOTS, 2) - 0.5
        cells = np.full(cells.shape, -9.0) if np.isnan(cells).any() else cells
        self._splines = [RectBivariateSpline(knot_rows, knot_cols, cells[..., axis]) for axis in (1, 0)]

    def window(self, read: Callable[[Window], Array], window: Window) -> Array:
        """A window of the target. ``read`` gives one of the source, which may have bands before its rows."""
        if not self._splines:
            return read(window)
        from scipy.ndimage import map_coordinates

        centres = [np.arange(each.start, each.stop) + 0.5 for each in window]
        at = np.array([spline(*centres) for spline in self._splines])
        last, rim = np.reshape(self._source.shape, (2, 1, 1)) - 1, 0.01 if self._smooth else 0.5
        outside = ((at < -rim) | (at > last + rim)).any(axis=0)
        at = np.clip(at, 0, last)
        low = at.min(axis=(1, 2)).astype(int)
        high = np.minimum(at.max(axis=(1, 2)).astype(int) + 2, last.ravel() + 1)
        if (high - low).prod() > _MOST_READ:
            axis = int(np.argmax(shape_of(window)))
            span = window[axis]
            split = (span.start + span.stop) // 2
            halves = slice(span.start, split), slice(split, span.stop)
            halved = [self.window(read, (window[0], half) if axis else (half, window[1])) for half in halves]
            return np.concatenate(halved, axis - 2)
        values, at = read((slice(low[0], high[0]), slice(low[1], high[1]))), at - low[:, None, None]
        if self._smooth:
            return np.where(outside, np.nan, map_coordinates(values, at, order=1, mode="nearest"))
        row, col = (at + 0.5).astype(np.intp)
        return np.where(outside, np.float32(np.nan), values[..., row, col])

    def all(self, values: Array, check: Callable[[], None]) -> Array:
        """The whole target, from the whole source."""
        if not self._splines:
            return values
        result = np.empty(self._target.shape, np.float32)
        for tile in tiles_of(self._target.shape):
            check()
            result[tile] = self.window(values.__getitem__, tile)
        return result
