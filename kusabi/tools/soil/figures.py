"""The critical circle of a hollow, along its axis and across it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ...basics.arrays import Array
from ...basics.hazard_classes import INK
from ...figures.blocks import as_label
from ...running.shared_fields import FAILS, UNSTABLE_DRY
from .circles import Hollow
from .failure import Failure

_SOIL, _BODY, _WATER = "#e3d5b8", "#d55e00", "#0072b2"


def draw(path: Path, panels: Sequence[tuple[str, Hollow, Failure]]) -> None:
    """Save two sections of each hollow, at true scale."""
    figure = Figure(figsize=(10, 3.3 * max(len(panels), 1)), dpi=130, constrained_layout=True)
    for (name, hollow, failure), (along, across) in zip(
        panels, figure.subplots(max(len(panels), 1), 2, squeeze=False)
    ):

        def tilted(x: Array, y: Array, alpha: float = hollow.alpha) -> tuple[Array, Array]:
            return x * np.cos(alpha) - y * np.sin(alpha), x * np.sin(alpha) + y * np.cos(alpha)

        x = np.linspace(0, min(1.4 * failure.length, hollow.length), 400)
        ground = hollow.depth * np.minimum(x / hollow.toe, 1)
        radius = (failure.length**2 + hollow.depth**2) / (2 * hollow.depth)
        arc = np.minimum(radius - np.sqrt(radius**2 - np.minimum(x, failure.length) ** 2), ground)
        for bottom, colour, label in ((0 * x, _SOIL, "soil"), (arc, _BODY, "failure")):
            outline = tilted(np.append(x, x[::-1]), np.append(ground, bottom[::-1]))
            along.fill(*outline, color=colour, linewidth=0, label=label)
        along.plot(*tilted(x, 0 * x), color=INK, label="rock")
        water_table = np.minimum(failure.water * (1 - x / hollow.length), ground)
        along.plot(*tilted(x, water_table), color=_WATER, label="water")
        verdict = {FAILS: f"fails under {failure.water:.2f} m of water", UNSTABLE_DRY: "is unstable dry"}.get(
            failure.status, f"holds, at FS {failure.fs:.2f}"
        )
        along.set(xlabel="Distance (m)", ylabel="Height (m)", aspect="equal")
        along.set_title(f"Hollow {as_label(name)} {verdict}", loc="left", fontsize=10)
        along.legend(fontsize=8, loc="upper left")

        half = failure.length / 2 if np.isnan(failure.width) else failure.width / 2
        z = np.linspace(-1.6 * half, 1.6 * half, 401)
        rock = np.abs(z) * np.tan(hollow.theta)
        across.fill_between(z, rock, rock + hollow.depth, color=_SOIL, linewidth=0)
        in_body = (np.abs(z) <= half) | np.isnan(failure.width)
        across.fill_between(z, rock, rock + hollow.depth, where=in_body, color=_BODY, linewidth=0)
        across.plot(z, rock, color=INK)
        across.plot(z, np.where(rock <= failure.water, failure.water, np.nan), color=_WATER)
        across.set(xlabel="Across the hollow (m)", aspect="equal")
        size = "no set width" if np.isnan(failure.width) else f"{failure.width:.1f} m wide"
        across.set_title(f"{failure.length:g} m long, {size}", loc="left", fontsize=10)
    figure.savefig(path)
