"""A block's shape from the numbers in its row: a convex stand-in with the same joints and joint areas."""

from __future__ import annotations

import numpy as np
from scipy.optimize import minimize

from ..arrays import Array, cross, dot, norm, unit
from ..terrain.clipping import Pieces, clip
from .attitude import plane_axes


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


def key_block_sketch(inward: Array, areas: Array) -> list[Array]:
    """The faces on the joints, and last the free one. Normals and areas fix a convex solid (Minkowski)."""
    free = areas @ inward
    outward, wanted = np.vstack([-inward, unit(free)]), np.append(areas, norm(free))

    def energy(distances: Array) -> tuple[float, Array]:
        found = np.array([area_of(face) for face in _faces(outward, distances)])
        volume = max(float(found @ distances) / 3, 1e-12)
        return float(
            wanted @ distances / wanted.sum() - np.log(volume)
        ), wanted / wanted.sum() - found / volume

    faces = _faces(
        outward,
        minimize(energy, np.full(len(outward), 3.0), jac=True, options={"gtol": 1e-7, "maxiter": 200}).x,
    )
    return [face * np.sqrt(wanted.sum() / max(sum(map(area_of, faces)), 1e-12)) for face in faces]


def area_of(face: Array) -> float:
    """Of a plane polygon, (n, 3)."""
    return float(norm(cross(face, np.roll(face, -1, axis=0)).sum(axis=0))) / 2


def _faces(outward: Array, distances: Array) -> list[Array]:
    half_spaces, faces = np.column_stack([-outward, distances]), []
    for i, normal in enumerate(outward):
        square = distances[i] * normal + 1e4 * np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)]) @ np.array(
            plane_axes(normal)
        )
        faces.append(
            clip(Pieces(square, np.zeros(4, int), np.zeros(4, int)), np.delete(half_spaces, i, axis=0)).points
        )
    return faces
