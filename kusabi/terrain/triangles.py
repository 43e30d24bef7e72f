"""The terrain as separate triangles, for showing it. The methods never build these."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, Rows, cross, norm
from ..basics.attitude import dip_and_direction
from ..basics.errors import LimitError
from ..basics.feedback import SILENT, Feedback
from ..basics.sampling import estimate
from .dem import Dem

MAX_TRIANGLES = 10_000_000


@dataclass(frozen=True)
class Triangles(Rows):
    """Slope triangles."""

    corners: Array  # (n, 3, 3)
    dip: Array
    dip_dir: Array
    area: Array

    @classmethod
    def at(cls, dem: Dem, row: Array, col: Array, north_east: Array) -> Triangles:
        """The given halves of the given squares."""
        corners = dem.corners(row, col, north_east)
        normal = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        return cls(corners, *dip_and_direction(normal), norm(normal) / 2)


def slope_triangles(dem: Dem, min_slope: float = 0.0, feedback: Feedback = SILENT) -> Triangles:
    """Every triangle that dips at least ``min_slope`` degrees."""
    shape = (dem.heights.shape[0] - 1, dem.heights.shape[1] - 1, 2)

    def steep(row: Array, col: Array, half: Array) -> Triangles:
        part = Triangles.at(dem, row, col, half == 0)
        return part[part.dip >= min_slope - 1e-9]  # NaN in a hole

    def draw(one_in: int, random: np.random.Generator) -> Array:
        picks = random.integers(size, size=random.poisson(size / one_in))
        return np.ones(len(steep(*np.unravel_index(picks, shape))))

    if (size := math.prod(shape)) > MAX_TRIANGLES and (ahead := estimate(draw, size, MAX_TRIANGLES)).is_past:
        _check(ahead.count, "about")
    exists = np.stack(_existing(dem.nodes), axis=-1)
    if not min_slope:
        _check(int(exists.sum()))
    strip, parts, count = max(200_000 // exists.shape[1], 1), [], 0
    for start in range(0, len(exists), strip):
        feedback.progress(start / len(exists))
        row, col, half = np.nonzero(exists[start : start + strip])
        parts.append(steep(row + start, col, half))
        count += len(parts[-1])
        _check(count)
    return Triangles.join(parts)


def _check(triangles: int, how: str = "at least") -> None:
    if triangles > MAX_TRIANGLES:
        raise LimitError(
            f"There are {how} {triangles:,} triangles, and the limit for one layer is {MAX_TRIANGLES:,}. Choose "
            "a smaller EXTENT or a larger MIN_SLOPE. The other tools do not need this layer."
        )


def on_a_triangle(heights: Array) -> Array:
    """Which nodes are the corner of some triangle."""
    north_east, south_west = _existing(heights)
    used = np.zeros(heights.shape, bool)
    used[:-1, :-1] = north_east | south_west
    used[1:, 1:] |= north_east | south_west
    used[:-1, 1:] |= north_east
    used[1:, :-1] |= south_west
    return used


def _existing(heights: Array) -> tuple[Array, Array]:
    has_data = ~np.isnan(heights)
    diagonal = has_data[:-1, :-1] & has_data[1:, 1:]
    return diagonal & has_data[:-1, 1:], diagonal & has_data[1:, :-1]
