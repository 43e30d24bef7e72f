"""One block: its stereonet, and a sketch of it as seen from outside the slope."""

from __future__ import annotations

from io import BytesIO
from itertools import cycle, islice

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ...basics.arrays import unit
from ...basics.attitude import dip_and_direction, line_direction, plane_axes
from ...basics.hazard_classes import INK, SET_COLOURS
from ...figures.blocks import HALO
from ...figures.stereonet import draw_cone, draw_net, project
from .block_row import BlockShape


def pictures(shape: BlockShape) -> list[bytes]:
    """The stereonet, and the sketch if it has faces, as PNG."""
    found = []
    for draw in (_net, _sketch) if shape.faces else (_net,):
        figure, data = Figure(figsize=(2.6, 2.6), dpi=160), BytesIO()
        draw(figure.add_axes((0, 0, 1, 1)), shape)
        FigureCanvasAgg(figure).print_png(data)  # type: ignore[no-untyped-call]
        found.append(data.getvalue())
    return found


def _net(axes: Axes, shape: BlockShape) -> None:
    draw_net(axes, "")
    if shape.ground is not None:
        draw_cone(axes, shape.ground, 90, color=INK, linewidth=1.2, linestyle="--")
    for normal, colour in zip(shape.normals, cycle(SET_COLOURS)):
        draw_cone(axes, normal, 90, color=colour, linewidth=1.8)
    if shape.motion is None:
        return
    axes.plot(
        *project(shape.motion),
        "o",
        color=INK,
        markerfacecolor="white" if shape.motion[2] > 0 else INK,
        markersize=7,
        zorder=7,
    )


def _sketch(axes: Axes, shape: BlockShape) -> None:
    if shape.ground is None or shape.motion is None:
        return
    towards_eye = line_direction(dip_and_direction(shape.ground)[1] + 12, -15)
    screen, corners = np.array(plane_axes(towards_eye)).T, np.concatenate(shape.faces)
    centre = corners.mean(axis=0)
    size = np.abs((corners - centre) @ screen).max()
    colours = [*islice(cycle(SET_COLOURS), len(shape.normals)), "none", "none"]
    for face, colour in (
        (face - centre, colour) for face, colour in zip(shape.faces, colours) if len(face) > 2
    ):
        normal = unit(np.cross(face, np.roll(face, -1, axis=0)).sum(axis=0))
        in_front = bool(normal @ towards_eye * (normal @ face[0]) > 0)
        if colour != "none":
            axes.fill(*(face @ screen).T, color=colour, alpha=0.45, linewidth=0, zorder=1 + in_front)
        axes.fill(*(face @ screen).T, fill=False, edgecolor=INK, linewidth=1.2 if in_front else 0.4, zorder=3)
    axes.annotate(
        "",
        tuple(0.95 * size * shape.motion @ screen),
        (0, 0),
        arrowprops={"arrowstyle": "-|>", "color": INK, "linewidth": 2},
        zorder=4,
    )
    north, foot = 0.4 * size * unit(screen[1]), size * np.array([-0.85, -0.85])
    axes.annotate(
        "N",
        tuple(foot),
        tuple(foot + north),
        ha="center",
        va="center",
        arrowprops={"arrowstyle": "<-", "color": INK},
        path_effects=HALO,
    )
    axes.set(xlim=(-1.35 * size, 1.15 * size), ylim=(-1.35 * size, 1.15 * size), aspect="equal")
    axes.axis("off")
