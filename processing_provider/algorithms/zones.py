"""``kusabi:zones``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["zones"]
    keywords = "hazard,zoning,rasterize,rockfall"
