"""The least depth of water at which a hollow fails, and the body that does."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...running.shared_fields import FAILS, NO_FAILURE, UNSTABLE_DRY
from .circles import STRIP, Circles, Hollow, cohesion_range, safety_factors

WATER_STEP = 0.01  # metres
SURFACE_FLOW = 10.0  # metres: how far up the axis the paper lets water come out


@dataclass(frozen=True)
class Failure:
    """The body that fails first; or, where none does, the one that comes nearest."""

    status: str
    water: float  # H, at the foot of the axis
    length: float
    width: float  # NaN where it is unstable dry, since nothing then bounds it
    area: float  # of its section
    fs: float
    c_min: float
    c_max: float


def trial_circles(hollow: Hollow) -> Circles:
    """One for each whole metre between the toe and the top."""
    return Circles.of(hollow, np.arange(np.floor(hollow.toe) + 1, np.floor(hollow.length + 1e-9) + 1))


def deepest_water(hollow: Hollow) -> int:
    """The number of steps of water that the paper allows. On a short slope it may come out over half the length."""
    deepest = hollow.depth * hollow.length / max(hollow.length - SURFACE_FLOW, hollow.length / 2)
    return int(deepest / WATER_STEP + 1e-9)


def first_failure(hollow: Hollow) -> Failure:
    """What the paper finds by raising the water step by step. Safety only falls as it rises, so this bisects.

    A circle that holds under some water holds under less, and is dropped.
    """
    circles = trial_circles(hollow)
    dry, flooded = cohesion_range(hollow, circles)
    limits = float(dry.max()), float(flooded.max())
    if hollow.cohesion < limits[0]:
        holding = (hollow.cohesion * circles.arc_moment + circles.friction) / circles.driving
        worst = circles[int(holding.argmin())]
        return Failure(
            UNSTABLE_DRY, 0.0, float(worst.length), np.nan, float(worst.area), float(holding.min()), *limits
        )

    low, high = 0, max(deepest_water(hollow), 1)
    factors = safety_factors(hollow, circles, high * WATER_STEP)
    status = FAILS if factors.min() < 1 else NO_FAILURE
    while status == FAILS and high - low > 1:
        failing = factors.min(axis=1) < 1
        circles, factors, middle = circles[failing], factors[failing], (low + high) // 2
        tried = safety_factors(hollow, circles, middle * WATER_STEP)
        low, high, factors = (low, middle, tried) if tried.min() < 1 else (middle, high, factors)
    row, strips = np.unravel_index(factors.argmin(), factors.shape)
    width, body = 2 * STRIP * (int(strips) + 1), circles[int(row)]
    return Failure(
        status, high * WATER_STEP, float(body.length), width, float(body.area), float(factors.min()), *limits
    )
