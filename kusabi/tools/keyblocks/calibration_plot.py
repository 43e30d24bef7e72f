"""The spacing of predicted traces beside the measured spacing."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure

from ...basics.arrays import Array


def draw(path: Path, radii: Array, gaps: Sequence[Array], spacing: Array, measured: float) -> None:
    """Save the mean spacing by radius, and each radius's spacings with their exponential."""
    figure = Figure(figsize=(10, 4.2), dpi=130, constrained_layout=True)
    means, spread = figure.subplots(1, 2)
    colours = ScalarMappable(cmap="viridis").to_rgba(np.linspace(0, 0.85, len(radii)), norm=False)
    means.plot(radii, spacing, color="0.6", zorder=1)
    means.scatter(radii, spacing, c=colours, label="predicted")
    for radius, each, mean, colour in zip(radii, gaps, spacing, colours):
        if np.isfinite(mean):
            wider = 1 - np.arange(len(each)) / len(each)
            spread.step(
                np.sort(each), wider, color=colour, label=f"{radius:g} m" if len(radii) <= 10 else None
            )
            spread.plot([0, 5 * mean], np.exp([0, -5]), color=colour, linestyle=":", linewidth=1)
    if np.isfinite(measured):
        means.axhline(measured, color="black", linestyle="--", label="measured")
        spread.plot([0, 5 * measured], np.exp([0, -5]), color="black", linestyle="--", label="measured")
    means.set(xlabel="Joint radius (m)", ylabel="Mean spacing (m)", title="Spacing along scanlines")
    means.set_ylim(bottom=0)
    spread.set(xlabel="Spacing (m)", ylabel="Share that is wider", yscale="log", ylim=(np.exp(-5), 1))
    spread.set_title("Dotted: the fitted exponential")
    spread.set_xlim(0, 5 * np.nanmax([*spacing, measured, 0.01]))
    for axes in (means, spread):
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize=8, frameon=False)
    figure.savefig(path)
