"""The size of key blocks: behind a plane face, or under the real ground."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, Rows, batches, dot, norm, objects
from ...basics.feedback import Feedback
from ...basics.shapes import Shapes
from ...mechanics.stability import Blocks
from ...terrain.body import NO_CUTS, Body, rock_bodies
from ...terrain.dem import Dem
from ...terrain.flood import only
from ...terrain.outline import rings_of_each
from .polyhedra import Polyhedra, polyhedra, side_points
from .regions import Regions

_OUTLINES_AT_ONCE = 200


@dataclass(frozen=True)
class Measured(Rows):
    """Blocks ready for the force balance."""

    geometry: Blocks
    closed: Array
    solid: Array  # of objects: each block's faces as Shapes, or None if they were not asked for
    name: Array  # of objects: equal for regions that are one body of rock
    footprint: Array  # of objects: a ring to show in place of a region that is not where its rock is


def behind_face(corners: Array, regions: Regions, crest: float, with_solids: bool) -> Measured:
    """Blocks behind a plane face, which ends in level ground at the height ``crest``."""
    blocks = polyhedra(corners, regions.inward, regions.face)
    solids = _faces_of(blocks) if with_solids else np.full(len(regions), None)
    nothing = np.full(len(regions), None)
    return Measured(
        blocks.ready(regions.inward, regions.face, crest),
        np.ones(len(regions), bool),
        solids,
        nothing,
        nothing,
    )


def under_ground(
    dem: Dem, corners: Array, regions: Regions, with_solids: bool, feedback: Feedback
) -> Measured:
    """Blocks under a DEM. One that has no rock there keeps its size behind the plane of its corners."""
    blocks = polyhedra(corners, regions.inward, regions.face)
    geometry, closed = blocks.ready(regions.inward, regions.face, np.inf), np.zeros(len(regions), bool)
    solids = _faces_of(blocks) if with_solids else np.full(len(regions), None)
    names, footprints = np.full(len(regions), None), np.full(len(regions), None)
    bodies, enclosed = _bodies(dem, corners, regions.inward, blocks.centre, with_solids, feedback)
    for row, body in bodies.items():
        geometry.volume[row], geometry.area[row], geometry.cover[row] = body.volume, body.area, body.cover
        closed[row], names[row] = enclosed[row] and body.whole, body.name
        if body.surface is not None:
            solids[row] = Shapes(
                body.surface.reshape(-1, 3), np.full(len(body.surface), 3), np.array([len(body.surface)])
            )
    strays = []
    for some in batches(closed, _OUTLINES_AT_ONCE):
        rows = some.start + np.flatnonzero(closed[some])
        edges = [bodies[row].edges for row in rows]
        strays += rows[_strays(corners[rows], edges, dem.cell + 0.05 * regions.size[rows])].tolist()
    for row, rings in zip(strays, rings_of_each([bodies[row].edges for row in strays])):
        footprints[row] = rings[0] if rings else None
    return Measured(geometry, closed, solids, names, footprints)


def _faces_of(blocks: Polyhedra) -> Array:
    faces, count = blocks.faces, len(blocks.volume)
    first, last = faces.bounds()
    block = faces.polygon[first] // (blocks.area.shape[1] + 1)
    starts = np.searchsorted(block, np.arange(count + 1))
    points, sizes = np.append(first, len(faces.points))[starts], last - first + 1
    solids = (
        Shapes(
            faces.points[points[i] : points[i + 1]],
            sizes[starts[i] : starts[i + 1]],
            np.diff(starts[i : i + 2]),
        )
        for i in range(count)
    )
    return objects(solids, count)


def _bodies(
    dem: Dem, corners: Array, inward: Array, centres: Array, with_surface: bool, feedback: Feedback
) -> tuple[dict[int, Body], Array]:
    """The rock of the blocks that have any, and whether their joints alone enclose it.

    ``centres`` are those of the joints' faces.
    """
    points, inside = side_points(corners), centres.mean(axis=1, keepdims=True)
    # A hollow in the ground can part the block, so there are seeds towards every corner.
    towards = np.concatenate([centres, corners], axis=1) - inside
    seeds = np.concatenate([inside, inside + 0.9 * towards, inside + 0.99 * towards], axis=1)
    in_rock = seeds[..., 2] < dem.height(seeds.reshape(-1, 3)).reshape(seeds.shape[:2])
    in_rock &= dot(seeds[:, :, None] - points[:, None], inward[:, None]).min(axis=2) > 0
    guess = np.concatenate([corners, inside + 2 * (centres - inside)], axis=1)
    given = (inward, points, only(seeds, in_rock), guess)

    def measure(rows: Array, cuts: Array, reach: Array | float, stage: Feedback) -> dict[int, Body]:
        inward, points, seeds, guess = (each[rows] for each in given)
        found = rock_bodies(dem, inward, points, seeds, guess, cuts, reach, with_surface, feedback=stage)
        return {row: body for row, body in zip(rows.tolist(), found) if body is not None}

    rows = np.flatnonzero(in_rock.any(axis=1))
    bodies = measure(rows, NO_CUTS, 4 * norm(guess - inside).max(axis=1)[rows], feedback.stage(0, 0.9))
    enclosed = np.isin(np.arange(len(corners)), list(bodies))

    # Planes that were turned to fit curved traces can miss the ground, and run on under it.
    rows = rows[~enclosed[rows]]
    box = np.zeros((len(rows), 4, 4))
    box[..., :2] = [(1, 0), (0, 1), (-1, 0), (0, -1)]
    box[..., 3] = np.hstack([-guess[rows, :, :2].min(axis=1), guess[rows, :, :2].max(axis=1)])
    return {**bodies, **measure(rows, box, np.inf, feedback.stage(0.9, 1))}, enclosed


def _strays(corners: Array, edges: list[Array], tolerance: Array) -> Array:
    """Whether a corner of each region lies well outside its body in plan, given the bodies' edges.

    On hollow ground, such as a road under a cut, an edge of the block can pass through the air
    and enter the ground again. The traces meet there too, but the rock there is not the block's.
    """
    body = np.repeat(np.arange(len(edges)), [each.shape[1] for each in edges])
    x, y, _ = np.moveaxis(np.concatenate([np.empty((2, 0, 3)), *edges], axis=1), 2, 0)
    strays = np.zeros(len(edges), bool)
    for corner in corners.transpose(1, 2, 0):
        (x0, x1), (y0, y1) = x - corner[0][body], y - corner[1][body]
        is_far = np.bincount(body[x0**2 + y0**2 <= tolerance[body] ** 2], minlength=len(edges)) == 0
        x0, x1, y0, y1, own = (each[is_far[body]] for each in (x0, x1, y0, y1, body))
        turning = np.bincount(own, np.arctan2(x0 * y1 - y0 * x1, x0 * x1 + y0 * y1), len(edges))
        strays |= is_far & (np.abs(turning) < np.pi)
    return strays
