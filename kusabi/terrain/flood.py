"""The connected ground inside a set of half-spaces, found in a window that grows with it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..basics.arrays import Array
from .clipping import MORE_GROUND, NO_DATA, Pieces, clip
from .dem import Dem

# Edges sit on a lattice of twice the grid's density, where those of one triangle are neighbours.
_SHARE_A_TRIANGLE = np.array([[1, 1, 0], [1, 1, 1], [0, 1, 1]])

# For the north-east and the south-west triangle of a square, as (row, column) from its north-west
# node: the corners anticlockwise, and the node across the edge that leaves each corner.
_CORNERS = np.array([[(0, 0), (1, 1), (0, 1)], [(0, 0), (1, 0), (1, 1)]])
_ACROSS = np.array([[(1, 0), (1, 2), (-1, 0)], [(0, -1), (2, 1), (0, 1)]])


@dataclass(frozen=True)
class Patch:
    """The triangles that hold some part of a connected area."""

    nodes: Array  # (n, 3), the window's
    corners: Array  # (triangles, 3), into the nodes
    across: Array  # (triangles, 3), as in Pieces
    name: tuple[int, int, int]  # its first triangle, the same from whatever seed

    def inside(self, half_spaces: Array) -> tuple[Array, Pieces]:
        """The parts in some half-spaces: whole triangles' corners, and the pieces of the rest."""
        a, b, c = _outside_bits(self.nodes, half_spaces)[self.corners.T]
        whole = ((a | b | c) == 0) & ~self.across.any(axis=1)
        cut = ~whole & ((a & b & c) == 0)
        pieces = Pieces.of_triangles(self.nodes[self.corners[cut]], self.across[cut])
        return self.corners[whole], clip(pieces, half_spaces)


