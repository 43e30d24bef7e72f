"""The rock between some joints and the ground, measured exactly on the terrain's triangles.

The joints bound a convex space, so a vertical column meets it once: from the highest floor to
the lowest roof. The volume is therefore the cover over the floors less the cover over the roofs,
and that same cover gives the water pressure on each joint.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..basics.arrays import Array, dot, norm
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
    """Rock between joints and the ground. The arrays have an entry for each joint."""

    volume: float
    area: Array  # m2
    cover: Array  # the depth below ground, integrated over the joint: m3
    spread: Array  # how far the face reaches from the joint's given point
    whole: bool  # false where it meets missing data or the DEM's edge
    name: tuple[int, int, int]  # equal for the same body from any seed
    edges: Array  # (2, n, 3), the starts and ends of its footprint's edges, on the ground
    surface: Array | None  # (n, 3, 3) triangles that face outward, if they were asked for

    @cached_property
    def footprint(self) -> list[Array]:
        """The rings round a body that is in one piece, the outer one first."""
        return rings_of(self.edges[0], self.edges[1])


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
    seeds: Array,
    guess: Array,
    cuts: Array = NO_CUTS,
    reach: float = np.inf,
    with_surface: bool = False,
    to_edge: bool = True,
) -> Body | None:
    """The rock on the inward side of every joint that is connected to any of (n, 3) points in it.

    ``cuts`` are vertical half-spaces that trim it; ``guess``, ``reach`` and ``to_edge`` go to ``flood``.
    The result is None where there is no such rock, or it has no floor, or it runs out of reach.
    """
    bounds = bounds_of(inward, points, seeds[0], cuts)
    patch = (
        flood(dem, bounds.footprint, seeds, guess, reach, to_edge)
        if (bounds.planes[:, 2] > 0).any()
        else None
    )
    if patch is None:
        return None
    area, cover, spread = np.array([_face(patch, bounds, k, points[k]) for k in range(len(inward))]).T
    volume = float(cover @ bounds.planes[:, 2])
    if volume <= 0:
        return None
    _, rim = patch.inside(bounds.footprint)
    outer = np.flatnonzero(rim.across != MORE_GROUND)
    edges = rim.points[np.stack([outer, rim.following()[outer]])]
    surface = _surface(patch, bounds) if with_surface else None
    return Body(volume, area, cover, spread, not (rim.across == NO_DATA).any(), patch.name, edges, surface)


def _onto(plane: Array, points: Array) -> Array:
    """Points moved straight up or down onto a plane."""
    moved = points.copy()
    moved[..., 2] -= (points @ plane[:3] + plane[3]) / plane[2]
    return moved


def _face(patch: Patch, bounds: Bounds, k: int, centre: Array) -> tuple[float, float, float]:
    """A face's area, its integral of cover, and its reach from the centre."""
    whole, pieces = patch.inside(bounds.over_face(k))
    plane = bounds.planes[k] / bounds.planes[k, 2]
    fans = pieces.fans()
    a, b = fans[:, 1] - fans[:, 0], fans[:, 2] - fans[:, 0]
    plan = (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2
    area, cover = plan.sum(), plan @ (fans @ plane[:3] + plane[3]).sum(axis=1) / 3
    if len(whole):
        a, b = patch.nodes[whole[0, 1:]] - patch.nodes[whole[0, 0]]
        each = (a[0] * b[1] - a[1] * b[0]) / 2
        area += each * len(whole)
        cover += each * (patch.nodes @ plane[:3] + plane[3])[whole].sum() / 3
    slant = 1 / abs(bounds.planes[k, 2])
    return area * slant, cover * slant, norm(_onto(plane, pieces.points) - centre).max(initial=0)


def _surface(patch: Patch, bounds: Bounds) -> Array:
    def triangles(half_spaces: Array) -> Array:
        whole, pieces = patch.inside(half_spaces)
        return np.concatenate([patch.nodes[whole], pieces.fans()])

    parts = [triangles(np.concatenate([bounds.footprint, bounds.planes]))]
    for k, plane in enumerate(bounds.planes):
        parts.append(_onto(plane, triangles(bounds.over_face(k)))[:, :: -1 if plane[2] > 0 else 1])
    return np.concatenate(parts)
