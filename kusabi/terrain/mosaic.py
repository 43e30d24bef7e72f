"""Windows of a DEM, one under another in one array, so that one operation serves many bodies.

Nodes are counted row by row. The south-west triangle of the square whose north-west node is n has
the number 2 n, and the north-east one 2 n + 1, so each triangle of a row lies beside the next.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, ranges
from .bounds import Bounds
from .dem import Dem


@dataclass(frozen=True)
class Mosaic:
    """The windows, each with NaN all round it."""

    heights: Array  # (rows, width)
    owner: Array  # the window that each row belongs to
    row: Array  # the DEM's row, for each row
    col: Array  # the DEM's column at the start of each row
    origin: Array  # for each window, the number that the DEM's first node would have in it
    dx: float
    dy: float

    @classmethod
    def of(cls, dem: Dem, low: Array, high: Array, windows: Sequence[Array]) -> Mosaic:
        """From the (n, 2) first and last nodes of windows, and the heights of their parts in the DEM."""
        rows, width = high[:, 0] - low[:, 0] + 2, int((high[:, 1] - low[:, 1]).max()) + 3
        rows[-1] += 2
        owner, row = ranges(low[:, 0] - 1, rows)
        heights = np.full((len(row), width), np.nan)
        shift = np.column_stack([np.cumsum(rows) - rows, np.zeros_like(rows)]) + 1 - low
        for (top, left), z in zip((np.maximum(low, 0) + shift).tolist(), windows):
            heights[top : top + z.shape[0], left : left + z.shape[1]] = z
        return cls(heights, owner, row, low[owner, 1] - 1, shift @ (width, 1), dem.dx, dem.dy)

    @property
    def width(self) -> int:
        """The nodes in a row."""
        return self.heights.shape[1]

    def locate(self, nodes: Array) -> tuple[Array, Array, Array]:
        """The window of some nodes, and their row and column in the DEM."""
        line = nodes // self.width
        return self.owner[line], self.row[line], nodes - line * self.width + self.col[line]

    def coordinates(self, nodes: Array) -> Array:
        """Nodes in local metres, (3, ...)."""
        line, xyz = nodes // self.width, np.empty((3, *nodes.shape))
        np.multiply(nodes + (self.col - self.width * np.arange(len(self.col)))[line], self.dx, out=xyz[0])
        xyz[1], xyz[2] = (self.row * -self.dy)[line], self.heights.take(nodes)
        return xyz

    def points(self, nodes: Array) -> Array:
        """The same as (..., 3)."""
        return np.stack(list(self.coordinates(nodes)), axis=-1)

    def outside_bits(self, bounds: Bounds) -> Array:
        """For each node, a bit for each half-space of its window's body that it is not in."""
        kind, joints, lines = bounds.footprint.dtype.type, bounds.planes.shape[1], np.arange(len(self.row))
        a, b, c, d = np.repeat(bounds.half_spaces.T, np.bincount(self.owner), axis=2)
        start, rate = a * (self.col * self.dx) + b * (self.row * -self.dy) + d, a * self.dx

        # Along a row the bit of a vertical half-space changes once at most, so only the changes are placed.
        bits = np.zeros(self.heights.shape, kind)
        for index in range(joints, len(start)):
            bit, is_out = kind(1 << index), start[index] <= 0
            bits[:, 0] |= is_out * bit
            line = lines[is_out != (start[index] + rate[index] * (self.width - 1) <= 0)]
            change = np.minimum(-start[index, line] / rate[index, line] + 1, self.width - 1)
            bits[line, change.astype(np.intp)] |= bit
        np.bitwise_xor.accumulate(bits, axis=1, out=bits)

        along, plane = np.arange(self.width, dtype=float), np.empty(self.heights.shape)
        for index in range(joints):
            np.multiply((-rate[index] / c[index])[:, None], along, out=plane)
            plane -= (start[index] / c[index])[:, None]
            with np.errstate(invalid="ignore"):
                bits |= (self.heights <= plane) * kind(1 << index)
        return bits.reshape(-1)


def ahead(values: Array, step: int) -> Array:
    """For each node, the value so many nodes further on. Only the NaN round the windows wraps."""
    return np.concatenate([values[step:], values[:step]])


def by_triangle(south_west: Array, north_east: Array) -> Array:
    """Two flags for each square, as one for each triangle."""
    both = np.empty(2 * len(south_west), bool)
    both[::2], both[1::2] = south_west, north_east
    return both
