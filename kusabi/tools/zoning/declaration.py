"""The tools that make hazard maps."""

from dataclasses import replace

from ...running import shared_fields as f
from ...running import shared_parameters as p
from ...running.tool import Field, Form, Kind, Output, Parameter, Tool
from ..keyblocks.declaration import (
    FACE_MAP,
    JOINT_DISTANCE,
    KEY_REGIONS,
    MAX_ERROR,
    SEARCH,
    TRACE_LINES,
    TRACES,
)
from ..report.declaration import MAX_ROWS, PAGE, TITLE
from ..surveys.declaration import SLOPE_TRIANGLES
from ..wedges.declaration import WEDGE_FOOTPRINTS, WEDGE_LINES

HAZARD_RASTER = Output(
    "OUTPUT",
    Form.RASTER,
    "Hazard",
    "The worst class of any block that touches each cell. 0 is nothing found; nodata (255) is not analysed.",
    style="hazard",
)
ZONE_POLYGONS = Output(
    "ZONES",
    Form.POLYGONS,
    "Hazard zones",
    "The raster's connected areas of one class, class 0 included.",
    (
        f.HAZARD,
        Field("label", str, "Meaning", "The class in words."),
        Field("area", float, "Area", "In plan.", "m2"),
    ),
    "zones",
)
CELL_SIZE = p.number(
    "CELL_SIZE",
    "Cell size",
    "Of the hazard raster. By default it has the DEM's grid.",
    None,
    "m",
    (0.001, 10000),
)
AREA = Parameter(
    "AREA",
    Kind.LAYER,
    "Mapped area",
    "Polygons round the ground whose joints were mapped. Outside them, a cell with no block is "
    "nodata, not class 0.",
    optional=True,
)

ZONES = Tool(
    "zones",
    "Hazard zones",
    "Zoning",
    "Turns blocks into a hazard raster and polygons, with the worst class on top. A block marks "
    "every cell that it touches, so none is too small to show.",
    (
        Parameter(
            "BLOCKS",
            Kind.LAYERS,
            "Block layers",
            "One or more layers that have a hazard field, or shallow failures.",
        ),
        replace(
            p.DEM,
            help="The DEM that was analysed. It tells nothing found (0) from not analysed (nodata). "
            "With no DEM and no AREA, every cell outside a block is nodata.",
            optional=True,
        ),
        CELL_SIZE,
        AREA,
        p.DESIGN_RAIN,
        Parameter(
            "REACH",
            Kind.RASTER,
            "Reach",
            "A result of the tool reach. Each cell takes the worse of it and the blocks.",
            optional=True,
        ),
        p.TILE_SIZE,
        p.EXTENT,
        p.BAND,
        p.NODATA,
    ),
    (HAZARD_RASTER, ZONE_POLYGONS),
)

HAZARDMAP = Tool(
    "hazardmap",
    "Hazard map in one step",
    "Zoning",
    "From a DEM and mapped joints to wedges, key blocks, hazard zones, a map and a report, in one run. The zones "
    "hold every block, whatever MIN_HAZARD leaves out of the layers.",
    (
        p.DEM,
        p.JOINTS,
        p.RADIUS,
        replace(TRACES, help=f"{TRACES.help} By default they are predicted from the joints.", optional=True),
        *p.BLOCK_LOADS,
        p.MIN_HAZARD,
        AREA,
        replace(CELL_SIZE, advanced=True),
        Parameter(
            "KEY_BLOCKS",
            Kind.FLAG,
            "Search for key blocks",
            "Turn this off to map wedges alone.",
            True,
            advanced=True,
        ),
        *(replace(each, advanced=True) for each in SEARCH),
        JOINT_DISTANCE,
        MAX_ERROR,
        replace(TITLE, advanced=True),
        MAX_ROWS,
        *p.DEM_OPTIONS,
        *p.joint_options(),
    ),
    (
        Output("OUTPUT", Form.FOLDER, "Folder for the results", "It is made if it does not exist."),
        replace(HAZARD_RASTER, name="HAZARD", file="hazard.tif"),
        replace(ZONE_POLYGONS, file="zones.gpkg", shown=False),
        replace(
            SLOPE_TRIANGLES,
            name="TRIANGLES",
            label="Toe triangles",
            help="The slope triangles in which a wedge daylights.",
            file="triangles.gpkg",
            shown=False,
        ),
        replace(WEDGE_FOOTPRINTS, name="WEDGEBLOCKS", file="wedgeblocks.gpkg"),
        replace(WEDGE_LINES, name="WEDGES", file="wedges.gpkg"),
        replace(TRACE_LINES, name="TRACE_LINES", help="The traces that were searched.", file="traces.gpkg"),
        replace(KEY_REGIONS, name="KEYBLOCKS", file="keyblocks.gpkg"),
        replace(FACE_MAP, file="face.png", optional=False, shown=False),
        Output("MAP", Form.FIGURE, "Map", "The blocks on the shaded terrain.", file="map.png", shown=False),
        replace(PAGE, name="REPORT", file="report.html", shown=False),
    ),
    "Wedges after Sumi and Yashima, key blocks after Yoshinaka, Yamabe and Fujita, and their balance after "
    "Goodman and Shi (1985).",
)
