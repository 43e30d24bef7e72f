"""The tools for traces and key blocks."""

from __future__ import annotations

from dataclasses import replace

from ...running import shared_fields as f
from ...running import shared_parameters as p
from ...running.tool import Field, Form, Kind, Output, Parameter, Tool

_SOURCE = "After Yoshinaka, Yamabe and Fujita, and Goodman and Shi (1985)."


FACE = (
    p.number(
        "FACE_DIP", "Dip of the face", "For a plane face. It may be vertical.", None, "degrees", (0, 90)
    ),
    p.number(
        "FACE_DIP_DIR", "Dip direction of the face", "The way that it looks.", None, "degrees", (0, 360)
    ),
)
FACE_ORIGIN = tuple(
    p.number(
        f"FACE_{axis}",
        f"{label} of the face's origin",
        "Where face coordinates start on the map: the lower left corner, seen from outside.",
        0.0,
        "",
        (-1e9, 1e9),
    )
    for axis, label in zip("XYZ", ("Easting", "Northing", "Height"))
)
TRACES = Parameter(
    "TRACES",
    Kind.LAYER,
    "Traces",
    "Lines along which joints crop out. They may be curved or in several parts. The columns id, dip, "
    "dip_dir, friction, cohesion and pressure are used where they exist.",
)
SEARCH = (
    p.number(
        "SNAP",
        "Snap distance",
        "A trace that stops this far short of another still meets it.",
        0.02,
        "m",
        (0, 1e6),
    ),
    Parameter(
        "MAX_SIDES",
        Kind.INTEGER,
        "Most sides of a region",
        "The paper stops at 4. Each further side costs many times more.",
        4,
        limits=(3, 6),
    ),
    p.number("MIN_SIZE", "Least size", "Leave out regions whose mean side is shorter.", 0.0, "m", (0, 1e6)),
    p.number(
        "MAX_SIZE",
        "Greatest size",
        "Leave out regions whose mean side is longer. Empty or 0 is no limit.",
        None,
        "m",
        (0, 1e6),
    ),
)
JOINT_DISTANCE = p.number(
    "JOINT_DISTANCE",
    "Distance to a joint",
    "A trace with no attitude of its own takes that of the nearest point of JOINTS within this distance.",
    1.0,
    "m",
    (0, 1e6),
    advanced=True,
)
MAX_ERROR = p.number(
    "MAX_ERROR",
    "Greatest error of a fit",
    "A plane fitted to a trace is used only if it is fixed within this angle.",
    15.0,
    "degrees",
    (1, 45),
    advanced=True,
)
_TRACE_ID = p.column(
    "ID_FIELD", "Name", "TRACES", "The column that names each trace, if it is not called id."
)

_TRACE_FIELDS = (Field("id", str, "Joint", "The joint's id. Its separate pieces share it."), f.DIP, f.DIP_DIR)
TRACE_LINES = Output(
    "OUTPUT",
    Form.LINES_3D,
    "Traces",
    "The traces in map coordinates. Other columns of the joints come along.",
    (*_TRACE_FIELDS, Field("length", float, "Length", "On the slope.", "m")),
    "traces",
)
FACE_LINES = replace(
    TRACE_LINES,
    name="FACE_TRACES",
    form=Form.LINES,
    label="Traces on the face",
    help="For a planned cut: the same traces in face coordinates.",
    optional=True,
)
CALIBRATION = Output(
    "CALIBRATION",
    Form.TABLE,
    "Calibration",
    "The spacing of the traces along scanlines, for each trial radius.",
    (
        Field("radius", float, "Trial radius", "Given to every joint that is not a fault.", "m"),
        Field("traces", int, "Traces", "How many crop out."),
        Field("gaps", int, "Gaps", "How many spacings the scanlines measured."),
        Field("spacing", float, "Mean spacing", "Also the mean of the likeliest exponential.", "m"),
        Field("std", float, "Standard deviation", "Equal to the mean if the spacing is exponential.", "m"),
        Field("rate", float, "Rate", "Of the fitted exponential.", "1/m"),
        Field("ks", float, "Misfit", "The Kolmogorov-Smirnov distance from that exponential."),
        Field("measured", float, "Measured spacing", "The parameter SPACING.", "m"),
        Field("best", int, "Best", "1 for the radius whose spacing is nearest the measured one."),
    ),
    optional=True,
)

TRACES_TOOL = Tool(
    "traces",
    "Predict traces",
    "Key blocks",
    "Draws where located joints and faults crop out, on a DEM or on a planned cut. Given a range of "
    "radii, it also compares the predicted spacing with the one measured in adits or boreholes.",
    (
        p.JOINTS,
        replace(
            p.DEM,
            help="The ground. With a planned cut, it only gives heights to joints that have none.",
            optional=True,
        ),
        p.RADIUS,
        *FACE,
        *FACE_ORIGIN,
        p.number("FACE_WIDTH", "Width of the face", "Along its strike.", None, "m", (0, 1e6)),
        p.number("FACE_HEIGHT", "Height of the face", "Measured up its dip.", None, "m", (0, 1e6)),
        p.number(
            "RADIUS_MIN",
            "Least trial radius",
            "Give this and the greatest to calibrate.",
            None,
            "m",
            (0, 1e6),
            advanced=True,
        ),
        p.number(
            "RADIUS_MAX",
            "Greatest trial radius",
            "Give this and the least to calibrate.",
            None,
            "m",
            (0, 1e6),
            advanced=True,
        ),
        Parameter(
            "RADIUS_STEPS",
            Kind.INTEGER,
            "Trial radii",
            "How many, evenly spaced.",
            5,
            limits=(2, 100),
            advanced=True,
        ),
        p.number(
            "SPACING",
            "Measured spacing",
            "The mean spacing of all joints along a line. With no RADIUS, the trial radius that comes nearest is used.",
            None,
            "m",
            (0, 1e6),
            advanced=True,
        ),
        Parameter(
            "SCANLINES",
            Kind.INTEGER,
            "Scanlines",
            "How many run each way.",
            10,
            limits=(1, 1000),
            advanced=True,
        ),
        *p.DEM_OPTIONS,
        *p.joint_options(),
    ),
    (
        TRACE_LINES,
        FACE_LINES,
        CALIBRATION,
        Output(
            "CALIBRATION_PLOT",
            Form.FIGURE,
            "Calibration plot",
            "The spacings with their fits.",
            optional=True,
        ),
    ),
    _SOURCE,
)

