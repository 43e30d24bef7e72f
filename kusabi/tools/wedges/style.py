"""How the lines of wedges look in QGIS."""

from __future__ import annotations

from typing import Any

from ...writing.qml import rgba, rules, symbol, symbol_layer
from ...writing.symbols import WORST_ON_TOP, by_hazard


def wedges() -> str:
    """By hazard class, with a dot at the toe."""

    def line(value: int, colour: str) -> list[str]:
        rim: dict[str, Any] = {"outline_color": "255,255,255,255", "outline_width": 0.2}
        toe = symbol_layer("SimpleMarker", name="circle", size=1.7, color=rgba(colour), **rim)
        return [
            symbol_layer("SimpleLine", line_color="255,255,255,200", line_width=0.6),
            symbol_layer("SimpleLine", line_color=rgba(colour), line_width=0.3),
            symbol_layer("MarkerLine", symbol("marker", f"@{4 - value}@2", toe), placement="lastvertex"),
        ]

    return rules("line", by_hazard(line), WORST_ON_TOP)
