"""The hazard map in one step. It composes the other families."""

from .declaration import HAZARDMAP

__all__ = ["HAZARDMAP"]
