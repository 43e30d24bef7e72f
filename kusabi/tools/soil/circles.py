"""Trial circles in the soil of a hollow, and the moments on them. Equation numbers are the paper's.

x runs up the rock from the foot and y square to it. A circle has its centre at (0, R) and leaves the
ground at x = L2. The paper does not state the geometry or the water table: those are reconstructed.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, Rows
from ...mechanics.loads import WATER_UNIT_WEIGHT

STRIP = 0.2  # B, metres


@dataclass(frozen=True)
class Hollow:
    """A layer of soil in a V of rock. Angles are in radians."""

    alpha: float  # of the axis
    theta: float  # of the sides
    length: float  # Ls
    depth: float  # D, square to the slope
    cohesion: float
    friction: float
    unit_weight: float
    toe: float  # Ld, over which the layer tapers to nothing


@dataclass(frozen=True)
class Circles(Rows):
    """Circles, with their moments for one strip: kN m."""

    length: Array  # L2
    radius: Array
    area: Array
    x: Array  # of the centroid
    y: Array
    driving: Array  # Mt, eq. 2
    friction: Array  # Mw, eq. 3
    arc_moment: Array  # Mb, eq. 7, for a unit cohesion
    side: Array  # Mc, eq. 8, of one whole side

    @classmethod
    def of(cls, hollow: Hollow, length: Array) -> Circles:
        """The circles that leave the ground at these lengths."""
        d, toe, weight = hollow.depth, hollow.toe, hollow.unit_weight * STRIP
        r = (length**2 + d**2) / (2 * d)
        angle = np.arcsin(length / r)
        area = d * (length - toe / 2) - r * length + (length * (r - d) + r**2 * angle) / 2
        x = (d * (length**2 / 2 - toe**2 / 6) - r * length**2 / 2 + (3 * r * d * (r - d) + d**3) / 3) / area
        drop = (length**3 / 3 - r * d * toe / 2 + d**2 * toe / 3) / area
        arm, lean = np.hypot(x, drop), hollow.alpha + np.arctan2(x, drop)
        driving = weight * area * arm * np.sin(lean)
        friction = weight * area * r * np.cos(lean) * np.tan(hollow.friction)
        arc_moment, side = STRIP * r**2 * angle, hollow.cohesion * area * arm
        return cls(length, r, area, x, r - drop, driving, friction, arc_moment, side)


def pore_force(hollow: Hollow, circles: Circles, level: Array, slope: float) -> Array:
    """U of eqs 4 to 6, as (circles, levels), under water lines y = level - slope x. Water above ground is ignored."""
    r, d, taper = circles.radius[:, None], hollow.depth, hollow.depth / hollow.toe

    def along_arc(start: Array | float, end: Array, p: Array | float, q: float) -> Array:
        """The integral of the depth under the line y = p + q x."""
        lift = (end**2 - start**2) / (np.sqrt(r**2 - start**2) + np.sqrt(r**2 - end**2))
        return r * ((p - r) * (np.arcsin(end / r) - np.arcsin(start / r)) + q * lift + end - start)

    v, end = slope * (r - level), circles.length[:, None]
    meets_arc = (np.sqrt(np.maximum(v**2 + (1 + slope**2) * level * (2 * r - level), 0)) - v) / (1 + slope**2)
    xa = np.minimum(level / (taper + slope), hollow.toe)
    xb = np.clip((level - d) / slope, xa, end)
    xc = np.clip(meets_arc, xb, end)
    head = along_arc(0.0, xa, 0.0, taper) + along_arc(xa, xb, d, 0.0) + along_arc(xb, xc, level, -slope)
    return WATER_UNIT_WEIGHT * np.cos(hollow.alpha) * head


def safety_factors(hollow: Hollow, circles: Circles, water: float) -> Array:
    """Eq. 1, as (circles, k), for bodies of 1 to k wet strips each side of the axis."""
    fall = STRIP * np.tan(hollow.theta)
    strips = np.arange(1, max(int(water / fall + 0.5), 1) + 1)
    level = np.maximum(water - (strips - 0.5) * fall, 0)
    pore = pore_force(hollow, circles, level, water / hollow.length)
    lost = circles.radius[:, None] * STRIP * np.tan(hollow.friction) * pore
    dry = hollow.cohesion * circles.arc_moment + circles.friction
    resisting = circles.side[:, None] + np.cumsum(dry[:, None] - lost, axis=1)
    return resisting / (strips * circles.driving[:, None])


def cohesion_range(hollow: Hollow, circles: Circles) -> tuple[Array, Array]:
    """For each circle, the cohesion below which it fails dry, and that above which no water fails it."""
    top = np.array([2 * hollow.depth])
    flooded = pore_force(hollow, circles, top, hollow.depth / hollow.length / 2)[:, 0]
    lacking = circles.driving - circles.friction
    lacking_wet = lacking + circles.radius * STRIP * np.tan(hollow.friction) * flooded
    return lacking / circles.arc_moment, lacking_wet / circles.arc_moment
