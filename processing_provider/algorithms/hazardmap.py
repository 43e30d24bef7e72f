"""``kusabi:hazardmap``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["hazardmap"]
    keywords = "hazard,rockfall,wedge,rock slope,road cut"
