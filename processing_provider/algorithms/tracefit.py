"""``kusabi:tracefit``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["tracefit"]
    keywords = "trace,plane,fit,attitude,dip,three point"
