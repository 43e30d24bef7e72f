"""Tools that describe the ground."""

from __future__ import annotations

from ...basics.forms import Field, Form
from ...running import shared_fields as f
from ...running import shared_parameters as p
from ...running.parameters import Inputs, number
from ...running.tool import Output, Tool
from . import style

SLOPE_TRIANGLES = Output(
    "OUTPUT",
    Form.POLYGONS_3D,
    "Slope triangles",
    "The triangles of the terrain.",
    (f.DIP, f.DIP_DIR, Field("area", float, "Area", "On the slope, not in plan.", "m2")),
    style.slope,
)


class TrianglesInputs(Inputs):
    dem = p.DEM
    min_slope = number("MIN_SLOPE", "Least dip", "Leave out gentler triangles.", 0.0, "degrees", (0, 90))
    dem_options = p.DemOptions()


TRIANGLES = Tool(
    "triangles",
    "Slope triangles",
    "Input",
    "Turns a DEM into the triangles that every other tool takes as the ground. The nodes are the "
    "cell centres, and each square of four is split from north-west to south-east.",
    TrianglesInputs,
    (SLOPE_TRIANGLES,),
    positional=1,
    keywords="tin,mesh,terrain,slope,aspect",
    example="""
    >>> bool(kusabi.triangles(dem, min_slope=65).dip.min() >= 65)
    True
    """,
)
