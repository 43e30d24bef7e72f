"""``kusabi:joints``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["joints"]
    keywords = "joint,attitude,strike,dip,import,csv,declination"
