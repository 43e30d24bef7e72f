"""Bounds on the ground over ever larger blocks, to rule out most of a line at once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array
from .dem import Dem


@dataclass(frozen=True)
class Level:
    """Bounds over blocks of ``2 * size`` cells a side, one starting every ``size`` cells.

    The blocks overlap, so any piece of a line up to ``size`` cells long lies whole in one of them.
    The arrays are (rows, columns), and NaN where a block has no data.
    """

    size: int
    lowest: Array
    highest: Array
    rise: Array  # (4, rows, columns): the least gain in a step east, west, south and north
    has_hole: Array


@dataclass(frozen=True)
class Pyramid:
    """A DEM and its levels, from the one that covers it all down to pieces of two cells."""

    dem: Dem
    levels: tuple[Level, ...]
    is_blind: bool = False

    @property
    def has_holes(self) -> bool:
        """Whether any node lacks data."""
        return bool(self.levels[0].has_hole.any())


def build_pyramid(dem: Dem) -> Pyramid:
    """The pyramid of a DEM. It takes about as much memory as the heights."""
    z = dem.nodes
    shape = (z.shape[0] // 2, z.shape[1] // 2)  # blocks of 2 x 2 squares
    # Every bound is kept as a minimum, so that one reduction serves them all.
    least = np.empty((7, *shape), np.float32)
    least[0] = _over_nodes(z, np.fmin, shape)
    least[1] = -_over_nodes(z, np.fmax, shape)
    for slot, axis in ((2, 1), (4, 0)):
        step = np.diff(z, axis=axis)
        least[slot] = _over_nodes(step, np.fmin, shape)
        least[slot + 1] = -_over_nodes(step, np.fmax, shape)
    least[:6] -= np.abs(least[:6]) * np.float32(3e-7)  # single precision must round outwards
    least[6] = -1.0 * _over_nodes(np.isnan(z), np.logical_or, shape)

    levels, size = [], 2
    while True:
        wide = least.copy()
        np.fmin(least[:, :-1], least[:, 1:], out=wide[:, :-1])
        wide[:, :, :-1] = np.fmin(wide[:, :, :-1], wide[:, :, 1:])
        levels.append(Level(size, wide[0], -wide[1], wide[2:6], wide[6] < 0))
        if size > max(z.shape):
            return Pyramid(dem, tuple(reversed(levels)))
        least, size = wide[:, ::2, ::2], size * 2


def blind_pyramid(dem: Dem) -> Pyramid:
    """One that rules nothing out, and so needs no look at the DEM. Lines are then followed cell by cell."""
    far, sizes = np.full((1, 1), 1e5, np.float32), 2 ** np.arange(max(dem.heights.shape).bit_length(), 0, -1)
    levels = (Level(size, -far, far, -np.array([far] * 4), far > 0) for size in sizes.tolist())
    return Pyramid(dem, tuple(levels), is_blind=True)


def _over_nodes(values: Array, combine: np.ufunc, shape: tuple[int, int]) -> Array:
    """Combine the 3 x 3 values at the nodes of each block of 2 x 2 squares."""
    for count in shape:
        result = values[0 : 2 * count : 2].copy(order="K")
        for offset in (1, 2):
            more = values[offset::2][:count]
            combine(result[: len(more)], more, out=result[: len(more)])
        values = result.T
    return values
