"""How hollows and their failures look in QGIS."""

from __future__ import annotations

from ...basics.hazard_classes import HAZARD_CLASSES, INK
from ...writing.qml import rgba, rules, symbol, symbol_layer
from ...writing.symbols import SHARES, thick_line


def hollows() -> str:
    """Each axis, with a dot at its foot."""
    foot = symbol_layer("SimpleMarker", name="circle", size=1.4, color=rgba("#08457e"), outline_style="no")
    line = [*thick_line("#ffffff", 0.7), *thick_line("#08457e", 0.35)]
    line.append(symbol_layer("MarkerLine", symbol("marker", "@0@2", foot), placement="firstvertex"))
    return rules("line", [("", "axis, with its foot", line)])


def failures() -> str:
    """By the rain that brings each."""

    def fill(colour: str) -> list[str]:
        # A failure is a few metres across, so its edge carries the colour at small scales.
        return [
            symbol_layer("SimpleFill", color=rgba(colour, 200), outline_color=rgba(colour), outline_width=0.7)
        ]

    limits, colours = (0, 150, 300, 500, 1e9), [colour for _, colour in reversed(SHARES[1:])]
    classes = [("\"status\" = 'unstable_dry'", "unstable when dry", fill(INK))]
    for low, high, colour in zip(limits, limits[1:], colours):
        label = f"{low} to {high} mm" if high < 1e9 else f"over {low} mm"
        classes.append((f'"rain_mm" > {low} AND "rain_mm" <= {high}', label, fill(colour)))
    classes.append(('"status" = \'fails\' AND "rain_mm" IS NULL', "needs heavier rain", fill(SHARES[0][1])))
    classes.append(("\"status\" = 'no_failure'", "no failure in range", fill(HAZARD_CLASSES[1][1])))
    return rules("fill", classes)
