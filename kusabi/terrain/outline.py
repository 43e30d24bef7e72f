"""Joining the outer edges of pieces of ground into the rings of a valid polygon."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..basics.arrays import Array

# Corners closer than this, in metres, are one: map coordinates could not keep them in order.
_RESOLUTION = 1e-5


def signed_area(ring: Array) -> float:
    """The plan area of a ring, positive when it runs anticlockwise."""
    x, y = (ring[:, :2] - ring[0, :2]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def rings_of(starts: Array, ends: Array) -> list[Array]:
    """The rings, outer one first, round a connected area that lies left of the directed edges.

    Rings are (n, 3) and do not repeat their first corner.
    """
    tree = cKDTree(starts[:, :2])
    # Two edges start at a node where holes touch. Asking the tree gives both the same number.
    tails, heads = tree.query(np.concatenate([starts, ends])[:, :2])[1].reshape(2, -1).tolist()
    leaving: dict[int, list[int]] = {}
    for tail, head in zip(tails, heads):
        leaving.setdefault(tail, []).append(head)

    rings = []
    for corner in tails:
        path: dict[int, None] = {}
        while True:
            if corner in path:
                loop = [path.popitem()[0]]
                while loop[-1] != corner:
                    loop.append(path.popitem()[0])
                rings.append(_tidy(starts[loop[::-1]]))
            if not leaving.get(corner):
                break
            path[corner] = None
            corner = leaving[corner].pop()
    rings = sorted((ring for ring in rings if len(ring) > 2), key=signed_area, reverse=True)
    return rings[:1] + [ring for ring in rings[1:] if signed_area(ring) < 0]


def _tidy(ring: Array) -> Array:
    step = ring[:, :2] - np.concatenate([ring[-1:, :2], ring[:-1, :2]])
    return ring[np.abs(step).max(axis=1) > _RESOLUTION]
