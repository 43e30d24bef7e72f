"""What was measured: slopes, joints and traces."""

from __future__ import annotations

from ...basics.hazard_classes import INK, SET_COLOURS
from ...writing.qml import labels, rgba, rules, symbol_layer

_SLOPES = [
    (0, 15, "#f7f7f2"),
    (15, 30, "#d9d9e8"),
    (30, 45, "#b0acd3"),
    (45, 60, "#7f74b5"),
    (60, 90, "#46247f"),
]


def slope() -> str:
    classes = [
        (
            f'"dip" >= {low} AND "dip" {"<" if high < 90 else "<="} {high}',
            f"{low} to {high} degrees",
            [symbol_layer("SimpleFill", color=rgba(colour), outline_color=rgba(colour), outline_width=0)],
        )
        for low, high, colour in _SLOPES
    ]
    return rules("fill", classes)


def traces() -> str:
    return rules(
        "line", [("", "trace", [symbol_layer("SimpleLine", line_color=rgba(INK, 200), line_width=0.2)])]
    )


def fits() -> str:
    def line(colour: str, style: str) -> list[str]:
        return [symbol_layer("SimpleLine", line_color=rgba(colour), line_width=0.45, line_style=style)]

    classes = [
        ('"dip" IS NOT NULL AND "error" <= 5', "fixed within 5 degrees", line("#08457e", "solid")),
        ('"dip" IS NOT NULL AND "error" > 5', "fixed less well", line("#4ba3dc", "solid")),
        ('"dip" IS NULL', "flagged: no attitude", line("#8a8a8a", "dash")),
    ]
    return rules("line", classes)


def _dip_symbol(colour: str, *strokes: tuple[float, str, float]) -> list[str]:
    """Strokes of a length, an angle and an offset, on a white halo."""
    return [
        symbol_layer(
            "SimpleMarker",
            varying={"angle": angle},
            name="line",
            size=size,
            offset=f"0,{offset}",
            color=ink,
            outline_color=ink,
            outline_width=width,
        )
        for ink, width in (("255,255,255,200", 0.8), (rgba(colour), 0.35))
        for size, angle, offset in strokes
    ]


_STRIKE, _TICK = (5, '"dip_dir" + 90', 0), (1.6, '"dip_dir"', -0.8)
_DIP_LABELS = labels(
    'round("dip")', """(3.8 * sin(radians("dip_dir"))) || ',' || (-3.8 * cos(radians("dip_dir")))"""
)


def joints() -> str:
    classes = [
        ('"dip" > 0 AND "dip" < 90', "inclined", _dip_symbol(INK, _STRIKE, _TICK)),
        ('"dip" = 90', "vertical", _dip_symbol(INK, _STRIKE, (2.4, '"dip_dir"', 0))),
        ('"dip" = 0', "level", _dip_symbol(INK, (3.5, "0", 0), (3.5, "90", 0))),
    ]
    return rules("marker", classes) + _DIP_LABELS


def sets() -> str:
    named = [(f'"set" = {i}', f"set {i}", colour) for i, colour in enumerate(SET_COLOURS[:-1], 1)]
    named += [
        (f'"set" >= {len(SET_COLOURS)}', "further sets", SET_COLOURS[-1]),
        ('"set" = 0', "random", "#8a8a8a"),
    ]
    return (
        rules("marker", [(test, label, _dip_symbol(colour, _STRIKE, _TICK)) for test, label, colour in named])
        + _DIP_LABELS
    )
