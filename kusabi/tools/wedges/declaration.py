"""The wedge tools."""

from ...basics.forms import Field, Form
from ...running import shared_fields as f
from ...running import shared_parameters as p
from ...running.parameters import Inputs, optional_layer
from ...running.tool import Output, Tool
from ...writing.hazard_styles import blocks
from . import style

_PAIR = (
    Field("joint_a", str, "Joint A", "The id of the joint that comes first in the input."),
    Field("joint_b", str, "Joint B", "The id of the other joint."),
)

WEDGE_LINES = Output(
    "OUTPUT",
    Form.LINES_3D,
    "Wedges",
    "Each buried stretch of a line of intersection, drawn to end at its toe.",
    (
        *_PAIR,
        Field("trend", float, "Trend", "Of the line, in its downward sense.", "degrees"),
        Field("plunge", float, "Plunge", "Of the line.", "degrees"),
        Field("opening", float, "Opening angle", "Between the joints, seen along the line.", "degrees"),
        *(
            Field(
                f"phi_{case}",
                float,
                f"Apparent friction, {label}",
                "The wedge slides where the plunge is steeper than this.",
                "degrees",
            )
            for case, label in f.CASE_LABELS.items()
        ),
        Field(
            "one_plane",
            int,
            "May slide on one joint",
            "1 where both joints dip to the same side of the line. The screen can miss such a slide: "
            "wedgeblocks settles it.",
        ),
        Field("updip", int, "Slides up-dip", "1 where a quake drives the wedge up its line."),
        Field("detaches", int, "Detaches", "1 where the line is so steep that a quake pulls the wedge off."),
        Field("length", float, "Buried length", "Of the stretch.", "m"),
        *f.PROBABILITY,
        f.PLANES,
        f.FACE,
        f.HAZARD,
    ),
    style.wedges,
)

WEDGE_FOOTPRINTS = Output(
    "OUTPUT",
    Form.POLYGONS,
    "Wedge blocks",
    "The footprint of each block.",
    (
        *_PAIR,
        f.CODE,
        f.VOLUME,
        Field("area_a", float, "Area on joint A", "Of the block's face on that joint.", "m2"),
        Field("area_b", float, "Area on joint B", "Of the block's face on that joint.", "m2"),
        f.CLOSED,
        *f.STABILITY,
        f.PLANES,
        f.FACE,
        f.HAZARD,
    ),
    blocks,
)


class WedgesInputs(Inputs):
    dem = p.DEM
    joints = p.JOINTS
    radius = p.RADIUS
    friction = p.FRICTION
    unit_weight = p.UNIT_WEIGHT
    saturation = p.SATURATION
    kh = p.KH
    min_hazard = p.MIN_HAZARD
    scatter = p.ScatterOptions()
    tile_size = p.TILE_SIZE
    dem_options = p.DemOptions()
    table = p.TableOptions()


WEDGES = Tool(
    "wedges",
    "Wedge screen",
    "Wedges",
    "Finds the pairs of joints whose line comes out of the real ground, and the load that makes "
    "each slide. It goes by friction alone and needs no block shape, so it is quick. It can miss a "
    "slide on one joint: use Wedge blocks for the verdict.",
    WedgesInputs,
    (WEDGE_LINES,),
    "The screen of Sumi and Yashima.",
    limits="It ignores cohesion, and can miss a slide on one joint.",
    keywords="wedge,kinematic,daylight,joint,intersection",
    example="""
    >>> kusabi.wedges(dem, joints, friction=35, min_hazard=4).hazard.unique().tolist()
    [4]
    """,
)


class WedgeBlocksInputs(Inputs):
    dem = p.DEM
    joints = p.JOINTS
    radius = p.RADIUS
    loads = p.BlockLoads()
    min_hazard = p.MIN_HAZARD
    wedges = optional_layer(
        "WEDGES",
        "Only these wedges",
        "A result of the wedge screen, or any table with joint_a and joint_b. Only its pairs are examined.",
    )
    tile_size = p.TILE_SIZE
    dem_options = p.DemOptions()
    table = p.TableOptions()


WEDGEBLOCKS = Tool(
    "wedgeblocks",
    "Wedge blocks",
    "Wedges",
    "Measures each wedge's body under the real ground, and balances the forces on it. It examines "
    "every pair that daylights, whatever the screen says, and gives the volume, the mode, the factor "
    "of safety under four loads, the yield coefficient and the support.",
    WedgeBlocksInputs,
    (WEDGE_FOOTPRINTS,),
    "The pairs of Sumi and Yashima, balanced after Goodman and Shi (1985).",
    limits=f"A wedge whose toe lies beyond the DEM is not found. {f.RIGID_BLOCKS}",
    keywords="wedge,volume,factor of safety,limit equilibrium,anchor",
    example="""
    >>> found = kusabi.wedgeblocks(dem, joints, friction=35, cohesion=5)
    >>> len(found.nlargest(3, "volume"))
    3
    """,
)
