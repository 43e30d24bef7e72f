"""``kusabi:wedges``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["wedges"]
    keywords = "wedge,kinematic,daylight,joint,intersection"
