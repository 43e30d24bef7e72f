"""How zones look in QGIS."""

from __future__ import annotations

from ...writing.qml import rgba, rules, symbol_layer
from ...writing.symbols import by_hazard, zone_alpha


def zones() -> str:
    def fill(value: int, colour: str) -> list[str]:
        return [symbol_layer("SimpleFill", color=rgba(colour, zone_alpha(value)), outline_style="no")]

    return rules("fill", by_hazard(fill, least=0))
