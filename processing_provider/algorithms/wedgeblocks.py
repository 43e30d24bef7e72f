"""``kusabi:wedgeblocks``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["wedgeblocks"]
    keywords = "wedge,volume,factor of safety,limit equilibrium,anchor"
