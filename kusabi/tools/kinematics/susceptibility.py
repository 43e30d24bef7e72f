"""The share of joints, or pairs, that can fail on each cell: looked up by the cell's attitude."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, Rows, batches, cross, norm, ranges
from ...basics.attitude import dip_and_direction, trend_and_plunge
from ...basics.feedback import SILENT, Feedback
from ...basics.threads import in_threads
from ...mechanics import kinematics as modes
from ...mechanics.balance import ZERO
from ...terrain.dem import Dem

STEP = 0.25  # degrees between the table's slopes, and between its directions
MOST_EXACT = 20_000  # more joints or lines than this are pooled in cells of a degree
MOST_PAIRS = 20_000_000  # more are sampled

_DIRECTIONS, _SLOPES = round(360 / STEP), round(90 / STEP) + 1
_Test = Callable[[Array, Array, Array, float], Array]


@dataclass(frozen=True)
class _Items(Rows):
    """Joints or lines, with the share of the whole that each stands for."""

    azimuth: Array
    angle: Array
    friction: Array
    share: Array


def share_table(
    normal: Array,
    friction: Array,
    lateral: float,
    seed: int = 0,
    feedback: Feedback = SILENT,
    quantity: Array | None = None,
) -> Array:
    """The (4, directions, slopes) shares of the four modes for some joints, each ``quantity`` times over."""
    times = np.ones(len(normal)) if quantity is None else quantity.astype(float)
    dip, dip_dir = dip_and_direction(normal)
    joints = _pooled([_Items(dip_dir, dip, friction, times / times.sum())])
    lines = _pooled(_lines(normal, friction, times, seed, feedback.stage(0, 0.6)))
    # Each test, its items, and the middle and half width of the slope directions that it can concern.
    tests = (
        (modes.planar, joints, 0, lateral),
        (modes.wedge, lines[lines.angle > lines.friction], 0, 90),
        (modes.flexural, joints, 180, 180 if (joints.angle > 90 - modes.TIE).any() else lateral),
        (modes.direct, lines, 180, 180 if (lines.angle > 90 - modes.TIE).any() else lateral),
    )
    return np.stack(
        [_table(*test, lateral, feedback.stage(0.6 + i / 10, 0.7 + i / 10)) for i, test in enumerate(tests)]
    )


def _lines(normal: Array, friction: Array, times: Array, seed: int, feedback: Feedback) -> Iterator[_Items]:
    """The lines of all pairs, each with the lower friction of its joints. Parallel joints have none."""
    count = len(normal)
    later, pairs = count - 1 - np.arange(count), count * (count - 1) // 2
    # What a pair of single joints stands for, of all the pairs that the quantities make.
    share = max(pairs / MOST_PAIRS, 1) / max(times.sum() * (times.sum() - 1) / 2, 1)
    random = np.random.default_rng(seed)
    spans = list(batches(later, 250_000)) if pairs <= MOST_PAIRS else [slice(0, 0)] * (MOST_PAIRS // 250_000)
    for done, rows in enumerate(spans):
        feedback.progress(done / len(spans))
        if pairs <= MOST_PAIRS:
            a, b = ranges(np.arange(rows.start, rows.stop) + 1, later[rows])
            a += rows.start
        else:
            a = random.integers(count, size=250_000)
            b = (a + random.integers(1, count, len(a))) % count
        line = cross(normal[a], normal[b])
        real = norm(line) > ZERO
        trend, plunge = trend_and_plunge(line[real] * np.where(line[real, 2:] > 0, -1, 1))
        weight = share * (times[a] * times[b])[real]
        yield _Items(trend, plunge, np.minimum(friction[a], friction[b])[real], weight)


def _pooled(parts: Iterable[_Items]) -> _Items:
    """The items as they are if they are few; else their means in cells of a degree.

    Those steeper than their friction are pooled apart from the rest, so that test stays exact.
    """
    items = _Items(*np.empty((4, 0)))
    for more in parts:
        items = _Items.join([items, more])
        if len(items) > MOST_EXACT:
            slips = items.angle > items.friction + modes.TIE
            cell = (items.azimuth.astype(int) * 91 + items.angle.astype(int)) * 2 + slips
            share = np.bincount(cell, items.share)
            used = np.flatnonzero(share)
            pooled = items.azimuth, items.angle, items.friction
            means = (np.bincount(cell, items.share * each)[used] / share[used] for each in pooled)
            azimuth, angle, friction = means
            items = _Items(azimuth, angle, friction, share[used])
    return items


def _table(
    test: _Test, items: _Items, middle: float, half_width: float, lateral: float, feedback: Feedback
) -> Array:
    """Each item marks, for each direction, the first slope that fails. Steeper ones then sum the marks."""
    reach = min(int(half_width / STEP) + 1, _DIRECTIONS // 2)
    offsets = np.arange(-reach, reach + (reach < _DIRECTIONS // 2))

    rows_start = np.arange(3 * _DIRECTIONS) % _DIRECTIONS * (_SLOPES + 1)  # of the table, over three turns

    def marks(rows: slice) -> Array:
        some = items[rows]
        centre = (some.azimuth + middle) % 360
        nearest = np.rint(centre / STEP).astype(np.intp)
        aside = np.abs(middle - np.abs((nearest * STEP - centre)[:, None] + offsets * STEP))
        least = test(some.angle[:, None], aside, some.friction[:, None], lateral)
        slope = np.minimum((least + modes.TIE) / STEP + 1, _SLOPES).astype(np.intp)
        cell = rows_start.take(nearest[:, None] + offsets + _DIRECTIONS) + slope
        return np.bincount(cell.ravel(), np.repeat(some.share, len(offsets)), _DIRECTIONS * (_SLOPES + 1))

    total = np.zeros(_DIRECTIONS * (_SLOPES + 1))
    spans = list(batches(np.full(len(items), len(offsets)), 1_000_000))
    for done, part in enumerate(in_threads(marks, spans)):
        feedback.progress(done / len(spans))
        total += part
    return np.minimum(np.cumsum(total.reshape(_DIRECTIONS, -1)[:, :-1], axis=1), 1).astype(np.float32)


def cell_attitudes(dem: Dem) -> Array:
    """Each node's place in a flattened table, or -1 where it has no slope.

    The slope is the mean of the terrain's edges through the node, east-west and north-south.
    """
    rows, cols = dem.heights.shape

    def strip(span: slice) -> Array:
        z = dem.nodes[max(span.start - 1, 0) : span.stop + 1]
        z = np.pad(z, ((int(span.start == 0), int(span.stop == rows)), (1, 1)), constant_values=np.nan)
        east = _mean_step(np.diff(z[1:-1], axis=1).T).T / dem.dx
        north = -_mean_step(np.diff(z[:, 1:-1], axis=0)) / dem.dy
        slope = np.rint(np.arctan(np.sqrt(east * east + north * north)) * (180 / np.pi / STEP))
        direction = np.rint(np.arctan2(east, north) * (180 / np.pi / STEP)) + _DIRECTIONS // 2
        direction[direction == _DIRECTIONS] = 0
        return np.nan_to_num(direction * _SLOPES + slope, nan=-1).astype(np.int32)

    # Strips that fit the processor's cache.
    return np.concatenate([strip(span) for span in batches(np.full(rows, cols), 40_000)])


def _mean_step(steps: Array) -> Array:
    """The mean of the steps before and after each node, or the one of them that has data."""
    return (np.fmax(steps[:-1], steps[1:]) + np.fmin(steps[:-1], steps[1:])) / 2
