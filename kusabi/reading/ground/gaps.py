"""Values that stand for a gap in a DEM which does not flag them."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...basics.arrays import Array

# What programs write for a gap. Each is also a height somewhere: on the sea bed, in feet or in centimetres.
_NINES = (999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999)
_MARKERS = np.array(
    [-999, *_NINES[2:], *(-each for each in _NINES), -32768, -32767, 32767, 65535], np.float32
)
_AROUND = [(row, col) for row in range(3) for col in range(3) if (row, col) != (1, 1)]


def impossible(heights: Array, unit: float) -> Array:
    """Where no ground on Earth could be. Metres get the bounds of feet, which they may turn out to be."""
    low, high = (-9000, 30000) if unit > 0.3 else (-9000 / unit, 9000 / unit)
    return (heights < low) | (heights > high)


def marked(heights: Array, with_rim: Callable[[], Array], near: float) -> Array:
    """The cells that hold a usual marker, and that no neighbour comes ``near``, as it would on real ground.

    ``with_rim`` gives the same window with one more cell all round, so that tiles do not change the answer.
    """
    found = (heights <= -999) | (heights >= 9999)
    if found.any():
        found[found] = np.isin(heights[found].astype(np.float32), _MARKERS)
    if found.any():
        wider, (rows, cols), own = with_rim(), np.nonzero(found), heights[found]
        is_ground = np.zeros(len(own), bool)
        for row, col in _AROUND:
            step = np.abs(wider[rows + row, cols + col] - own)
            is_ground |= (step > 0) & (step < near)
        found[found] = ~is_ground
    return found


def drops_from(heights: Array, cells: Array) -> Array:
    """The size of each step from some cells to a neighbour that is not one of them."""
    steps = []
    for one, other in ((np.s_[1:, :], np.s_[:-1, :]), (np.s_[:, 1:], np.s_[:, :-1])):
        rim = cells[one] != cells[other]
        steps.append(np.abs(heights[one][rim] - heights[other][rim]))
    drops = np.concatenate(steps)
    return drops[~np.isnan(drops)]
