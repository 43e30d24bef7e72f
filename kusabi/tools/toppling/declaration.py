"""Toppling, and displacement in an earthquake."""

from __future__ import annotations

from dataclasses import replace

from ...running import shared_fields as f
from ...running import shared_parameters as p
from ...running.tool import Field, Form, Kind, Output, Parameter, Tool

RECORD = Parameter(
    "RECORD",
    Kind.FILES,
    "Earthquake records",
    "Text with columns of time and acceleration, PEER AT2, JMA CSV or K-NET ASCII. "
    "A positive acceleration drives the rock downslope.",
)
RECORD_OPTIONS = (
    p.number("PGA", "Scale to a peak of", "Empty or 0 leaves each record as it is.", None, "g", (0, 10)),
    Parameter("INVERT", Kind.FLAG, "Invert the record", "Shake the other way.", False),
    Parameter(
        "BOTH_POLARITIES", Kind.FLAG, "Try both polarities", "Each record counts twice, once each way.", False
    ),
    Parameter(
        "COMPONENT",
        Kind.CHOICE,
        "Component",
        "For a file that holds several. strongest is the level one with the higher peak.",
        "strongest",
        choices=("strongest", "ns", "ew", "ud", "first", "second", "third"),
        advanced=True,
    ),
    Parameter(
        "RECORD_UNIT",
        Kind.CHOICE,
        "Unit of the record",
        "auto takes it from the file's header, and never guesses.",
        "auto",
        choices=("auto", "g", "gal", "m/s2"),
        advanced=True,
    ),
)

DISPLACEMENTS = Output(
    "OUTPUT",
    Form.TABLE,
    "Displacement",
    "In the form that ky came in: a table for a number, the layer with new fields, or a raster in cm, where "
    "infinity marks ground that is unstable at rest.",
    (
        Field("ky", float, "Yield coefficient", "As it was given.", "g"),
        Field(
            "disp_cm",
            float,
            "Displacement",
            "The median over the records. Empty where the status is not moves or holds.",
            "cm",
        ),
        Field("disp_min", float, "Least displacement", "Over the records.", "cm"),
        Field("disp_max", float, "Greatest displacement", "Over the records.", "cm"),
        Field("status", str, "Status", "moves, holds, unstable (at rest, since ky is 0 or less), or no_ky."),
    ),
    or_raster=True,
)

NEWMARK = Tool(
    "newmark",
    "Earthquake displacement",
    "Earthquakes",
    "Gives how far a rigid block slides downslope under real earthquake records, by Newmark's method. It takes "
    "one yield coefficient, a raster of them, or a layer of wedge blocks or key blocks.",
    (
        RECORD,
        Parameter(
            "KY",
            Kind.NUMBER,
            "Yield coefficient",
            "One value. In a script it may also be what KY_MAP takes.",
            None,
            "g",
            (-1000, 1000),
            optional=True,
            or_else="KY_MAP",
        ),
        Parameter("KY_MAP", Kind.MAP, "Layer or raster of ky", "In place of one value.", optional=True),
        p.TILE_SIZE,
        *RECORD_OPTIONS,
        p.number(
            "MAX_STEP",
            "Longest time step",
            "By default a record is integrated at its own step, as SLAMMER does. At 0.02 s that can overstate a small "
            "displacement by some per cent; 0.002 removes the error.",
            None,
            "s",
            (0.0001, 1),
            advanced=True,
        ),
        p.column("KY_FIELD", "Yield coefficient", "KY_MAP", "The column of a layer, if it is not called ky."),
    ),
    (
        DISPLACEMENTS,
        Output(
            "RASTER",
            Form.RASTER,
            "Displacement raster",
            "The same as OUTPUT for a raster of ky, for models that go on with it.",
            optional=True,
        ),
    ),
)


