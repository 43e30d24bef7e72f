"""Shallow failures in hollows."""

from __future__ import annotations

from dataclasses import replace

from ...basics.forms import Field, Form
from ...running import shared_parameters as p
from ...running.parameters import (
    Inputs,
    Kind,
    Parameter,
    Pick,
    Source,
    column,
    data,
    flag,
    number,
    optional,
    optional_layer,
)
from ...running.tool import Output, Tool, optional_figure
from . import style

_SHAPE = (
    Field("id", str, "Hollow", "Its id, or its number."),
    Field("alpha", float, "Slope of the axis", "Over its lowest 25 m.", "degrees"),
    Field("theta", float, "Side angle", "Of the V, square to the axis.", "degrees"),
    Field("length", float, "Slope length", "Along the ground, from the foot to the divide.", "m"),
    Field("half_width", float, "Half width", "The catchment's area over twice its length in plan.", "m"),
)
AXES = Output(
    "OUTPUT",
    Form.LINES_3D,
    "Hollows",
    "Each axis, from its foot up.",
    (
        *_SHAPE,
        Field(
            "quality",
            float,
            "Quality of the fit",
            "How much of the cross sections' shape a V explains, from 0 to 1.",
        ),
    ),
    style.hollows,
)


class HollowsInputs(Inputs):
    dem = p.DEM
    axes = optional_layer(
        "AXES",
        "Your own axes",
        "Lines from each foot to its divide, or the other way. No others are then sought.",
    )
    min_theta = number(
        "MIN_THETA",
        "Least side angle",
        "Flatter ground is a plane, where a failure has no set width.",
        2.0,
        "degrees",
        (0.5, 45),
    )
    min_slope = number(
        "MIN_SLOPE", "Least slope", "A hollow ends where its axis becomes gentler.", 15.0, "degrees", (5, 60)
    )
    min_length = number(
        "MIN_LENGTH", "Least length", "Of the concave part, in plan.", 20.0, "m", (5, 1000), advanced=True
    )
    max_length = number(
        "MAX_LENGTH",
        "Greatest length",
        "Of the concave part, in plan. Further down, a hollow is taken to be a channel.",
        250.0,
        "m",
        (20, 2000),
        advanced=True,
    )
    min_quality = number(
        "MIN_QUALITY",
        "Least quality",
        "Leave out hollows that are less like a V.",
        0.5,
        "",
        (0, 1),
        advanced=True,
    )
    smoothing = number(
        "SMOOTHING", "Smoothing", "Bumps smaller than this are ignored.", 5.0, "m", (0.5, 100), advanced=True
    )
    half_section = number(
        "HALF_SECTION",
        "Half length of the cross sections",
        "Over which the V is fitted.",
        12.0,
        "m",
        (2, 100),
        advanced=True,
    )
    dem_options = p.DemOptions()
    table = p.options_for("AXES", "axis", attitudes=False)


HOLLOWS = Tool(
    "hollows",
    "Find hollows",
    "Soil",
    "Finds the V-shaped hollows of a DEM and measures them, or measures the axes that you have drawn. Cells of "
    "1 to 2 m are best, and 5 m is the most. The paper has no such procedure: this one is ours.",
    HollowsInputs,
    (AXES,),
    positional=1,
    limits="It needs cells of 5 m or less, and takes the rock to be parallel to the ground.",
    keywords="hollow,zero-order basin,valley,curvature,landslide",
    example="""
    >>> kusabi.hollows(dem).columns[:4].tolist()
    ['id', 'alpha', 'theta', 'length']
    """,
)

_ORDER = "A column of the hollows comes first, then a raster, then the soil zones, then this."
SOIL_DEPTH = number("SOIL_DEPTH", "Soil depth", f"Square to the slope. {_ORDER}", 1.0, "m", (0.05, 20))
SOIL = (
    replace(SOIL_DEPTH, or_else="SOIL_DEPTH_RASTER"),
    replace(p.COHESION, help=f"Of the soil, with its roots. {_ORDER}", or_else="COHESION_RASTER"),
    replace(p.FRICTION, help=f"Of the soil. {_ORDER}", or_else="FRICTION_RASTER"),
    replace(
        p.UNIT_WEIGHT,
        label="Unit weight of soil",
        help=f"Saturated. {_ORDER}",
        default=18.8,
        or_else="UNIT_WEIGHT_RASTER",
    ),
)


def _as_raster(soil: Parameter[float]) -> Parameter[Source | None]:
    help = f"In {soil.unit}. It is read at each hollow's foot."
    return optional(data(soil.or_else, Kind.RASTER, f"{soil.label} as a raster", help, advanced=True))


def _as_column(soil: Parameter[float]) -> Parameter[Pick]:
    help = "The zones' column, or with no zones the hollows', if it is not found by its name."
    return column(f"{soil.name}_FIELD", soil.label, "SOIL_ZONES", help)


HALF_WIDTH = number(
    "HALF_WIDTH", "Half width", "Of hollows that have no half_width.", 50.0, "m", (0.1, 10000), advanced=True
)
_SPAN = "Over toe lengths from TOE_MIN to TOE_MAX."

