"""The four kinematic tests, each as the least slope at which it allows failure.

Angles are in degrees. ``aside`` is the angle from the slope's dip direction to a joint's dip direction
or a line's trend, from 0 to 180. The result is infinite where no slope would do.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..basics.arrays import Array

MODES = ("planar", "wedge", "flexural", "direct")
TIE = 1e-6  # degrees


def _seen_along_the_slope(angle: Array, aside: Array) -> Array:
    """The slope whose apparent dip, that far aside, is the given angle."""
    radians = np.radians(angle)
    return np.degrees(np.arctan2(np.sin(radians), np.cos(radians) * np.cos(np.radians(aside))))


def planar(dip: Array, aside: Array, friction: ArrayLike, lateral: float) -> Array:
    """A joint steeper than its friction daylights, within the lateral limit."""
    return np.where(aside <= lateral + TIE, wedge(dip, aside, friction, lateral), np.inf)


def wedge(plunge: Array, aside: Array, friction: ArrayLike, lateral: float) -> Array:
    """Markland's test: a line steeper than the friction daylights. It needs no lateral limit."""
    return np.where(
        (plunge > np.add(friction, TIE)) & (aside < 90), _seen_along_the_slope(plunge, aside), np.inf
    )


def flexural(dip: Array, aside: Array, friction: ArrayLike, lateral: float) -> Array:
    """Layers that dip into the slope slip on each other: their pole is flatter than the slope less the friction."""
    into = np.where(
        dip > 90 - TIE, np.minimum(aside, 180 - aside), 180 - aside
    )  # a vertical joint dips both ways
    return np.where(into <= lateral + TIE, _seen_along_the_slope(90 - dip, into) + friction, np.inf)


def direct(plunge: Array, aside: Array, friction: ArrayLike, lateral: float) -> Array:
    """Two joints make a column that plunges into the slope, nearer to the vertical than the slope is steep."""
    return np.where((180 - aside <= lateral + TIE) | (plunge > 90 - TIE), 90 - plunge, np.inf)
