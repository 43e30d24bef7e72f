"""What attitudes alone allow: the tests of a stereonet, for every cell of a DEM."""

from .declaration import SUSCEPTIBILITY

__all__ = ["SUSCEPTIBILITY"]