FAILURES = Output(
    "OUTPUT",
    Form.POLYGONS,
    "Shallow failures",
    "The outline of each hollow's first failure, or of the body that comes nearest. A table gives a table.",
    (
        *_SHAPE,
        Field(
            "status", str, "Status", "fails, unstable_dry, or no_failure within the paper's range of water."
        ),
        Field("water_m", float, "Critical water depth", "At the foot of the axis.", "m"),
        Field("fail_len", float, "Length of the failure", "Along the slope.", "m"),
        Field(
            "fail_wid",
            float,
            "Width of the failure",
            "Empty where it is unstable dry: nothing then bounds it.",
            "m",
        ),
        Field("volume", float, "Volume", "Of the failure.", "m3"),
        Field(
            "rain_mm",
            float,
            "Rainfall to failure",
            "At RAIN_RATE, once the soil is wet. Empty if such rain never fails it.",
            "mm",
        ),
        Field("hours", float, "Time to failure", "At RAIN_RATE.", "h"),
        Field("least_rate", float, "Least rain that fails it", "However long it lasts.", "mm/h"),
        Field("fs", float, "Factor of safety", "Of the body shown, under that water."),
        *(
            Field(f"{name}_{end}", float, f"{word} {label}", _SPAN, unit)
            for name, label, unit in (
                ("len", "length", "m"),
                ("wid", "width", "m"),
                ("rain", "rainfall", "mm"),
            )
            for end, word in (("min", "Least"), ("max", "Greatest"))
        ),
        Field("c_min", float, "Cohesion to stand dry", "Below this it is unstable dry.", "kPa"),
        Field("c_max", float, "Cohesion to stand any water", "Above this nothing fails.", "kPa"),
        *(
            Field(name, float, each.label, "As it was used.", each.unit)
            for name, each in zip(("soil_depth", "cohesion", "friction", "gamma"), SOIL)
        ),
        Field(
            "flags",
            str,
            "Flags",
            "alpha, theta, length or depth where that is outside the paper's range; wide if the failure is wider "
            "than the hollow; toe if the status changes with the toe length; rain if RAIN_RATE is too light.",
        ),
    ),
    style.failures,
    or_table=True,
)
CURVE = Output(
    "CURVE",
    Form.TABLE,
    "Intensity and duration",
    "For each hollow that fails, how long steady rain of each intensity takes.",
    (
        _SHAPE[0],
        Field("rate", float, "Intensity", "Of the rain.", "mm/h"),
        Field("hours", float, "Duration", "To failure.", "h"),
        Field("rain_mm", float, "Rainfall", "In all.", "mm"),
    ),
    optional=True,
)


class ShallowInputs(Inputs):
    hollows = data(
        "HOLLOWS",
        Kind.LAYER,
        "Hollows",
        "A result of the tool hollows, or a table with alpha, theta and length.",
    )
    soil_depth, cohesion, friction, unit_weight = SOIL
    toe_length = number(
        "TOE_LENGTH",
        "Toe length",
        "Over which the soil tapers to nothing. 6 m best matches the paper's results.",
        6.0,
        "m",
        (0.5, 50),
    )
    rain_rate = number("RAIN_RATE", "Intensity of the rain", "It is steady.", 50.0, "mm/h", (0.1, 1000))
    soil_zones = optional_layer(
        "SOIL_ZONES",
        "Soil zones",
        "Polygons with any of soil_depth, cohesion, friction (or phi) and unit_weight (or gamma).",
    )
    soil_depth_raster, cohesion_raster, friction_raster, unit_weight_raster = map(_as_raster, SOIL)
    soil_depth_field, cohesion_field, friction_field, unit_weight_field = map(_as_column, SOIL)
    vertical_depth = flag(
        "VERTICAL_DEPTH",
        "Depths are vertical",
        "As from a borehole. They are multiplied by cos(alpha).",
        False,
        advanced=True,
    )
    toe_min = number(
        "TOE_MIN", "Least toe length", "For the range of results.", 4.0, "m", (0.5, 50), advanced=True
    )
    toe_max = number(
        "TOE_MAX", "Greatest toe length", "For the range of results.", 10.0, "m", (0.5, 50), advanced=True
    )
    half_width = HALF_WIDTH
    porosity = number("POROSITY", "Porosity", "Of the soil.", 0.6, "", (0.01, 1), advanced=True)
    wave_speed = number(
        "WAVE_SPEED",
        "Speed of the subsurface flow",
        "Towards the axis and down it.",
        0.1,
        "cm/s",
        (0.0001, 100),
        advanced=True,
    )
    table = p.options_for("HOLLOWS", attitudes=False)


SHALLOW = Tool(
    "shallow",
    "Shallow failures",
    "Soil",
    "Gives the length, width and volume of the first soil failure in each hollow, and the rain that brings it. The "
    "moments are the paper's. The circle's geometry, the water table, the runoff and the toe length are not stated "
    "there, and are reconstructed. The toe length controls the failure's length, so a range is reported too.",
    ShallowInputs,
    (
        FAILURES,
        CURVE,
        optional_figure(
            "CURVE_PLOT", "Plot of intensity and duration", "A curve for each hollow that fails."
        ),
        optional_figure("DRAWING", "Drawing of the critical circle", "For the hollows that need least rain."),
    ),
    "After Kobatake, Hayashi and Ezaki (1985/86).",
    positional=1,
    limits="Only the first failure of a hollow is found. Plane slopes are not analysed, and the rain that "
    "first wets the soil is extra.",
    keywords="landslide,soil,rainfall,hollow,intensity,duration",
    example="""
    >>> import pandas
    >>> hollow = pandas.DataFrame({"alpha": [35], "theta": [8], "length": [100]})
    >>> kusabi.shallow(hollow, cohesion=2).status.tolist()
    ['fails']
    """,
)
