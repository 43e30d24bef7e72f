"""An equal-area net of the lower hemisphere, with north up and a radius of 1."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from ..basics.arrays import Array
from ..basics.attitude import line_direction, plane_axes
from ..basics.hazard_classes import INK


def project(axes: Array) -> Array:
    """The (..., 2) places of lines, whichever way they point."""
    down = axes * np.where(axes[..., 2:] > 0, -1, 1)
    return down[..., :2] / np.sqrt(1 - down[..., 2:])


def draw_net(axes: Axes, title: str) -> None:
    """The rim, ticks every 10 degrees, and a cross at the centre."""
    axes.set(xlim=(-1.13, 1.13), ylim=(-1.13, 1.13), aspect="equal")
    axes.axis("off")
    axes.set_title(title, fontsize=10)
    axes.add_patch(Circle((0, 0), 1, fill=False, edgecolor=INK, linewidth=1, zorder=6))
    for azimuth in range(0, 360, 10):
        x, y, _ = line_direction(azimuth, 0)
        length = 1.035 if azimuth % 90 == 0 else 1.018
        axes.plot([x, x * length], [y, y * length], color=INK, linewidth=0.6)
        if azimuth % 90 == 0:
            axes.text(1.085 * x, 1.085 * y, "NESW"[azimuth // 90], ha="center", va="center", fontsize=10)
    axes.plot(0, 0, "+", color=INK, markersize=6, markeredgewidth=0.6, zorder=6)


def draw_cone(axes: Axes, axis: Array, angle: float, **style: object) -> None:
    """A small circle about an axis, or with an angle of 90 its plane. It may leave the net and come back."""
    turn = np.linspace(0, 2 * np.pi, 1441)[:, None]
    one, other = plane_axes(axis)
    lines = np.cos(np.radians(angle)) * axis + np.sin(np.radians(angle)) * (
        np.cos(turn) * one + np.sin(turn) * other
    )
    places = project(lines)
    places[1:][np.linalg.norm(np.diff(places, axis=0), axis=1) > 0.5] = np.nan
    axes.plot(*places.T, **style)  # type: ignore[arg-type]


def over_the_net(value: Callable[[Array], Array], steps: int) -> tuple[Array, Array, Array]:
    """The x, y and value of a function of (n, 3) downward lines, on a polar grid for contouring."""
    trend, plunge = np.meshgrid(np.linspace(0, 360, 4 * steps + 1), np.linspace(1e-3, 90 - 1e-3, steps + 1))
    lines = line_direction(trend, plunge)
    places = project(lines)
    return places[..., 0], places[..., 1], value(lines.reshape(-1, 3)).reshape(trend.shape)
