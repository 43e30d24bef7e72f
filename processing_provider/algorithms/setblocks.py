"""``kusabi:setblocks``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["setblocks"]
    keywords = "block theory,pyramid,safe cut,set"
