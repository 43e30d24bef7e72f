"""Parameters that several tools share."""

from __future__ import annotations

from .tool import Kind, Parameter


def number(
    name: str,
    label: str,
    help: str,
    default: float | None,
    unit: str,
    limits: tuple[float, float],
    advanced: bool = False,
) -> Parameter:
    """A real number. With no default it may be left out."""
    return Parameter(
        name, Kind.NUMBER, label, help, default, unit, limits, optional=default is None, advanced=advanced
    )


def column(name: str, label: str, of: str, help: str) -> Parameter:
    """The choice of a column that is otherwise found by its name."""
    return Parameter(name, Kind.COLUMN, f"{label} column", help, of=of, optional=True, advanced=True)


DEM = Parameter("DEM", Kind.RASTER, "DEM", "A raster of ground heights.")
EXTENT = Parameter(
    "EXTENT",
    Kind.EXTENT,
    "Extent",
    "Use only this part of the DEM, given in the DEM's CRS. Blocks are cut off at its edge, "
    "and a wedge whose toe lies outside is not found.",
    optional=True,
    advanced=True,
)
BAND = Parameter(
    "BAND", Kind.INTEGER, "DEM band", "The band that holds the heights.", 1, limits=(1, 10000), advanced=True
)
Z_UNIT = Parameter(
    "Z_UNIT",
    Kind.CHOICE,
    "Unit of heights",
    "The unit of the DEM's heights. auto is the unit of its coordinates, or metres if those are degrees.",
    "auto",
    choices=("auto", "metres", "feet", "us_feet"),
    advanced=True,
)
NODATA = Parameter(
    "NODATA",
    Kind.NUMBER,
    "Height that means no data",
    "For a DEM that does not flag its gaps, such as one filled with 0.",
    optional=True,
    advanced=True,
)
DEM_OPTIONS = (EXTENT, BAND, NODATA, Z_UNIT)
TILE_SIZE = Parameter(
    "TILE_SIZE",
    Kind.INTEGER,
    "Tile size",
    "Large rasters are worked in squares of so many cells a side. Memory follows it, and the result does "
    "not. Multiples of 256 are quickest.",
    1024,
    "cells",
    (8, 8192),
    advanced=True,
)
SCHEDULER_HELP = "Work the tiles on Dask: the address of a scheduler, or local for processes on this machine."

JOINTS = Parameter(
    "JOINTS",
    Kind.LAYER,
    "Joints",
    "Points, or a table with x and y, that give each joint's dip and dip direction. Points with no "
    "height are laid on the DEM. The columns id, radius, friction, cohesion and pressure are used "
    "where they exist.",
)
RADIUS = number(
    "RADIUS",
    "Joint radius",
    "Joints are discs of this radius about their points, unless their radius column says otherwise. "
    "With no radius, a radius of 0, or 1 in a fault column, a joint is unlimited.",
    None,
    "m",
    (0, 1e6),
)


CONVENTION = Parameter(
    "CONVENTION",
    Kind.CHOICE,
    "Convention of attitudes",
    "auto goes by the columns' names, and takes a strike by the right-hand rule unless the dip names its "
    "side. dip_direction: an unnamed azimuth is the dip direction. right_hand, left_hand: it is a strike, "
    "with the dip to that side as you look along it. poles: the rows are the trend and plunge of each "
    "joint's downward normal.",
    "auto",
    choices=("auto", "dip_direction", "right_hand", "left_hand", "poles"),
    advanced=True,
)
NORTH = Parameter(
    "NORTH",
    Kind.CHOICE,
    "North of the azimuths",
    "grid: the y axis of the layer's CRS, as for attitudes taken from a map or a point cloud. true: a compass "
    "that was set for the declination. magnetic: one that was not; give DECLINATION too. Results are always "
    "from grid north.",
    "grid",
    choices=("grid", "true", "magnetic"),
    advanced=True,
)
DECLINATION = number(
    "DECLINATION",
    "Magnetic declination",
    "How far magnetic north lay east of true north at the site when it was mapped. West is negative.",
    None,
    "degrees",
    (-180, 180),
    advanced=True,
)
FILE_OPTIONS = (
    Parameter(
        "CRS",
        Kind.CRS,
        "CRS of tables",
        "For a layer or table that has none, such as EPSG:6677. By default it is taken to be in the DEM's.",
        optional=True,
        advanced=True,
    ),
    Parameter(
        "ENCODING",
        Kind.TEXT,
        "Encoding of text files",
        "Such as cp1250 or euc-jp. UTF-8, UTF-16, Shift-JIS and Windows-1252 are detected.",
        optional=True,
        advanced=True,
    ),
)


