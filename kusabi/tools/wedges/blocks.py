"""The second stage: each wedge's real body, and the force balance on it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, Rows, batches, objects
from ...basics.errors import LimitError
from ...basics.feedback import SILENT, Feedback
from ...mechanics.balance import STABLE
from ...mechanics.loads import Loads
from ...mechanics.stability import Blocks, Stability, assess
from ...structure.joints import Joints
from ...terrain.dem import Dem
from ...terrain.outline import rings_of_each
from .bodies import WedgeBody, expected_sides, ground_normals, wedge_bodies
from .search import Wedges

MAX_BLOCKS = 500_000
_WEDGES_AT_ONCE = 4_000


@dataclass(frozen=True)
class WedgeBlocks(Rows):
    """Wedges as bodies of rock."""

    joints: Array  # (n, 2)
    below: Array  # (n, 2), the block code: true where the block lies under the joint
    closed: Array
    footprint: Array  # of objects: each a list of rings
    faces: Array  # (n, 3, 3), the outward normals of the ground that it daylights in, or zero
    geometry: Blocks
    stability: Stability


def wedge_blocks(
    dem: Dem,
    joints: Joints,
    wedges: Wedges,
    loads: Loads,
    design_fs: float = 1.0,
    feedback: Feedback = SILENT,
) -> WedgeBlocks:
    """The blocks of some wedges. Stretches of one line that lie in one body give one block."""
    refuse_too_many_blocks(len(wedges))
    normals = ground_normals(dem, wedges)
    rows, bodies = _measure(dem, joints, wedges, normals, feedback.stage(0, 0.9))

    pair = np.column_stack([wedges.a, wedges.b])[rows]
    sides = np.array([each.sides for each in bodies]).reshape(-1, 2)
    closed = np.array([each.closed for each in bodies], bool)
    stretch = wedges.stretch[rows]
    # A closed body is free in every direction that its joints allow. One that is cut off is
    # free only out of the ground where its line daylights.
    faces = normals[rows]
    faces[~stretch.head_on_ground, 2] = 0
    geometry = Blocks(
        np.array([each.body.volume for each in bodies]),
        joints.normal[pair] * sides[..., None],
        np.array([each.body.area for each in bodies]).reshape(-1, 2),
        np.array([each.body.cover for each in bodies]).reshape(-1, 2),
        np.abs(stretch.head[:, 2] - stretch.toe[:, 2]),
        faces * ~closed[:, None, None],
    )
    stability = assess(geometry, joints.strength[pair], loads, design_fs)
    footprint = objects(
        rings_of_each([each.body.edges for each in bodies], feedback.stage(0.9, 1)), len(bodies)
    )
    blocks = WedgeBlocks(pair, sides < 0, closed, footprint, faces, geometry, stability)
    # Rock that neither closes nor should, and that has no way out, is just the rest of the slope.
    expected = np.array([each.expected for each in bodies], bool)
    return blocks[closed | expected | (stability.motion.mode != STABLE) | (stability.hazard > 1)]


def refuse_too_many_blocks(wedges: int, how: str = "At least") -> None:
    """Stop past the limit."""
    if wedges > MAX_BLOCKS:
        raise LimitError(
            f"{how} {wedges:,} wedges daylight, and the limit for blocks is {MAX_BLOCKS:,}. Give the "
            "joints a RADIUS, choose a smaller EXTENT, or pass the wedges of interest as WEDGES."
        )


def _measure(
    dem: Dem, joints: Joints, wedges: Wedges, normals: Array, feedback: Feedback
) -> tuple[Array, list[WedgeBody]]:
    """Each distinct body, with the row of the longest stretch in it; down-dip ones come first."""
    length = np.linalg.norm(wedges.stretch.toe - wedges.stretch.head, axis=1)
    sides = expected_sides(joints, wedges, normals)
    found: dict[tuple[object, ...], tuple[int, WedgeBody]] = {}
    order = np.lexsort((-length, wedges.updip, wedges.b, wedges.a))
    for batch in batches(np.ones(len(order)), _WEDGES_AT_ONCE):
        rows, stage = order[batch], feedback.stage(batch.start / len(order), batch.stop / len(order))
        measured = wedge_bodies(dem, joints, wedges[rows], sides[rows], normals[rows, 1], stage)
        for row, bodies in zip(rows.tolist(), measured):
            for each in bodies:
                key = (int(wedges.a[row]), int(wedges.b[row]), each.sides, each.body.name)
                if key not in found or each.standing > found[key][1].standing:
                    found[key] = row, each
    return np.array([row for row, _ in found.values()], np.intp), [each for _, each in found.values()]
