"""The report's map: any results together, in the coordinates of one grid."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Affine2D

from ...basics.arrays import Array, norm
from ...basics.grids import Grid
from ...basics.hazard_classes import HAZARD_CLASSES, INK
from ...figures.blocks import HALO, NO_DATA, as_label, draw_blocks, legend_below, shading
from .results import Result
from .tables import ranking

_LABELLED = 10  # of each layer
_SOIL = {"unstable_dry": INK, "fails": "#7b3294", "no_failure": "#c2a5cf"}
Cells = tuple[Grid, Array]


def draw(
    path: Path,
    ground: Cells | None,
    hazard: Sequence[Cells],
    layers: Sequence[tuple[Result, str]],
    system: str,
) -> None:
    """Save the map. The heights are in cells, so that they shade alike in any unit."""
    outlines = [each.shapes.points[:, :2] for each, _ in layers if each.shapes is not None]
    corners = np.concatenate([*outlines, *(grid.corners for grid, _ in (*hazard, *filter(None, [ground])))])
    low, high = corners.min(axis=0), corners.max(axis=0)
    low, high = low - 0.01 * (high - low).max(), high + 0.01 * (high - low).max()
    figure = Figure(
        figsize=(9, 8 * float(np.clip((high - low)[1] / (high - low)[0], 0.3, 1.2)) + 1.2),
        dpi=150,
        constrained_layout=True,
    )
    axes = figure.subplots()
    if ground:
        _cells(axes, ground[0], shading(ground[1], 1, 1), cmap="gray", vmin=0, vmax=1)
    colours = ListedColormap([HAZARD_CLASSES[value][1] for value in range(5)])
    for value in range(5):  # the worst of any raster on top
        for grid, classes in hazard:
            _cells(
                axes,
                grid,
                np.where(classes == value, value, np.nan),
                cmap=colours,
                vmin=-0.5,
                vmax=4.5,
                alpha=0.7 if value else 0.3,
            )
    _label(
        axes,
        [label for each, mark in layers for label in _layer(axes, each, mark)],
        0.035 * (high - low).max(),
    )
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
    handles = [
        Patch(facecolor=colour, label=f"{value}: {label}")
        for value, (label, colour) in HAZARD_CLASSES.items()
        if value or hazard
    ]
    handles.append(Patch(facecolor=NO_DATA, label="not analysed"))
    if any(each.has("fail_len") for each, _ in layers):
        handles += [
            Patch(facecolor=colour, label=f"soil: {status.replace('_', ' ')}")
            for status, colour in _SOIL.items()
        ]
    legend_below(axes, handles, 3)
    figure.savefig(path)


def _cells(axes: Axes, grid: Grid, values: Array, **look: object) -> None:
    (x, xx, xy, y, yx, yy), (rows, cols) = grid.transform, grid.shape
    place = Affine2D.from_values(xx, yx, xy, yy, x, y) + axes.transData
    axes.imshow(values, extent=(0, cols, rows, 0), transform=place, interpolation="nearest", **look)  # type: ignore[arg-type]


def _layer(axes: Axes, result: Result, mark: str) -> Iterator[tuple[str, Array]]:
    """Draw it, and give the labels of its first ranks."""
    if result.shapes is None:
        return
    shapes = result.shapes.moved(result.shapes.points[:, :2])
    paths, drawn = shapes.paths(), np.flatnonzero(shapes.path_counts)
    if result.has("volume", "closed", "hazard"):
        draw_blocks(
            axes,
            shapes.where(shapes.path_counts > 0),
            {name: result[name][drawn] for name in ("hazard", "volume", "closed")},
        )
    elif result.has("fail_len"):
        colours = [_SOIL.get(status, INK) for status in result["status"][drawn]]
        axes.add_collection(
            PolyCollection([paths[row][0] for row in drawn], facecolors=colours, edgecolors=colours, zorder=3)
        )
    else:
        drawn = drawn[np.argsort(result["hazard"][drawn], kind="stable")]
        colours = [HAZARD_CLASSES[int(value)][1] for value in result["hazard"][drawn]]
        axes.add_collection(
            LineCollection(
                [paths[row][0] for row in drawn],
                colors=colours,
                linewidths=2.5 if result.has("section") else 0.6,
                zorder=3,
            )
        )
    for rank, row in enumerate(ranking(result)[:_LABELLED], 1):
        text = f"{mark}{rank}" if mark else as_label(result["section"][row]) if result.has("section") else ""
        if text and paths[row]:
            yield text, paths[row][0].mean(axis=0)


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
