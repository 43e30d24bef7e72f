"""The surveyed ground, as the other tools take it."""

from .declaration import TRIANGLES

__all__ = ["TRIANGLES"]
