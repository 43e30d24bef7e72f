"""Elastic stress in a section of a slope, after Kawamoto and Fujita (1968).

The hill is on the left, x runs towards the valley and y up, from the toe. Tension is positive, and
triples are (xx, yy, xy), with engineering shear strain.
"""

from .declaration import STRESS

__all__ = ["STRESS"]
