"""Section drawings: the columns by mode under the ground, and the forces between them."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Optional

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ...basics.hazard_classes import INK
from ...figures.blocks import as_label
from ...terrain.sections import Section
from .statics import MODES
from .style import MODE_COLOURS
from .verdict import Verdict

Panel = tuple[str, Verdict, Optional[Section]]


def draw(path: Path, panels: Sequence[Panel]) -> None:
    """Save one drawing for each section, at true scale."""
    figure = Figure(figsize=(11, 3.8 * max(len(panels), 1) + 0.5), dpi=130, constrained_layout=True)
    grid = figure.subplots(max(len(panels), 1), 2, squeeze=False, gridspec_kw={"width_ratios": (2.4, 1)})
    for (name, verdict, section), (drawing, forces) in zip(panels, grid):
        corners, modes = verdict.row.corners(verdict.setting.alpha), MODES[verdict.at_rest.mode]
        colours = [MODE_COLOURS[mode] for mode in modes]
        low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
        margin = 0.15 * (high - low).max()
        if section is not None:
            drawing.fill_between(
                section.distance, section.height, section.height.min() - 9 * margin, color="#e8e4da"
            )
            drawing.plot(section.distance, section.height, color=INK, linewidth=1, zorder=3)
        edge = min(0.6, 25 / len(corners))
        boxes = PolyCollection(list(corners), facecolors=colours, edgecolors=INK, linewidths=edge)
        drawing.add_collection(boxes)
        drawing.set(
            xlim=(low[0] - 2 * margin, high[0] + 2 * margin), ylim=(low[1] - margin, high[1] + margin)
        )
        drawing.set_aspect("equal")
        drawing.set(xlabel="Distance (m)", ylabel="Height (m)")
        facts = f"FS {verdict.fs:.2f}, limiting friction {verdict.phi_limit:.1f}°, ky {verdict.ky:.3f}"
        drawing.set_title(f"Section {as_label(name)}: {facts}", loc="left", fontsize=10)

        needed = np.maximum(verdict.at_rest.needed, 0)
        forces.bar(np.arange(len(modes)) + 1, needed, 1 if len(modes) > 60 else 0.85, color=colours)
        forces.set(xlabel="Column, from the toe", ylabel="Force needed from below (kN/m)")
        forces.set_ylim(bottom=0)
        if (modes == "stable").all():
            forces.text(0.5, 0.5, "each column stands on its own", ha="center", transform=forces.transAxes)
    if not panels:
        grid[0, 0].set_title("No section has columns.", loc="left")
    handles = [
        Patch(facecolor=colour, edgecolor=INK, linewidth=0.5, label=f"{mode} at rest")
        for mode, colour in MODE_COLOURS.items()
    ]
    grid[0, 0].legend(handles=handles, loc="upper left", fontsize=8)
    figure.savefig(path)
