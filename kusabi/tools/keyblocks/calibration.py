"""The spacing of traces along scanlines, by which the paper chooses the joints' radius."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array, norm
from ...structure.polylines import Polylines


def scanline_gaps(lines: Polylines, low: Array, high: Array, count: int) -> Array:
    """The distances between neighbouring traces on ``count`` scanlines each way across a box."""
    start, step, gaps = lines.points[lines.segments], lines.steps, [np.empty(0)]
    for axis in (0, 1):
        for level in low[axis] + (np.arange(count) + 0.5) / count * (high[axis] - low[axis]):
            rows = (start[:, axis] <= level) != (lines.points[lines.segments + 1, axis] <= level)
            hits = start[rows] + step[rows] * ((level - start[rows, axis]) / step[rows, axis])[:, None]
            gaps.append(norm(np.diff(hits[np.argsort(hits[:, 1 - axis])], axis=0)))
    return np.concatenate(gaps)


def exponential_fit(gaps: Array) -> tuple[float, float]:
    """The mean of the likeliest negative exponential, and its Kolmogorov-Smirnov distance."""
    if not gaps.sum():
        return np.nan, np.nan
    expected, steps = 1 - np.exp(-np.sort(gaps) / gaps.mean()), np.arange(len(gaps) + 1) / len(gaps)
    return float(gaps.mean()), float(np.maximum(steps[1:] - expected, expected - steps[:-1]).max())
