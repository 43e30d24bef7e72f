"""How each kind of result looks in QGIS."""

from __future__ import annotations

from collections.abc import Callable

from ..catalog.hazard_classes import HAZARD_CLASSES, MODE_COLOURS, SAFETY_CLASSES, SET_COLOURS
from ..catalog.schema import Output
from ..products import Layer, Product, Raster
from .qml import document, labels, rgba, rules, symbol, symbol_layer, tag

_INK = "#26262b"
_WORST_ON_TOP = [("hazard", True)]
_SLOPES = [
    (0, 15, "#f7f7f2"),
    (15, 30, "#d9d9e8"),
    (30, 45, "#b0acd3"),
    (45, 60, "#7f74b5"),
    (60, 90, "#46247f"),
]
_SHARES = [(0.02, "#fdf0c2"), (0.05, "#fdcb6e"), (0.1, "#f78f3b"), (0.2, "#d6452b"), (1, "#74092f")]
_SLIPS = [
    (1, "#fdf0c2", "up to 1 cm"),
    (5, "#fdcb6e", "1 to 5 cm"),
    (15, "#f78f3b", "5 to 15 cm"),
    (50, "#d6452b", "15 to 50 cm"),
    (1e30, "#74092f", "over 50 cm"),
]


def style_of(output: Output, product: Product | None) -> str:
    """The QML of an output: its symbols and its fields' aliases."""
    is_table = isinstance(product, Layer) and product.shapes is None
    aliases = (
        tag("alias", field=field.name, name=field.alias, index=i) for i, field in enumerate(output.fields)
    )
    if isinstance(product, Raster) and product.names:
        return document(_slip_raster() if product.names[0] == "disp_cm" else _shares(product))
    if isinstance(product, Layer) and output.or_raster and product.shapes is not None:
        return document(_slips(product.geometry_type), tag("aliases", *aliases))
    return document(STYLES[output.style]() if output.style and not is_table else "", tag("aliases", *aliases))


def _by_hazard(layers: Callable[[int, str], list[str]], least: int = 1) -> list[tuple[str, str, list[str]]]:
    return [
        (f'"hazard" = {value}', f"{value}: {label}", layers(value, colour))
        for value, (label, colour) in HAZARD_CLASSES.items()
        if value >= least
    ]


def _blocks() -> str:
    def fill(colour: str, style: str, varying: dict[str, str] | None = None) -> list[str]:
        edge = {"outline_color": rgba(_INK), "outline_width": 0.18, "outline_style": style}
        return [symbol_layer("SimpleFill", color=colour, varying=varying, **edge)]

    dashed_if_cut = {"outlineStyle": "if(\"closed\" = 0, 'dash', 'solid')"}
    classes = _by_hazard(lambda _, colour: fill(rgba(colour, 190), "solid", dashed_if_cut))
    # This rule is there for the legend: the classes above draw the dashes.
    classes.append(("FALSE", "dashed: cut off, may be larger", fill("0,0,0,0", "dash")))
    return rules("fill", classes, [*_WORST_ON_TOP, ("volume", False)])


def _wedges() -> str:
    def line(value: int, colour: str) -> list[str]:
        toe = symbol_layer(
            "SimpleMarker",
            name="circle",
            size=1.7,
            color=rgba(colour),
            outline_color="255,255,255,255",
            outline_width=0.2,
        )
        return [
            symbol_layer("SimpleLine", line_color="255,255,255,200", line_width=0.6),
            symbol_layer("SimpleLine", line_color=rgba(colour), line_width=0.3),
            symbol_layer("MarkerLine", symbol("marker", f"@{4 - value}@2", toe), placement="lastvertex"),
        ]

    return rules("line", _by_hazard(line), _WORST_ON_TOP)


def _zone_alpha(value: int) -> int:
    return 170 if value else 70


def _zones() -> str:
    def fill(value: int, colour: str) -> list[str]:
        return [symbol_layer("SimpleFill", color=rgba(colour, _zone_alpha(value)), outline_style="no")]

    return rules("fill", _by_hazard(fill, least=0))


def _hazard(prefix: str = "", nothing: str = HAZARD_CLASSES[0][0]) -> str:
    entries = (
        tag(
            "paletteEntry",
            value=value,
            color=colour,
            alpha=_zone_alpha(value),
            label=f"{value}: {prefix + label if value else nothing}",
        )
        for value, (label, colour) in HAZARD_CLASSES.items()
    )
    return tag(
        "pipe", tag("rasterrenderer", tag("colorPalette", *entries), type="paletted", band=1, opacity=1)
    )


def _slope() -> str:
    classes = [
        (
            f'"dip" >= {low} AND "dip" {"<" if high < 90 else "<="} {high}',
            f"{low} to {high} degrees",
            [symbol_layer("SimpleFill", color=rgba(colour), outline_color=rgba(colour), outline_width=0)],
        )
        for low, high, colour in _SLOPES
    ]
    return rules("fill", classes)


