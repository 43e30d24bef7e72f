"""The hazard map as a picture: blocks by class on the shaded terrain."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...basics.arrays import Array
from ...basics.hazard_classes import INK
from ...basics.shapes import Shapes
from ...figures.blocks import (
    NO_DATA,
    as_label,
    draw_blocks,
    draw_traces,
    hazard_legend,
    legend_below,
    shading,
)
from ...reading.ground.site import Site
from ...structure.joints import Joints
from ...structure.polylines import Polylines
from ...terrain.dem import Dem


def draw(
    path: Path,
    site: Site,
    joints: Joints,
    traces: Polylines,
    outlines: Shapes,
    columns: Mapping[str, Array],
    caption: str,
) -> None:
    """Save the map. The blocks' columns are hazard, volume, closed and is_key."""
    rows, cols = site.dem.heights.shape
    tallness = float(np.clip(rows * site.dem.dy / (cols * site.dem.dx), 0.3, 1.2))
    figure = Figure(figsize=(10, 9 * tallness + 1.9), dpi=130, constrained_layout=True)
    axes = figure.subplots()
    # A warped site has no map coordinates of its own, so it is drawn in its local metres.
    frame = site.frame
    own = frame.working == frame.crs
    origin, scale = (frame.origin[:2], frame.scale[:2]) if own else (np.zeros(2), np.ones(2))
    _terrain(axes, site.dem, origin, scale)

    def placed(points: Array) -> Array:
        return points[:, :2] / scale + origin

    outlines, is_key = outlines.moved(placed(outlines.points)), columns["is_key"]
    for kind, edge, width in ((~is_key, INK, 0.4), (is_key, "white", 0.7)):
        draw_blocks(
            axes, outlines.where(kind), {name: values[kind] for name, values in columns.items()}, edge, width
        )
    draw_traces(axes, Polylines(placed(traces.points), traces.sizes), 0.3, 1.5)
    axes.plot(*placed(joints.centre).T, ".", color=INK, markersize=2, zorder=3, scalex=False, scaley=False)
    system = frame.crs.name if frame.crs and own else "local metres"
    axes.set(xlabel=f"East ({system})", ylabel="North", aspect="equal")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.tick_params(labelsize=8)
    axes.set_title(f"Rockfall sources on {as_label(site.name)}\n{caption}", loc="left", fontsize=11)
    handles = [
        *hazard_legend(columns["hazard"]),
        Patch(facecolor="0.6", edgecolor=INK, label=f"dark edge: wedge ({(~is_key).sum():,})"),
        Patch(facecolor="0.6", edgecolor="white", label=f"white edge: key block ({is_key.sum():,})"),
        Patch(facecolor="none", edgecolor=INK, linestyle="--", label="dashed: cut off, may be larger"),
        Line2D([], [], marker=".", linewidth=0.5, color=INK, label=f"joint and trace ({len(joints):,})"),
        Patch(facecolor=NO_DATA, label="no data: not analysed"),
    ]
    legend_below(axes, handles, 3)
    figure.savefig(path)


def _terrain(axes: Axes, dem: Dem, origin: Array, scale: Array) -> None:
    step = max(max(dem.heights.shape) // 1200, 1)
    z = dem.nodes[:: min(step, dem.heights.shape[0] - 1), :: min(step, dem.heights.shape[1] - 1)]
    dx, dy = dem.dx * step, dem.dy * step
    x, y = (
        np.arange(z.shape[1]) * dx / scale[0] + origin[0],
        origin[1] - np.arange(z.shape[0]) * dy / scale[1],
    )
    half = np.array([dx, dy]) / scale / 2
    axes.set_facecolor(NO_DATA)
    extent = (x[0] - half[0], x[-1] + half[0], y[-1] - half[1], y[0] + half[1])
    axes.imshow(
        shading(z, dx, dy),
        cmap="gray",
        vmin=0,
        vmax=1,
        extent=extent,
        interpolation="nearest",
    )
    if np.fmax.reduce(z, axis=None) > np.fmin.reduce(z, axis=None):
        contours = axes.contour(x, y, z, 12, colors="#6b6258", linewidths=0.35, zorder=1)
        axes.clabel(contours, list(contours.levels)[::2], fontsize=6, fmt="%g")
