"""The one declaration of every tool, parameter and field.

The dialogs, the command line, the Python functions and the reference docs are built from it.
It imports nothing heavy, so that QGIS starts, and ``--help`` answers, at once.
"""

from .joint_tools import JOINTS_TOOL
from .keyblock_tools import KEYBLOCKS, TRACEFIT, TRACES_TOOL
from .quake_tools import NEWMARK, TOPPLING
from .regional_tools import REACH, SETBLOCKS, SETS, SUSCEPTIBILITY
from .report_tools import REPORT
from .soil_tools import HOLLOWS, SHALLOW
from .stress_tools import STRESS
from .terrain_tools import TRIANGLES
from .wedge_tools import WEDGEBLOCKS, WEDGES
from .zoning_tools import HAZARDMAP, ZONES

TOOLS = {
    tool.name: tool
    for tool in (
        HAZARDMAP,
        JOINTS_TOOL,
        TRIANGLES,
        WEDGES,
        WEDGEBLOCKS,
        TRACES_TOOL,
        TRACEFIT,
        KEYBLOCKS,
        SETS,
        SETBLOCKS,
        SUSCEPTIBILITY,
        REACH,
        ZONES,
        TOPPLING,
        NEWMARK,
        HOLLOWS,
        SHALLOW,
        STRESS,
        REPORT,
    )
}
