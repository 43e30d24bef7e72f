"""The four load cases, and the hazard class that follows from them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array

WATER_UNIT_WEIGHT = 9.81  # kN/m3
CASES = ("dry", "wet", "quake", "both")


@dataclass(frozen=True)
class Loads:
    """What acts on the rock."""

    unit_weight: float  # kN/m3
    saturation: float
    kh: float
    water: str = "overburden"
    force: tuple[float, ...] = (0.0, 0.0, 0.0)  # kN on each block, in every case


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
