"""Where a wedge that does not close is cut off: at its discs' rims, and at the slope's foot."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array, dot, unit
from ...structure.joints import Joints
from ...terrain.body import NO_CUTS
from ...terrain.bounds import EVERYWHERE
from ...terrain.dem import Dem

# The rim is followed by eight chords, closer together towards the ends, where it turns most.
_STATIONS = (1 - np.cos(np.linspace(0, np.pi, 9))) / 2

# A joint steeper than this (89 degrees) has no width in plan to speak of.
_WALL = 0.0175


def rim_cuts(pairs: Joints, inward: Array, flanks: Array, ends: Array) -> Array:
    """For (n, 2) joints, vertical half-spaces that keep the columns of rock that stand on the discs.

    They also stop each block at the (n, 2, 3) ``ends`` of the line that the discs share. ``flanks``
    point from the line across the block's face on each joint.
    """
    line = ends[:, 1] - ends[:, 0]
    length = np.hypot(line[:, 0], line[:, 1])[:, None]
    along = line * (1, 1, 0) / length
    stops = np.stack([along, -along], axis=1)
    stations = ends[:, :1] + _STATIONS[:, None] * line[:, None]

    row, k = np.nonzero(np.isfinite(pairs.radius) & (inward[..., 2] > _WALL))
    along, stations, inward = along[row], stations[row], inward[row, k]
    aside = along[:, [1, 0, 2]] * (-1, 1, 0)
    aside *= np.sign(dot(aside, flanks[row, k]))[:, None]
    # In the joint, and square to the line in plan.
    climb = unit(np.column_stack([aside[:, :2], -dot(aside, inward) / inward[:, 2]]))
    offset = pairs.centre[row, k, None] - stations
    middle = dot(offset, climb[:, None])
    squared = pairs.radius[row, k, None] ** 2 - dot(offset, offset) + middle**2
    width = (middle + np.sqrt(np.maximum(squared, 0))) * dot(climb, aside)[:, None]
    slope = (np.diff(width) / np.diff(_STATIONS * length[row]))[..., None]
    normal = slope * along[:, None] - aside[:, None]
    chords = np.tile(EVERYWHERE, (len(ends), 2, len(_STATIONS) - 1, 1))
    chords[row, k] = np.dstack([normal, width[:, :-1] - dot(normal, stations[:, :-1])]) / np.hypot(slope, 1)
    return np.concatenate([np.dstack([stops, -dot(stops, ends)]), chords[:, 0], chords[:, 1]], axis=1)


def foot_cut(dem: Dem, face: Array, toe: Array, reach: float) -> Array:
    """A vertical half-space that ends at the foot of the face, or none if that is out of reach.

    The foot is where the ground below the toe turns to less than half the face's gradient.
    """
    downhill = unit(face * (1, 1, 0))
    distance = dem.cell * np.arange(min(reach / dem.cell, sum(dem.heights.shape)))
    half_fall = distance * (face @ downhill) / face[2] / 2
    gain = np.nan_to_num(toe[2] - dem.height(toe + distance[:, None] * downhill) - half_fall)
    (overtaken,) = np.nonzero(gain < -dem.cell)
    if not len(overtaken):
        return NO_CUTS
    foot = distance[gain[: overtaken[0] + 1].argmax()]
    return np.append(-downhill, downhill @ toe + foot)[None]
