"""``kusabi:stress``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["stress"]
    keywords = "finite element,elastic,section,excavation,tension,bedding,deformation"
