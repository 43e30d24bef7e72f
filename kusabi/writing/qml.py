"""The pieces of QGIS's style format, as text, so that results are styled without QGIS too."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from html import escape


def tag(element: str, *children: str, **attributes: object) -> str:
    """An XML element."""
    pairs = "".join(f' {key}="{escape(str(value))}"' for key, value in attributes.items())
    return f"<{element}{pairs}>{''.join(children)}</{element}>"


def rgba(colour: str, alpha: int = 255) -> str:
    """``#rrggbb`` as QGIS writes a colour."""
    return ",".join(str(value) for value in (*bytes.fromhex(colour[1:]), alpha))


def _options(values: Mapping[str, object], *children: str, **attributes: str) -> str:
    own = (tag("Option", name=name, type="QString", value=value) for name, value in values.items())
    return tag("Option", *own, *children, type="Map", **attributes)


def _varying(element: str, expressions: Mapping[str, str]) -> str:
    each = (
        _options({"active": "true", "expression": text, "type": 3}, name=key)
        for key, text in expressions.items()
    )
    return tag(element, _options({"name": "", "type": "collection"}, _options({}, *each, name="properties")))


def labels(expression: str, offset: str, over_shapes: bool = False) -> str:
    """Small labels on points, moved by an expression that gives "x,y" in millimetres.

    QGIS drops a label that lies on another shape of its layer, unless ``over_shapes``.
    """
    halo = tag("text-buffer", bufferDraw=1, bufferSize=0.5, bufferColor="255,255,255,255")
    font = {"fontSize": 7, "textColor": "38,38,43,255", "textOpacity": 1}
    text = tag("text-style", halo, fieldName=expression, isExpression=1, **font)
    place = tag("placement", placement=1, quadOffset=4, offsetUnits="MM")
    rendering, moved = (
        tag("rendering", drawLabels=1, obstacle=int(not over_shapes)),
        _varying("dd_properties", {"OffsetXY": offset}),
    )
    settings = tag("settings", text, place, rendering, moved)
    return tag("labeling", settings, type="simple")


def symbol_layer(
    kind: str, *children: str, varying: Mapping[str, str] | None = None, **options: object
) -> str:
    """One layer of a symbol. ``varying`` gives properties that follow an expression."""
    parts = [_options(options), *children]
    if varying:
        parts.append(_varying("data_defined_properties", varying))
    return tag("layer", *parts, **{"class": kind, "enabled": 1, "locked": 0})


def symbol(kind: str, name: object, *layers: str) -> str:
    """A fill, line or marker symbol."""
    return tag("symbol", *layers, type=kind, name=name, alpha=1, clip_to_extent=1)


def rules(
    kind: str, classes: Iterable[tuple[str, str, Iterable[str]]], order: Iterable[tuple[str, bool]] = ()
) -> str:
    """A renderer of (filter, label, symbol layers), drawn by (expression, ascending) keys."""
    classes = list(classes)
    each = (
        tag("rule", key=f"rule{i}", filter=test, label=label, symbol=i)
        for i, (test, label, _) in enumerate(classes)
    )
    symbols = (symbol(kind, i, *layers) for i, (_, _, layers) in enumerate(classes))
    keys = [tag("orderByClause", escape(key), asc=int(ascending), nullsFirst=0) for key, ascending in order]
    children = tag("rules", *each, key="root"), tag("symbols", *symbols), tag("orderby", *keys)
    return tag("renderer-v2", *children, type="RuleRenderer", enableorderby=int(bool(keys)), symbollevels=0)


def document(*parts: str) -> str:
    """A whole .qml file."""
    labelled = int(any("<labeling" in part for part in parts))
    categories = "Symbology|Symbology3D|Fields|Labeling"
    root = tag("qgis", *parts, version="3.22.0", labelsEnabled=labelled, styleCategories=categories)
    return f"<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n{root}\n"
