"""``kusabi:hollows``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["hollows"]
    keywords = "hollow,zero-order basin,valley,curvature,landslide"
