"""The spacing of traces along scanlines, by which the paper chooses the joints' radius."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...basics.arrays import Array, norm
from ...basics.errors import InputError
from ...basics.feedback import Feedback
from ...running.products import Document, Product, table_of
from ...structure.joints import Joints
from ...structure.polylines import Polylines
from .declaration import CALIBRATION, TracesInputs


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


def calibrate(
    given: TracesInputs,
    joints: Joints,
    faults: Array,
    predict: Predict,
    low: Array,
    high: Array,
    with_plot: bool,
    feedback: Feedback,
) -> tuple[dict[str, Product], float | None]:
    """The table and the plot, and the radius that fits the measured spacing best."""
    if not (given.radius_min and given.radius_max and given.radius_min < given.radius_max):
        raise InputError("Calibration needs a range of radii. Give RADIUS_MIN, and a larger RADIUS_MAX.")
    radii, counts, gaps = np.linspace(given.radius_min, given.radius_max, given.radius_steps), [], []
    for done, radius in enumerate(radii):
        step = feedback.step(done, len(radii))
        step.progress(0)
        lines = predict(replace(joints, radius=np.where(faults, np.inf, radius)), step)[1]
        counts.append(len(lines))
        gaps.append(scanline_gaps(lines, low, high, given.scanlines))
    spacing, ks = np.array([exponential_fit(each) for each in gaps]).T

    measured, best = given.spacing or np.nan, np.zeros(len(radii), bool)
    feedback.conclude(
        "Spacing by radius: "
        + "; ".join(f"{r:g} m: " + (f"{s:.3g} m" if s > 0 else "none") for r, s in zip(radii, spacing))
        + "."
    )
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
    products: dict[str, Product] = {"CALIBRATION": table_of(CALIBRATION, columns)}
    if with_plot:
        from . import calibration_plot

        products["CALIBRATION_PLOT"] = Document(
            lambda path: calibration_plot.draw(path, radii, gaps, spacing, measured)
        )
    return products, float(radii[best][0]) if best.any() else None
