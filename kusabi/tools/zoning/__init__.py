"""Hazard zoning."""

from .declaration import ZONES

__all__ = ["ZONES"]
