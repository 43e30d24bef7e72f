"""The ground's acceleration and the columns' displacement against time."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ...basics.hazard_classes import INK
from ...figures.blocks import as_label
from .figures import Panel


def draw(path: Path, panels: Sequence[Panel]) -> None:
    """Save a pair of plots for each section."""
    figure = Figure(figsize=(11, 2.7 * max(len(panels), 1) + 0.2), dpi=130, constrained_layout=True)
    grid = figure.subplots(max(len(panels), 1), 2, squeeze=False)
    for (name, verdict, _), (shaking, motion) in zip(panels, grid):
        response = verdict.response
        if response is None:
            shaking.text(0.5, 0.5, f"Section {as_label(name)} is unstable at rest.", ha="center")
            shaking.axis("off")
            motion.axis("off")
            continue
        record = response.record
        time = np.arange(len(record.acceleration)) * record.step
        # The quiet start and tail of a long record are left off.
        start, end = time[np.abs(record.acceleration) > 0.15 * record.peak][[0, -1]]
        end = response.time[1:][np.diff(response.q) != 0].max(initial=end)
        shaking.plot(time, record.acceleration, color=INK, linewidth=0.5)
        level = min(verdict.ky, 2 * record.peak)
        shaking.axhline(level, color="#d55e00", linestyle="--", linewidth=1, label=f"ky {verdict.ky:.3f}")
        shaking.set(xlabel="Time (s)", ylabel="Acceleration (g)", xlim=(max(start - 2, 0), end + 2))
        shaking.set_title(f"Section {as_label(name)}: {as_label(record.name)}", loc="left", fontsize=10)
        shaking.legend(loc="upper right", fontsize=8)

        motion.plot(response.time, 100 * response.q, color="#0072b2")
        if response.collapses:
            motion.plot(
                response.time[-1], 100 * response.q[-1], "X", color="#8c0d32", markersize=9, label="collapse"
            )
        if response.doubts:
            label = "rough: " + ", ".join(response.doubts).replace("_", " ")
            rough_from, last = min(response.doubts.values()), shaking.get_xlim()[1]
            motion.axvspan(rough_from, last, color="#f5dc3c", alpha=0.2, linewidth=0, label=label)
        motion.set(xlabel="Time (s)", ylabel="Displacement at the toe (cm)", xlim=shaking.get_xlim())
        if response.collapses or response.doubts:
            motion.legend(loc="lower right", fontsize=8)
    figure.savefig(path)