def _traces() -> str:
    return rules(
        "line", [("", "trace", [symbol_layer("SimpleLine", line_color=rgba(_INK, 200), line_width=0.2)])]
    )


def _fits() -> str:
    def line(colour: str, style: str) -> list[str]:
        return [symbol_layer("SimpleLine", line_color=rgba(colour), line_width=0.45, line_style=style)]

    classes = [
        ('"dip" IS NOT NULL AND "error" <= 5', "fixed within 5 degrees", line("#08457e", "solid")),
        ('"dip" IS NOT NULL AND "error" > 5', "fixed less well", line("#4ba3dc", "solid")),
        ('"dip" IS NULL', "flagged: no attitude", line("#8a8a8a", "dash")),
    ]
    return rules("line", classes)


def _solids() -> str:
    def solid(colour: str) -> str:
        data = tag(
            "data",
            **{
                "alt-clamping": "absolute",
                "alt-binding": "vertex",
                "culling-mode": "no-culling",
                "rendered-facade": 3,
            },
        )
        material = tag(
            "material",
            ambient=",".join(str(part // 2) for part in bytes.fromhex(colour[1:])),
            diffuse=rgba(colour),
            specular="0,0,0,255",
            shininess=0,
            opacity=1,
        )
        return tag("symbol", data, material, type="polygon", material_type="phong")

    each = (
        tag("rule", solid(colour), key=f"solid{value}", filter=f'"hazard" = {value}', description=label)
        for value, (label, colour) in HAZARD_CLASSES.items()
        if value
    )
    return _blocks() + tag("renderer-3d", tag("rules", *each, key="root"), type="rulebased")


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


def _joints() -> str:
    classes = [
        ('"dip" > 0 AND "dip" < 90', "inclined", _dip_symbol(_INK, _STRIKE, _TICK)),
        ('"dip" = 90', "vertical", _dip_symbol(_INK, _STRIKE, (2.4, '"dip_dir"', 0))),
        ('"dip" = 0', "level", _dip_symbol(_INK, (3.5, "0", 0), (3.5, "90", 0))),
    ]
    return rules("marker", classes) + _DIP_LABELS


def _sets() -> str:
    named = [(f'"set" = {i}', f"set {i}", colour) for i, colour in enumerate(SET_COLOURS[:-1], 1)]
    named += [
        (f'"set" >= {len(SET_COLOURS)}', "further sets", SET_COLOURS[-1]),
        ('"set" = 0', "random", "#8a8a8a"),
    ]
    return (
        rules("marker", [(test, label, _dip_symbol(colour, _STRIKE, _TICK)) for test, label, colour in named])
        + _DIP_LABELS
    )


def _shares(raster: Raster) -> str:
    """One band, named in the legend."""
    band = raster.shown
    lows = [0, *(high for high, _ in _SHARES)]
    name = raster.names[band]
    classes = [
        (high, colour, f"{name}: {100 * low:g} to {100 * high:g} %")
        for low, (high, colour) in zip(lows, _SHARES)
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


def _slip_raster() -> str:
    return _stepped(1, "holds", [*_SLIPS, (float("inf"), _INK, "unstable at rest")])


def _slips(geometry_type: str) -> str:
    kind = "fill" if "Polygon" in geometry_type else "line" if "Line" in geometry_type else "marker"

    def paint(colour: str) -> list[str]:
        layer = {"fill": "SimpleFill", "line": "SimpleLine", "marker": "SimpleMarker"}[kind]
        return [
            symbol_layer(
                layer,
                color=rgba(colour, 210),
                line_color=rgba(colour if kind == "line" else _INK),
                line_width=0.8 if kind == "line" else 0.15,
            )
        ]

    lows = [0, *(high for high, _, _ in _SLIPS)]
    classes = [("\"status\" = 'unstable'", "unstable at rest", paint(_INK))]
    classes += [
        (f'"disp_cm" > {low} AND "disp_cm" <= {high}', label, paint(colour))
        for low, (high, colour, label) in zip(lows, _SLIPS)
    ][::-1]
    classes += [
        ('"disp_cm" = 0', "holds", paint(HAZARD_CLASSES[1][1])),
        ("\"status\" = 'no_ky'", "no ky", paint("#ffffff")),
    ]
    return rules(kind, classes, [('coalesce("disp_cm", 1e30)', True)])


def _thick_line(colour: str, width: float) -> list[str]:
    return [symbol_layer("SimpleLine", line_color=rgba(colour), line_width=width, capstyle="flat")]


def _columns() -> str:
    return rules(
        "line",
        [(f"\"mode\" = '{mode}'", mode, _thick_line(colour, 2.4)) for mode, colour in MODE_COLOURS.items()],
    )


def _sections() -> str:
    return rules(
        "line", _by_hazard(lambda _, colour: [*_thick_line(_INK, 1.1), *_thick_line(colour, 0.8)], least=0)
    )


def _hollows() -> str:
    foot = symbol_layer("SimpleMarker", name="circle", size=1.4, color=rgba("#08457e"), outline_style="no")
    line = [*_thick_line("#ffffff", 0.7), *_thick_line("#08457e", 0.35)]
    return rules(
        "line",
        [
            (
                "",
                "axis, with its foot",
                [*line, symbol_layer("MarkerLine", symbol("marker", "@0@2", foot), placement="firstvertex")],
            )
        ],
    )


def _failures() -> str:
    def fill(colour: str) -> list[str]:
        # A failure is a few metres across, so its edge carries the colour at small scales.
        return [
            symbol_layer("SimpleFill", color=rgba(colour, 200), outline_color=rgba(colour), outline_width=0.7)
        ]

    limits, colours = (0, 150, 300, 500, 1e9), [colour for _, colour in reversed(_SHARES[1:])]
    classes = [("\"status\" = 'unstable_dry'", "unstable when dry", fill(_INK))]
    classes += [
        (
            f'"rain_mm" > {low} AND "rain_mm" <= {high}',
            f"{low} to {high} mm" if high < 1e9 else f"over {low} mm",
            fill(colour),
        )
        for low, high, colour in zip(limits, limits[1:], colours)
    ]
    classes.append(('"status" = \'fails\' AND "rain_mm" IS NULL', "needs heavier rain", fill(_SHARES[0][1])))
    classes.append(("\"status\" = 'no_failure'", "no failure in range", fill(HAZARD_CLASSES[1][1])))
    return rules("fill", classes)


def _nodes() -> str:
    lows = [0, *(high for high, _, _ in SAFETY_CLASSES)]
    classes = [
        (
            f'"fs" >= {low} AND "fs" < {high}',
            f"local factor {label}",
            [
                symbol_layer(
                    "SimpleMarker", name="circle", size=1.1, color=rgba(colour), outline_color=rgba(_INK, 50)
                )
            ],
        )
        for low, (high, colour, label) in zip(lows, SAFETY_CLASSES)
    ]
    return rules("marker", classes, [("fs", False)])


_OVERSTRESS = {
    "shear": ("overstressed in shear", "#8c0d32"),
    "cracking": ("overstressed in tension", "#0072b2"),
}


def _stress_zones() -> str:
    def fill(colour: str, alpha: int, style: str = "solid") -> list[str]:
        return [
            symbol_layer("SimpleFill", color=rgba(colour, alpha), style=style, outline_color=rgba(colour))
        ]

    classes = [
        (f"\"kind\" = '{kind}'", label, fill(colour, 130)) for kind, (label, colour) in _OVERSTRESS.items()
    ]
    classes.append(("\"kind\" = 'tension'", "in tension", fill("#0072b2", 255, "b_diagonal")))
    return rules("fill", [*classes, ("\"kind\" = 'rock'", "rock", fill(_INK, 0))])


def _stretches() -> str:
    widths = {"shear": 1.8, "cracking": 0.9}
    classes = [
        (f"\"kind\" = '{kind}'", label, _thick_line(colour, widths[kind]))
        for kind, (label, colour) in _OVERSTRESS.items()
    ]
    return rules("line", classes, [("kind", False)])


def _mesh() -> str:
    """The local safety factor, which is the first dataset after the mesh's own heights."""
    items = (
        tag("item", value=high, color=colour, alpha=255, label=label)
        for high, colour, label in SAFETY_CLASSES
    )
    ramp = tag(
        "colorrampshader",
        *items,
        tag("rampLegendSettings", useContinuousLegend=0),
        colorRampType="DISCRETE",
        classificationMode=2,
    )
    scalar = tag("scalar-settings", ramp, group=1, opacity=1, **{"min-val": 0, "max-val": 1000})
    return tag("mesh-renderer-settings", tag("active-dataset-group", scalar=1, vector=-1), scalar)


STYLES: dict[str, Callable[[], str]] = {
    "blocks": _blocks,
    "wedges": _wedges,
    "zones": _zones,
    "hazard": _hazard,
    "slope": _slope,
    "joints": _joints,
    "sets": _sets,
    "hollows": _hollows,
    "failures": _failures,
    "columns": _columns,
    "sections": _sections,
    "reach": lambda: _hazard("reached by rock that ", "out of reach"),
    "traces": _traces,
    "fits": _fits,
    "solids": _solids,
    "nodes": _nodes,
    "stress_zones": _stress_zones,
    "stretches": _stretches,
    "mesh": _mesh,
}
