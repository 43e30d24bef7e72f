"""The steepest safe cut against the direction in which it looks."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...basics.hazard_classes import INK
from ...structure.face import Face
from .pyramids import Sweep


def draw(path: Path, cuts: Sweep, face: Face, kh: float, design_fs: float) -> None:
    """Save the plot, with the planned face marked."""
    figure = Figure(figsize=(9, 4.8), dpi=150, constrained_layout=True)
    axes = figure.subplots()
    round_twice = np.arange(-1, len(cuts) + 1)
    direction = cuts.dip_dir[round_twice % len(cuts)] + 360 * (round_twice // len(cuts))
    cuts = cuts[round_twice % len(cuts)]
    dry, quake = cuts.with_crest.T
    axes.fill_between(direction, dry, 90, color="#8c0d32", alpha=0.55, linewidth=0, label="can slide dry")
    axes.fill_between(
        direction, quake, dry, color="#ee6a0c", alpha=0.45, linewidth=0, label=f"can slide under kh {kh:g}"
    )
    label = "dry limit of blocks within the face"
    axes.plot(direction, cuts.on_face[:, 0], color=INK, linestyle="--", linewidth=1, label=label)
    star: dict[str, Any] = {"color": "white", "markeredgecolor": INK, "markersize": 14}
    axes.plot(face.dip_dir, face.dip, "*", clip_on=False, label="this face", **star)
    axes.set(xlim=(0, 360), ylim=(0, 90), xticks=range(0, 361, 45), yticks=range(0, 91, 15))
    axes.set(xlabel="Dip direction of the cut (degrees)", ylabel="Dip of the cut (degrees)")
    title = f"Steepest safe cut with a level top, by friction alone, for a factor of safety of {design_fs:g}"
    axes.set_title(title, loc="left", fontsize=11)
    axes.grid(linewidth=0.3)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncol=4, fontsize=8, frameon=False)
    figure.savefig(path)
