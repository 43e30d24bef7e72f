"""Cutting many convex polygons, such as pieces of the ground, by half-spaces at once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, Rows, dot

# What lies across an edge of a piece.
MORE_GROUND, CUT, NO_DATA = 0, 1, 2


@dataclass(frozen=True)
class Pieces(Rows):
    """Convex polygons, with their corners listed anticlockwise, one polygon after another."""

    points: Array  # (n, 3)
    polygon: Array  # which polygon each corner belongs to
    across: Array  # what lies across the edge that leaves each corner

    @classmethod
    def of_triangles(cls, corners: Array, across: Array) -> Pieces:
        """From (n, 3, 3) corners and the (n, 3) kinds of their edges."""
        return cls(corners.reshape(-1, 3), np.repeat(np.arange(len(corners)), 3), across.reshape(-1))

    def at(self, wanted: Array) -> Pieces:
        """The corners of a mask. Indexing rows of three is several times slower."""
        corners = np.flatnonzero(wanted)
        return Pieces(self.points.take(corners, axis=0), self.polygon[corners], self.across[corners])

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

    def fan_corners(self) -> Array:
        """The polygons as triangles: their (n, 3) corners."""
        first, last = self.bounds()
        hub = np.repeat(first, last - first + 1)
        inner = np.ones(len(hub), bool)
        inner[first] = inner[last] = False
        corner = np.flatnonzero(inner)
        return np.stack([hub[corner], corner, corner + 1], axis=1)


def place_of(bit: Array) -> Array:
    """The exponents of powers of two."""
    return np.frexp(bit.astype(float))[1] - 1


def clip(pieces: Pieces, half_spaces: Array, owner: Array, cut_by: Array, turned: Array) -> Pieces:
    """The parts where a x + b y + c z + d > 0, for some of the (owners, any, 4) rows (a, b, c, d).

    Each polygon has an owner, a bit in ``cut_by`` for each of that owner's half-spaces that applies, and a
    bit in ``turned`` for each of which it keeps the other side. The polygons come back in another order.
    """
    table, cut_by, done = half_spaces.reshape(-1, 4), cut_by.copy(), []
    # Most polygons are cut once or not at all, so each round takes a polygon's own next half-space.
    while True:
        is_cut = cut_by[pieces.polygon] != 0
        done.append(pieces.at(~is_cut))
        if not is_cut.any():
            return Pieces.join(done)
        pieces = pieces.at(is_cut)
        first, last = pieces.bounds()
        polygon = pieces.polygon[first]
        left = cut_by[polygon]
        cut_by[polygon] = left & (left - 1)
        bit = left ^ cut_by[polygon]
        plane = table.take(owner[polygon] * half_spaces.shape[1] + place_of(bit), axis=0)
        plane *= np.where(turned[polygon] & bit, -1, 1)[:, None]
        plane = np.repeat(plane, last - first + 1, axis=0)
        pieces = clip_by_depth(pieces, dot(pieces.points, plane[:, :3]) + plane[:, 3])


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
    points, across = pieces.points.take(source, axis=0), pieces.across[source]
    a = source[new]
    b = following[a]
    start, end = pieces.points.take(a, axis=0), pieces.points.take(b, axis=0)
    points[new] = start + (depth[a] / (depth[a] - depth[b]))[:, None] * (end - start)
    across[new[inside[a]]] = CUT
    return Pieces(points, pieces.polygon[source], across)
