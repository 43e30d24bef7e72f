"""Colours and symbols that several styles use."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ..basics.hazard_classes import HAZARD_CLASSES
from .qml import rgba, symbol, symbol_layer, tag

WORST_ON_TOP = [("hazard", True)]
SHARES = [(0.02, "#fdf0c2"), (0.05, "#fdcb6e"), (0.1, "#f78f3b"), (0.2, "#d6452b"), (1, "#74092f")]


def by_hazard(layers: Callable[[int, str], list[str]], least: int = 1) -> list[tuple[str, str, list[str]]]:
    """A rule for each class from ``least`` up, with the layers made for its value and colour."""
    return [
        (f'"hazard" = {value}', f"{value}: {label}", layers(value, colour))
        for value, (label, colour) in HAZARD_CLASSES.items()
        if value >= least
    ]


def zone_alpha(value: int) -> int:
    """A class's opacity, of 255. Class 0 is fainter."""
    return 170 if value else 70


def hatched(colour: str) -> list[str]:
    """With a thin edge, so that an area narrower than the hatching still shows."""
    stroke = symbol("line", "@hatch", symbol_layer("SimpleLine", line_color=rgba(colour), line_width=0.3))
    return [
        symbol_layer("SimpleFill", color=rgba(colour, 25), outline_color=rgba(colour), outline_width=0.15),
        symbol_layer("LinePatternFill", stroke, angle=45, distance=1.6, distance_unit="MM"),
    ]


def dotted(colour: str) -> list[str]:
    """For what is neither found to be bounded nor found not to be."""
    dot = symbol_layer("SimpleMarker", name="circle", size=0.8, color=rgba(colour), outline_style="no")
    return [
        symbol_layer("SimpleFill", color=rgba(colour, 55), outline_style="no"),
        symbol_layer(
            "PointPatternFill",
            symbol("marker", "@dot", dot),
            distance_x=1.8,
            distance_y=1.8,
            distance_x_unit="MM",
            distance_y_unit="MM",
        ),
    ]


def thick_line(colour: str, width: float) -> list[str]:
    """With flat ends, so that it is no longer than its shape."""
    return [symbol_layer("SimpleLine", line_color=rgba(colour), line_width=width, capstyle="flat")]


def discrete_ramp(items: Iterable[str]) -> str:
    """The shader of a raster or a mesh, with one colour up to each item's value."""
    legend = tag("rampLegendSettings", useContinuousLegend=0)
    return tag("colorrampshader", *items, legend, colorRampType="DISCRETE", classificationMode=2)


def stepped(band: int, nothing: str, classes: list[tuple[float, str, str]]) -> str:
    """A raster that is clear at 0, and has a colour and a label up to each limit."""
    items = [tag("item", value=0, color="#ffffff", alpha=0, label=nothing)]
    items += [
        tag("item", value=high, color=colour, alpha=210, label=label) for high, colour, label in classes
    ]
    shader = tag("rastershader", discrete_ramp(items))
    return tag("pipe", tag("rasterrenderer", shader, type="singlebandpseudocolor", band=band, opacity=1))
