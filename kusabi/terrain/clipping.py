"""Cutting many convex polygons, such as pieces of the ground, by half-spaces at once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array

# What lies across an edge of a piece.
MORE_GROUND, CUT, NO_DATA = 0, 1, 2


@dataclass(frozen=True)
class Pieces:
    """Convex polygons, with their corners listed anticlockwise, one polygon after another."""

    points: Array  # (n, 3)
    polygon: Array  # which polygon each corner belongs to
    across: Array  # what lies across the edge that leaves each corner

    @classmethod
    def of_triangles(cls, corners: Array, across: Array) -> Pieces:
        """From (n, 3, 3) corners and the (n, 3) kinds of their edges."""
        return cls(corners.reshape(-1, 3), np.repeat(np.arange(len(corners)), 3), across.reshape(-1))

    def bounds(self) -> tuple[Array, Array]:
        """The first and the last corner of each polygon."""
        is_first = np.ones(len(self.polygon) + 1, bool)
        is_first[1:-1] = self.polygon[1:] != self.polygon[:-1]
        first = np.flatnonzero(is_first)
        return first[:-1], first[1:] - 1

    def following(self) -> Array:
        """The next corner round each polygon."""
        first, last = self.bounds()
        following = np.arange(1, len(self.polygon) + 1)
        following[last] = first
        return following

    def fans(self) -> Array:
        """The polygons as triangles, (n, 3, 3)."""
        return self.points[self.fan_corners()]

    def fan_corners(self) -> Array:
        """The (n, 3) corners of those triangles."""
        first, last = self.bounds()
        hub = np.repeat(first, last - first + 1)
        inner = np.ones(len(hub), bool)
        inner[first] = inner[last] = False
        corner = np.flatnonzero(inner)
        return np.stack([hub[corner], corner, corner + 1], axis=1)


def clip(pieces: Pieces, half_spaces: Array) -> Pieces:
    """The parts where a x + b y + c z + d > 0 for each row (a, b, c, d)."""
    # Pieces only shrink, so a half-space that holds them all now always will.
    cuts = ~(half_spaces[:, :3] @ pieces.points.T > -half_spaces[:, 3:]).all(axis=1)
    for half_space in half_spaces[cuts]:
        pieces = clip_by_depth(pieces, pieces.points @ half_space[:3] + half_space[3])
    return pieces


def clip_by_depth(pieces: Pieces, depth: Array) -> Pieces:
    """The parts where a linear quantity, given at the corners, is positive: Sutherland-Hodgman."""
    inside = depth > 0
    if inside.all():
        return pieces
    following = pieces.following()
    crosses = inside != inside[following]
    # Each corner gives itself if it is inside, then the point where its edge crosses.
    slot = np.flatnonzero(np.stack([inside, crosses], axis=1))
    source, new = slot >> 1, np.flatnonzero(slot & 1)
    points, across = pieces.points[source], pieces.across[source]
    a = source[new]
    b = following[a]
    points[new] += (depth[a] / (depth[a] - depth[b]))[:, None] * (pieces.points[b] - points[new])
    across[new[inside[a]]] = CUT
    return Pieces(points, pieces.polygon[source], across)
