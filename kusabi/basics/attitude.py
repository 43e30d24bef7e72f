"""Between angles and vectors. x is east, y north, z up; angles are in degrees."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, cross


def wrapped(azimuth: Any) -> Any:
    """Numbers or arrays, brought to between 0 and 360. Unknown ones, of which NumPy 1.20 would warn, stay NaN."""
    with np.errstate(invalid="ignore"):
        return azimuth % 360


def plane_normal(dip: ArrayLike, dip_dir: ArrayLike) -> Array:
    """Upward unit normals, (..., 3)."""
    return line_direction(dip_dir, np.subtract(dip, 90.0))


def line_direction(trend: ArrayLike, plunge: ArrayLike) -> Array:
    """Unit vectors, (..., 3). A positive plunge points down."""
    a, b = np.broadcast_arrays(np.radians(trend), np.radians(plunge))
    vector = np.stack([np.cos(b) * np.sin(a), np.cos(b) * np.cos(a), -np.sin(b)], axis=-1)
    # cos(90 degrees) comes out as 6e-17, which would give level and vertical planes a side.
    return np.where(np.abs(vector) < 1e-15, 0.0, vector)


def trend_and_plunge(direction: Array) -> tuple[Array, Array]:
    """The angles of vectors of any length. A vertical one has the trend 0."""
    x, y, z = direction[..., 0] + 0.0, direction[..., 1] + 0.0, direction[..., 2]
    trend = wrapped(np.degrees(np.arctan2(x, y)))
    return np.where(trend > 360 - 1e-9, 0.0, trend), np.degrees(np.arctan2(-z, np.hypot(x, y))) + 0.0


def dip_and_direction(normal: Array) -> tuple[Array, Array]:
    """The attitude of planes, from normals that point up or down."""
    dip_dir, plunge = trend_and_plunge(np.where(normal[..., 2:] < 0, -normal, normal))
    return plunge + 90, dip_dir


def plane_axes(normal: Array) -> tuple[Array, Array]:
    """Unit vectors in a plane: to the right as seen from the normal's side, and up the dip."""
    right = line_direction(trend_and_plunge(normal)[0] - 90, 0.0)
    return right, cross(normal, right)


def angle_between(one: Any, other: Any) -> Any:
    """The smaller angle between azimuths, which may be numbers or arrays."""
    return abs(wrapped(one - other + 180) - 180)
