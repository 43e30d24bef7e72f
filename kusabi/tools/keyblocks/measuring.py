"""The size of key blocks: behind a plane face, or under the real ground."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, Rows, dot, norm, objects
from ...basics.feedback import Feedback
from ...basics.shapes import Shapes
from ...mechanics.stability import Blocks
from ...terrain.body import NO_CUTS, Body, rock_body
from ...terrain.dem import Dem
from .polyhedra import Polyhedra, polyhedra, side_points
from .regions import Regions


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
    for row in range(len(regions)):
        feedback.progress(row / len(regions))
        body, closed[row] = _body(dem, corners[row], regions.inward[row], blocks.centre[row], with_solids)
        if body is not None:
            geometry.volume[row], geometry.area[row], geometry.cover[row] = body.volume, body.area, body.cover
            names[row] = body.name
            if (
                closed[row]
                and _strays(corners[row], body, dem.cell + 0.05 * regions.size[row])
                and body.footprint
            ):
                footprints[row] = body.footprint[0]
            if body.surface is not None:
                solids[row] = Shapes(
                    body.surface.reshape(-1, 3), np.full(len(body.surface), 3), np.array([len(body.surface)])
                )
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


def _body(
    dem: Dem, corners: Array, inward: Array, centres: Array, with_surface: bool
) -> tuple[Body | None, bool]:
    """The rock of one block, and whether it is closed. ``centres`` are those of its joints' faces."""
    points, inside = side_points(corners[None])[0], centres.mean(axis=0)
    # A hollow in the ground can part the block, so there are seeds towards every corner.
    towards = np.concatenate([centres, corners]) - inside
    seeds = inside + np.concatenate([np.zeros((1, 3)), 0.9 * towards, 0.99 * towards])
    seeds = seeds[(seeds[:, 2] < dem.height(seeds)) & (dot(seeds[:, None] - points, inward).min(axis=1) > 0)]
    if not len(seeds):
        return None, False
    guess = np.concatenate([corners, inside + 2 * (centres - inside)])
    reach = 4 * float(norm(guess - inside).max())
    body = rock_body(dem, inward, points, seeds, guess, NO_CUTS, reach, with_surface)
    if body is not None:
        return body, body.whole
    # Planes that were turned to fit curved traces can miss the ground, and run on under it.
    low, high = guess.min(axis=0), guess.max(axis=0)
    box = np.array([(1, 0, 0, -low[0]), (0, 1, 0, -low[1]), (-1, 0, 0, high[0]), (0, -1, 0, high[1])])
    return rock_body(dem, inward, points, seeds, guess, box, np.inf, with_surface), False


def _strays(corners: Array, body: Body, tolerance: float) -> bool:
    """Whether a corner lies well outside the body in plan.

    On hollow ground, such as a road under a cut, an edge of the block can pass through the air
    and enter the ground again. The traces meet there too, but the rock there is not the block's.
    """
    start, end = body.edges[:, None, :, :2] - corners[:, None, :2]
    turning = np.arctan2(start[..., 0] * end[..., 1] - start[..., 1] * end[..., 0], dot(start, end)).sum(
        axis=1
    )
    return bool(((np.abs(turning) < np.pi) & (norm(start).min(axis=1) > tolerance)).any())
