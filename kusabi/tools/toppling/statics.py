"""A row of columns at the limit of equilibrium, per metre of slope. Equation numbers are the paper's.

Columns are counted from the toe. Arrays end in the column axis, and may have a leading one for
several rows, which are padded with columns of no height.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, Rows

MODES = np.array(["stable", "sliding", "toppling"], object)
STABLE, SLIDING, TOPPLING = range(3)


@dataclass(frozen=True)
class Columns(Rows):
    """Rigid columns that lean on each other."""

    height: Array
    width: Array
    upper: Array  # M: how high its upper neighbour pushes on it
    lower: Array  # L: how high its lower neighbour does, or the support does on a toe
    is_toe: Array  # nothing below it reaches it

    @classmethod
    def stepped(cls, height: Array, width: Array, step: Array) -> Columns:
        """``step`` is how far the next base lies above each. A contact is at the lower of two tops."""
        upper, lower = height.copy(), np.zeros_like(height)
        upper[..., :-1] = np.minimum(height[..., :-1], height[..., 1:] + step[..., :-1])
        lower[..., 1:] = np.minimum(height[..., 1:], height[..., :-1] - step[..., :-1])
        is_toe = lower <= 0
        return cls(height, width, upper, np.where(is_toe, np.maximum(height, 1e-9), lower), is_toe)


@dataclass(frozen=True)
class Setting:
    """What the columns stand on, and in. Angles are in radians."""

    alpha: float  # of the bases, negative where the motion is up them
    mu1: float  # on the bases
    mu2: float  # on the sides, with the asperity angle
    unit_weight: float
    beta: float = 0.0  # of the seismic force, above the horizontal

    def load(self, eta: Array | float, tilt: Array | float = 0.0) -> tuple[Array, Array]:
        """Fs and Fn of a unit weight: along the base and into it."""
        alpha = self.alpha + tilt
        tilted = alpha + self.beta
        return np.sin(alpha) + eta * np.cos(tilted), np.cos(alpha) - eta * np.sin(tilted)


def to_stop_sliding(pushed: Array, fs: Array, fn: Array, mu1: float, mu2: float) -> Array:
    """Eq. 15. As mu1 mu2 reaches 1 the row locks, so that only the sign is left."""
    return pushed + (fs - mu1 * fn) / max(1 - mu1 * mu2, 1e-9)


def to_stop_toppling(
    pushed: Array, fs: Array, fn: Array, mu2: float, h: Array, t: Array, m: Array, low: Array
) -> Array:
    """Eq. 17, corrected."""
    return (pushed * (m - mu2 * t) + (fs * h - fn * t) / 2) / low


def combined_forces(
    pushed: Array, fs: Array, fn: Array, mu1: float, mu2: float, c: Columns
) -> tuple[Array, Array]:
    """Eqs 19 and 20 (corrected): the force at which a sliding column tips, and a toppling one slides."""
    h, t, m, low, locking = c.height, c.width, c.upper, c.lower, 1 - mu1 * mu2
    q = 4 * (t**2 + h**2) - 6 * m * (h + mu1 * t) + mu2 * (mu1 * (2 * t**2 - 4 * h**2) + 6 * h * t)
    k = 4 * (t**2 + h**2) * locking - 6 * low * (h + mu1 * t)
    with np.errstate(divide="ignore", invalid="ignore"):
        tips = (pushed * (m - locking * h / 2 - mu2 * t) + fn * (mu1 * h - t) / 2) / (low - locking * h / 2)
        slides = (
            fs * (4 * t**2 + h**2 - 3 * mu1 * h * t) - fn * (mu1 * (t**2 + 4 * h**2) - 3 * h * t) + pushed * q
        ) / k
    return tips, slides


@dataclass(frozen=True)
class Forces:
    """The recursion's result for each column."""

    pushed: Array  # Pu
    needed: Array  # Pd, negative where the column stands with room to spare
    weaker: Array  # SLIDING or TOPPLING, whichever needs more

    @property
    def mode(self) -> Array:
        """An index into MODES."""
        return np.where(self.needed > 0, self.weaker, STABLE)


def forces(c: Columns, along: Array | float, into: Array | float, mu1: float, mu2: float) -> Forces:
    """From the top down, under a load of so many kN on each m2 of column."""
    fs, fn = c.height * c.width * along, c.height * c.width * into
    pushed, needed, topples = np.zeros(fs.shape), np.zeros(fs.shape), np.zeros(fs.shape, bool)
    passed = np.zeros(fs.shape[:-1])
    for i in reversed(range(fs.shape[-1])):
        own = np.s_[..., i]
        sliding = to_stop_sliding(passed, fs[own], fn[own], mu1, mu2)
        toppling = to_stop_toppling(
            passed, fs[own], fn[own], mu2, c.height[own], c.width[own], c.upper[own], c.lower[own]
        )
        pushed[own], needed[own], topples[own] = passed, np.maximum(sliding, toppling), toppling > sliding
        passed = np.where(c.is_toe[own], 0, np.clip(needed[own], 0, 1e150))
    return Forces(pushed, needed, np.where(topples, TOPPLING, SLIDING))


def forces_under(c: Columns, setting: Setting, eta: float = 0.0, factor: float = 1.0) -> Forces:
    """With a seismic coefficient, and both frictions divided by a factor."""
    along, into = setting.load(eta)
    weight = setting.unit_weight
    return forces(c, weight * along, weight * into, setting.mu1 / factor, setting.mu2 / factor)


def _fails(c: Columns, found: Forces) -> Array:
    return np.asarray(((found.needed > 0) & c.is_toe).any(axis=-1))


def _worst(
    rows: Columns, fails: Callable[[Columns, float], Array], safe: float, unsafe: float
) -> tuple[float, Array]:
    """Bisect for the value nearest to ``safe`` at which some row fails, and those rows. Others drop out on the way."""
    left = np.arange(len(rows))
    for _ in range(36):
        middle = (safe + unsafe) / 2
        failing = fails(rows, middle)
        if failing.any():
            unsafe, left, rows = middle, left[failing], rows[failing]
            count = int((rows.height > 0).sum(axis=1).max())
            rows = rows[np.s_[:, :count]]
        else:
            safe = middle
    return unsafe, left


def limiting_friction(rows: Columns, setting: Setting) -> tuple[float, Array]:
    """The base friction angle below which the weakest of some rows fails at rest, and the rows that weak.

    The side friction goes up and down with it, in proportion.
    """

    def fails(some: Columns, angle: float) -> Array:
        return _fails(some, forces_under(some, setting, 0, setting.mu1 / np.tan(angle)))

    return _worst(rows, fails, np.pi / 2, 0.0)


def yield_coefficient(rows: Columns, setting: Setting) -> tuple[float, Array]:
    """The least seismic coefficient at which one of some rows fails, and the rows that do. It may be infinite.

    Only the load's direction matters, so that is what is sought. For one column it is phi or theta (eqs 4, 5, 9, 10).
    """

    def fails(some: Columns, angle: float) -> Array:
        return _fails(some, forces(some, np.sin(angle), np.cos(angle), setting.mu1, setting.mu2))

    angle, weakest = _worst(rows, fails, -np.pi / 2, np.pi / 2)
    rise, run = np.sin(angle - setting.alpha), np.cos(angle - setting.alpha - setting.beta)
    return float(rise / run if run > 1e-9 else np.copysign(np.inf, rise)), weakest
