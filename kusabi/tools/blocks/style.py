"""How blocks, failures and cut-off rock look in QGIS."""

from __future__ import annotations

from ...basics.hazard_classes import HAZARD_CLASSES, INK
from ...writing.hazard_styles import in_3d
from ...writing.qml import labels, rgba, rules, symbol_layer
from ...writing.symbols import WORST_ON_TOP, by_hazard, dotted

_LARGEST_FIRST = [*WORST_ON_TOP, ("volume", False)]
_LABELLED = 20  # ranks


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


def failures() -> str:
    """By class, with the first ranks numbered."""
    numbers = labels(f'if("failure" <= {_LABELLED}, "failure", NULL)', "'0,0'")
    return (
        rules("fill", by_hazard(lambda _, colour: _fill(colour, 215, 0.3), least=2), _LARGEST_FIRST) + numbers
    )


def cut_off() -> str:
    """Dotted, as in the zones, since it is neither found to fail nor found to hold."""
    edge = symbol_layer(
        "SimpleFill", style="no", outline_color=rgba(INK), outline_width=0.3, outline_style="dash"
    )
    classes = by_hazard(lambda _, colour: [*dotted(colour), edge], least=2)
    return rules(
        "fill", [*classes, ('"hazard" < 2', "would hold, as far as the data go", [edge])], _LARGEST_FIRST
    )
