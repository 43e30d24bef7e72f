"""A section's stress: contours of shear with principal stresses, the local factor, and the deformed outline."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from ...basics.arrays import Array, norm
from ...basics.hazard_classes import INK
from ...figures.blocks import as_label
from .elements import GROUND
from .findings import Findings
from .strength import principal
from .style import SAFETY_CLASSES

_TENSION = "#1f9bff"


def draw(path: Path, panels: Sequence[tuple[str, Findings, float]]) -> None:
    """Save three views of each section, at true scale: side by side, or for one section one above another."""
    low, high = _window(panels[0][1])
    alone, shape = len(panels) == 1, float(np.clip((high - low)[1] / (high - low)[0], 0.25, 1))
    inches = (9, 21 * shape + 2.4) if alone else (18, 3.8 * len(panels))
    figure = Figure(figsize=inches, dpi=120, constrained_layout=True)
    grid = figure.subplots(*((3, 1) if alone else (len(panels), 3)), squeeze=False).reshape(-1, 3)
    for (name, found, beta), views in zip(panels, grid):
        _section(figure, views, f"Section {as_label(name)}: ", found, beta)
    figure.savefig(path)


def _window(found: Findings) -> tuple[Array, Array]:
    profile = found.profile
    bottom = max(profile.points[:, 1].min() - 0.5 * profile.height, profile.base)
    top = profile.points[:, 1].max() + 0.15 * profile.height
    return np.array([profile.near[0], bottom]), np.array([profile.near[1], top])


def _section(figure: Figure, views: Array, title: str, found: Findings, beta: float) -> None:
    mesh, values, (low, high) = found.state.mesh, found.at_nodes(), _window(found)
    seen = np.asarray(((mesh.points >= low) & (mesh.points <= high)).all(axis=1))
    triangles = Triangulation(values["x"], values["y"], mesh.quarters)

    def contours(axes: Axes, field: Array, among: Array, colours: str, label: str) -> None:
        levels = np.array(MaxNLocator(10).tick_values(field[among].min(), field[among].max()))
        filled = axes.tricontourf(triangles, field, levels, cmap=colours, extend="both")
        figure.colorbar(filled, ax=axes, label=label, shrink=0.8)

    shear, safety, deformed = views
    contours(shear, values["tau"], seen & ~values["at_toe"], "YlOrBr", "Maximum shear stress (kPa)")
    _crosses(shear, found, low, high)
    shear.plot(*found.profile.probe(found.toe_distance), "o", color="white", markeredgecolor=INK)
    at_toe = f"shear {found.at_toe()['tau']:,.4g} kPa at the dot"
    shear.set_title(f"{title}principal stresses; {at_toe}", loc="left", fontsize=10)

    limits = [0, *(min(limit, 10.0) for limit, _, _ in SAFETY_CLASSES)]
    fills = [colour for _, colour, _ in SAFETY_CLASSES]
    filled = safety.tricontourf(triangles, np.minimum(values["fs"], 9), limits, colors=fills)
    figure.colorbar(filled, ax=safety, label="Local safety factor", shrink=0.8, ticks=limits[:-1])
    for region in found.zones()["tension"]:
        safety.fill(
            *region.rings[0][:, :2].T, facecolor="none", edgecolor=_TENSION, hatch="///", linewidth=0.8
        )
    safety.set_title(f"{title}local safety factor; tension is hatched", loc="left", fontsize=10)

    size, ground = norm(found.state.moved), mesh.nodes_on(GROUND)
    contours(deformed, 1000 * size, seen, "Purples", "Displacement (mm)")
    scale = float(f"{0.1 * found.profile.height / max(size[seen].max(), 1e-9):.1g}")
    deformed.plot(*(mesh.points + scale * found.state.moved)[ground].T, color="#d55e00", linewidth=1.6)
    deformed.set_title(f"{title}deformed outline, exaggerated {scale:,.6g} times", loc="left", fontsize=10)

    for axes in views:
        axes.plot(*found.profile.points.T, color=INK, linewidth=1)
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        axes.set(xlabel="From the toe (m)", ylabel="Above the toe (m)")
    if not np.isnan(beta):
        way = 0.1 * (high - low).min() * np.array([np.cos(np.radians(beta)), -np.sin(np.radians(beta))])
        for gap in (-0.25, 0, 0.25):
            middle = high - 0.17 * (high - low).min() + gap * way[::-1] * (1, -1)
            shear.plot(*np.array([middle - way, middle + way]).T, color="#6b6b6b", linewidth=1)
        shear.annotate(
            "bedding", tuple(high - np.array([0.17, 0.3]) * (high - low).min()), ha="center", fontsize=8
        )


def _crosses(axes: Axes, found: Findings, low: Array, high: Array) -> None:
    """Arms as long as the stresses are large; those in tension are blue."""
    step = np.sqrt((high - low).prod() / 450)
    grid = np.meshgrid(*(np.arange(a + step / 2, b, step) for a, b in zip(low, high)))
    points = np.stack(grid, axis=-1).reshape(-1, 2)
    buried = points[:, 1] < found.profile.ground(points[:, 0]) - step / 8
    points = points[buried & (norm(points) > found.toe_distance)]
    p1, p3, angle = principal(found.state.mesh.interpolate(found.state.stress, points))
    for stress, turn in ((p1, np.radians(angle)), (p3, np.radians(angle + 90))):
        half_length = 0.55 * step * stress / np.abs(p1).max()
        arm = np.column_stack([np.cos(turn), np.sin(turn)]) * half_length[:, None]
        colours = np.where(stress < -found.strength.noise, _TENSION, INK).tolist()
        strokes = list(np.stack([points - arm, points + arm], axis=1))
        axes.add_collection(LineCollection(strokes, colors=colours, linewidths=0.7), autolim=False)
