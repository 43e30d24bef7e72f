"""Where fallen rock arrives, by the energy line."""

from .declaration import REACH

__all__ = ["REACH"]
