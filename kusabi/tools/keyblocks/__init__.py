"""Key blocks from a trace map, after Yoshinaka, Yamabe and Fujita, and Goodman and Shi (1985)."""

from .declaration import KEYBLOCKS, SETBLOCKS, TRACEFIT, TRACES_TOOL

__all__ = ["KEYBLOCKS", "SETBLOCKS", "TRACEFIT", "TRACES_TOOL"]
