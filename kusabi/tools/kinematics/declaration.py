"""The tools for a whole area, early in a project: sets, their blocks, susceptibility and reach."""

from dataclasses import replace

from ...running import shared_fields as f
from ...running import shared_parameters as p
from ...running.tool import Field, Form, Kind, Output, Parameter, Tool
from ..joints.declaration import CLEAN_JOINTS
from ..keyblocks.declaration import FACE

_ATTITUDES = replace(p.JOINTS, help="Any table or layer with an attitude a row. It needs no positions.")
LATERAL_LIMIT = p.number(
    "LATERAL_LIMIT",
    "Lateral limit",
    "How far a joint's dip direction, or a column's trend, may lie aside from the slope's.",
    20.0,
    "degrees",
    (0, 90),
)

SET_TABLE = Output(
    "OUTPUT",
    Form.TABLE,
    "Joint sets",
    "A row for each set, the largest first. The shares leave out the random joints of the background.",
    (
        Field("set", int, "Set", "Its number, from 1."),
        replace(f.DIP, help="Of the mean plane."),
        replace(f.DIP_DIR, help="Of the mean plane, from grid north."),
        Field("fisher_k", float, "Fisher's K", "The larger, the tighter the set."),
        Field(
            "cone95",
            float,
            "Cone of confidence",
            "It holds the true mean with a confidence of 95 %.",
            "degrees",
        ),
        Field("spread95", float, "Cone of the poles", "It holds 95 % of the set's poles.", "degrees"),
        Field("count", int, "Joints", "How many belong to it."),
        Field("share", float, "Share", "Of all joints, or of all faults, from 0 to 1, with any weights."),
        Field("kind", str, "Kind", "joint, or fault where they are set apart."),
    ),
)
JOINTS_WITH_SETS = replace(
    CLEAN_JOINTS,
    name="CLASSIFIED",
    label="Joints with their sets",
    style="sets",
    help="The joints as the tool joints gives them, with their set.",
    fields=(
        *CLEAN_JOINTS.fields,
        Field("set", int, "Set", "0 is the background of random joints."),
        Field("weight", float, "Weight", "Terzaghi's, or 1."),
    ),
)

SETS = Tool(
    "sets",
    "Joint sets",
    "Whole area",
    "Groups joints into sets, apart from a background of random ones, and draws the stereonet. Poles "
    "are axes, so a steep set that dips both ways is one set.",
    (
        _ATTITUDES,
        Parameter(
            "SET_COUNT", Kind.INTEGER, "Number of sets", "Empty or 0 finds it.", limits=(0, 12), optional=True
        ),
        *(
            replace(each, help=f"{each.help.split('.')[0]}. The stereonet then shows its kinematic zones.")
            for each in FACE
        ),
        replace(p.FRICTION, help="For the kinematic zones."),
        LATERAL_LIMIT,
        Parameter(
            "BLOCKS",
            Kind.LAYER,
            "Blocks",
            "Key blocks or wedge blocks made from these joints. "
            "A second net shows the joints that bound the dangerous ones.",
            optional=True,
        ),
        Parameter(
            "SPLIT_FAULTS",
            Kind.FLAG,
            "Set faults apart",
            "Group the rows with 1 in a fault column on their own.",
            False,
            advanced=True,
        ),
        Parameter(
            "TERZAGHI",
            Kind.CHOICE,
            "Terzaghi weighting",
            "Makes up for the joints that a survey seldom meets, because they lie along it: for a survey of the "
            "face, or of a scanline or borehole.",
            "none",
            choices=("none", "face", "scanline"),
            advanced=True,
        ),
        p.number(
            "SCAN_TREND",
            "Trend of the scanline",
            "From grid north.",
            None,
            "degrees",
            (0, 360),
            advanced=True,
        ),
        p.number(
            "SCAN_PLUNGE",
            "Plunge of the scanline",
            "90 is a vertical borehole.",
            0.0,
            "degrees",
            (-90, 90),
            advanced=True,
        ),
        *p.joint_options(),
    ),
    (
        SET_TABLE,
        JOINTS_WITH_SETS,
        Output("STEREONET", Form.FIGURE, "Stereonet", "Equal area, lower hemisphere."),
    ),
    "After Yoshinaka, Yamabe and Fujita.",
    positional=1,
)

