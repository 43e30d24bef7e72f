"""The half-spaces that select the ground over bodies of rock, and over each of their faces."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, Rows, dot, norm

# A vertical joint leans back by this many radians, which makes it a floor like any other.
_LEAN = 1e-6

# Bounds move in by about this many metres, each by another amount, so that none passes exactly
# through a node, along an edge or through the meeting of two others.
_SHRINK = 1e-7 * (1 + np.modf(np.arange(1, 65) * 0.6180339887)[0])

EVERYWHERE = np.array([0.0, 0.0, 0.0, 1.0])


@dataclass(frozen=True)
class Region(Rows):
    """The ground that is inside some of a body's half-spaces and outside others: a bit for each."""

    inside: Array
    outside: Array

    def may_hold(self, beyond: Array, cut_by: Array) -> Array:
        """For ground that is wholly outside some half-spaces, and is cut by others."""
        return (self.inside & beyond) | (self.outside & ~(beyond | cut_by)) == 0


@dataclass(frozen=True)
class Bounds(Rows):
    """For n bodies of k joints. A half-space (a, b, c, d) is where a x + b y + c z + d > 0.

    The first k half-spaces are above the joints. The rest are vertical: one through the line of
    each two joints, then the cuts. There may be 64 in all.
    """

    planes: Array  # (n, k, 4), positive inside the block
    half_spaces: Array  # (n, any, 4)
    footprint: Array  # the bits of the half-spaces that hold the ground over the block
    faces: Region  # (n, k): the part of that ground over each joint's face
    top: Region  # (n, 1): the part that is the block's own surface

    def cuts_that_count(self, body: Array, beyond: Array, cut_by: Array) -> Array:
        """Of the half-spaces that cut some ground, those that bound its footprint or a face that it may reach."""
        counts = self.footprint[body]
        for inside, outside in zip(self.faces.inside.T, self.faces.outside.T):
            inside, outside = inside[body], outside[body]
            counts |= (inside | outside) * Region(inside, outside).may_hold(beyond, cut_by)
        return cut_by & counts


def bounds_of(inward: Array, points: Array, seed: Array, cuts: Array) -> Bounds:
    """From (n, k, 3) normals into the blocks, a point on each joint, and a point in each block.

    ``cuts`` are (n, any, 4) vertical half-spaces, filled up with ``EVERYWHERE``.
    """
    count, joints, _ = inward.shape
    pivots = seed[:, None] - dot(seed[:, None] - points, inward)[..., None] * inward
    inward = inward.copy()
    inward[np.abs(inward[..., 2]) < _LEAN, 2] = _LEAN
    planes = np.dstack([inward, -dot(inward, pivots) - _SHRINK[:joints]])
    above, is_floor = planes / planes[..., 2:3], planes[..., 2] > 0

    # Between a floor and a roof the half-space is where there is headroom. Between two floors, or
    # two roofs, it is where the second is the higher.
    first, second = np.triu_indices(joints, 1)
    swap, is_headroom = is_floor[:, second] & ~is_floor[:, first], is_floor[:, first] != is_floor[:, second]
    lower, upper = np.where(swap, second, first), np.where(swap, first, second)
    body = np.arange(count)[:, None]
    upright = np.concatenate([_normalised(above[body, lower] - above[body, upper]), cuts], axis=1)

    floors, roofs = np.cumsum(is_floor, axis=1), np.cumsum(~is_floor, axis=1)
    is_cut = cuts[..., :2].any(axis=2)
    place = np.hstack(
        [
            (floors[body, lower] - 1) * roofs[:, -1:] + roofs[body, upper] - 1,
            floors[:, -1:] * roofs[:, -1:] + np.cumsum(is_cut, axis=1) - 1,
        ]
    )
    limits = np.hstack([is_headroom, is_cut])
    upright[limits, 3] -= _SHRINK[::-1][place[limits]]

    total = joints + upright.shape[1]
    bits = np.array([1 << each for each in range(total)], np.min_scalar_type(2**total - 1))
    own, rivals = bits[:joints], bits[joints : joints + len(first)] * ~is_headroom
    as_first, as_second = (
        _together(rivals[:, None] * (each == np.arange(joints)[:, None])) for each in (first, second)
    )
    return Bounds(
        planes,
        np.concatenate([planes * np.sign(planes[..., 2:3]), upright], axis=1),
        _together(bits * np.hstack([is_floor, limits])),
        Region(np.where(is_floor, as_second, as_first | own), np.where(is_floor, as_first, as_second)),
        Region(np.zeros((count, 1), bits.dtype), _together(own * ~is_floor)[:, None]),
    )


def _together(bits: Array) -> Array:
    return np.bitwise_or.reduce(bits, axis=-1)


def _normalised(half_spaces: Array) -> Array:
    """Scaled to measure metres. One that is the same everywhere keeps only its sign."""
    return half_spaces / np.maximum(norm(half_spaces[..., :3]), 1e-12)[..., None]
