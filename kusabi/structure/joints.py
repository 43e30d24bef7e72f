"""Located joints."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, Rows, dot


@dataclass(frozen=True)
class Strength(Rows):
    """What holds a joint, and the water in it."""

    friction: Array  # degrees
    cohesion: Array  # kPa
    pressure: Array  # kPa, for the uniform water model
    jrc: Array  # 0 for Mohr-Coulomb strength
    jcs: Array  # kPa

    @classmethod
    def mohr_coulomb(cls, friction: Array, cohesion: Array, pressure: Array) -> Strength:
        """With no roughness."""
        return cls(friction, cohesion, pressure, np.zeros_like(friction), np.zeros_like(friction))


@dataclass(frozen=True)
class Joints(Rows):
    """Discs, or unlimited planes, in the site's local metres."""

    ids: Array  # text
    centre: Array  # (n, 3)
    normal: Array  # (n, 3), upward unit vectors
    radius: Array  # infinite for an unlimited joint
    strength: Strength


def chord(origin: Array, direction: Array, centre: Array, radius: Array | float) -> tuple[Array, Array]:
    """The range of t over which ``origin + t * direction`` lies in a sphere. It may be empty."""
    offset = centre - origin
    middle = dot(offset, direction)
    squared = radius**2 - dot(offset, offset) + middle**2
    half = np.where(squared >= 0, np.sqrt(np.abs(squared)), -np.inf)
    return middle - half, middle + half
