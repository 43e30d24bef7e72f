"""The one declaration of every tool, parameter and field.

The dialogs, the command line, the Python functions and the reference docs are built from it.
It imports nothing heavy, so that QGIS starts, and ``--help`` answers, at once.
"""

from ..tools.joints.declaration import JOINTS_TOOL
from ..tools.keyblocks.declaration import KEYBLOCKS, TRACEFIT, TRACES_TOOL
from ..tools.kinematics.declaration import REACH, SETBLOCKS, SETS, SUSCEPTIBILITY
from ..tools.report.declaration import REPORT
from ..tools.soil.declaration import HOLLOWS, SHALLOW
from ..tools.stress.declaration import STRESS
from ..tools.surveys.declaration import TRIANGLES
from ..tools.toppling.declaration import NEWMARK, TOPPLING
from ..tools.wedges.declaration import WEDGEBLOCKS, WEDGES
from ..tools.zoning.declaration import HAZARDMAP, ZONES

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
