"""``kusabi:triangles``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["triangles"]
    keywords = "tin,mesh,terrain,slope,aspect"