_OF_THE_ROW = (
    Field(
        "fs",
        float,
        "Factor of safety",
        "On friction, at rest. 0 where no friction would hold it, 999 where it needs none.",
    ),
    Field("ky", float, "Yield coefficient", "0 or less for a row that fails at rest.", "g"),
    Field(
        "phi_limit", float, "Limiting friction", "The base friction at which the row just stands.", "degrees"
    ),
    Field(
        "toe_force",
        float,
        "Toe force",
        "That holds the row at rest with DESIGN_FS, at the top of the toe column and along its base.",
        "kN/m",
    ),
    Field("toe_quake", float, "Toe force in a quake", "The same under KH.", "kN/m"),
    Field(
        "collapse",
        int,
        "Collapses",
        "With a record: 1 if the row overturns, or fails at rest.",
        optional=True,
    ),
    Field(
        "flags",
        str,
        "Flags",
        "Why the result is rough: base_slips, section_ends, plane_slides, other_slope, "
        "and under a record contact_opens, combined or others_move.",
    ),
    replace(
        f.HAZARD, help="4 fails at rest, 3 fails under KH, 1 holds, 0 is not assessed. Water is not analysed."
    ),
)
_MOTION = (
    Field(
        "disp_cm",
        float,
        "Displacement",
        "With a record: the greatest, of the top. Empty after a collapse.",
        "cm",
        optional=True,
    ),
    Field(
        "rotation",
        float,
        "Rotation",
        "With a record: the greatest. Empty after a collapse.",
        "degrees",
        optional=True,
    ),
)
COLUMN_LINES = Output(
    "OUTPUT",
    Form.LINES_3D,
    "Columns",
    "A row a column, with its section's results. On a DEM, each is the stretch of ground that it stands under.",
    (
        f.SECTION,
        Field("column", int, "Column", "Counted from the toe."),
        *(
            Field(name, float, name.capitalize(), help, "m")
            for name, help in (
                ("height", "Square to its base."),
                ("width", "Along its base."),
                ("step", "Up to the next base."),
            )
        ),
        Field("mode", str, "Mode", "At rest: sliding, toppling or stable."),
        Field(
            "force",
            float,
            "Force",
            "That it needs from below, at rest. On a toe it is negative if the row stands.",
            "kN/m",
        ),
        Field(
            "force_comb",
            float,
            "Combined-mode force",
            "The paper's eq. 19 or 20, for comparison only.",
            "kN/m",
        ),
        Field(
            "mode_quake",
            str,
            "Mode under the record",
            "sliding, toppling, combined or stable; not_followed for one that starts apart from the rest.",
            optional=True,
        ),
        *_MOTION,
        *_OF_THE_ROW,
    ),
    "columns",
)
SECTION_LINES = Output(
    "SUMMARY",
    Form.LINES_3D,
    "Sections",
    "A row a section, with its worst row of columns.",
    (
        f.SECTION,
        Field("columns", int, "Columns", "How many."),
        Field("base_dip", float, "Dip of the bases", "Negative where they dip into the slope.", "degrees"),
        Field("step_dip", float, "Dip of the stepped base", "Overall.", "degrees"),
        Field("toe_at", float, "Toe", "Its distance from the section's lowest point.", "m"),
        Field("area", float, "Area of the columns", "In the section.", "m2"),
        *_MOTION,
        Field(
            "rough_at",
            float,
            "Rough from",
            "With a record: when an assumption first stops holding.",
            "s",
            optional=True,
        ),
        *_OF_THE_ROW,
    ),
    "sections",
)
HISTORY = Output(
    "HISTORY",
    Form.TABLE,
    "History",
    "With a record: the motion of each section that stands at rest.",
    (
        f.SECTION,
        Field("time", float, "Time", "From the record's start.", "s"),
        Field("accel", float, "Acceleration", "Of the ground.", "g"),
        Field("disp_cm", float, "Displacement", "Of the toe's contact, along the base.", "cm"),
        Field("rotation", float, "Rotation", "Of the column that turns most.", "degrees"),
    ),
    optional=True,
)
SPACING = p.number(
    "SPACING",
    "Spacing of the joints",
    "Square to them. A section's spacing column overrides it.",
    None,
    "m",
    (0.001, 1000),
)

