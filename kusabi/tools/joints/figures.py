"""The stereonet of joint sets, with the kinematic zones of a face and the joints of dangerous blocks."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ...basics.arrays import Array, cross, unit
from ...basics.attitude import angle_between, dip_and_direction, trend_and_plunge
from ...basics.hazard_classes import INK, SET_COLOURS
from ...figures.blocks import HALO
from ...figures.stereonet import draw_cone, draw_net, over_the_net, project
from ...mechanics import kinematics as modes
from ...structure.face import Face
from ...structure.fisher import pole_density
from .clustering import JointSets

_MARKERS = "o^sDvP<X>*ph"
# Each zone's test, whether it is of poles, its colour and hatching, and its name.
_ZONES = (
    (modes.planar, True, "#d55e00", "", "planar sliding (poles)"),
    (modes.flexural, True, "#0072b2", "", "flexural toppling (poles)"),
    (modes.wedge, False, INK, "////", "wedge sliding (lines)"),
    (modes.direct, False, INK, "\\\\\\\\", "direct toppling (lines)"),
)


def draw(
    path: Path,
    poles: Array,
    weight: Array,
    label: Array,
    is_fault: Array,
    sets: JointSets,
    zones: tuple[Face, float, float] | None,
    bounding: Array | None,
    quantity: Array | None = None,
) -> None:
    """Save a net of the sets; one more if there is a face, and one more if there are blocks."""
    quantity = np.ones(len(poles), int) if quantity is None else quantity
    count = 1 + (zones is not None) + (bounding is not None)
    figure = Figure(figsize=(5.4 * count + 0.6, 6.9), dpi=200)
    figure.subplots_adjust(left=0.01, right=0.99, top=0.93, bottom=0.24, wspace=0.02)
    panels = list(figure.subplots(1, count, squeeze=False)[0])

    axes = panels.pop(0)
    draw_net(
        axes,
        f"{quantity.sum():,} poles{', weighted' if np.ptp(weight) else ''}; equal area, lower hemisphere",
    )
    _density(axes, poles, weight * quantity, "#55555c")
    _poles(axes, poles, label, is_fault)
    _cones(axes, sets)
    dip, dip_dir = dip_and_direction(sets.mean)
    handles: list[Any] = []
    for i, k in enumerate(sets.k):
        text = f"{i + 1}: {dip_dir[i]:03.0f}/{dip[i]:02.0f}, K {k:.0f}, n {quantity[label == i + 1].sum():,}"
        handles.append(Line2D([], [], linestyle="", **_look(i + 1), label=text))
    handles.append(
        Line2D([], [], linestyle="", **_look(0), label=f"random, n {quantity[label == 0].sum():,}")
    )
    handles.append(Line2D([], [], color=INK, linestyle="--", linewidth=0.9, label="95 % of a set"))
    handles.append(Line2D([], [], color=INK, linewidth=1.1, label="95 % confidence in its mean"))
    if is_fault.any():
        hollow = {**_look(1), "markerfacecolor": "white", "color": INK}
        handles.append(Line2D([], [], linestyle="", **hollow, label="hollow: fault"))
    _legend(axes, handles)

    if zones is not None:
        _kinematics(panels.pop(0), poles, label, is_fault, sets, *zones)
    if bounding is not None:
        axes = panels.pop(0)
        bounders = (bounding > 0).sum()
        draw_net(
            axes, f"The {bounders:,} joints that bound dangerous blocks,\neach counted once for each block"
        )
        _density(axes, poles[bounding > 0], bounding[bounding > 0], "#8c0d32")
        axes.plot(*project(poles[bounding > 0]).T, ".", color=INK, markersize=3)
        _cones(axes, sets)
    figure.savefig(path)


def _look(number: int) -> dict[str, Any]:
    if not number:
        return {"marker": "+", "color": "#77777d", "markersize": 3.5, "markeredgewidth": 0.6}
    colour, marker = SET_COLOURS[(number - 1) % len(SET_COLOURS)], _MARKERS[(number - 1) % len(_MARKERS)]
    return {"marker": marker, "color": colour, "markersize": 3.2, "markeredgewidth": 0.5}


def _poles(axes: Axes, poles: Array, label: Array, is_fault: Array) -> None:
    for number in np.unique(label).tolist():
        for faults in (False, True):
            look = {**_look(number), **({"markerfacecolor": "white", "markersize": 5} if faults else {})}
            look["markersize"] *= min(1, (600 / len(poles)) ** 0.3)
            members = poles[(label == number) & (is_fault == faults)]
            axes.plot(*project(members).T, linestyle="", zorder=3, **look)


def _cones(axes: Axes, sets: JointSets) -> None:
    for number, each in enumerate(sets[i] for i in range(len(sets))):
        colour = _look(number + 1)["color"]
        draw_cone(
            axes, each.mean, float(each.spread95), color=colour, linestyle="--", linewidth=0.9, zorder=4
        )
        draw_cone(axes, each.mean, float(each.cone95), color=INK, linewidth=1.1, zorder=5)
        x, y = project(each.mean)
        axes.text(
            x + 0.05, y + 0.05, str(number + 1), fontsize=11, fontweight="bold", path_effects=HALO, zorder=7
        )


def _density(axes: Axes, poles: Array, weight: Array, colour: str) -> None:
    # The kernel narrows as the sample grows.
    sharpness = float(np.clip(12 * len(poles) ** (1 / 3), 20, 300))
    x, y, density = over_the_net(lambda lines: pole_density(lines, poles, weight, sharpness), 45)
    if density.max() <= 1.2:
        return
    levels = np.unique([1, *(level for level in MaxNLocator(6).tick_values(0, density.max()) if level > 1)])
    shades = LinearSegmentedColormap.from_list("density", ["white", colour])
    colours = shades(np.linspace(0.1, 0.7, len(levels) - 1))
    filled = axes.contourf(x, y, density, levels, colors=colours, zorder=1)
    below = axes.inset_axes((0.25, -0.03, 0.5, 0.02))
    bar = axes.figure.colorbar(filled, cax=below, orientation="horizontal")
    bar.set_label("density, as a multiple of uniform", fontsize=8)
    bar.ax.tick_params(labelsize=7)


def _kinematics(
    axes: Axes,
    poles: Array,
    label: Array,
    is_fault: Array,
    sets: JointSets,
    face: Face,
    friction: float,
    lateral: float,
) -> None:
    attitude = f"{face.dip_dir:03.0f}/{face.dip:02.0f}"
    draw_net(axes, f"Face {attitude}, friction {friction:g}°, lateral limit {lateral:g}°")
    handles: list[Any] = []
    for test, of_poles, colour, hatch, name in _ZONES:

        def fails(lines: Array, test: Any = test, of_poles: bool = of_poles) -> Array:
            angle, azimuth = dip_and_direction(lines) if of_poles else trend_and_plunge(lines)[::-1]
            aside = angle_between(azimuth, face.dip_dir)
            return (test(angle, aside, friction, lateral) < face.dip).astype(float)

        x, y, zone = over_the_net(fails, 360)
        if zone.any():
            fill, alpha = ("none", None) if hatch else (colour, 0.25)
            axes.contourf(x, y, zone, [0.5, 1.5], colors=[fill], alpha=alpha, hatches=[hatch[:2] or None])
            axes.contour(x, y, zone, [0.5], colors=[colour], linewidths=1)
        handles.append(
            Patch(facecolor="none" if hatch else f"{colour}40", edgecolor=colour, hatch=hatch, label=name)
        )
    _poles(axes, poles, label, is_fault)
    draw_cone(axes, face.normal, 90, color=INK, linewidth=1.6, zorder=5)
    draw_cone(axes, np.array([0, 0, 1.0]), 90 - friction, color=INK, linewidth=0.7, linestyle=":", zorder=5)
    for i in range(len(sets)):
        draw_cone(axes, sets.mean[i], 90, color=_look(i + 1)["color"], linewidth=0.9, zorder=4)
        lines = project(unit(cross(sets.mean[i], sets.mean[:i])))
        axes.plot(*lines.T, "o", color=INK, markerfacecolor="white", markersize=6, zorder=6)
    handles += [
        Line2D([], [], color=INK, linewidth=1.6, label="the face"),
        Line2D([], [], color=INK, linewidth=0.7, linestyle=":", label="friction, for lines"),
        Line2D([], [], color="0.5", linewidth=0.9, label="a set's mean plane"),
        Line2D(
            [], [], linestyle="", marker="o", color=INK, markerfacecolor="white", label="the line of two sets"
        ),
    ]
    _legend(axes, handles)


def _legend(axes: Axes, handles: list[Any]) -> None:
    axes.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, -0.12),
        ncol=2 + (len(handles) > 12),
        fontsize=7.5,
        frameon=False,
    )
