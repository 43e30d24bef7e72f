"""``kusabi:susceptibility``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["susceptibility"]
    keywords = "kinematic,markland,toppling,planar,wedge"
