"""The tool for the reach of fallen rock."""

from __future__ import annotations

from dataclasses import replace

from ...basics.forms import Form
from ...running import shared_parameters as p
from ...running.parameters import Inputs, Kind, advanced, integer, number, optional, several
from ...running.tool import Output, Tool
from ...writing.hazard_styles import hazard_raster

REACH_ANGLE = number(
    "REACH_ANGLE",
    "Reach angle",
    "Of the energy line, from the horizontal. A lower one reaches further. Fit it to fallen rock at your site.",
    30.0,
    "degrees",
    (5, 85),
)


class ReachInputs(Inputs):
    dem = p.DEM
    sources = several(
        "SOURCES",
        Kind.MAPS,
        "Sources",
        "Failures, block layers or other shapes, hazard rasters, or susceptibility rasters. Each carries its hazard "
        "class; one that has none is class 4.",
    )
    reach_angle = REACH_ANGLE
    min_hazard = replace(p.MIN_HAZARD, help="Sources of a lower class are left out.")
    design_rain = advanced(p.DESIGN_RAIN)
    threshold = number(
        "THRESHOLD",
        "Least share",
        "A cell of a susceptibility raster is a source where some band has at least this share, and more than 0.",
        0.05,
        "",
        (0, 1),
    )
    start_height = number(
        "START_HEIGHT",
        "Height of the start",
        "How far above the ground the energy line starts. A point that lies higher starts at its own height.",
        0.0,
        "m",
        (0, 10000),
        advanced=True,
    )
    source_class = optional(
        integer("SOURCE_CLASS", "Class of all sources", "In place of their own.", None, (1, 4), advanced=True)
    )
    dem_options = p.DemOptions()


REACH = Tool(
    "reach",
    "Reach of fallen rock",
    "Zoning",
    "Marks the ground below the sources that lies under their energy line, with the worst class that can "
    "arrive there. This is a screening method, not a trajectory model: it knows nothing of bouncing, block "
    "size, forest or fences.",
    ReachInputs,
    (
        Output(
            "OUTPUT",
            Form.RASTER,
            "Reach",
            "The worst class that arrives, sources included. 0 is out of reach.",
            style=lambda: hazard_raster("reached by rock that ", "out of reach"),
        ),
    ),
    limits="It is a screening method, not a trajectory model, and gives neither speed nor probability.",
    keywords="runout,energy line,cone,shadow angle,rockfall",
    example="""
    >>> reached = kusabi.reach(dem, [kusabi.wedges(dem, joints)], reach_angle=40)
    >>> int(reached.values.max())
    4
    """,
)
