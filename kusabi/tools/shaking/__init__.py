"""Displacement in an earthquake, by Newmark's (1965) sliding block."""

from .declaration import NEWMARK

__all__ = ["NEWMARK"]
