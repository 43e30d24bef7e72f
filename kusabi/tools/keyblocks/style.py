"""How traces look in QGIS."""

from __future__ import annotations

from ...basics.hazard_classes import INK
from ...writing.qml import rgba, rules, symbol_layer


def traces() -> str:
    """Thin dark lines."""
    line = symbol_layer("SimpleLine", line_color=rgba(INK, 200), line_width=0.2)
    return rules("line", [("", "trace", [line])])


def fits() -> str:
    """By how well each plane is fixed."""

    def line(colour: str, style: str) -> list[str]:
        return [symbol_layer("SimpleLine", line_color=rgba(colour), line_width=0.45, line_style=style)]

    classes = [
        ('"dip" IS NOT NULL AND "error" <= 5', "fixed within 5 degrees", line("#08457e", "solid")),
        ('"dip" IS NOT NULL AND "error" > 5', "fixed less well", line("#4ba3dc", "solid")),
        ('"dip" IS NULL', "flagged: no attitude", line("#8a8a8a", "dash")),
    ]
    return rules("line", classes)
