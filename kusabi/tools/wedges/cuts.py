"""Where a wedge that does not close is cut off: at its discs' rims, and at the slope's foot."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array, dot, unit
from ...structure.joints import Joints
from ...terrain.body import NO_CUTS
from ...terrain.dem import Dem

# The rim is followed by eight chords, closer together towards the ends, where it turns most.
_STATIONS = (1 - np.cos(np.linspace(0, np.pi, 9))) / 2

# A joint steeper than this (89 degrees) has no width in plan to speak of.
_WALL = 0.0175


def rim_cuts(pair: Joints, inward: Array, flanks: Array, ends: Array) -> Array:
    """Vertical half-spaces that keep the columns of rock that stand on the discs.

    They also stop the block at the (2, 3) ``ends`` of the line that the discs share. ``flanks``
    point from the line across the block's face on each joint.
    """
    length = float(np.hypot(*(ends[1] - ends[0])[:2]))
    along = np.append((ends[1] - ends[0])[:2], 0) / length
    cuts = [np.append(along, -along @ ends[0]), np.append(-along, along @ ends[1])]
    stations = ends[0] + _STATIONS[:, None] * (ends[1] - ends[0])
    for k in np.flatnonzero(np.isfinite(pair.radius) & (inward[:, 2] > _WALL)):
        aside = np.array([-along[1], along[0], 0.0])
        aside *= np.sign(aside @ flanks[k])
        # In the joint, and square to the line in plan.
        climb = unit(np.append(aside[:2], -(aside @ inward[k]) / inward[k, 2]))
        offset = pair.centre[k] - stations
        middle = offset @ climb
        to_rim = middle + np.sqrt(np.maximum(pair.radius[k] ** 2 - dot(offset, offset) + middle**2, 0))
        width = to_rim * (climb @ aside)
        for station, own, slope in zip(stations, width, np.diff(width) / np.diff(_STATIONS * length)):
            normal = slope * along - aside
            cuts.append(np.append(normal, own - normal @ station) / np.hypot(slope, 1))
    return np.array(cuts)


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
