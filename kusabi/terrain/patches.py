"""The ground over bodies, in a form whose size follows their outlines and not their areas."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array
from .bounds import Bounds
from .clipping import MORE_GROUND, NO_DATA, place_of
from .mosaic import Mosaic, ahead, by_triangle

# For the south-west and the north-east triangle of a square, as (row, column) from its north-west
# node: the corners anticlockwise, and the node across the edge that leaves each corner.
_CORNERS = np.array([[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]])
_ACROSS = np.array([[(0, -1), (2, 1), (0, 1)], [(1, 0), (1, 2), (-1, 0)]])


@dataclass(frozen=True)
class Singles:
    """Triangles that are left to be clipped: several half-spaces cut them, or they lie by missing data."""

    body: Array
    name: Array  # the same in any window
    corners: Array  # (n, 3, 3)
    across: Array  # (n, 3), as in Pieces
    beyond: Array  # the bits of the half-spaces that it is wholly outside
    cut_by: Array  # and of those that cut it


@dataclass(frozen=True)
class Lumps:
    """Ground that no half-space cuts, of which the area and the centre are all that an integral needs."""

    body: Array
    beyond: Array
    area: Array  # in plan
    centre: Array  # (3, n)


@dataclass(frozen=True)
class Halves:
    """Triangles that one half-space cuts, as the tip that it takes off and the rest."""

    name: Array
    tip: Lumps
    rest: Lumps
    start: Array  # (3, n), of the cut, which has the tip on its left
    end: Array


@dataclass(frozen=True)
class Patches:
    """The ground over the bodies of a mosaic. Lumps may lie outside their footprints."""

    names: Array  # for each body, the least of its triangles'
    singles: Singles
    halves: Halves
    lumps: list[Lumps]  # all that is not in the singles


def patches(
    mosaic: Mosaic, bits: Array, bounds: Bounds, first: Array, last: Array, with_lumps: bool
) -> Patches:
    """Sort some runs of triangles by how they are cut. ``bits`` are the mosaic's ``outside_bits``."""
    width, known = mosaic.width, ~np.isnan(mosaic.heights.reshape(-1))
    stops = np.concatenate([[0], np.column_stack([first, last + 1]).reshape(-1), [2 * len(bits)]])
    member = np.repeat(np.arange(len(stops) - 1) % 2 == 1, np.diff(stops))

    inland = known & with_lumps
    for step in (1, width, width + 1):
        inland &= ahead(known, step) & ahead(known, -step)
    inland &= ahead(inland, width + 1)
    square = inland & (bits == ahead(bits, width + 1))
    plain = member & by_triangle(square & (bits == ahead(bits, width)), square & (bits == ahead(bits, 1)))
    start, stop = (np.flatnonzero(plain[1:] != plain[:-1]) + 1).reshape(-1, 2).T
    strips = _strips(mosaic, bits, start, stop)

    triangles = np.flatnonzero(member & ~plain)
    nodes = _nodes(mosaic, triangles, _CORNERS)
    exists = known.take(nodes).all(axis=0)
    triangles, (a, b, c) = triangles[exists], bits.take(nodes).compress(exists, axis=1)
    body, name = _names(mosaic, triangles)
    names = np.full(len(bounds), np.iinfo(np.int64).max)
    fold(np.minimum, names, body, name)
    fold(np.minimum, names, *_names(mosaic, np.minimum(start | 1, stop - 1)))

    beyond, cut_by = a & b & c, (a ^ b) | (a ^ c)
    counts = bounds.cuts_that_count(body, beyond, cut_by)
    inside = beyond & bounds.footprint[body] == 0
    is_simple = inland[triangles >> 1] & (counts & (counts - 1) == 0)
    hard, once, uncut = (
        np.flatnonzero(inside & kind)
        for kind in (~is_simple, is_simple & (counts != 0), is_simple & (counts == 0))
    )
    singles = Singles(
        body[hard],
        name[hard],
        mosaic.points(_nodes(mosaic, triangles[hard], _CORNERS).T.copy()),
        np.where(
            known.take(_nodes(mosaic, triangles[hard], _ACROSS).T), np.int8(MORE_GROUND), np.int8(NO_DATA)
        ),
        beyond[hard],
        cut_by[hard],
    )
    centre = mosaic.coordinates(_nodes(mosaic, triangles[uncut], _CORNERS)).mean(axis=1)
    whole = Lumps(body[uncut], beyond[uncut], np.full(len(uncut), mosaic.dx * mosaic.dy / 2), centre)
    bit = counts[once]
    is_out = [each[once] & bit != 0 for each in (a, b, c)]
    halves = _halves(mosaic, bounds, triangles[once], beyond[once], bit, is_out)
    return Patches(names, singles, halves, [strips, whole, halves.tip, halves.rest])


