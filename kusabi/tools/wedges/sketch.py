"""A wedge's shape from the numbers in its row."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array, cross, dot, norm, unit


def wedge_sketch(inward: Array, ground: Array, areas: Array, volume: float) -> list[Array]:
    """The faces of the tetrahedron with this volume: on the two joints, in the ground at the toe, and behind."""
    line = cross(inward[0], inward[1])
    length = 2 / 3 * areas.prod() * norm(line) / volume
    line = unit(line) * (1 if line @ ground >= 0 else -1)
    flanks = cross(inward, line)
    wings = flanks * (np.sign(dot(flanks, inward[::-1])) * 2 * areas / length)[:, None]
    # Sliding a corner along the line changes neither its joint's area nor the volume.
    a, b = wings - np.clip(wings @ ground / max(line @ ground, 1e-6), -length, 2 * length)[:, None] * line
    toe, head = np.zeros(3), -length * line
    return [np.array(corners) for corners in ((toe, head, a), (toe, head, b), (toe, a, b), (head, a, b))]
