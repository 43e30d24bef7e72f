"""The spacing of traces along scanlines, by which the paper chooses the joints' radius."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...basics.arrays import Array, norm
from ...basics.feedback import Feedback
from ...structure.joints import Joints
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


Predict = Callable[[Joints, Feedback], tuple[Array, Polylines]]
Scan = tuple[Array, Array, int]  # the corners of a box, and how many scanlines cross it each way


def calibrate(
    joints: Joints,
    faults: Array,
    predict: Predict,
    radii: Array,
    scan: Scan,
    measured: float,
    feedback: Feedback,
) -> tuple[dict[str, Array], list[Array]]:
    """A row and the gaps for each trial radius. ``best`` marks the one nearest a measured spacing, unless NaN."""
    counts, gaps = [], []
    for done, radius in enumerate(radii):
        step = feedback.step(done, len(radii))
        step.progress(0)
        lines = predict(replace(joints, radius=np.where(faults, np.inf, radius)), step)[1]
        counts.append(len(lines))
        gaps.append(scanline_gaps(lines, *scan))
    spacing, ks = np.array([exponential_fit(each) for each in gaps]).T

    best = np.zeros(len(radii), bool)
    trials = (f"{r:g} m: " + (f"{s:.3g} m" if s > 0 else "none") for r, s in zip(radii, spacing))
    feedback.conclude(f"Spacing by radius: {'; '.join(trials)}.")
    if np.isfinite(spacing - measured).any():
        best[np.nanargmin(np.abs(spacing - measured))] = True
        feedback.conclude(
            f"The radius {radii[best][0]:g} m comes nearest to the measured spacing of {measured:g} m."
        )
        if not np.nanmin(spacing) <= measured <= np.nanmax(spacing):
            feedback.warn("The measured spacing lies outside those of the trial radii. Widen their range.")
    columns = {
        "radius": radii,
        "traces": np.array(counts),
        "gaps": np.array([len(each) for each in gaps]),
        "spacing": spacing,
        "std": np.array([each.std(ddof=1) if len(each) > 1 else np.nan for each in gaps]),
        "rate": 1 / spacing,
        "ks": ks,
        "measured": np.full(len(radii), measured),
        "best": best,
    }
    return columns, gaps