def flood(
    dem: Dem, half_spaces: Array, seeds: Array, guess: Array, reach: float = np.inf, to_edge: bool = True
) -> Patch | None:
    """The ground inside all half-spaces (up to 63) that is connected in plan to any of the seeds.

    The first window holds the points ``guess``. The result is None if no seed has a triangle, or
    if the area is found to run on for more than ``reach`` metres from the first, or, unless
    ``to_edge`` allows it, to the DEM's edge.
    """
    start = dem.facets(*dem.to_grid(seeds))
    start = start[~np.isnan(start.du + start.dv)]
    if not len(start):
        return None
    squares, halves = np.column_stack([start.row, start.col]), 1 - start.north_east
    square, last_node = squares[0], np.array(dem.heights.shape) - 1
    u, v = dem.to_grid(np.concatenate([guess, seeds]))
    low = np.floor([v.min(), u.min()]).astype(int) - 2
    high = np.floor([v.max(), u.max()]).astype(int) + 3
    while True:
        # A rim of one node, NaN beyond the DEM, gives every triangle its neighbours.
        low, high = np.maximum(low, -1), np.minimum(high, last_node + 1)
        nodes = _window(dem, low, high)
        edges = _connected_edges(nodes, half_spaces, squares - low, halves)
        before = np.array([edges[:3].any(), edges[:, :3].any()])
        after = np.array([edges[-3:].any(), edges[:, -3:].any()])
        if not to_edge and ((before & (low < 0)) | (after & (high > last_node))).any():
            return None
        before, after = before & (low >= 0), after & (high <= last_node)
        if not (before.any() or after.any()):
            return _patch(nodes, edges, low, squares - low, halves)
        gone = np.maximum(before * (square - low - 2), after * (high - square - 2))
        if (gone * (dem.dy, dem.dx)).max() > reach:
            return None
        growth = np.maximum(high - low, (high - low).max() // 2)
        low, high = low - before * growth, high + after * growth


def _window(dem: Dem, low: Array, high: Array) -> Array:
    nodes = np.full((*(high - low + 1), 3), np.nan)
    nodes[..., 0] = np.arange(low[1], high[1] + 1) * dem.dx
    nodes[..., 1] = np.arange(low[0], high[0] + 1)[:, None] * -dem.dy
    row, col = np.maximum(low, 0)
    z = dem.heights[row : high[0] + 1, col : high[1] + 1]
    nodes[row - low[0] :, col - low[1] :, 2][: z.shape[0], : z.shape[1]] = z
    return nodes


def _outside_bits(nodes: Array, half_spaces: Array) -> Array:
    """For each of (n, 3) nodes, a bit for each half-space that it is not in."""
    outside = ~(half_spaces[:, :3] @ nodes.T > -half_spaces[:, 3:])
    kind: type = np.uint8 if len(half_spaces) <= 8 else np.uint64
    return np.bitwise_or.reduce(outside << np.arange(len(half_spaces), dtype=kind)[:, None], axis=0)


def _connected_edges(nodes: Array, half_spaces: Array, squares: Array, halves: Array) -> Array:
    """The lattice of edges that have a part inside, and are linked to a seed's triangle.

    The part of a triangle that is inside is convex, so it links all the edges that it touches.
    """
    rows, cols, _ = nodes.shape
    bits = _outside_bits(nodes.reshape(-1, 3), half_spaces).reshape(rows, cols)
    has_data = ~np.isnan(nodes[..., 2])
    lattice = np.zeros((2 * rows - 1, 2 * cols - 1), bool)
    doubtful = np.zeros_like(lattice)
    for down, right in ((0, 1), (1, 0), (1, 1)):
        tail, head = np.s_[: rows - down, : cols - right], np.s_[down:, right:]
        possible = ((bits[tail] & bits[head]) == 0) & has_data[tail] & has_data[head]
        lattice[down::2, right::2] = possible
        doubtful[down::2, right::2] = possible & (bits[tail] != 0) & (bits[head] != 0)

    # With both ends outside, by different half-spaces, the middle of an edge may still be inside.
    row, col = np.nonzero(doubtful)
    if len(row):
        a = nodes[row // 2, col // 2] @ half_spaces[:, :3].T + half_spaces[:, 3]
        b = nodes[(row + 1) // 2, (col + 1) // 2] @ half_spaces[:, :3].T + half_spaces[:, 3]
        crossing = a / np.where(a == b, 1, a - b)
        enters, leaves = np.where(a <= 0, crossing, 0), np.where(b <= 0, crossing, 1)
        lattice[row, col] = enters.max(axis=1) < leaves.min(axis=1)

    labels, count = ndimage.label(lattice, _SHARE_A_TRIANGLE)
    own = 2 * squares[:, None] + _CORNERS[halves] + _CORNERS[halves][:, [1, 2, 0]]
    seeded = np.zeros(count + 1, bool)
    seeded[labels[own[..., 0], own[..., 1]]] = True
    seeded[0] = False
    return seeded[labels]


def _patch(nodes: Array, edges: Array, low: Array, squares: Array, halves: Array) -> Patch:
    diagonal = edges[1::2, 1::2]
    has_data = ~np.isnan(nodes[..., 2])
    member = np.stack(
        [
            (diagonal | edges[:-1:2, 1::2] | edges[1::2, 2::2]) & has_data[:-1, 1:],
            (diagonal | edges[2::2, 1::2] | edges[1::2, :-1:2]) & has_data[1:, :-1],
        ]
    )
    member &= has_data[:-1, :-1] & has_data[1:, 1:]
    member[halves, squares[:, 0], squares[:, 1]] = True
    kind, row, col = np.nonzero(member)
    stride = np.array([nodes.shape[1], 1])
    node = (row * stride[0] + col)[:, None]
    neighboured = has_data.reshape(-1).take(node + (_ACROSS @ stride)[kind], mode="clip")
    across = np.where(neighboured, np.int8(MORE_GROUND), np.int8(NO_DATA))
    name = (int(kind[0]), int(row[0] + low[0]), int(col[0] + low[1]))
    return Patch(nodes.reshape(-1, 3), node + (_CORNERS @ stride)[kind], across, name)
