"""The hazard map as a picture: blocks by class on the shaded terrain."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path as Outline

from ..arrays import Array
from ..catalog.hazard_classes import HAZARD_CLASSES
from ..intake.site import Site
from ..mechanics.loads import Loads
from ..structure.joints import Joints
from ..terrain.dem import Dem

INK = "#26262b"
_NO_DATA = "#cdc3dc"


def draw_hazard_map(
    path: Path,
    site: Site,
    joints: Joints,
    footprints: Array,
    hazard: Array,
    volume: Array,
    closed: Array,
    loads: Loads,
) -> None:
    """Save the map, in the format of the path's extension."""
    rows, cols = site.dem.heights.shape
    tallness = float(np.clip(rows * site.dem.dy / (cols * site.dem.dx), 0.3, 1.2))
    figure = Figure(figsize=(10, 9 * tallness + 1.7), dpi=130, constrained_layout=True)
    axes = figure.subplots()
    # A warped site has no map coordinates of its own, so it is drawn in its local metres.
    frame = site.frame
    own = frame.working == frame.crs
    origin, scale = (frame.origin[:2], frame.scale[:2]) if own else (np.zeros(2), np.ones(2))
    _terrain(axes, site.dem, origin, scale)

    draw_blocks(
        axes,
        [[ring[:, :2] / scale + origin for ring in rings] for rings in footprints],
        hazard,
        volume,
        closed,
    )
    axes.plot(
        *(joints.centre[:, :2] / scale + origin).T, ".", color=INK, markersize=2, scalex=False, scaley=False
    )
    system = frame.crs.name if frame.crs and own else "local metres"
    axes.set(xlabel=f"East ({system})", ylabel="North", aspect="equal")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.tick_params(labelsize=8)
    title = f"Rockfall sources on {site.name}\nwater: {loads.water}, saturation {loads.saturation:g}; kh {loads.kh:g}"
    axes.set_title(title.replace("$", r"\$"), loc="left", fontsize=11)
    handles = [
        *hazard_legend(hazard),
        Patch(facecolor="none", edgecolor=INK, linestyle="--", label="cut off: may be larger"),
        Line2D([], [], marker=".", linestyle="", color=INK, label=f"mapped joint ({len(joints):,})"),
        Patch(facecolor=_NO_DATA, label="no data: not analysed"),
    ]
    axes.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, -0.06 / tallness),
        ncol=4,
        fontsize=8,
        frameon=False,
    )
    figure.savefig(path)


def draw_blocks(
    axes: Axes, footprints: list[list[Array]], hazard: Array, volume: Array, closed: Array
) -> None:
    """Fill (n, 2) rings by class, with the worst, and then the smallest, on top."""
    order = np.lexsort((-volume, hazard))
    outlines = [
        Outline.make_compound_path(
            *(Outline(np.concatenate([ring, ring[:1]]), closed=True) for ring in footprints[i])
        )
        for i in order
    ]
    if outlines:
        colours = [to_rgba(HAZARD_CLASSES[value][1], 0.78) for value in hazard[order]]
        styles = ["solid" if whole else "dashed" for whole in closed[order]]
        blocks = PathCollection(
            outlines, facecolors=colours, edgecolors=INK, linewidths=0.4, linestyles=styles, zorder=2
        )
        axes.add_collection(blocks, autolim=False)


def hazard_legend(hazard: Array) -> list[Patch]:
    """An entry for each class of block, with its count."""
    return [
        Patch(facecolor=colour, label=f"{value}: {label} ({(hazard == value).sum():,})")
        for value, (label, colour) in HAZARD_CLASSES.items()
        if value
    ]


def _terrain(axes: Axes, dem: Dem, origin: Array, scale: Array) -> None:
    step = max(max(dem.heights.shape) // 1200, 1)
    z = dem.heights[:: min(step, dem.heights.shape[0] - 1), :: min(step, dem.heights.shape[1] - 1)]
    dx, dy = dem.dx * step, dem.dy * step
    x, y = (
        np.arange(z.shape[1]) * dx / scale[0] + origin[0],
        origin[1] - np.arange(z.shape[0]) * dy / scale[1],
    )
    south, east = np.nan_to_num(np.gradient(z, dy, dx))
    # Mostly by steepness, so that a face is legible whichever way it looks; the rest is light from the north-west.
    length = np.sqrt(1 + east**2 + south**2)
    shade = 0.45 + 0.38 / length + 0.17 * (east + south + 1.4) / (2 * length)
    half = np.array([dx, dy]) / scale / 2
    axes.set_facecolor(_NO_DATA)
    extent = (x[0] - half[0], x[-1] + half[0], y[-1] - half[1], y[0] + half[1])
    axes.imshow(
        np.where(np.isnan(z), np.nan, shade),
        cmap="gray",
        vmin=0,
        vmax=1,
        extent=extent,
        interpolation="nearest",
    )
    if np.nanmax(z, initial=-np.inf) > np.nanmin(z, initial=np.inf):
        contours = axes.contour(x, y, z, 12, colors="#6b6258", linewidths=0.35, zorder=1)
        axes.clabel(contours, list(contours.levels)[::2], fontsize=6, fmt="%g")