def attitude_options(of: str) -> tuple[Parameter, ...]:
    """How to read the attitudes of a layer."""
    found = "if it is not found by its name"
    return (
        CONVENTION,
        NORTH,
        DECLINATION,
        column("DIP_FIELD", "Dip", of, f"The column of dips, or of poles' plunges, {found}."),
        column(
            "DIP_DIR_FIELD",
            "Dip direction",
            of,
            f"The column of dip directions, or of poles' trends, {found}.",
        ),
        column("STRIKE_FIELD", "Strike", of, f"The column of strikes, {found}."),
        column(
            "ATTITUDE_FIELD",
            "Attitude",
            of,
            f"A column with both angles, as in N30E 45SE or 120/45, {found}.",
        ),
        *FILE_OPTIONS,
    )


def joint_options() -> tuple[Parameter, ...]:
    """How to read the layer JOINTS."""
    return (
        *attitude_options("JOINTS"),
        column("ID_FIELD", "Name", "JOINTS", "The column that names each joint, if it is not called id."),
        column("X_FIELD", "X", "JOINTS", "The column of eastings, for a table with no geometry."),
        column("Y_FIELD", "Y", "JOINTS", "The column of northings, for a table with no geometry."),
        column("Z_FIELD", "Z", "JOINTS", "The column of heights, if the points have none."),
    )


