"""Unstable wedges on real terrain, after Sumi and Yashima."""

from .declaration import WEDGEBLOCKS, WEDGES

__all__ = ["WEDGEBLOCKS", "WEDGES"]
