"""The terrain: cell centres as nodes, each square split from north-west to south-east."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, Rows, unit
from ..basics.windows import whole
from .paged import PagedHeights

# A point this close to a triangle, in cells, is on it.
EDGE_TOLERANCE = 1e-8

# A step into each of the six triangles around a node, as (column, row).
_AROUND_NODE = EDGE_TOLERANCE * np.array([(2, 1), (1, 2), (-1, 1), (-2, -1), (-1, -2), (1, -1)])


@dataclass(frozen=True)
class Facets(Rows):
    """Planes of triangles in grid units: z = z0 + du (u - col) + dv (v - row). NaN in a hole."""

    row: Array
    col: Array
    north_east: Array  # which half of the square
    z0: Array
    du: Array
    dv: Array

    def height(self, u: Array, v: Array) -> Array:
        """The planes' heights at fractional columns and rows."""
        return self.z0 + self.du * (u - self.col) + self.dv * (v - self.row)


@dataclass(frozen=True)
class Dem:
    """Heights in metres, north row first, NaN where there is no data.

    Local coordinates start at the north-west node: x = column * dx and y = -row * dy.
    """

    heights: Array | PagedHeights
    dx: float
    dy: float

    @property
    def nodes(self) -> Array:
        """All the heights at once, for the methods that need that."""
        return self.heights[whole(self.heights.shape)]

    @property
    def cell(self) -> float:
        """The longer side of a cell."""
        return max(self.dx, self.dy)

    def to_grid(self, points: Array) -> tuple[Array, Array]:
        """Fractional columns and rows of points, or their change along directions."""
        return points[..., 0] / self.dx, -points[..., 1] / self.dy

    def covers(self, points: Array) -> Array:
        """Whether points lie within the raster's cells in plan, with data or without."""
        u, v = self.to_grid(points)
        rows, cols = self.heights.shape
        return (u >= -0.5) & (u <= cols - 0.5) & (v >= -0.5) & (v <= rows - 0.5)

    def nearest_node(self, points: Array) -> tuple[Array, Array]:
        """The row and the column of the node nearest to each point."""
        (u, v), (rows, cols) = self.to_grid(points), self.heights.shape
        return np.clip(np.round(v), 0, rows - 1).astype(int), np.clip(np.round(u), 0, cols - 1).astype(int)

    def facets(self, u: Array, v: Array) -> Facets:
        """The triangle under each point. On the rim of a hole it is the one that has data."""
        found = self._facets_inside(u, v)
        lost = np.flatnonzero(np.isnan(found.du + found.dv))
        if len(lost):
            along = np.stack([u[lost], v[lost], u[lost] - v[lost]])
            lost = lost[(np.abs(along - np.round(along)) <= 2 * EDGE_TOLERANCE).any(axis=0)]
        for step_u, step_v in _AROUND_NODE:
            if not len(lost):
                break
            beside = self._facets_inside(u[lost] + step_u, v[lost] + step_v)
            exists = ~np.isnan(beside.du + beside.dv)
            for name, values in vars(found).items():
                values[lost[exists]] = getattr(beside, name)[exists]
            lost = lost[~exists]
        return found

    def _facets_inside(self, u: Array, v: Array) -> Facets:
        rows, cols = self.heights.shape
        col = np.minimum(np.maximum(u, 0), cols - 2).astype(np.intp)
        row = np.minimum(np.maximum(v, 0), rows - 2).astype(np.intp)
        north_east = u - col >= v - row
        node = row * cols + col
        north_west, south_east, corner = self.heights.take(
            np.array([node, node + cols + 1, node + np.where(north_east, 1, cols)])
        )
        corner[(u < 0) | (u > cols - 1) | (v < 0) | (v > rows - 1)] = np.nan
        first, second = corner - north_west, south_east - corner
        du, dv = np.where(north_east, first, second), np.where(north_east, second, first)
        return Facets(row, col, north_east, north_west, du, dv)

    def height(self, points: Array) -> Array:
        """The ground above or below (n, 2 or 3) points. NaN where there is no triangle."""
        u, v = self.to_grid(points)
        return self.facets(u, v).height(u, v)

    def drape(self, points: Array) -> Array:
        """As ``height``, but the outer half of a cell at the data's edge has that cell's height."""
        z = self.height(points)
        rim = np.isnan(z) & self.covers(points)
        z[rim] = self.heights.take(np.ravel_multi_index(self.nearest_node(points[rim]), self.heights.shape))
        return z

    def bridge(self, points: Array) -> Array:
        """As ``drape``, but a hole up to 64 cells across is spanned by the ground on both sides of it."""
        z = self.drape(points)
        ways = self.cell * np.array([(1, 0), (0, 1), (0.7, 0.7), (0.7, -0.7)])
        for step in (way * reach for reach in (1.5, 3, 6, 12, 32) for way in ways):
            rows = np.flatnonzero(np.isnan(z))
            if not len(rows):
                break
            z[rows] = (self.height(points[rows, :2] + step) + self.height(points[rows, :2] - step)) / 2
        return z

    def normal(self, facets: Facets) -> Array:
        """Outward unit normals of triangles, (n, 3)."""
        return unit(np.stack([-facets.du / self.dx, facets.dv / self.dy, np.ones(len(facets))], -1))

    def gradient(self, points: Array) -> Array:
        """The ground's rise to the east and to the north at points, (n, 2). Zero in a hole."""
        facets = self.facets(*self.to_grid(points))
        return np.nan_to_num(np.column_stack([facets.du / self.dx, -facets.dv / self.dy]))

    def corners(self, row: Array, col: Array, north_east: Array) -> Array:
        """The corners of triangles, anticlockwise from the north-west one: (n, 3, 3)."""
        r = row[:, None] + np.where(north_east[:, None], [0, 1, 0], [0, 1, 1])
        c = col[:, None] + np.where(north_east[:, None], [0, 1, 1], [0, 0, 1])
        return np.stack(
            [c * self.dx, -r * self.dy, self.heights.take(r * self.heights.shape[1] + c)], axis=-1
        )
