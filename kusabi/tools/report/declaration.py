"""The report."""

from __future__ import annotations

from dataclasses import replace

from ...running import shared_parameters as p
from ...running.tool import Form, Kind, Output, Parameter, Tool

PAGE = Output(
    "OUTPUT", Form.REPORT, "Report", "One HTML file that needs no other, to read or print in a browser."
)
TITLE = Parameter("TITLE", Kind.TEXT, "Title", "Of the report, such as the site's name.", optional=True)
MAX_ROWS = Parameter(
    "MAX_ROWS",
    Kind.INTEGER,
    "Rows in each table",
    "The report lists so many of the worst, and counts the rest. 0 lists all.",
    50,
    limits=(0, 1e6),
    advanced=True,
)

REPORT = Tool(
    "report",
    "Report",
    "Zoning",
    "Gathers the results of other tools into one page. It gives their inputs, assumptions and skipped data, "
    "a hazard map, a stereonet, the blocks in order of hazard and volume, any sections, and the methods with "
    "their limits.",
    (
        Parameter(
            "RESULTS",
            Kind.MAPS,
            "Results",
            "Layers and rasters that Kusabi has made. Outside QGIS, a folder of hazardmap will do.",
        ),
        replace(p.DEM, help="For the shaded ground of the map.", optional=True),
        replace(p.JOINTS, help="For the stereonet.", optional=True),
        Parameter(
            "FIGURES",
            Kind.FILES,
            "Pictures",
            "PNG, JPEG or SVG files to add, such as section drawings or photographs.",
            optional=True,
        ),
        TITLE,
        Parameter("NOTES", Kind.TEXT, "Notes", "Your own words, to stand under the title.", optional=True),
        MAX_ROWS,
        p.EXTENT,
        p.BAND,
        p.NODATA,
        *p.joint_options(),
    ),
    (PAGE,),
    positional=1,
)
