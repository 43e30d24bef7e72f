"""Rock as a closed mesh of triangles, with a tree of boxes to find them by."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, cross, dot, ranges, sums, unit
from .dem import Dem

# What a triangle stands for: the real surface; the edge of the data, or of a hole in it; and the bottom.
GROUND, SIDE, BASE = range(3)

_BRANCHES = 4
_QUERIES = 400  # that go down the tree together


@dataclass(frozen=True)
class Mesh:
    """Triangles that face outward, of which exactly two meet at each edge."""

    points: Array  # (n, 3)
    triangles: Array  # (t, 3)
    kind: Array
    normal: Array  # (t, 3), unit
    edges: Array  # (e, 2) points, the lower number first
    beside: Array  # (e, 2): the triangle on each edge's left, and that on its right
    sides: Array  # (t, 3): the edge that leaves each corner
    order: Array  # of the triangles as the tree's leaves
    boxes: list[tuple[Array, Array]]  # the centres and half sizes of each level, from the root

    @classmethod
    def of(cls, points: Array, triangles: Array, kind: Array, inset: float = 0.0) -> Mesh:
        """``inset`` moves the surface that far into the rock, so that a plane which only grazes it misses it."""
        if inset:
            facing, corner = np.repeat(_normals(points[triangles]), 3, axis=0), triangles.ravel()
            is_real = np.repeat(kind == GROUND, 3)[:, None]
            ground, edge = (unit(sums(corner, facing * each, len(points))) for each in (is_real, ~is_real))
            points = points - inset * (
                ground + 4 * edge
            )  # the data's edge goes in, whichever way the ground does
        corners = points[triangles]
        tail, head = triangles.ravel().astype(np.int64), triangles[:, [1, 2, 0]].ravel()
        halves = np.argsort(
            (np.minimum(tail, head) * len(points) + np.maximum(tail, head)) * 2 + (tail > head)
        )
        forth, back = halves[::2], halves[1::2]
        if len(forth) != len(back) or (tail[forth] != head[back]).any() or (head[forth] != tail[back]).any():
            raise ValueError("the mesh is not closed")
        sides = np.empty(len(tail), np.int32)
        sides[halves] = np.arange(len(tail)) // 2
        edges, beside = (
            np.column_stack(each).astype(np.int32)
            for each in ((tail[forth], head[forth]), (forth // 3, back // 3))
        )
        return cls(
            points,
            triangles,
            kind,
            _normals(corners),
            edges,
            beside,
            sides.reshape(-1, 3),
            *_tree(corners, kind),
        )

    def near(self, count: int, touches: Callable[[Array, Array, Array], Array]) -> tuple[Array, Array]:
        """The pairs of a query and a triangle whose boxes pass a test of (queries, centres, half sizes)."""
        found = [np.empty((2, 0), np.intp)]
        for start in range(0, count, _QUERIES):
            query = np.arange(start, min(count, start + _QUERIES))
            box = np.zeros(len(query), np.intp)
            for centre, half in self.boxes[1:]:
                child, box = ranges(_BRANCHES * box, np.minimum(len(centre) - _BRANCHES * box, _BRANCHES))
                query = query[child]
                kept = np.flatnonzero(touches(query, centre.take(box, 0), half.take(box, 0)))
                query, box = query[kept], box[kept]
            found.append(np.stack([query, self.order[box]]))
        query, triangle = np.concatenate(found, axis=1)
        return query, triangle

    def holds(self, points: Array) -> Array:
        """Which points lie in the rock: those with an odd number of triangles above them."""

        def is_above(query: Array, centre: Array, half: Array) -> Array:
            offset = points[query] - centre
            return (np.abs(offset[:, :2]) <= half[:, :2]).all(axis=1) & (offset[:, 2] <= half[:, 2])

        query, triangle = self.near(len(points), is_above)
        corner, normal = self.points[self.triangles[triangle]] - points[query, None], self.normal[triangle]
        turn = cross(corner, np.roll(corner, -1, axis=1))[..., 2]
        crosses = ((turn > 0).all(axis=1) | (turn < 0).all(axis=1)) & (
            dot(corner[:, 0], normal) * normal[:, 2] > 0
        )
        return np.bincount(query[crosses], minlength=len(points)) % 2 == 1


def _normals(corners: Array) -> Array:
    return unit(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))


def _tree(corners: Array, kind: Array) -> tuple[Array, list[tuple[Array, Array]]]:
    """Along a Z-order curve, so that neighbours share a box. The tall triangles of the sides keep apart."""
    a, b, c = corners.swapaxes(0, 1)
    low, high = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)
    cell = ((low + high) / 2 - low.min(axis=0)) * (4095 / (high.max(axis=0) - low.min(axis=0)).max())
    spread = sum((np.arange(4096, dtype=np.int64) >> bit & 1) << 3 * bit for bit in range(12))
    order = np.argsort(np.asarray(spread)[cell.astype(np.intp)] @ (1, 2, 4) + (kind.astype(np.int64) << 36))
    low, high, boxes = low[order], high[order], []
    while True:
        boxes.append(((low + high) / 2, (high - low) / 2 + 1e-9))
        if len(low) == 1:
            return order, boxes[::-1]
        firsts = np.arange(0, len(low), _BRANCHES)
        low, high = np.minimum.reduceat(low, firsts), np.maximum.reduceat(high, firsts)


def solid_under(dem: Dem, base: float) -> tuple[Array, Array, Array]:
    """The points, triangles and kinds of the rock under a DEM, closed by upright sides and a level base.

    Missing data must already be a pit, with its floor a metre above the base. That keeps the surface one sheet.
    """
    z = dem.nodes
    node = np.arange(z.size, dtype=np.int32).reshape(z.shape)
    row, col = np.divmod(node.ravel(), z.shape[1])
    top = np.column_stack([col * dem.dx, -row * dem.dy, z.ravel()])
    north_west, north_east, south_west, south_east = (
        each.ravel() for each in (node[:-1, :-1], node[:-1, 1:], node[1:, :-1], node[1:, 1:])
    )
    ground = np.concatenate(
        [
            np.column_stack([north_west, south_east, north_east]),
            np.column_stack([north_west, south_west, south_east]),
        ]
    )
    rim = np.concatenate([node[:-1, 0], node[-1, :-1], node[:0:-1, -1], node[0, :0:-1]])  # anticlockwise
    foot = z.size + np.arange(len(rim), dtype=np.int32)
    sides = np.concatenate(
        [
            np.column_stack([rim, foot, np.roll(foot, -1)]),
            np.column_stack([rim, np.roll(foot, -1), np.roll(rim, -1)]),
        ]
    )
    bottom = np.column_stack([np.roll(foot, -1), foot, np.full(len(foot), foot[-1] + 1)])
    feet = top[rim] * (1, 1, 0) + (0, 0, base)
    in_pit = (z.ravel() <= base + 1)[ground].any(axis=1)
    kind = np.concatenate(
        [np.where(in_pit, SIDE, GROUND), np.full(len(sides), SIDE), np.full(len(bottom), BASE)]
    )
    return (
        np.concatenate([top, feet, feet.mean(axis=0)[None]]),
        np.concatenate([ground, sides, bottom]),
        kind.astype(np.int8),
    )
