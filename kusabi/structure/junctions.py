"""Where lines meet in plan: by crossing, by touching, or by stopping just short."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..basics.arrays import Array, Rows, batches, dot, norm, ranges
from ..basics.errors import LimitError
from ..basics.feedback import SILENT, Feedback
from ..basics.sampling import estimate
from ..terrain.dem import Dem
from .polylines import Polylines

MAX_JUNCTIONS = 5_000_000
_MAX_NEAR = 100_000_000  # pairs of pieces of lines, which are all held at once
_WAY_OUT = "Predict them with a smaller RADIUS, use a smaller SNAP, or split the map."
TOUCHING = 1e-6  # metres: closer than this is exactly

# In units of the snap: how far an end may be run on to meet a line, and how far past a true
# crossing an end is still only its overshoot.
_RUN_ON, _OVERSHOOT = 4, 20


@dataclass(frozen=True)
class Junctions(Rows):
    """Meetings of two lines, sorted by the pair, whose lower-numbered line is first."""

    lines: Array  # (n, 2)
    stations: Array  # (n, 2), on each line
    point: Array  # (n, 3); the height is the mean of the two lines'
    snapped: Array


def find_junctions(
    lines: Polylines,
    snap: float = 0.0,
    dem: Dem | None = None,
    feedback: Feedback = SILENT,
    foresee: Callable[[int], None] | None = None,
) -> Junctions:
    """Every meeting of two different lines. An end within ``snap`` of another line meets it.

    On a DEM the snap is measured along the slope. Where the meetings may be very many, ``foresee`` first
    hears an estimate of them.
    """
    snap = max(snap, TOUCHING)
    a, b = _near_segments(lines, snap, dem, foresee)
    parts, count = [_meetings(lines, a[:0], b[:0], snap, dem)], 0
    for rows in batches(np.ones(len(a)), 200_000):
        feedback.progress(rows.start / len(a))
        parts.append(_meetings(lines, a[rows], b[rows], snap, dem))
        count += len(parts[-1])
        _check(count)
    return _distinct(Junctions.join(parts), snap)


def _check(junctions: int, how: str = "at least") -> None:
    if junctions > MAX_JUNCTIONS:
        raise LimitError(
            f"The traces meet {how} {junctions:,} times, and the limit is {MAX_JUNCTIONS:,}. {_WAY_OUT}"
        )


def _near_segments(
    lines: Polylines, snap: float, dem: Dem | None, foresee: Callable[[int], None] | None
) -> tuple[Array, Array]:
    """The pairs of segments of different lines that may meet, each by its first point."""
    length = norm(lines.steps[:, :2])
    real = np.flatnonzero(length > 0)
    if len(real) < 2:
        return real[:0], real[:0]
    # Cut into short pieces, segments that meet have pieces whose middles are close.
    mean, area = length[real].mean(), np.ptp(lines.points[:, :2], axis=0).prod()
    piece = max(np.clip(np.sqrt(area / len(real)), mean / 16, mean), snap)
    counts = np.ceil(length[real] / piece).astype(np.intp)
    owner, part = ranges(np.zeros_like(counts), counts)
    segment = lines.segments[real[owner]]
    fraction = (part + 0.5) / counts[owner]
    middles = lines.points[segment, :2] + lines.steps[real[owner], :2] * fraction[:, None]
    tree, reach = cKDTree(middles, balanced_tree=False, compact_nodes=False), piece + snap
    sample = middles[:: len(middles) // 500 + 1]
    near = tree.query_ball_point(sample, reach, return_length=True).mean() * len(middles) / 2

    def draw(one_in: int, random: np.random.Generator) -> Array:
        # On a third axis, which holds the groups apart.
        group = random.integers(one_in, size=len(real))[owner]
        some = cKDTree(np.column_stack([middles, group * 1e12]), balanced_tree=False, compact_nodes=False)
        return np.ones(len(_meetings(lines, *_pairs(lines, segment, some, reach), snap, dem)))

    if near - len(middles) / 2 > MAX_JUNCTIONS:  # each piece is near itself
        ahead = estimate(draw, near, MAX_JUNCTIONS)
        if ahead.is_past:
            _check(ahead.count, "about")
        if foresee:
            foresee(ahead.count)
    if near > _MAX_NEAR:
        raise LimitError(
            f"The traces come near each other about {near:,.0f} times, and the limit is {_MAX_NEAR:,}. {_WAY_OUT}"
        )
    return _pairs(lines, segment, tree, reach)


def _pairs(lines: Polylines, segment: Array, pieces: cKDTree, reach: float) -> tuple[Array, Array]:
    a, b = segment[pieces.query_pairs(reach, output_type="ndarray")].T
    apart = lines.line[a] != lines.line[b]
    pairs = np.sort(np.minimum(a, b)[apart] * len(lines.points) + np.maximum(a, b)[apart])
    return np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], len(lines.points))


def _meetings(lines: Polylines, a: Array, b: Array, snap: float, dem: Dem | None) -> Junctions:
    segment = np.column_stack([a, b])
    start = lines.points[segment]
    step = lines.points[segment + 1] - start
    length = norm(step[..., :2])

    def wedge(one: Array, other: Array) -> Array:
        return one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]

    turn, offset = wedge(step[:, 0], step[:, 1]), start[:, 1] - start[:, 0]
    skew = np.abs(turn) > 1e-9 * length.prod(axis=1)
    crossed = np.column_stack([wedge(offset, step[:, 1]), wedge(offset, step[:, 0])])
    share = crossed / np.where(skew, turn, 1)[:, None]
    beyond = np.maximum(-share, share - 1)
    crosses = skew & ((beyond * length).max(axis=1, initial=0) <= TOUCHING)
    meets = crosses.copy()

    for own, other in ((0, 1), (1, 0)):
        line = lines.line[segment[:, own]]
        for end, point in ((0, lines.first[line]), (1, lines.last[line])):
            rows = np.flatnonzero(~meets & (segment[:, own] + end == point))
            tip = lines.points[point[rows]]
            # Both segments, and the way from the other one to this end, laid on the slope there.
            vectors = np.concatenate([step[rows], (tip - start[rows, other])[:, None]], axis=1)
            ground = np.zeros((len(rows), 2)) if dem is None else dem.gradient(tip)
            vectors[..., 2] = dot(vectors[..., :2], ground[:, None])
            along, away = vectors[:, other], vectors[:, 2]
            foot = np.clip(dot(away, along) / dot(along, along), 0, 1)
            near = norm(away - foot[:, None] * along) <= snap
            meets[rows[near]] = True
            # Running the end on keeps both traces straight. If that goes far, take the nearest point.
            runs_on = (beyond[rows] * norm(vectors[:, :2])).max(axis=1, initial=0) > _RUN_ON * snap
            far = near & (~skew[rows] | runs_on)
            share[rows[far], own], share[rows[far], other] = end, foot[far]

    point = (start[meets] + share[meets, :, None] * step[meets]).mean(axis=1)
    stations = segment[meets] + np.clip(share[meets], 0, 1)
    return Junctions(lines.line[segment[meets]], stations, point, ~crosses[meets])


def _distinct(found: Junctions, snap: float) -> Junctions:
    """One meeting is seen from each segment that touches it, and again from an overshooting end."""
    found = found[np.lexsort((found.stations[:, 0], found.lines[:, 1], found.lines[:, 0]))]
    same = (found.lines[1:] == found.lines[:-1]).all(axis=1)
    apart = norm(np.diff(found.point[:, :2], axis=0))
    same &= apart <= np.where(found.snapped[1:] | found.snapped[:-1], _OVERSHOOT * snap, snap)
    group = np.concatenate([[0], np.cumsum(~same)])[: len(found)]
    best = np.lexsort((found.snapped, group))
    return found[best[np.diff(group[best], prepend=-1) > 0]]
