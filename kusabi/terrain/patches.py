"""The ground over bodies, in a form whose size follows their outlines and not their areas."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, Rows
from .clipping import MORE_GROUND, NO_DATA
from .mosaic import Mosaic, ahead, by_triangle

# For the south-west and the north-east triangle of a square, as (row, column) from its north-west
# node: the corners anticlockwise, and the node across the edge that leaves each corner.
_CORNERS = np.array([[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]])
_ACROSS = np.array([[(0, -1), (2, 1), (0, 1)], [(1, 0), (1, 2), (-1, 0)]])


@dataclass(frozen=True)
class Singles(Rows):
    """Triangles that a half-space may cut, or that lie by missing data."""

    body: Array
    name: Array  # the same in any window
    corners: Array  # (n, 3, 3)
    across: Array  # (n, 3), as in Pieces
    beyond: Array  # the bits of the half-spaces that it is wholly outside
    cut_by: Array  # and of those that cut it


@dataclass(frozen=True)
class Strips(Rows):
    """Stretches of a row of triangles that no half-space cuts."""

    body: Array
    name: Array  # the least of its triangles'
    area: Array  # in plan
    centre: Array  # (n, 3), the mean of its ground
    beyond: Array


def patches(
    mosaic: Mosaic, bits: Array, first: Array, last: Array, with_strips: bool
) -> tuple[Singles, Strips]:
    """Sort some runs of triangles into the two kinds. ``bits`` are the mosaic's ``outside_bits``."""
    width, known = mosaic.width, ~np.isnan(mosaic.heights.reshape(-1))
    stops = np.concatenate([[0], np.column_stack([first, last + 1]).reshape(-1), [2 * len(bits)]])
    member = np.repeat(np.arange(len(stops) - 1) % 2 == 1, np.diff(stops))

    inland = known & with_strips
    for step in (1, width, width + 1):
        inland &= ahead(known, step) & ahead(known, -step)
    square = inland & ahead(inland, width + 1) & (bits == ahead(bits, width + 1))
    plain = member & by_triangle(square & (bits == ahead(bits, width)), square & (bits == ahead(bits, 1)))
    start, stop = (np.flatnonzero(plain[1:] != plain[:-1]) + 1).reshape(-1, 2).T
    return _singles(mosaic, bits, known, np.flatnonzero(member & ~plain)), _strips(mosaic, bits, start, stop)


def _names(mosaic: Mosaic, triangles: Array) -> tuple[Array, Array]:
    """The window of each triangle, and a number that puts the north-east ones first, row by row."""
    body, row, col = mosaic.locate(triangles >> 1)
    return body, (~triangles & 1) << 60 | row << 30 | col


def _singles(mosaic: Mosaic, bits: Array, known: Array, triangles: Array) -> Singles:
    stride = (mosaic.width, 1)
    nodes = (triangles >> 1) + (_CORNERS @ stride).T.take(triangles & 1, axis=1)
    exists = known.take(nodes).all(axis=0)
    triangles, nodes = triangles[exists], nodes.compress(exists, axis=1)
    neighboured = known.take(nodes[0, :, None] + (_ACROSS @ stride).take(triangles & 1, axis=0))
    a, b, c = bits.take(nodes)
    return Singles(
        *_names(mosaic, triangles),
        mosaic.points(np.ascontiguousarray(nodes.T)),
        np.where(neighboured, np.int8(MORE_GROUND), np.int8(NO_DATA)),
        a & b & c,
        (a ^ b) | (a ^ c),
    )


def _strips(mosaic: Mosaic, bits: Array, start: Array, stop: Array) -> Strips:
    z, width = mosaic.heights.reshape(-1), mosaic.width

    def total(low: Array, high: Array) -> Array:
        return np.add.reduceat(z, np.column_stack([low, high]).reshape(-1))[::2]

    def zigzag(corner: Array) -> Array:
        return z[(corner >> 1) + width * (~corner & 1)]

    # The corners zigzag between two rows of nodes. Each belongs to three triangles, except at the ends.
    corners = total(start >> 1, (stop + 2) >> 1) + total(
        ((start + 1) >> 1) + width, ((stop + 3) >> 1) + width
    )
    heights = 3 * corners - 2 * zigzag(start) - zigzag(start + 1) - zigzag(stop) - 2 * zigzag(stop + 1)

    count, (body, row, col) = stop - start, mosaic.locate(start >> 1)
    north_east = ((stop >> 1) - (start >> 1)) / count
    u = col + (start & 1) / 2 + (count - 1) / 4 + (2 - north_east) / 6
    centre = np.column_stack(
        [u * mosaic.dx, (row + (2 - north_east) / 3) * -mosaic.dy, heights / (3 * count)]
    )
    name = _names(mosaic, np.minimum(start | 1, stop - 1))[1]
    return Strips(body, name, count * (mosaic.dx * mosaic.dy / 2), centre, bits[start >> 1])
