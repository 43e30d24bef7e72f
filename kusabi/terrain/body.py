"""The rock between some joints and the ground, measured exactly on the terrain's triangles.

The joints bound a convex space, so a vertical column meets it once: from the highest floor to
the lowest roof. The volume is therefore the cover over the floors less the cover over the roofs,
and that same cover gives the water pressure on each joint.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, dot, ranges
from ..basics.feedback import SILENT, Feedback
from .bounds import Bounds, Region, bounds_of
from .clipping import MORE_GROUND, NO_DATA, Pieces, clip
from .dem import Dem
from .flood import flood
from .patches import Lumps, Patches, Singles, fold

NO_CUTS = np.empty((0, 4))


@dataclass(frozen=True)
class Body:
    """Rock between joints and the ground. The arrays have an entry for each joint."""

    volume: float
    area: Array  # m2
    cover: Array  # the depth below ground, integrated over the joint: m3
    spread: Array  # how far the face reaches from the joint's given point; 0 unless that was asked for
    whole: bool  # false where it meets missing data or the DEM's edge
    name: int  # equal for the same body from any seed
    edges: Array  # (2, n, 3), the starts and ends of its footprint's edges, on the ground
    surface: Array | None  # (n, 3, 3) triangles that face outward, if they were asked for


def rock_bodies(
    dem: Dem,
    inward: Array,
    points: Array,
    seeds: Array,
    guess: Array,
    cuts: Array = NO_CUTS,
    reach: Array | float = np.inf,
    with_surface: bool = False,
    with_spread: bool = False,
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

    def measure(rows: Array, ground: Patches) -> list[tuple[int, Body]]:
        found = _bodies(bounds[rows], points[rows] if with_spread else None, ground, with_surface)
        return [(rows[index], body) for index, body in found.items()]

    reach = np.broadcast_to(reach, len(inward))
    for some in flood(dem, bounds, seeds, guess, reach, to_edge, not with_surface, measure, feedback):
        for row, body in some:
            bodies[row] = body
    return bodies


def rock_body(dem: Dem, inward: Array, points: Array, seeds: Array, guess: Array) -> Body | None:
    """The same for one block."""
    return rock_bodies(dem, inward[None], points[None], seeds[None], guess[None])[0]


def _bodies(bounds: Bounds, centres: Array | None, patches: Patches, with_surface: bool) -> dict[int, Body]:
    count, singles, names = len(bounds), patches.singles, patches.names
    cut_by = singles.cut_by & bounds.footprint[singles.body]
    ground = Pieces.of_triangles(singles.corners, singles.across)
    ground = clip(ground, bounds.half_spaces, singles.body, cut_by, np.zeros_like(cut_by))
    faces, face = _within(bounds.faces, bounds, singles, ground)
    area, cover = _integrals(bounds, faces, face, patches.lumps)
    volume = dot(cover, bounds.planes[..., 2])
    spread = np.zeros_like(area) if centres is None else _spread(bounds, centres, faces, face, patches)

    whole = np.bincount(singles.body[ground.polygon[ground.across == NO_DATA]], minlength=count) == 0
    owner, edges = _edges(bounds, patches, ground)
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


def _edges(bounds: Bounds, patches: Patches, ground: Pieces) -> tuple[Array, Array]:
    """The body of each edge of a footprint, and the (2, n, 3) edges, in an order that no window changes."""
    outer, halves = np.flatnonzero(ground.across != MORE_GROUND), patches.halves
    owner, name = [patches.singles.body[ground.polygon[outer]]], [patches.singles.name[ground.polygon[outer]]]
    edges = [ground.points.take(np.stack([outer, ground.following()[outer]]), axis=0)]
    footprint = bounds.footprint[halves.tip.body]
    for lost, ends in ((halves.rest, (halves.start, halves.end)), (halves.tip, (halves.end, halves.start))):
        rows = np.flatnonzero(lost.beyond & footprint)
        owner.append(lost.body[rows])
        name.append(halves.name[rows])
        edges.append(np.stack([each.take(rows, axis=1).T for each in ends]))
    bodies = np.concatenate(owner)
    order = np.lexsort((np.concatenate(name), bodies))
    return bodies[order], np.concatenate(edges, axis=1).take(order, axis=1)


def _within(regions: Region, bounds: Bounds, singles: Singles, ground: Pieces) -> tuple[Pieces, Array]:
    """The parts of the ground in each body's k regions. Each polygon's region is body * k + its place."""
    first, last = ground.bounds()
    triangle = ground.polygon[first]
    body, beyond, cut_by = singles.body[triangle], singles.beyond[triangle], singles.cut_by[triangle]
    inside, outside = regions.inside.T.take(body, axis=1), regions.outside.T.take(body, axis=1)
    place, piece = np.nonzero(Region(inside, outside).may_hold(beyond, cut_by))
    polygon, corner = ranges(first[piece], (last - first + 1)[piece])
    inside, outside = inside[place, piece], outside[place, piece]
    parts = Pieces(ground.points.take(corner, axis=0), polygon, ground.across[corner])
    parts = clip(parts, bounds.half_spaces, body[piece], cut_by[piece] & (inside | outside), outside)
    return parts, body[piece] * regions.inside.shape[1] + place


def _on_faces(bounds: Bounds, lumps: Lumps) -> Iterator[tuple[Array, Array]]:
    """For each joint in turn, the lumps that lie over its face, and that face as body * k + joint."""
    is_in, uncut = lumps.beyond & bounds.footprint[lumps.body] == 0, np.zeros_like(lumps.beyond)
    for joint, (inside, outside) in enumerate(zip(bounds.faces.inside.T, bounds.faces.outside.T)):
        rows = np.flatnonzero(
            is_in & Region(inside[lumps.body], outside[lumps.body]).may_hold(lumps.beyond, uncut)
        )
        yield rows, lumps.body[rows] * bounds.planes.shape[1] + joint


def _depth(bounds: Bounds, face: Array, points: Array) -> Array:
    """How far some faces lie under (3, n) points."""
    a, b, _, d = (bounds.planes / bounds.planes[..., 2:3]).reshape(-1, 4).T
    return points[0] * a[face] + points[1] * b[face] + points[2] + d[face]


def _integrals(bounds: Bounds, pieces: Pieces, face: Array, lumps: list[Lumps]) -> tuple[Array, Array]:
    """Each face's area, and its integral of cover: both (n, k)."""
    slant, face = 1 / np.abs(bounds.planes[..., 2]), face[pieces.polygon]
    (x, y, _), depth = pieces.points.T, _depth(bounds, face, pieces.points.T)
    hub, one, other = pieces.fan_corners().T
    x0, y0 = x[hub], y[hub]
    plan = ((x[one] - x0) * (y[other] - y0) - (y[one] - y0) * (x[other] - x0)) / 2
    parts = [(face[hub], plan, (depth[hub] + depth[one] + depth[other]) / 3)]
    for each in lumps:
        for rows, own in _on_faces(bounds, each):
            parts.append((own, each.area[rows], _depth(bounds, own, each.centre.take(rows, axis=1))))
    area, cover = np.zeros((2, slant.size))
    for own, plan, depth in parts:
        area += np.bincount(own, plan, slant.size)
        cover += np.bincount(own, plan * depth, slant.size)
    return area.reshape(slant.shape) * slant, cover.reshape(slant.shape) * slant


def _spread(bounds: Bounds, centres: Array, pieces: Pieces, face: Array, patches: Patches) -> Array:
    """Each face's reach from its centre. The furthest point is on its outline, so on a piece or a cut."""
    halves, points = patches.halves, [(face[pieces.polygon], pieces.points.T)]
    for rows, own in (*_on_faces(bounds, halves.tip), *_on_faces(bounds, halves.rest)):
        points += [(own, each.take(rows, axis=1)) for each in (halves.start, halves.end)]
    squared = np.zeros(centres.shape[:2])
    for own, ground in points:
        offset = ground - centres.reshape(-1, 3).T.take(own, axis=1)
        offset[2] -= _depth(bounds, own, ground)
        fold(np.maximum, squared.reshape(-1), own, (offset**2).sum(axis=0))
    return np.sqrt(squared)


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
