"""Joints made ready for cutting: discs that overlap in one plane become one sheet, and no tie is left."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import blake2s

import numpy as np

from ...basics.arrays import Array, cross, dot, norm, sums, unit
from ...basics.graphs import components
from ...structure.joints import Joints
from ...structure.pairs import Candidates

# Each sheet moves by up to this many metres, so that none passes exactly through a corner. That alone would
# leave it to chance whether a joint through the toe daylights, so the ground moves in, and rims out, by more.
SHIFT, INSET, GROWTH = 1e-6, 2e-5, 1e-5

# Discs this close, in metres, are in one plane: positions are given to a millimetre, and no such leaf of rock holds.
_COPLANAR = 2e-3


@dataclass(frozen=True)
class Sheets:
    """Plane cuts, each made of one or more discs."""

    normal: Array  # (sheets, 3)
    anchor: Array  # a point of each
    members: Array  # the sheet of each joint that was given
    discs: Joints  # in their sheets' planes, by sheet; none is unlimited, or lies wholly in another
    sheet: Array  # of each of those
    mates: Array  # (2, n), the pairs of them that overlap in one sheet
    pairs: Array  # (2, n), those of different sheets that may meet

    def __len__(self) -> int:
        return len(self.normal)

    @cached_property
    def offset(self) -> Array:
        """Each plane is where the normal's product with a point is this."""
        return dot(self.normal, self.anchor)

    def above(self, sheet: Array, points: Array) -> Array:
        """How far points lie above sheets. The same point always gives the same bits, as signs must agree."""
        x, y, z = (self.normal[:, axis].take(sheet) * points[:, axis] for axis in range(3))
        return x + y + z - self.offset.take(sheet)


def sheets_of(joints: Joints, reach: float, seed: int = 0) -> Sheets:
    """For a model that lies within ``reach`` of the origin. An unlimited joint becomes a disc that is larger."""
    normal, is_vast = joints.normal, joints.radius > reach + norm(joints.centre)
    centre = np.where(is_vast[:, None], normal * dot(joints.centre, normal)[:, None], joints.centre)
    radius = np.where(is_vast, 1.01 * reach, joints.radius)
    a, b = np.concatenate(
        [
            np.empty((2, 0), np.intp),
            *map(np.stack, Candidates(replace(joints, centre=centre, radius=radius + 2 * GROWTH))),
        ],
        axis=1,
    )
    tilt, gap = norm(cross(normal[a], normal[b])), centre[b] - centre[a]
    apart = np.maximum(np.abs(dot(gap, normal[a])), np.abs(dot(gap, normal[b]))) + tilt * np.maximum(
        radius[a], radius[b]
    )
    joined = apart < _COPLANAR
    members = components(a[joined], b[joined], len(joints))

    first = np.unique(members, return_index=True)[1]
    count, (shift, growth) = len(first), _chances(joints, seed)
    plane = unit(sums(members, normal * np.sign(dot(normal, normal[first[members]]))[:, None], count))
    plane = np.where(
        (np.bincount(members) == 1)[:, None], normal[first], plane
    )  # parallel joints stay exactly so
    anchor = sums(members, centre, count) / np.bincount(members)[:, None] + plane * SHIFT * (
        2 * shift[first, None] - 1
    )
    centre = centre - plane[members] * dot(centre - anchor[members], plane[members])[:, None]
    radius = radius + GROWTH * (1 + growth)

    is_mate, distance = members[a] == members[b], norm(centre[a] - centre[b])
    is_hidden = np.zeros(len(joints), bool)
    is_hidden[
        np.where(radius[a] < radius[b], a, b)[is_mate & (distance <= np.abs(radius[a] - radius[b]))]
    ] = True
    kept = np.flatnonzero(~is_hidden)
    kept = kept[np.argsort(members[kept], kind="stable")]
    number = np.full(len(joints), -1)
    number[kept] = np.arange(len(kept))
    pairs = np.sort(number[np.stack([a, b])], axis=0)
    discs = replace(joints, centre=centre, normal=plane[members], radius=radius)[kept]
    overlap = is_mate & (distance < radius[a] + radius[b])
    return Sheets(
        plane,
        anchor,
        members,
        discs,
        members[kept],
        *(pairs[:, (pairs[0] >= 0) & each] for each in (overlap, ~is_mate)),
    )


def _chances(joints: Joints, seed: int) -> Array:
    """Two numbers from 0 to 1 for each joint. They depend on no other joint, so that tiles change nothing."""
    coarse = np.round(1000.3 * joints.normal).astype(int).tolist()  # its last bits differ between machines
    words = (f"{seed} {name} {normal}".encode() for name, normal in zip(joints.ids, coarse))
    digests = b"".join(blake2s(each, digest_size=8).digest() for each in words)
    return np.frombuffer(digests, "<u4").reshape(-1, 2).T / 2**32


def united(group: Array, start: Array, end: Array, may_overlap: bool) -> tuple[Array, Array]:
    """The union of each group's intervals, by group: the interval that starts each piece, and that which ends it."""
    if not may_overlap:
        order = np.argsort(group, kind="stable")
        return order, order
    order = np.lexsort((np.concatenate([start, end]), np.tile(group, 2)))
    starts = order < len(group)
    depth = np.cumsum(np.where(starts, 1, -1))
    return order[starts & (depth == 1)], order[depth == 0] - len(group)
