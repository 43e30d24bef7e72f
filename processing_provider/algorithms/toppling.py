"""``kusabi:toppling``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["toppling"]
    keywords = "toppling,column,goodman,bray,earthquake,section"
