"""A key block's shape from the numbers in its row."""

from __future__ import annotations

import numpy as np
from scipy.optimize import minimize

from ...basics.arrays import Array, unit
from .polyhedra import Polyhedra, cut_by_face


def key_block_sketch(inward: Array, areas: Array) -> list[Array]:
    """The faces on the joints, and last the free one. Normals and areas fix a convex solid (Minkowski)."""
    face, scale = unit(areas @ inward), float(areas.sum())
    wanted = areas / scale

    def block(distances: Array) -> Polyhedra:
        """With the joints so far from a point in the free face."""
        return cut_by_face(
            (-distances[:, None] * inward)[None], inward[None], np.zeros((1, 1, 3)), face[None], np.ones(1)
        )

    def energy(distances: Array) -> tuple[float, Array]:
        found = block(distances)
        volume = max(float(found.volume[0]), 1e-12)
        return float(wanted @ distances - np.log(volume)), wanted - found.area[0] / volume

    least = minimize(energy, np.full(len(areas), 3.0), jac=True, options={"gtol": 1e-7, "maxiter": 200})
    best = block(least.x)
    points = best.faces.points * np.sqrt(scale / max(best.area.sum(), 1e-12))
    return [points[best.faces.polygon == i] for i in range(len(areas) + 1)]
