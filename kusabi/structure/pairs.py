"""Which pairs of joints can meet, in batches."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

import numpy as np
from scipy.spatial import cKDTree

from ..basics.arrays import Array, batches, dot, ranges
from .joints import Joints

BATCH = 100_000


class Candidates:
    """Every pair with an unlimited joint, and the pairs of discs whose spheres overlap.

    Given a ``group`` for each joint, only those within a group.
    """

    def __init__(self, joints: Joints, group: Array | None = None) -> None:
        own = np.zeros(len(joints), int) if group is None else group
        # Each joint is paired with the smaller ones, so it need look only twice its own radius away.
        self._order = np.lexsort((-joints.radius, own))
        own, radius = own[self._order], joints.radius[self._order]
        self._unlimited, self._discs = np.flatnonzero(np.isinf(radius)), np.flatnonzero(np.isfinite(radius))
        self._later = np.searchsorted(own, own[self._unlimited], side="right") - 1 - self._unlimited

        self._centre, self._radius = joints.centre[self._order[self._discs]], radius[self._discs]
        if group is not None:  # a fourth axis holds the groups apart
            self._centre = np.column_stack([self._centre, own[self._discs] * 1e12])
        self._tree = cKDTree(self._centre, balanced_tree=group is None)

    @property
    def estimate(self) -> int:
        """About how many pairs there are: exact for unlimited joints."""
        sample = slice(None, None, len(self._discs) // 2000 + 1)
        others = (self._near(sample) - 1).sum() * sample.step
        return int(self._later.sum() + others // 2)

    def _near(self, rows: slice) -> Array:
        if not self._tree.n:  # SciPy 1.5 fails on a query of no points
            return np.zeros(0, np.intp)
        return self._tree.query_ball_point(self._centre[rows], 2 * self._radius[rows], return_length=True)

    def __iter__(self) -> Iterator[tuple[Array, Array]]:
        for i, j in chain(self._with_unlimited(), self._of_discs()):
            a, b = self._order[i], self._order[j]
            yield np.minimum(a, b), np.maximum(a, b)

    def _with_unlimited(self) -> Iterator[tuple[Array, Array]]:
        for rows in batches(self._later, BATCH):
            i, j = ranges(self._unlimited[rows] + 1, self._later[rows])
            yield self._unlimited[rows][i], j

    def _of_discs(self) -> Iterator[tuple[Array, Array]]:
        centre, radius = self._centre, self._radius
        counts = self._near(slice(None))
        busy = np.flatnonzero(counts > 1)  # each finds itself
        for rows in (busy[each] for each in batches(counts[busy], 2 * BATCH)):
            near = self._tree.query_ball_point(centre[rows], 2 * radius[rows])
            i = np.repeat(rows, counts[rows])
            j = np.fromiter(chain.from_iterable(near), np.intp, len(i))
            gap = centre[i] - centre[j]
            meet = (i < j) & (dot(gap, gap) <= (radius[i] + radius[j]) ** 2)
            yield self._discs[i[meet]], self._discs[j[meet]]
