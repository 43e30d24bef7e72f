"""Joints as they were measured: checked, and grouped into sets after Yoshinaka, Yamabe and Fujita."""

from .declaration import JOINTS_TOOL, SETS

__all__ = ["JOINTS_TOOL", "SETS"]
