"""The tool that cleans a table of joints."""

from dataclasses import replace

from ...running import shared_fields as f
from ...running import shared_parameters as p
from ...running.tool import Field, Form, Output, Tool

CLEAN_JOINTS = Output(
    "OUTPUT",
    Form.POINTS_3D,
    "Joints",
    "The usable rows, with their other columns. The points are flat unless all have a height, and "
    "attitudes with no positions give a plain table.",
    (
        Field("id", str, "Joint", "Its id, or its row number in the input."),
        f.DIP,
        f.DIP_DIR,
        Field("strike", float, "Strike", "By the right-hand rule, from grid north.", "degrees"),
        *(
            Field(axis, float, label, "In the units of the CRS.")
            for axis, label in zip("xyz", ("East", "North", "Height"))
        ),
    ),
    "joints",
)
SKIPPED = Output(
    "SKIPPED",
    Form.TABLE,
    "Skipped rows",
    "Each row that cannot be used.",
    (
        Field("row", str, "Row", "Its number among the rows of data, from 1."),
        Field("id", str, "Joint", "Its id."),
        Field("reason", str, "Reason", "What is wrong, with the cells."),
    ),
)

JOINTS_TOOL = Tool(
    "joints",
    "Check joints",
    "Input",
    "Turns any table or layer of joints into a clean point layer with dip symbols, and lists each "
    "skipped row with its reason. The other tools read raw input in just the same way, so use this "
    "to see what they will make of yours. Columns are found by their names, in several languages. "
    "An attitude may be a dip with a dip direction or a strike, a quadrant reading such as "
    "N30E 45SE, or a pole.",
    (
        p.JOINTS,
        replace(
            p.DEM,
            help="If given, the joints come out in its CRS, and those with no height are laid on it.",
            optional=True,
        ),
        *(
            replace(each, advanced=False) if each in (p.CONVENTION, p.NORTH, p.DECLINATION) else each
            for each in p.joint_options()
        ),
        *p.DEM_OPTIONS,
    ),
    (CLEAN_JOINTS, SKIPPED),
    positional=1,
)
