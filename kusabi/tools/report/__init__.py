"""The report, and the card of a block. They read back the other families' results."""

from .declaration import REPORT

__all__ = ["REPORT"]