FRICTION = number(
    "FRICTION",
    "Friction angle",
    "The friction angle of joints that have none in a friction column.",
    30.0,
    "degrees",
    (0, 89),
)
COHESION = number(
    "COHESION",
    "Cohesion",
    "The cohesion of joints that have none in a cohesion column.",
    0.0,
    "kPa",
    (0, 1e5),
)
UNIT_WEIGHT = number(
    "UNIT_WEIGHT", "Unit weight of rock", "The weight of the rock, not its density.", 26.0, "kN/m3", (5, 100)
)
SATURATION = number(
    "SATURATION",
    "Saturation",
    "The share of the full water pressure that acts in the wet cases: 0 is dry, 1 is water up to the ground.",
    1.0,
    "",
    (0, 1),
)
KH = number(
    "KH",
    "Seismic coefficient",
    "The level force in the quake cases, as a share of the weight. It acts along the trend of the motion.",
    0.2,
    "",
    (0, 2),
)
MIN_HAZARD = Parameter(
    "MIN_HAZARD",
    Kind.INTEGER,
    "Least hazard class to keep",
    "1 keeps all that is free to move, 2 what fails under water and quake together, 3 what fails "
    "under one of them, and 4 only what fails dry.",
    1,
    limits=(0, 4),
)
WATER = Parameter(
    "WATER",
    Kind.CHOICE,
    "Water model",
    "overburden: the head at each point of a joint is the cover of rock there. hoekbray: a mean "
    "pressure of one sixth of the head over the block's height. Both are scaled by SATURATION. "
    "uniform: the pressure WATER_PRESSURE.",
    "overburden",
    choices=("overburden", "hoekbray", "uniform"),
)
WATER_PRESSURE = number(
    "WATER_PRESSURE",
    "Water pressure",
    "For the uniform model: the mean pressure in joints that have none in a pressure column.",
    None,
    "kPa",
    (0, 1e5),
    advanced=True,
)
DESIGN_FS = number(
    "DESIGN_FS",
    "Design factor of safety",
    "The factor that the support must reach. The hazard class always means a factor below 1.",
    1.0,
    "",
    (1, 10),
)
FORCE = number(
    "FORCE",
    "Outside force",
    "A force on every block in every case, such as an anchor or a footing.",
    0.0,
    "kN",
    (0, 1e9),
    advanced=True,
)
FORCE_TREND = number(
    "FORCE_TREND",
    "Trend of the force",
    "Where the outside force points, from grid north.",
    0.0,
    "degrees",
    (0, 360),
    advanced=True,
)
FORCE_PLUNGE = number(
    "FORCE_PLUNGE",
    "Plunge of the force",
    "How steeply the outside force points down. Negative is upward.",
    90.0,
    "degrees",
    (-90, 90),
    advanced=True,
)
STRENGTH = Parameter(
    "STRENGTH",
    Kind.CHOICE,
    "Strength of joints",
    "mohr_coulomb: friction and cohesion. barton_bandis: FRICTION is the residual angle, roughness adds "
    "JRC log10(JCS / stress) to it, and there is no cohesion.",
    "mohr_coulomb",
    choices=("mohr_coulomb", "barton_bandis"),
    advanced=True,
)
JRC = number(
    "JRC",
    "Joint roughness, JRC",
    "For Barton-Bandis joints that have none in a jrc column, at the scale of the block.",
    None,
    "",
    (0, 20),
    advanced=True,
)
JCS = number(
    "JCS",
    "Wall strength, JCS",
    "For Barton-Bandis joints that have none in a jcs column.",
    None,
    "MPa",
    (0.01, 1000),
    advanced=True,
)
SEED = Parameter(
    "SEED",
    Kind.INTEGER,
    "Random seed",
    "The same seed gives the same result.",
    0,
    limits=(0, 2**31 - 1),
    advanced=True,
)
_GIVES = "Any scatter adds the probability of failure to the result."
SCATTER = (
    number(
        "FRICTION_SD",
        "Scatter of friction",
        f"Its standard deviation. {_GIVES}",
        0.0,
        "degrees",
        (0, 30),
        advanced=True,
    ),
    number(
        "FISHER_K",
        "Scatter of attitudes, K",
        "Fisher's K of each joint about its attitude: 100 is a scatter of about 8 degrees. "
        f"Empty or 0 is none. {_GIVES}",
        None,
        "",
        (0, 1e6),
        advanced=True,
    ),
    Parameter(
        "SAMPLES",
        Kind.INTEGER,
        "Samples",
        "For each block's probability of failure.",
        1000,
        limits=(10, 1e6),
        advanced=True,
    ),
    SEED,
)
BLOCK_LOADS = (
    FRICTION,
    COHESION,
    UNIT_WEIGHT,
    SATURATION,
    WATER,
    KH,
    DESIGN_FS,
    WATER_PRESSURE,
    FORCE,
    FORCE_TREND,
    FORCE_PLUNGE,
    STRENGTH,
    JRC,
    JCS,
    number(
        "COHESION_COV",
        "Scatter of cohesion",
        f"Its standard deviation over its mean; it is lognormal. {_GIVES}",
        0.0,
        "",
        (0, 5),
        advanced=True,
    ),
    number("JRC_SD", "Scatter of JRC", f"Its standard deviation. {_GIVES}", 0.0, "", (0, 10), advanced=True),
    *SCATTER,
)
DESIGN_RAIN = number(
    "DESIGN_RAIN",
    "Design rainfall",
    "For layers of shallow failures: those that this much rain fails are class 3, those unstable dry 4, "
    "and the rest 1.",
    None,
    "mm",
    (0, 10000),
)
