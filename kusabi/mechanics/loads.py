"""The four load cases, and the hazard class that follows from them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, dot, extremes, sums, unit

WATER_UNIT_WEIGHT = 9.81  # kN/m3
CASES = ("dry", "wet", "quake", "both")

# A tension crack dips 70 degrees or more, and looks within 45 degrees of the way that the block's free side does.
_CRACK_STEEPNESS, _CRACK_FACING = np.cos(np.radians([69.999, 44.999]))


@dataclass(frozen=True)
class Loads:
    """What acts on the rock."""

    unit_weight: float  # kN/m3
    saturation: float
    kh: float
    water: str = "overburden"
    force: tuple[float, ...] = (0.0, 0.0, 0.0)  # kN on each block, in every case
    crack_water: float | None = (
        None  # metres, for the crack model; by default the saturated share of the crack
    )


def hazard_class(fails: Array) -> Array:
    """The class, 1 to 4, of things that are free to move, from (n, 4) failures by case."""
    dry, wet, quake, both = fails.T
    return np.where(dry, 4, np.where(wet | quake, 3, np.where(both, 2, 1)))


def water_force(loads: Loads, area: Array, cover: Array, height: Array, pressure: Array) -> Array:
    """The force of the water in each joint of each block, in kN: (blocks, joints).

    ``cover`` is the depth below ground integrated over the joint, and ``height`` is a block's H.
    """
    if loads.water == "uniform":
        return pressure * area
    if loads.water == "hoekbray":
        return loads.saturation * WATER_UNIT_WEIGHT * height[:, None] / 6 * area
    return loads.saturation * WATER_UNIT_WEIGHT * cover


def crack_heads(loads: Loads, body: Array, inward: Array, area: Array, low: Array, high: Array) -> Array:
    """The mean head of water on each contact of some bodies, in metres, with a tension crack (Hoek and Bray 1981).

    Water stands in the crack, and its pressure falls from the crack's foot to nothing at the toe. A crack is a steep
    contact at the body's back. The result is NaN for a body that has none.
    """
    count = int(body.max(initial=-1)) + 1
    outward = unit(
        sums(body, inward * area[:, None], count) * (1, 1, 0)
    )  # the faces on joints and the free ones cancel
    is_crack = (np.abs(inward[:, 2]) <= _CRACK_STEEPNESS) & (
        dot(unit(inward * (1, 1, 0)), outward[body]) > _CRACK_FACING
    )
    foot = extremes(body[is_crack], low[is_crack], count)[0][body]
    depth = np.maximum(extremes(body[is_crack], high[is_crack], count)[1][body] - foot, 0)
    water = loads.saturation * depth if loads.crack_water is None else np.minimum(loads.crack_water, depth)
    level = np.where(depth > 0, foot + water, 0)
    on_crack = (np.maximum(level - low, 0) ** 2 - np.maximum(level - high, 0) ** 2) / np.maximum(
        2 * (high - low), 1e-9
    )
    return np.where(depth > 0, np.where(is_crack, on_crack, water / 2), np.nan)
