"""The lines along which pairs of joints meet."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array, cross, dot
from ...structure.joints import Joints, chord
from ...terrain.daylight import Rays


def shared_lines(joints: Joints, a: Array, b: Array, direction: Array) -> Rays:
    """The part of each pair's line that lies in both discs. It is empty where start > end."""
    centre, normal_b = joints.centre[a], joints.normal[b]
    towards = cross(direction, joints.normal[a])  # in joint a, square to the line
    origin = centre + towards * (dot(joints.centre[b] - centre, normal_b) / dot(towards, normal_b))[:, None]
    start, end = np.full(len(a), -np.inf), np.full(len(a), np.inf)
    for joint in (a, b):
        rows = np.flatnonzero(np.isfinite(joints.radius[joint]))
        enters, leaves = chord(
            origin[rows], direction[rows], joints.centre[joint[rows]], joints.radius[joint[rows]]
        )
        start[rows], end[rows] = np.maximum(start[rows], enters), np.minimum(end[rows], leaves)
    return Rays(origin, direction, start, end)
