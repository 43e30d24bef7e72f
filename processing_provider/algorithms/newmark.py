"""``kusabi:newmark``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["newmark"]
    keywords = "newmark,earthquake,seismic,displacement,accelerogram,sliding block"
