"""How zones look in QGIS."""

from __future__ import annotations

from ...basics.hazard_classes import HAZARD_CLASSES
from ...writing.qml import rgba, rules, symbol_layer
from ...writing.symbols import by_hazard, dotted, hatched, zone_alpha

_FAILING = {value: each for value, each in HAZARD_CLASSES.items() if value > 1}


def _flat(colour: str, alpha: int) -> list[str]:
    return [symbol_layer("SimpleFill", color=rgba(colour, alpha), outline_style="no")]


def plain_zones() -> str:
    """By class alone, for zones that the block model had no part in."""
    return rules("fill", by_hazard(lambda value, colour: _flat(colour, zone_alpha(value)), least=0))


def zones() -> str:
    """Solid in the class of a bounded mass, and hatched in any worse class that needs longer joints."""
    solid = [
        (f'"bounded" = {value}', f"bounded by mapped joints, {value}: {label}", _flat(colour, 235))
        for value, (label, colour) in _FAILING.items()
    ]
    longer = [
        (
            f'"hazard" = {value} AND "bounded" >= 0 AND "bounded" < {value}',
            f"only if joints run on, {value}: {label}",
            hatched(colour),
        )
        for value, (label, colour) in _FAILING.items()
    ]
    unknown = [
        (
            f'"hazard" = {value} AND "bounded" < 0',
            f"not assessed by the block model, {value}: {label}",
            dotted(colour),
        )
        for value, (label, colour) in _FAILING.items()
    ]
    return rules(
        "fill", [*solid, *longer, *unknown, *by_hazard(lambda _, colour: _flat(colour, 70), least=0)[-2:]]
    )