def fold(choose: np.ufunc, into: Array, places: Array, values: Array) -> None:
    """As ``choose.at``, which is slow, for places that come in long runs."""
    starts = np.flatnonzero(np.diff(places, prepend=-1))
    choose.at(into, places[starts], choose.reduceat(values, starts))


def _nodes(mosaic: Mosaic, triangles: Array, pattern: Array) -> Array:
    return (triangles >> 1) + (pattern @ (mosaic.width, 1)).T.take(triangles & 1, axis=1)


def _names(mosaic: Mosaic, triangles: Array) -> tuple[Array, Array]:
    """The window of each triangle, and a number that puts the north-east ones first, row by row."""
    body, row, col = mosaic.locate(triangles >> 1)
    return body, (~triangles & 1) << 60 | row.astype(np.int64) << 30 | col


def _halves(
    mosaic: Mosaic, bounds: Bounds, triangles: Array, beyond: Array, bit: Array, is_out: list[Array]
) -> Halves:
    """``is_out`` tells for each of the three corners whether it is outside the half-space of the ``bit``."""
    a, b, c = is_out
    # The corners start from the tip, which is alone on its side.
    turns = (_CORNERS @ (mosaic.width, 1))[:, (np.arange(3)[:, None] + np.arange(3)) % 3].reshape(6, 3)
    nodes = (triangles >> 1) + turns.T.take(3 * (triangles & 1) + (a == c) + 2 * (a == b), axis=1)
    tip, one, other = mosaic.coordinates(nodes).swapaxes(0, 1)
    body, name = _names(mosaic, triangles)
    plane = bounds.half_spaces.reshape(-1, 4).T.take(
        body * bounds.half_spaces.shape[1] + place_of(bit), axis=1
    )

    def crossing(corner: Array) -> tuple[Array, Array]:
        step = corner - tip
        fall = -np.einsum("in,in->n", step, plane[:3])
        share = np.clip(depth / np.where(fall == 0, 1, fall), 0, 1)
        return share, tip + share * step

    depth = np.einsum("in,in->n", tip, plane[:3]) + plane[3]
    (s, start), (t, end) = crossing(one), crossing(other)
    # The rest is two triangles. Taking the tip from the whole would lose the digits of a sliver.
    near, far, area = 1 - s, s * (1 - t), mosaic.dx * mosaic.dy / 2
    share = far / np.maximum(near + far, 1e-300)
    tip_bit = bit * (a ^ b ^ c)
    return Halves(
        name,
        Lumps(body, beyond | tip_bit, s * t * area, (tip + start + end) / 3),
        Lumps(
            body,
            beyond | (bit ^ tip_bit),
            (near + far) * area,
            (start + other + one + share * (end - one)) / 3,
        ),
        start,
        end,
    )


def _strips(mosaic: Mosaic, bits: Array, start: Array, stop: Array) -> Lumps:
    """Stretches of a row of triangles, each as one lump."""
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
    centre = np.array([u * mosaic.dx, (row + (2 - north_east) / 3) * -mosaic.dy, heights / (3 * count)])
    return Lumps(body, bits[start >> 1], count * (mosaic.dx * mosaic.dy / 2), centre)