TOPPLING = Tool(
    "toppling",
    "Toppling of columns",
    "Earthquakes",
    "Balances a row of rock columns that can slide or topple, at rest and under an earthquake record. The columns "
    "are built under sections of a DEM, or read from a table. It is two-dimensional and dry.",
    (
        replace(p.DEM, help="The ground under the sections.", optional=True),
        Parameter(
            "SECTIONS",
            Kind.LAYER,
            "Sections",
            "Lines up or down one slope each. The columns dip, dip_dir, "
            "spacing and friction are used where they exist.",
            optional=True,
        ),
        Parameter(
            "COLUMNS",
            Kind.LAYER,
            "Table of columns",
            "In place of sections: height, width and step in metres, the toe first.",
            optional=True,
        ),
        p.number(
            "JOINT_DIP",
            "Dip of the joints",
            "Of the steep set that makes the columns.",
            None,
            "degrees",
            (0, 90),
        ),
        p.number(
            "JOINT_DIP_DIR",
            "Dip direction of the joints",
            "From grid north. By default they dip straight into each slope.",
            None,
            "degrees",
            (0, 360),
        ),
        SPACING,
        p.number(
            "BASE_DIP",
            "Dip of the bases",
            "Of each column's own base, out of the slope. On sections it can stand for 90 - JOINT_DIP.",
            None,
            "degrees",
            (-89, 89),
        ),
        p.number(
            "STEP_DIP",
            "Dip of the stepped base",
            "Overall, under sections. By default the worst is sought.",
            None,
            "degrees",
            (-89, 89),
        ),
        replace(
            p.FRICTION, help="On the bases, and on the sides unless they have their own.", limits=(0.1, 89)
        ),
        p.UNIT_WEIGHT,
        replace(p.KH, help="For the hazard class and the toe force in a quake."),
        replace(RECORD, help=f"{RECORD.help} Of several, each section keeps the worst.", optional=True),
        *RECORD_OPTIONS,
        Parameter(
            "PASSIVE",
            Kind.FLAG,
            "Passive",
            "For a table: the motion is up the bases, not down them.",
            False,
            advanced=True,
        ),
        p.number(
            "SIDE_FRICTION",
            "Friction on the sides",
            "Between the columns.",
            None,
            "degrees",
            (0, 89),
            advanced=True,
        ),
        p.number(
            "ASPERITY",
            "Asperity angle",
            "It is added to the friction on the sides.",
            0.0,
            "degrees",
            (0, 60),
            advanced=True,
        ),
        p.number(
            "QUAKE_TILT",
            "Tilt of the seismic force",
            "Above the horizontal.",
            0.0,
            "degrees",
            (-60, 60),
            advanced=True,
        ),
        p.number(
            "TOE_AT",
            "Toe",
            "Its distance from each section's lowest point. By default the worst is sought.",
            None,
            "m",
            (0, 1e6),
            advanced=True,
        ),
        Parameter(
            "TILTING",
            Kind.FLAG,
            "Tilt weakens a row",
            "Columns that have turned need less to turn further. Without it a row never collapses.",
            True,
            advanced=True,
        ),
        Parameter(
            "ROCKING",
            Kind.FLAG,
            "A single column rocks",
            "When it falls back it rocks on its other corner, and does not just stop.",
            False,
            advanced=True,
        ),
        replace(p.DESIGN_FS, advanced=True),
        *p.DEM_OPTIONS,
        *p.attitude_options("SECTIONS"),
        p.column(
            "ID_FIELD", "Name", "SECTIONS", "The column that names each section, if it is not called id."
        ),
    ),
    (
        COLUMN_LINES,
        SECTION_LINES,
        HISTORY,
        Output(
            "DRAWING",
            Form.FIGURE,
            "Section drawing",
            "The columns by mode, and the forces between them.",
            optional=True,
        ),
        Output(
            "PLOT",
            Form.FIGURE,
            "Plot against time",
            "With a record: the acceleration and the displacement.",
            optional=True,
        ),
    ),
    "After Aydan, Tokashiki, Ito and Murayama (2022).",
)
