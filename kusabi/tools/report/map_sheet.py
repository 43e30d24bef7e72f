"""What the report's maps share: the frame, the shaded ground, and labels that keep apart."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Affine2D

from ...basics.arrays import Array, norm
from ...basics.grids import Grid
from ...basics.hazard_classes import INK
from ...figures.blocks import HALO, NO_DATA, as_label, shading

Cells = tuple[Grid, Array]


@dataclass(frozen=True)
class MapSheet:
    """A figure of one map, between two corners."""

    figure: Figure
    axes: Axes
    low: Array
    high: Array

    @classmethod
    def of(cls, corners: Array, ground: Cells | None) -> MapSheet:
        """Round some points. The heights are in cells, so that they shade alike in any unit."""
        low, high = corners.min(axis=0), corners.max(axis=0)
        low, high = low - 0.01 * (high - low).max(), high + 0.01 * (high - low).max()
        figure = Figure(
            figsize=(9, 8 * float(np.clip((high - low)[1] / (high - low)[0], 0.3, 1.2)) + 1.2),
            dpi=150,
            constrained_layout=True,
        )
        axes = figure.subplots()
        if ground:
            draw_cells(axes, ground[0], shading(ground[1], 1, 1), cmap="gray", vmin=0, vmax=1)
        return cls(figure, axes, low, high)

    @property
    def size(self) -> float:
        """Its longer side."""
        return float((self.high - self.low).max())

    def finish(self, labels: list[tuple[str, Array]], system: str) -> None:
        """Add the labels and the axes, once all else is drawn."""
        axes, low, high = self.axes, self.low, self.high
        _label(axes, labels, 0.035 * self.size)
        axes.set(
            xlim=(low[0], high[0]),
            ylim=(low[1], high[1]),
            aspect="equal",
            xlabel=f"East ({as_label(system)})",
            ylabel="North",
        )
        axes.set_facecolor(NO_DATA)
        axes.ticklabel_format(useOffset=False, style="plain")
        axes.tick_params(labelsize=8)


def draw_cells(axes: Axes, grid: Grid, values: Array, **look: object) -> None:
    """A raster, on any grid."""
    (x, xx, xy, y, yx, yy), (rows, cols) = grid.transform, grid.shape
    place = Affine2D.from_values(xx, yx, xy, yy, x, y) + axes.transData
    axes.imshow(values, extent=(0, cols, rows, 0), transform=place, interpolation="nearest", **look)  # type: ignore[arg-type]


def _label(axes: Axes, labels: list[tuple[str, Array]], gap: float) -> None:
    """Each at the nearest free place on a spiral round its point."""
    steps = np.arange(2, 200)
    spiral, taken = (
        0.6 * gap * np.sqrt(steps)[:, None] * np.column_stack([np.sin(2.4 * steps), np.cos(2.4 * steps)]),
        [point for _, point in labels],
    )
    for text, point in labels:
        place = point + spiral[(norm((point + spiral)[:, None] - np.array(taken)).min(axis=1) > gap).argmax()]
        taken.append(place)
        leader = {
            "arrowstyle": "-",
            "linewidth": 0.5,
            "color": INK,
            "shrinkA": 0,
            "shrinkB": 0,
            "path_effects": [withStroke(linewidth=1.1, foreground="white")],
        }
        axes.annotate(
            text,
            tuple(point),
            tuple(place),
            fontsize=7,
            ha="center",
            va="center",
            fontweight="bold",
            path_effects=HALO,
            arrowprops=leader,
            zorder=9,
        )
