"""Which pairs of joints can meet, in batches, and the lines along which they do."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, batches, cross, dot, ranges
from ..structure.joints import Joints, chord
from ..terrain.daylight import Rays

BATCH = 100_000


class Candidates:
    """Every pair with an unlimited joint, and the pairs of discs whose spheres overlap."""

    def __init__(self, joints: Joints) -> None:
        # Each joint is paired with the smaller ones, so it need look only twice its own radius away.
        self._order = np.argsort(-joints.radius, kind="stable")
        self._unlimited = int(np.isinf(joints.radius).sum())
        self._discs = joints[self._order[self._unlimited :]]
        self._tree = cKDTree(self._discs.centre)

        self._later = len(joints) - 1 - np.arange(self._unlimited)

    @property
    def estimate(self) -> int:
        """About how many pairs there are: exact for unlimited joints."""
        sample = slice(None, None, len(self._discs) // 2000 + 1)
        others = (self._near(sample) - 1).sum() * sample.step
        return int(self._later.sum() + others // 2)

    def _near(self, rows: slice) -> Array:
        if not self._tree.n:  # SciPy 1.5 fails on a query of no points
            return np.zeros(0, np.intp)
        return self._tree.query_ball_point(
            self._discs.centre[rows], 2 * self._discs.radius[rows], return_length=True
        )

    def __iter__(self) -> Iterator[tuple[Array, Array]]:
        for i, j in chain(self._with_unlimited(), self._of_discs()):
            a, b = self._order[i], self._order[j]
            yield np.minimum(a, b), np.maximum(a, b)

    def _with_unlimited(self) -> Iterator[tuple[Array, Array]]:
        for rows in batches(self._later, BATCH):
            i, j = ranges(np.arange(rows.start, rows.stop) + 1, self._later[rows])
            yield i + rows.start, j

    def _of_discs(self) -> Iterator[tuple[Array, Array]]:
        centre, radius = self._discs.centre, self._discs.radius
        counts = self._near(slice(None))
        for rows in batches(counts, 2 * BATCH):
            near = self._tree.query_ball_point(centre[rows], 2 * radius[rows])
            i = np.repeat(np.arange(rows.start, rows.stop), counts[rows])
            j = np.fromiter(chain.from_iterable(near), np.intp, len(i))
            gap = centre[i] - centre[j]
            meet = (i < j) & (dot(gap, gap) <= (radius[i] + radius[j]) ** 2)
            yield i[meet] + self._unlimited, j[meet] + self._unlimited


def shared_lines(joints: Joints, a: Array, b: Array, direction: Array) -> Rays:
    """The part of each pair's line that lies in both discs. It is empty where start > end."""
    centre, normal_b = joints.centre[a], joints.normal[b]
    towards = cross(direction, joints.normal[a])  # in joint a, square to the line
    origin = centre + towards * (dot(joints.centre[b] - centre, normal_b) / dot(towards, normal_b))[:, None]
    start, end = np.full(len(a), -np.inf), np.full(len(a), np.inf)
    for joint in (a, b):
        rows = np.flatnonzero(np.isfinite(joints.radius[joint]))
        enters, leaves = chord(
            origin[rows], direction[rows], joints.centre[joint[rows]], joints.radius[joint[rows]]
        )
        start[rows], end[rows] = np.maximum(start[rows], enters), np.minimum(end[rows], leaves)
    return Rays(origin, direction, start, end)
