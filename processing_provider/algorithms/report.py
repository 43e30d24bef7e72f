"""``kusabi:report``"""

from ...kusabi.catalog import TOOLS
from ..algorithm import KusabiAlgorithm


class Algorithm(KusabiAlgorithm):
    tool = TOOLS["report"]
    keywords = "html,print,summary,document"