FITTED_LINES = Output(
    "OUTPUT",
    Form.MULTILINES_3D,
    "Fitted traces",
    "Each trace with its plane. Its other columns come along.",
    (
        Field("id", str, "Trace", "Its id, or its row number."),
        replace(f.DIP, help="Empty where the trace is flagged."),
        replace(f.DIP_DIR, help="Empty where the trace is flagged."),
        Field("quality", float, "Quality of the fit", "1 - error / 45, and 0 at least."),
        Field(
            "error",
            float,
            "Error",
            "How far the plane can turn about the trace and still hold it.",
            "degrees",
        ),
        Field("flag", str, "Flag", "Empty for a good fit; else too_straight, follows_ground or no_heights."),
    ),
    "fits",
)

TRACEFIT = Tool(
    "tracefit",
    "Fit planes to traces",
    "Key blocks",
    "Gives each trace the attitude of the plane that it lies in, from its own heights or the DEM's. "
    "A trace that is too straight to fix a plane is flagged and gets none.",
    (
        replace(TRACES, help="Lines along which joints crop out."),
        replace(p.DEM, help="The ground. It may be left out if the lines have heights.", optional=True),
        MAX_ERROR,
        *p.DEM_OPTIONS,
        *p.FILE_OPTIONS,
        _TRACE_ID,
    ),
    (FITTED_LINES,),
)

KEY_REGIONS = Output(
    "OUTPUT",
    Form.POLYGONS,
    "Key blocks",
    "The region of each removable block, in the traces' coordinates. On the map it has heights.",
    (
        Field("id", int, "Block", "Its number, from 1."),
        Field("joints", str, "Joints", "The ids of its traces, in order round it."),
        f.CODE,
        Field("size", float, "Size", "The mean length of its sides, from corner to corner.", "m"),
        Field("size_class", str, "Size class", "<2, 2-10, 10-30, 30-50, 50-70 or >70.", "m"),
        f.VOLUME,
        Field("areas", str, "Joint areas", "Of its face on each joint, in the order of joints.", "m2"),
        replace(
            f.CLOSED,
            help="0 where the DEM's edge or missing data cuts it off, or it does not close under the ground.",
        ),
        *f.STABILITY,
        Field("dangerous", int, "Dangerous", "1 where some load case has a factor of DESIGN_FS or less."),
        Field(
            "parent",
            int,
            "Within block",
            "The id of the smallest block that holds it and slides on one of the same joints. 0 if none does.",
        ),
        Field("attitudes", str, "Attitudes from", "For each joint: field, joint or fit."),
        Field(
            "turn",
            float,
            "Turn of the planes",
            "The most that a plane had to turn to hold its trace.",
            "degrees",
        ),
        f.PLANES,
        f.FACE,
        f.HAZARD,
    ),
    "blocks",
)
SOLIDS = replace(
    KEY_REGIONS,
    name="SOLIDS",
    form=Form.SOLIDS,
    label="Key blocks in 3D",
    help="The same blocks as solids in map coordinates, for the 3D view.",
    style="solids",
    optional=True,
)
FACE_MAP = Output(
    "FACE_MAP",
    Form.FIGURE,
    "Face map",
    "The traces seen from outside, with the dangerous regions filled.",
    optional=True,
)

KEYBLOCKS = Tool(
    "keyblocks",
    "Key blocks",
    "Key blocks",
    "Finds every block that can come out of a face, from a map of its traces. Each convex region "
    "that the traces close is tried, also where other traces cross it. Give a DEM, or the attitude "
    "of a plane face with the traces in its own coordinates: x to the right, y up the dip.",
    (
        TRACES,
        replace(p.DEM, help="The ground, unless the face is a plane.", optional=True),
        *FACE,
        *SEARCH,
        *p.BLOCK_LOADS,
        p.MIN_HAZARD,
        replace(
            p.JOINTS,
            help="Points with attitudes, in the traces' kind of coordinates, for the traces that have none.",
            optional=True,
        ),
        JOINT_DISTANCE,
        MAX_ERROR,
        p.number(
            "CREST",
            "Crest of the face",
            "Where a plane face ends in level ground, which limits the water's head: a y of the face, or a "
            "height for traces in map coordinates. By default a face steeper than 80 degrees ends at "
            "the highest trace, and any other goes on.",
            None,
            "",
            (-1e9, 1e9),
            advanced=True,
        ),
        *(replace(each, advanced=True) for each in FACE_ORIGIN),
        *p.DEM_OPTIONS,
        *p.attitude_options("TRACES"),
        _TRACE_ID,
    ),
    (KEY_REGIONS, SOLIDS, FACE_MAP),
    _SOURCE,
)