SPACING = p.number(
    "SPACING",
    "Spacing",
    "Between the joints of sets that have none in a spacing column.",
    1.0,
    "m",
    (0.001, 10000),
)
PYRAMIDS = Output(
    "OUTPUT",
    Form.TABLE,
    "Removable pyramids",
    "A row for each kind of block that can leave the face, measured as its mean block.",
    (
        Field(
            "joints", str, "Sets", "All of them, in order; and where size matters, also each three or more."
        ),
        f.CODE,
        Field("fs", float, "Factor of safety", "The same as fs_dry."),
        Field("size", float, "Mean size", "The mean side of the mean block's region on the face.", "m"),
        replace(f.VOLUME, help="Of the mean block."),
        *f.STABILITY,
        f.HAZARD,
    ),
)
SWEEP = Output(
    "SWEEP",
    Form.TABLE,
    "Steepest safe cut",
    "For each direction, the steepest cut from which nothing can slide with a factor below DESIGN_FS, "
    "by friction alone.",
    (
        replace(f.DIP_DIR, help="The way that the cut looks."),
        Field("safe_dip", float, "Safe dip", "Dry, for a cut with a level top.", "degrees"),
        Field("safe_quake", float, "Safe dip in a quake", "The same under KH.", "degrees"),
        Field(
            "cause",
            str,
            "Limited by",
            "The code of the block, or the set that slides as a slab, just past safe_dip.",
        ),
        Field(
            "face_dry",
            float,
            "Safe dip, face alone",
            "Counting only blocks that close within the face.",
            "degrees",
        ),
        Field("face_quake", float, "Safe dip, face alone, in a quake", "The same under KH.", "degrees"),
    ),
    optional=True,
)

SETBLOCKS = Tool(
    "setblocks",
    "Blocks from joint sets",
    "Whole area",
    "Lists the kinds of block that joint sets can release from a face, and finds the steepest safe "
    "cut in every direction. It needs attitudes only, so it says what can happen, not where.",
    (
        Parameter(
            "SETS",
            Kind.LAYER,
            "Joint sets",
            "The table of the tool sets, or any with an attitude a set. The columns spacing, friction and cohesion "
            "are used where they exist.",
        ),
        *(replace(each, optional=False) for each in FACE),
        SPACING,
        *p.BLOCK_LOADS,
        replace(
            LATERAL_LIMIT,
            help="For the sweep: how far aside a set may dip and still slide as a slab.",
            advanced=True,
        ),
        p.number(
            "SWEEP_STEP",
            "Step of the sweep",
            "Between the directions that are tried.",
            5.0,
            "degrees",
            (0.5, 90),
            advanced=True,
        ),
        *p.attitude_options("SETS"),
    ),
    (
        PYRAMIDS,
        SWEEP,
        Output(
            "SWEEP_PLOT",
            Form.FIGURE,
            "Plot of the steepest safe cut",
            "Against the cut's direction.",
            optional=True,
        ),
    ),
    "After Goodman and Shi (1985).",
    positional=1,
)

SUSCEPTIBILITY = Tool(
    "susceptibility",
    "Kinematic susceptibility",
    "Whole area",
    "Gives each cell of a DEM the share of joints that allow planar sliding or flexural toppling, and of "
    "pairs that allow wedge sliding or direct toppling. It takes every joint to be possible anywhere, or "
    "anywhere in its domain, so it needs no positions.",
    (
        p.DEM,
        _ATTITUDES,
        p.FRICTION,
        LATERAL_LIMIT,
        Parameter(
            "DOMAINS",
            Kind.LAYER,
            "Structural domains",
            "Polygons, each with the joints that lie in it. Ground outside them, or in one with no joints, is nodata.",
            optional=True,
        ),
        p.SEED,
        p.TILE_SIZE,
        *p.DEM_OPTIONS,
        *p.joint_options(),
    ),
    (
        Output(
            "OUTPUT",
            Form.RASTER,
            "Susceptibility",
            "The bands planar, wedge, flexural and direct, each from 0 to 1.",
        ),
    ),
)

REACH_ANGLE = p.number(
    "REACH_ANGLE",
    "Reach angle",
    "Of the energy line, from the horizontal. A lower one reaches further. Fit it to fallen rock at your site.",
    30.0,
    "degrees",
    (5, 85),
)

REACH = Tool(
    "reach",
    "Reach of fallen rock",
    "Zoning",
    "Marks the ground below the sources that lies under their energy line, with the worst class that can "
    "arrive there. This is a screening method, not a trajectory model: it knows nothing of bouncing, block "
    "size, forest or fences.",
    (
        p.DEM,
        Parameter(
            "SOURCES",
            Kind.MAPS,
            "Sources",
            "Block layers or other shapes, hazard rasters, or susceptibility rasters. Each carries its hazard "
            "class; one that has none is class 4.",
        ),
        REACH_ANGLE,
        replace(p.MIN_HAZARD, help="Sources of a lower class are left out."),
        replace(p.DESIGN_RAIN, advanced=True),
        p.number(
            "THRESHOLD",
            "Least share",
            "A cell of a susceptibility raster is a source where some band has at least this share, and more than 0.",
            0.05,
            "",
            (0, 1),
        ),
        p.number(
            "START_HEIGHT",
            "Height of the start",
            "How far above the ground the energy line starts. A point that lies higher starts at its own height.",
            0.0,
            "m",
            (0, 10000),
            advanced=True,
        ),
        Parameter(
            "SOURCE_CLASS",
            Kind.INTEGER,
            "Class of all sources",
            "In place of their own.",
            limits=(1, 4),
            optional=True,
            advanced=True,
        ),
        *p.DEM_OPTIONS,
    ),
    (
        Output(
            "OUTPUT",
            Form.RASTER,
            "Reach",
            "The worst class that arrives, sources included. 0 is out of reach.",
            style="reach",
        ),
    ),
)
