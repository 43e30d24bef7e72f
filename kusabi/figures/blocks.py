"""Blocks in the colours of their classes, for any picture."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib import patheffects
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch
from matplotlib.path import Path

from ..basics.arrays import Array
from ..basics.hazard_classes import HAZARD_CLASSES, INK
from ..basics.shapes import Shapes
from ..structure.polylines import Polylines

NO_DATA = "#cdc3dc"
HALO = [patheffects.withStroke(linewidth=2.5, foreground="white")]
_MOST_EDGES = 2000  # with more blocks than this, outlines would hide the colours


def draw_blocks(
    axes: Axes, outlines: Shapes, columns: Mapping[str, Array], edge: str = INK, width: float = 0.4
) -> None:
    """Fill 2D outlines by hazard, with the worst, and then the smallest, on top."""
    polygons, hazard = _closed_paths(outlines), columns["hazard"]
    crowded = len(polygons) > _MOST_EDGES
    for value in np.unique(hazard).tolist():
        rows = np.flatnonzero(hazard == value)
        rows = rows[np.argsort(-columns["volume"][rows], kind="stable")]
        styles = "solid" if crowded else ["solid" if whole else "dashed" for whole in columns["closed"][rows]]
        colour = to_rgba(HAZARD_CLASSES[value][1], 0.78)
        blocks = PathCollection(
            [polygons[row] for row in rows],
            facecolors=[colour],
            edgecolors="none" if crowded else edge,
            linewidths=width,
            linestyles=styles,
        )
        blocks.set_zorder(2 + value / 10 + width / 100)
        blocks.set_rasterized(crowded)
        axes.add_collection(blocks, autolim=False)


def _closed_paths(outlines: Shapes) -> list[Path]:
    """A path for each polygon. All are views of two arrays, since there may be very many."""
    stops = np.append(0, np.cumsum(outlines.path_sizes + 1))
    ring = np.repeat(np.arange(len(outlines.path_sizes)), outlines.path_sizes + 1)
    source, codes = np.arange(len(ring)) - ring, np.full(len(ring), Path.LINETO)
    source[stops[1:] - 1] = source[stops[:-1]]
    codes[stops[:-1]], codes[stops[1:] - 1] = Path.MOVETO, Path.CLOSEPOLY
    points, ends = outlines.points.take(source, axis=0), stops[np.cumsum(outlines.path_counts)].tolist()
    return [Path(points[start:end], codes[start:end]) for start, end in zip([0, *ends], ends)]


def draw_traces(axes: Axes, lines: Polylines, width: float, zorder: float) -> None:
    """Draw 2D traces."""
    axes.add_collection(
        LineCollection(lines.paths(), colors=INK, linewidths=width, zorder=zorder), autolim=False
    )


def hazard_legend(hazard: Array) -> list[Patch]:
    """An entry for each class of block, with its count."""
    return [
        Patch(facecolor=colour, label=f"{value}: {label} ({(hazard == value).sum():,})")
        for value, (label, colour) in HAZARD_CLASSES.items()
        if value
    ]


def shading(z: Array, dx: float, dy: float) -> Array:
    """Greys from 0 to 1.

    Mostly by steepness, so that a face is legible whichever way it looks; the rest is light from the north-west.
    """
    south, east = np.nan_to_num(np.gradient(z, dy, dx)) if min(z.shape) > 1 else np.zeros((2, *z.shape))
    length = np.sqrt(1 + east**2 + south**2)
    return np.where(np.isnan(z), np.nan, 0.45 + 0.38 / length + 0.17 * (east + south + 1.4) / (2 * length))


def legend_below(axes: Axes, handles: Sequence[Artist], columns: int) -> None:
    """Under a map's axis label."""
    axes.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4.5,
        ncol=columns,
        fontsize=8,
        frameon=False,
    )


def as_label(text: str) -> str:
    """A user's text as the font can show it, which ends at Cyrillic, and never as a formula."""
    return "".join(c if ord(c) < 0x530 else "?" for c in text).replace("$", r"\$")
