"""A graded mesh under a profile: points from a quadtree, joined by Delaunay's rule and smoothed."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.spatial import Delaunay, cKDTree

from ...basics.arrays import Array, norm, ranges
from ...basics.errors import LimitError
from ...basics.feedback import SILENT, Feedback
from .elements import BASE, GROUND, LEFT, RIGHT, Mesh
from .profiles import Profile

MAX_CORNERS = 130_000  # about a million unknowns, and 4 GB
_AT_A_TOE = 8  # times finer
_Sizes = Callable[[Array], Array]


def mesh_of(profile: Profile, size: float, feedback: Feedback = SILENT) -> Mesh:
    """Elements of about that size at the slope's surface. All of them shrink with it."""
    _refuse_too_many(np.ptp(profile.near) / size)
    sizes = _sizes(profile, size)
    boundaries = np.array([*[GROUND] * (len(profile.points) - 1), RIGHT, BASE, LEFT])
    ring, sides = _divided(profile.outline, boundaries, sizes)
    inner = _inner_points(profile, ring, sizes, _growth(profile, size))
    smoothings = 3
    while True:
        feedback.check()
        points = np.vstack([ring, inner])
        triangles = _triangles(profile, points)
        edges = np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
        rim = np.column_stack([np.arange(len(ring)), np.roll(np.arange(len(ring)), -1)])
        missing = ~np.isin(np.sort(rim, axis=1) @ (len(points), 1), edges @ (len(points), 1))
        if missing.any():  # a short enough piece of the outline is always an edge
            ring, sides = _halved(ring, sides, missing)
        elif smoothings:
            smoothings -= 1
            own, other = np.concatenate([edges, edges[:, ::-1]]).T
            moved = np.column_stack([np.bincount(own, axis[other], len(points)) for axis in points.T])
            inner = (moved / np.maximum(np.bincount(own, minlength=len(points)), 1)[:, None])[len(ring) :]
            inner = inner[inner[:, 1] < profile.ground(inner[:, 0])]
        else:
            return Mesh.of(points, triangles, rim, sides)


def _refuse_too_many(corners: float) -> None:
    if corners > MAX_CORNERS:
        raise LimitError(
            f"The mesh would have over {8 * MAX_CORNERS:,} unknowns. Choose a larger ELEMENT_SIZE, or a nearer BACK."
        )


def _growth(profile: Profile, size: float) -> float:
    """The most that the wanted size changes in a metre."""
    return min(6 * size / profile.height, 0.4)


def _sizes(profile: Profile, size: float) -> _Sizes:
    """The wanted size anywhere. It grows with the distance from the slope, and from hollows and details in it."""
    points, steps = profile.points, np.diff(profile.points, axis=0)
    growth, lengths = _growth(profile, size), norm(steps)
    largest = max(growth * (points[:, 1].max() - profile.base), size)

    turn = np.degrees(np.diff(np.arctan2(steps[:, 1], steps[:, 0]), prepend=0, append=0))
    own = size / np.where(turn > 10, 2, 1)
    own[norm(points).argmin()] = size / _AT_A_TOE
    own = np.minimum(own, np.minimum(np.append(lengths, np.inf), np.append(np.inf, lengths)))
    is_source = own < size
    starts = np.clip(points[:, 0], *profile.near)
    near = np.column_stack([starts, points[:, 1]])
    counts = np.ceil(norm(np.diff(near, axis=0)) / size * 2).astype(int) + 1
    segment, step = ranges(np.zeros(len(counts), int), counts)
    fraction = step / np.maximum(counts - 1, 1)[segment]
    surface = near[segment] + np.diff(near, axis=0)[segment] * fraction[:, None]

    halvings = np.ceil(np.log2(size / own[is_source]) - 1e-9)
    # Points along a line are searched faster in large leaves.
    sources = [(size, cKDTree(surface, leafsize=128))]
    sources += [
        (size / 2**count, cKDTree(points[is_source][halvings == count])) for count in np.unique(halvings)
    ]

    def sizes(at: Array) -> Array:
        grown = [least + growth * tree.query(at)[0] for least, tree in sources]
        return np.minimum(np.min(grown, axis=0), largest)

    return sizes


def _halved(ring: Array, sides: Array, which: Array) -> tuple[Array, Array]:
    _refuse_too_many(len(ring))
    after = np.flatnonzero(which) + 1
    middles = (ring + np.roll(ring, -1, axis=0))[which] / 2
    return np.insert(ring, after, middles, axis=0), np.insert(sides, after, sides[which])


def _divided(ring: Array, sides: Array, sizes: _Sizes) -> tuple[Array, Array]:
    """The outline's points, and the side that the piece after each belongs to."""
    while True:
        following = np.roll(ring, -1, axis=0)
        long = norm(following - ring) > 1.35 * sizes((ring + following) / 2)
        if not long.any():
            return ring, sides
        ring, sides = _halved(ring, sides, long)


def _inner_points(profile: Profile, ring: Array, sizes: _Sizes, growth: float) -> Array:
    """The centres of a quadtree's squares, where they are in the rock and clear of its outline."""
    low, high = ring.min(axis=0), ring.max(axis=0)
    side, found = float((high - low).max()), []
    centres, following = (low + side / 2)[None], np.roll(ring, -1, axis=0)
    outline = cKDTree(np.vstack([ring + share * (following - ring) for share in (0, 0.25, 0.5, 0.75)]))
    while len(centres):
        clear, wanted = outline.query(centres)[0], sizes(centres)
        inside = (centres[:, 0] < high[0]) & (centres[:, 1] < profile.ground(centres[:, 0]))
        splits = side > 1.3 * wanted
        # A square that is deep in the rock must end as so many, which shows too fine a mesh long before it is made.
        coarsest = wanted + growth * side
        interior = splits & inside & (clear > side + coarsest)
        _refuse_too_many(np.square(side / (1.3 * coarsest))[interior].sum())
        found.append(centres[~splits & inside & (clear > 0.55 * wanted)])
        centres = centres[splits & (inside | (clear < side))]
        quarters = side / 4 * np.array([(-1, -1), (1, -1), (-1, 1), (1, 1)])
        centres = (centres[:, None] + quarters).reshape(-1, 2)
        side /= 2
        _refuse_too_many(sum(map(len, found)) + len(centres) / 2)
    return np.vstack(found)


def _triangles(profile: Profile, points: Array) -> Array:
    """Those in the rock. A frame of far points keeps the straight sides off the hull, where they would give slivers."""
    low, high = points.min(axis=0), points.max(axis=0)
    frame = (low + high) / 2 + (high - low).max() * np.array([(-2, -2), (2, -2), (2, 2), (-2, 2)])
    triangles = Delaunay(np.vstack([points, frame])).simplices.astype(np.int64)
    triangles = triangles[(triangles < len(points)).all(axis=1)]
    x, y = points[triangles].mean(axis=1).T
    return triangles[y < profile.ground(x)]
