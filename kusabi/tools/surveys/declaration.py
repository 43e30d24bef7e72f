"""Tools that describe the ground."""

from ...running import shared_fields as f
from ...running import shared_parameters as p
from ...running.tool import Field, Form, Output, Tool

SLOPE_TRIANGLES = Output(
    "OUTPUT",
    Form.POLYGONS_3D,
    "Slope triangles",
    "The triangles of the terrain.",
    (f.DIP, f.DIP_DIR, Field("area", float, "Area", "On the slope, not in plan.", "m2")),
    "slope",
)

TRIANGLES = Tool(
    "triangles",
    "Slope triangles",
    "Input",
    "Turns a DEM into the triangles that every other tool takes as the ground. The nodes are the "
    "cell centres, and each square of four is split from north-west to south-east.",
    (
        p.DEM,
        p.number("MIN_SLOPE", "Least dip", "Leave out gentler triangles.", 0.0, "degrees", (0, 90)),
        *p.DEM_OPTIONS,
    ),
    (SLOPE_TRIANGLES,),
    positional=1,
)
