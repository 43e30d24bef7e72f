"""The rock between some joints and the ground, measured exactly on the terrain's triangles.

The joints bound a convex space, so a vertical column meets it once: from the highest floor to
the lowest roof. The volume is therefore the cover over the floors less the cover over the roofs,
and that same cover gives the water pressure on each joint.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, dot, norm
from .clipping import MORE_GROUND, NO_DATA
from .dem import Dem
from .flood import Patch, flood
from .outline import rings_of

# A vertical joint leans back by this many radians, which makes it a floor like any other.
_LEAN = 1e-6

# Bounds move in by about this many metres, each by another amount, so that none passes exactly
# through a node, along an edge or through the meeting of two others.
_SHRINK = 1e-7 * (1 + np.modf(np.arange(1, 65) * 0.6180339887)[0])

NO_CUTS = np.empty((0, 4))


@dataclass(frozen=True)
class Body:
    """A connected piece of rock. The arrays have an entry for each bounding joint."""

    volume: float
    area: Array  # m2
    cover: Array  # the depth below ground, integrated over the joint: m3
    spread: Array  # how far the face reaches from the joint's given point
    depth: float  # from its highest point on a joint to its lowest
    whole: bool  # false where it meets missing data or the DEM's edge
    footprint: list[Array]  # rings on the ground, the outer one first
    name: tuple[int, int, int]  # equal for the same body from any seed


@dataclass(frozen=True)
class Bounds:
    """Joints and vertical cuts, as half-spaces that select ground."""

    planes: Array  # (joints, 4), positive inside the block
    footprint: Array  # the ground over the block

    def over_face(self, k: int) -> Array:
        """The half-spaces of the ground that lies over the block's face on joint k."""
        is_floor = self.planes[:, 2] > 0
        rivals = (is_floor == is_floor[k]) & (np.arange(len(is_floor)) != k)
        above = self.planes / self.planes[:, 2:3]  # a point's height above each plane
        if is_floor[k]:
            own = above[rivals] - above[k]
        else:
            own = np.concatenate([above[k] - above[rivals], -self.planes[k : k + 1]])
        return np.concatenate([self.footprint, _normalised(own)])


def bounds_of(inward: Array, points: Array, seed: Array, cuts: Array = NO_CUTS) -> Bounds:
    """Bounds from the joints' (n, 3) normals into the block and a point on each."""
    pivots = seed - dot(seed - points, inward)[:, None] * inward
    inward = inward.copy()
    inward[np.abs(inward[:, 2]) < _LEAN, 2] = _LEAN
    planes = np.column_stack([inward, -dot(inward, pivots) - _SHRINK[: len(inward)]])
    above = planes / planes[:, 2:3]
    is_floor = planes[:, 2] > 0
    headroom = _normalised((above[is_floor, None] - above[None, ~is_floor]).reshape(-1, 4))
    upright = np.concatenate([headroom, cuts])
    upright[:, 3] -= _SHRINK[::-1][: len(upright)]
    return Bounds(planes, np.concatenate([planes[is_floor], upright]))


def _normalised(half_spaces: Array) -> Array:
    """Scaled to measure metres. One that is the same everywhere keeps only its sign."""
    return half_spaces / np.maximum(norm(half_spaces[:, :3]), 1e-12)[:, None]


def rock_body(
    dem: Dem,
    inward: Array,
    points: Array,
    seed: Array,
    guess: Array,
    cuts: Array = NO_CUTS,
    reach: float = np.inf,
) -> Body | None:
    """The rock on the inward side of every joint that is connected to the seed, a point in it.

    ``cuts`` are vertical half-spaces that trim it; ``guess`` and ``reach`` are those of ``flood``.
    The result is None where there is no such rock, or it has no floor, or it runs out of reach.
    """
    bounds = bounds_of(inward, points, seed, cuts)
    if not (bounds.planes[:, 2] > 0).any():
        return None
    patch = flood(dem, bounds.footprint, seed, guess, reach)
    if patch is None:
        return None
    _, rim = patch.inside(bounds.footprint)
    outer = rim.across != MORE_GROUND
    rings = rings_of(rim.points[outer], rim.points[rim.following()[outer]]) if outer.any() else []
    if not rings:
        return None

    faces = np.array([_face(patch, bounds, k, points[k]) for k in range(len(inward))])
    area, cover, spread, lowest, highest = faces.T
    volume = float(cover @ bounds.planes[:, 2])
    whole = not (rim.across == NO_DATA).any()
    depth = float(highest.max() - lowest.min())
    return Body(volume, area, cover, spread, depth, whole, rings, patch.name) if volume > 0 else None


def _face(patch: Patch, bounds: Bounds, k: int, centre: Array) -> tuple[float, ...]:
    """A face's area, integral of cover, reach from the centre, and lowest and highest level."""
    whole, pieces = patch.inside(bounds.over_face(k))
    plane = bounds.planes[k] / bounds.planes[k, 2]
    fans = pieces.fans()
    if not len(fans):  # any face has a rim, and so has pieces
        return 0.0, 0.0, 0.0, np.inf, -np.inf
    a, b = fans[:, 1] - fans[:, 0], fans[:, 2] - fans[:, 0]
    plan = (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2
    area, cover = plan.sum(), plan @ (fans @ plane[:3] + plane[3]).sum(axis=1) / 3
    if len(whole):
        a, b = patch.nodes[whole[0, 1:]] - patch.nodes[whole[0, 0]]
        each = (a[0] * b[1] - a[1] * b[0]) / 2
        area += each * len(whole)
        cover += each * (patch.nodes @ plane[:3] + plane[3])[whole].sum() / 3

    on_joint = pieces.points.copy()
    on_joint[:, 2] -= pieces.points @ plane[:3] + plane[3]
    slant = 1 / abs(bounds.planes[k, 2])
    return (
        area * slant,
        cover * slant,
        norm(on_joint - centre).max(),
        on_joint[:, 2].min(),
        on_joint[:, 2].max(),
    )
