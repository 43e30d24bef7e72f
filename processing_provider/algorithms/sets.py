"""``kusabi:sets``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["sets"]
    keywords = "set,stereonet,cluster,fisher,pole"
