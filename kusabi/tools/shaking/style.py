"""Classes, shares and displacements, as rasters or on shapes."""

from __future__ import annotations

from ...basics.hazard_classes import HAZARD_CLASSES, INK
from ...running.products import Raster
from ...writing.qml import rgba, rules, symbol_layer, tag
from ...writing.symbols import SHARES, zone_alpha

_SLIPS = [
    (1, "#fdf0c2", "up to 1 cm"),
    (5, "#fdcb6e", "1 to 5 cm"),
    (15, "#f78f3b", "5 to 15 cm"),
    (50, "#d6452b", "15 to 50 cm"),
    (1e30, "#74092f", "over 50 cm"),
]


def hazard(prefix: str = "", nothing: str = HAZARD_CLASSES[0][0]) -> str:
    entries = (
        tag(
            "paletteEntry",
            value=value,
            color=colour,
            alpha=zone_alpha(value),
            label=f"{value}: {prefix + label if value else nothing}",
        )
        for value, (label, colour) in HAZARD_CLASSES.items()
    )
    return tag(
        "pipe", tag("rasterrenderer", tag("colorPalette", *entries), type="paletted", band=1, opacity=1)
    )


def shares(raster: Raster) -> str:
    """One band, named in the legend."""
    band = raster.shown
    lows = [0, *(high for high, _ in SHARES)]
    name = raster.names[band]
    classes = [
        (high, colour, f"{name}: {100 * low:g} to {100 * high:g} %")
        for low, (high, colour) in zip(lows, SHARES)
    ]
    return _stepped(band + 1, f"{name}: none", classes)


def _stepped(band: int, nothing: str, classes: list[tuple[float, str, str]]) -> str:
    """A raster that is clear at 0, and has a colour and a label up to each limit."""
    items = [tag("item", value=0, color="#ffffff", alpha=0, label=nothing)]
    items += [
        tag("item", value=high, color=colour, alpha=210, label=label) for high, colour, label in classes
    ]
    ramp = tag(
        "colorrampshader",
        *items,
        tag("rampLegendSettings", useContinuousLegend=0),
        colorRampType="DISCRETE",
        classificationMode=2,
    )
    return tag(
        "pipe",
        tag("rasterrenderer", tag("rastershader", ramp), type="singlebandpseudocolor", band=band, opacity=1),
    )


def slip_raster() -> str:
    return _stepped(1, "holds", [*_SLIPS, (float("inf"), INK, "unstable at rest")])


def slips(geometry_type: str) -> str:
    kind = "fill" if "Polygon" in geometry_type else "line" if "Line" in geometry_type else "marker"

    def paint(colour: str) -> list[str]:
        layer = {"fill": "SimpleFill", "line": "SimpleLine", "marker": "SimpleMarker"}[kind]
        return [
            symbol_layer(
                layer,
                color=rgba(colour, 210),
                line_color=rgba(colour if kind == "line" else INK),
                line_width=0.8 if kind == "line" else 0.15,
            )
        ]

    lows = [0, *(high for high, _, _ in _SLIPS)]
    classes = [("\"status\" = 'unstable'", "unstable at rest", paint(INK))]
    classes += [
        (f'"disp_cm" > {low} AND "disp_cm" <= {high}', label, paint(colour))
        for low, (high, colour, label) in zip(lows, _SLIPS)
    ][::-1]
    classes += [
        ('"disp_cm" = 0', "holds", paint(HAZARD_CLASSES[1][1])),
        ("\"status\" = 'no_ky'", "no ky", paint("#ffffff")),
    ]
    return rules(kind, classes, [('coalesce("disp_cm", 1e30)', True)])
