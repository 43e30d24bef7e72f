"""A constant that a sensor adds to its record. It acts like a tilt of the slope."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array

_LEAST = 0.005  # of the peak


def offset_of(values: Array) -> tuple[float, bool]:
    """The offset or 0, and whether it is beyond doubt: the record swings about it, and comes to rest on it."""
    if len(values) < 50 or not np.ptp(values):
        return 0.0, False
    mean, ends = float(values.mean()), max(3, len(values) // 50)
    peak = np.abs(values - mean).max()
    first, last = float(np.median(values[:ends])), float(np.median(values[-ends:]))
    # The mean would leave the ground moving faster than it ever swings: by far, unless an end bears it out.
    margin = 1 if min(abs(first - mean), abs(last - mean)) < 0.2 * abs(mean) else 3
    drifts = abs(mean) * len(values) > margin * np.ptp(np.cumsum(values - mean))
    drifts = drifts and np.count_nonzero(np.diff(values > mean)) > 5
    level = mean if drifts else first
    swing = min(values.max() - level, level - values.min())
    if abs(level) < _LEAST * peak or swing < 0.2 * peak:
        return 0.0, False
    starts, stops = (np.ptp(part) < 0.1 * peak for part in (values[:ends], values[-ends:]))
    if drifts:
        on_zero = max(abs(first), abs(last)) < 0.2 * abs(level)
        return level, bool(stops and not on_zero and abs(last - level) < 0.05 * peak)
    rests = starts and stops and abs(last - first) < 0.2 * abs(first) and np.ptp(values[:ends]) < abs(first)
    return (level, True) if rests and abs(mean - first) < abs(mean) + 0.02 * peak else (0.0, False)
