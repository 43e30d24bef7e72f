"""Shallow failures of the soil in hollows, after Kobatake, Hayashi and Ezaki (1985/86)."""

from .declaration import HOLLOWS, SHALLOW

__all__ = ["HOLLOWS", "SHALLOW"]
