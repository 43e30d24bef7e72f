"""``kusabi:reach``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["reach"]
    keywords = "runout,energy line,cone,shadow angle,rockfall"
