"""The rock between some joints and the ground, measured exactly on the terrain's triangles.

The joints bound a convex space, so a vertical column meets it once: from the highest floor to
the lowest roof. The volume is therefore the cover over the floors less the cover over the roofs,
and that same cover gives the water pressure on each joint.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..basics.arrays import Array, dot, ranges
from ..basics.feedback import SILENT, Feedback
from .bounds import Bounds, Region, bounds_of
from .clipping import MORE_GROUND, NO_DATA, Pieces, clip
from .dem import Dem
from .flood import flood
from .outline import rings_of
from .patches import Singles, Strips

NO_CUTS = np.empty((0, 4))


@dataclass(frozen=True)
class Body:
    """Rock between joints and the ground. The arrays have an entry for each joint."""

    volume: float
    area: Array  # m2
    cover: Array  # the depth below ground, integrated over the joint: m3
    spread: Array  # how far the face reaches from the joint's given point
    whole: bool  # false where it meets missing data or the DEM's edge
    name: int  # equal for the same body from any seed
    edges: Array  # (2, n, 3), the starts and ends of its footprint's edges, on the ground
    surface: Array | None  # (n, 3, 3) triangles that face outward, if they were asked for

    @cached_property
    def footprint(self) -> list[Array]:
        """The rings round a body that is in one piece, the outer one first."""
        return rings_of(self.edges[0], self.edges[1])


def rock_bodies(
    dem: Dem,
    inward: Array,
    points: Array,
    seeds: Array,
    guess: Array,
    cuts: Array = NO_CUTS,
    reach: Array | float = np.inf,
    with_surface: bool = False,
    to_edge: bool = True,
    feedback: Feedback = SILENT,
) -> list[Body | None]:
    """For n blocks, the rock on the inward side of every joint that is connected to any of some points in it.

    The normals, a point on each joint, the ``seeds`` and the ``guess`` are (n, any, 3). ``cuts`` are vertical
    half-spaces that trim the rock, as for ``bounds_of``; ``guess``, ``reach`` and ``to_edge`` go to ``flood``.
    A result is None where there is no such rock, or it has no floor, or it runs out of reach.
    """
    bodies: list[Body | None] = [None] * len(inward)
    if not bodies:
        return bodies
    bounds = bounds_of(inward, points, seeds[:, 0], np.broadcast_to(cuts, (len(inward), *cuts.shape[-2:])))

    def measure(rows: Array, singles: Singles, strips: Strips) -> list[tuple[int, Body]]:
        found = _bodies(bounds[rows], points[rows], singles, strips, with_surface)
        return [(rows[index], body) for index, body in found.items()]

    reach = np.broadcast_to(reach, len(inward))
    for some in flood(dem, bounds, seeds, guess, reach, to_edge, not with_surface, measure, feedback):
        for row, body in some:
            bodies[row] = body
    return bodies


def rock_body(dem: Dem, inward: Array, points: Array, seeds: Array, guess: Array) -> Body | None:
    """The same for one block."""
    return rock_bodies(dem, inward[None], points[None], seeds[None], guess[None])[0]


def _bodies(
    bounds: Bounds, points: Array, singles: Singles, strips: Strips, with_surface: bool
) -> dict[int, Body]:
    count = len(bounds)
    names = np.full(count, np.iinfo(np.int64).max)
    for part in (singles, strips):
        _fold(np.minimum, names, part.body, part.name)
    singles = singles[singles.beyond & bounds.footprint[singles.body] == 0]
    strips = strips[strips.beyond & bounds.footprint[strips.body] == 0]

    cut_by = singles.cut_by & bounds.footprint[singles.body]
    ground = Pieces.of_triangles(singles.corners, singles.across)
    ground = clip(ground, bounds.half_spaces, singles.body, cut_by, np.zeros_like(cut_by))
    faces, face = _within(bounds.faces, bounds, singles, ground)
    area, cover, spread = _faces(bounds, points, faces, face, strips)
    volume = dot(cover, bounds.planes[..., 2])

    outer = np.flatnonzero(ground.across != MORE_GROUND)
    owner = singles.body[ground.polygon[outer]]
    whole = np.bincount(owner, ground.across[outer] == NO_DATA, count) == 0
    outer = outer[np.lexsort((singles.name[ground.polygon[outer]], owner))]
    edges = ground.points.take(np.stack([outer, ground.following()[outer]]), axis=0)
    stops = [0, *np.cumsum(np.bincount(owner, minlength=count)).tolist()]
    surfaces = _surfaces(bounds, singles, ground, faces, face) if with_surface else None
    return {
        row: Body(
            float(volume[row]),
            area[row],
            cover[row],
            spread[row],
            bool(whole[row]),
            int(names[row]),
            edges[:, stops[row] : stops[row + 1]].copy(),  # a view would keep those of all the others
            None if surfaces is None else surfaces[row],
        )
        for row in np.flatnonzero(volume > 0).tolist()
    }


def _fold(choose: np.ufunc, into: Array, places: Array, values: Array) -> None:
    """As ``choose.at``, which is slow, for places that come in long runs."""
    starts = np.flatnonzero(np.diff(places, prepend=-1))
    choose.at(into, places[starts], choose.reduceat(values, starts))


def _within(regions: Region, bounds: Bounds, singles: Singles, ground: Pieces) -> tuple[Pieces, Array]:
    """The parts of the ground in each body's k regions. Each polygon's region is body * k + its place."""
    first, last = ground.bounds()
    triangle = ground.polygon[first]
    body, beyond, cut_by = singles.body[triangle], singles.beyond[triangle], singles.cut_by[triangle]
    inside, outside = regions.inside.T.take(body, axis=1), regions.outside.T.take(body, axis=1)
    place, piece = np.nonzero((inside & beyond) | (outside & ~(beyond | cut_by)) == 0)
    polygon, corner = ranges(first[piece], (last - first + 1)[piece])
    inside, outside = inside[place, piece], outside[place, piece]
    parts = Pieces(ground.points.take(corner, axis=0), polygon, ground.across[corner])
    parts = clip(parts, bounds.half_spaces, body[piece], cut_by[piece] & (inside | outside), outside)
    return parts, body[piece] * regions.inside.shape[1] + place


def _faces(
    bounds: Bounds, centres: Array, pieces: Pieces, face: Array, strips: Strips
) -> tuple[Array, Array, Array]:
    """Each face's area, its integral of cover, and its reach from its centre: all (n, k)."""
    shape = bounds.planes.shape[:2]
    above, size = (bounds.planes / bounds.planes[..., 2:3]).reshape(-1, 4).T, shape[0] * shape[1]

    def depth_at(points: Array, face: Array) -> Array:
        return points[:, 0] * above[0][face] + points[:, 1] * above[1][face] + points[:, 2] + above[3][face]

    face = face[pieces.polygon]
    (x, y, z), depth = pieces.points.T, depth_at(pieces.points, face)
    hub, one, other = pieces.fan_corners().T
    x0, y0, fan = x[hub], y[hub], face[hub]
    plan = ((x[one] - x0) * (y[other] - y0) - (y[one] - y0) * (x[other] - x0)) / 2
    cover = plan * (depth[hub] + depth[one] + depth[other]) / 3

    regions, beyond = bounds.faces[strips.body], strips.beyond[:, None]
    strip, place = np.nonzero((regions.inside & beyond) | (regions.outside & ~beyond) == 0)
    own, wide = strips.body[strip] * shape[1] + place, strips.area[strip]
    area = np.bincount(fan, plan, size) + np.bincount(own, wide, size)
    cover = np.bincount(fan, cover, size) + np.bincount(own, wide * depth_at(strips.centre[strip], own), size)

    # The furthest point of a face is on its outline, so not in a strip.
    spread, centres = np.zeros(size), centres.reshape(-1, 3).T
    squared = (x - centres[0][face]) ** 2 + (y - centres[1][face]) ** 2 + (z - depth - centres[2][face]) ** 2
    _fold(np.maximum, spread, face, squared)
    slant = 1 / np.abs(bounds.planes[..., 2])
    return area.reshape(shape) * slant, cover.reshape(shape) * slant, np.sqrt(spread).reshape(shape)


def _surfaces(bounds: Bounds, singles: Singles, ground: Pieces, faces: Pieces, face: Array) -> list[Array]:
    """The triangles round each body: its ground, then each face."""
    top, body = _within(bounds.top, bounds, singles, ground)
    top_fans, fans = top.fan_corners(), faces.fan_corners()
    face = face[faces.polygon[fans[:, 0]]]
    triangles, plane = faces.points[fans], bounds.planes.reshape(-1, 1, 4)[face]
    triangles[..., 2] -= (dot(triangles, plane[..., :3]) + plane[..., 3]) / plane[..., 2]
    triangles = np.concatenate(
        [top.points[top_fans], np.where(plane[..., 2:3] > 0, triangles[:, ::-1], triangles)]
    )
    body = np.concatenate([body[top.polygon[top_fans[:, 0]]], face // bounds.planes.shape[1]])
    stops = np.cumsum(np.bincount(body, minlength=len(bounds)))
    return np.split(triangles[np.argsort(body, kind="stable")], stops[:-1])
