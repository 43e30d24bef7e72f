"""``kusabi:shallow``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["shallow"]
    keywords = "landslide,soil,rainfall,hollow,intensity,duration"
