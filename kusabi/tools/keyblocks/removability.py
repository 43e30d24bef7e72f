"""Which closed regions are convex, and which of those have a removable block behind them."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from ...basics.arrays import Array, cross, dot, norm, unit
from ...mechanics.balance import ZERO

# A trace within this many degrees of its stated attitude agrees with it. No compass reads finer.
AGREEMENT = 0.5

# Joints that are stated as parallel stay so through this much more: a degree of careless drawing
# must not lock a slab between them.
PARALLEL_AGREEMENT = 5.0

_OFF_PLANE = 1e-7  # metres
OUT_OF_FACE = 1e-7  # the least cosine of a direction that does not run along the face


def holding_planes(corners: Array, stated: Array) -> tuple[Array, Array]:
    """Each side's plane turned by the least angle to hold its two corners, and that angle's sine.

    Side i runs from corner i to the next; an open path has a side fewer than it has corners.
    """
    chord = unit(np.roll(corners, -1, axis=1) - corners)[:, : stated.shape[1]]
    misfit = dot(stated, chord)
    return unit(stated - misfit[..., None] * chord), np.abs(misfit)


def block_sides(corners: Array, normal: Array) -> tuple[Array, Array]:
    """Whether, for each joint, the corners not on it lie on one side; and that side, +1 or -1."""
    count, sides = corners.shape[1], normal.shape[1]
    height = normal @ (corners - corners[:, :1]).swapaxes(1, 2)
    side = np.arange(sides)[:, None]
    height = height[:, side, (side + np.arange(2, count)) % count] - height[:, side, side]
    sign = np.sign(height[..., :1])
    return (height * sign).min(axis=(1, 2)) > _OFF_PLANE, sign[..., 0]


def inward_normals(stated: Array, turned: Array, misfit: Array, sign: Array) -> Array:
    """The normals into the block: the stated planes where they agree with their traces."""
    twins = np.abs(stated @ stated.swapaxes(1, 2)) > np.cos(np.radians(AGREEMENT))
    is_parallel = (twins & (misfit < np.sin(np.radians(PARALLEL_AGREEMENT)))[:, None]).sum(axis=2) > 1
    agrees = misfit < np.sin(np.radians(np.where(is_parallel, PARALLEL_AGREEMENT, AGREEMENT)))
    return np.where(agrees[..., None], stated, turned) * sign[..., None]


def best_face(corners: Array) -> Array:
    """The upward normal of the plane that best fits each region's corners."""
    offset = corners - corners.mean(axis=1, keepdims=True)
    normal = np.linalg.eigh(offset.swapaxes(1, 2) @ offset)[1][..., 0]
    return normal * np.where(normal[:, 2:] < 0, -1, 1)


def pyramid_edges(inward: Array) -> Array:
    """The unit edges of the pyramids of (n, k, 3) joints, which span them: (n, k (k - 1), 3).

    Each pair of joints offers its line both ways. One that enters another joint is left zero.
    """
    edges = np.zeros((len(inward), inward.shape[1] * (inward.shape[1] - 1), 3))
    for pair, (i, j) in enumerate(combinations(range(inward.shape[1]), 2)):
        line = cross(inward[:, i], inward[:, j])
        line = unit(line) * (norm(line) > ZERO)[:, None]
        clearance = dot(inward, line[:, None])
        edges[:, 2 * pair] = line * (clearance.min(axis=1) >= -ZERO)[:, None]
        edges[:, 2 * pair + 1] = -line * (clearance.max(axis=1) <= ZERO)[:, None]
    return edges


def removable(inward: Array, face: Array) -> Array:
    """Shi's theorem: the joint pyramid is not empty, and all of it points out of the face."""
    edges = pyramid_edges(inward)
    is_edge, points_out = dot(edges, edges) > 0, dot(edges, face[:, None]) > OUT_OF_FACE
    return np.asarray(is_edge.any(axis=1) & (points_out | ~is_edge).all(axis=1))
