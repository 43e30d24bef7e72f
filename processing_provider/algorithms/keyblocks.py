"""``kusabi:keyblocks``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["keyblocks"]
    keywords = "key block,block theory,removable,trace map,rockfall"
