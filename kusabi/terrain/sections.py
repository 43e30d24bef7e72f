"""Sections: the exact profile of the terrain along a line."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, norm, ranges
from .dem import Dem


@dataclass(frozen=True)
class Section:
    """The ground along a line, which may bend. It is straight between its points."""

    distance: Array  # along the line in plan, from 0
    points: Array  # (n, 3)
    bridged: float = 0.0  # metres of it that cross holes in the data

    @property
    def height(self) -> Array:
        """The ground's."""
        return self.points[:, 2]

    @property
    def azimuth(self) -> float:
        """From its first point to its last, in degrees."""
        return float(np.degrees(np.arctan2(*(self.points[-1] - self.points[0])[:2])) % 360)

    @property
    def bends(self) -> bool:
        """Whether it is much longer than its chord."""
        return bool(np.hypot(*(self.points[-1] - self.points[0])[:2]) < 0.95 * self.distance[-1])

    def at(self, distance: Array) -> Array:
        """The (n, 3) points of the ground at some distances."""
        return np.column_stack([np.interp(distance, self.distance, axis) for axis in self.points.T])

    def uphill(self) -> Section:
        """The main slope: from the lowest point, towards the side that rises higher, to the line's end."""
        lowest = np.flatnonzero(self.height == self.height.min())
        onward = self.height[lowest[0] :].max() >= self.height[: lowest[-1] + 1].max()
        rows = slice(lowest[0], None) if onward else slice(lowest[-1], None, -1)
        distance = self.distance[rows]
        return Section(np.abs(distance - distance[0]), self.points[rows], self.bridged)


def cut_section(dem: Dem, line: Array) -> Section | None:
    """The profile along (n, 3) points, clipped to the data and straight across its holes. None if all is off."""
    lengths = norm(np.diff(line[:, :2], axis=0))
    vertices = np.concatenate([[0], np.cumsum(lengths)])
    (u, v), (rows, cols), stops = dem.to_grid(line), dem.heights.shape, [vertices]
    for values, low, high in ((u, 0, cols - 1), (v, 0, rows - 1), (u - v, 1 - rows, cols - 1)):
        first = np.ceil(np.minimum(values[:-1], values[1:]).clip(low, high + 1)).astype(int)
        last = np.floor(np.maximum(values[:-1], values[1:]).clip(low - 1, high)).astype(int)
        i, edges = ranges(first, np.maximum(last - first + 1, 0) * (np.diff(values) != 0))
        stops.append(vertices[i] + lengths[i] * (edges - values[i]) / (values[i + 1] - values[i]))
    distance = np.sort(np.concatenate(stops))
    distance = distance[np.diff(distance, prepend=-1) > 1e-7]

    def plan(at: Array) -> Array:
        return np.column_stack([np.interp(at, vertices, line[:, axis]) for axis in (0, 1)])

    height = dem.height(plan(distance))
    distance, height = distance[~np.isnan(height)], height[~np.isnan(height)]
    if len(distance) < 2:
        return None
    over_hole = np.isnan(dem.height(plan((distance[1:] + distance[:-1]) / 2)))
    return Section(
        distance - distance[0],
        np.column_stack([plan(distance), height]),
        float(np.diff(distance)[over_hole].sum()),
    )
