"""How blocks, failures and cut-off rock look in QGIS."""

from __future__ import annotations

from typing import Any

from ...basics.hazard_classes import HAZARD_CLASSES, INK
from ...writing.hazard_styles import in_3d
from ...writing.qml import labels, rgba, rules, symbol_layer
from ...writing.symbols import WORST_ON_TOP, by_hazard, dotted

_LARGEST_FIRST = [*WORST_ON_TOP, ("volume", False)]
_LABELLED = 20  # ranks
_HOLDS = "would hold, as far as the data go"


def _fill(colour: str, alpha: int, width: float) -> list[str]:
    return [
        symbol_layer("SimpleFill", color=rgba(colour, alpha), outline_color=rgba(INK), outline_width=width)
    ]


def blocks() -> str:
    """By class, with a heavy edge round the key blocks."""
    classes = by_hazard(lambda _, colour: _fill(colour, 190, 0.1))
    classes.append(('"hazard" = 0', "locked", _fill(HAZARD_CLASSES[0][1], 0, 0.1)))
    classes.append(('"key" = 1', "key block", _fill(INK, 0, 0.4)))
    return rules("fill", classes, _LARGEST_FIRST)


def solids() -> str:
    """The same, and in the 3D view."""
    return blocks() + in_3d()


def _numbers() -> str:
    return labels(f'if("failure" <= {_LABELLED}, "failure", NULL)', "'0,0'", over_shapes=True)


def _edge(colour: str, width: float, style: str = "solid") -> str:
    look: dict[str, Any] = {"outline_color": rgba(colour), "outline_width": width, "outline_style": style}
    return symbol_layer("SimpleFill", style="no", **look)


def failures() -> str:
    """By class, with the first ranks numbered."""
    classes = by_hazard(lambda _, colour: _fill(colour, 215, 0.3), least=2)
    return rules("fill", classes, _LARGEST_FIRST) + _numbers()


def failure_outlines() -> str:
    """To lie over zones, where a fill would hide a worse class that is hatched."""
    classes = by_hazard(lambda _, colour: [_edge(INK, 0.6), _edge(colour, 0.25)], least=2)
    return rules("fill", classes, _LARGEST_FIRST) + _numbers()


def cut_off() -> str:
    """Dotted, as in the zones, since it is neither found to fail nor found to hold."""
    edge = _edge(INK, 0.3, "dash")
    classes = by_hazard(lambda _, colour: [*dotted(colour), edge], least=2)
    return rules("fill", [*classes, ('"hazard" < 2', _HOLDS, [edge])], _LARGEST_FIRST)


def cut_off_outlines() -> str:
    """To lie over zones, which dot it."""
    fails, holds = [_edge(INK, 0.35, "dash")], [_edge(INK, 0.2, "dot")]
    return rules("fill", [('"hazard" >= 2', "would fail", fails), ('"hazard" < 2', _HOLDS, holds)])
