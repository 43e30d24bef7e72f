"""``kusabi:traces``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["traces"]
    keywords = "trace,outcrop,joint,fault,cut,scanline,spacing"
