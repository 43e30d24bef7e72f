"""Many lines as flat arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ..basics.arrays import Array, norm, ranges


@dataclass(frozen=True)
class Polylines:
    """Lines of two or more points, one after another.

    A *station* is a place on them: the index of a point, plus the share of the way to the next.
    """

    points: Array  # (n, 3)
    sizes: Array  # the points in each line

    @classmethod
    def of(cls, paths: Sequence[Array]) -> Polylines:
        """From (n, 3) paths."""
        sizes = np.array([len(path) for path in paths], np.intp)
        return cls(np.concatenate([np.empty((0, 3)), *paths]), sizes)

    def __len__(self) -> int:
        return len(self.sizes)

    def __getitem__(self, lines: Array) -> Polylines:
        return Polylines(self.points[ranges(self.first[lines], self.sizes[lines])[1]], self.sizes[lines])

    @cached_property
    def first(self) -> Array:
        """The first point of each line."""
        return np.cumsum(self.sizes) - self.sizes

    @property
    def last(self) -> Array:
        """The last point of each line."""
        return self.first + self.sizes - 1

    @cached_property
    def line(self) -> Array:
        """The line of each point."""
        return np.repeat(np.arange(len(self)), self.sizes)

    @cached_property
    def segments(self) -> Array:
        """The first point of each segment."""
        return np.flatnonzero(self.line[1:] == self.line[:-1])

    @cached_property
    def steps(self) -> Array:
        """The vector along each segment."""
        return self.points[self.segments + 1] - self.points[self.segments]

    @property
    def lengths(self) -> Array:
        """The length of each line."""
        return np.bincount(self.line[self.segments], norm(self.steps), len(self))

    def paths(self) -> list[Array]:
        """Each line's points."""
        return np.split(self.points, self.first[1:]) if len(self) else []

    def with_heights(self) -> Polylines:
        """The same lines, where a point with no height takes that of the nearest one that has."""
        unknown = np.isnan(self.points[:, 2])
        if not unknown.any():
            return self
        points, known = self.points.copy(), self.points[~unknown]
        points[unknown, 2] = (
            known[cKDTree(known[:, :2]).query(points[unknown, :2])[1], 2] if len(known) else 0
        )
        return Polylines(points, self.sizes)

    def densified(self, spacing: float) -> Polylines:
        """The same lines, with points no further apart in plan than the spacing."""
        parts = np.ones(len(self.points), np.intp)
        parts[self.segments] = np.maximum(np.ceil(norm(self.steps[:, :2]) / spacing), 1)
        point, part = ranges(np.zeros_like(parts), parts)
        following = self.points[np.minimum(point + 1, len(self.points) - 1)]
        step = np.where(part[:, None] > 0, following - self.points[point], 0)
        sizes = np.bincount(self.line, parts, len(self)).astype(np.intp)
        return Polylines(self.points[point] + step * (part / parts[point])[:, None], sizes)
