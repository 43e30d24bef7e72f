"""The removable pyramids of joint sets, as columns."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import numpy as np

from ...basics.arrays import Array
from ...basics.feedback import Feedback
from ...mechanics.probability import Conditions
from ...mechanics.stability import assess
from ...structure.face import Face
from ...structure.joints import Strength
from ...writing.block_columns import block_columns, joined, probability_columns
from .pyramids import set_blocks


def pyramid_columns(
    ids: Array,
    normal: Array,
    spacing: Array,
    strength: Strength,
    face: Face,
    under: Conditions,
    feedback: Feedback,
) -> dict[str, Any]:
    """A row for each removable pyramid."""
    # Where size matters, a block of fewer sets can be larger, and so weaker, than any that all of them cut.
    beyond_friction = strength.cohesion.any() or strength.jrc.any()
    sized = beyond_friction or any(under.loads.force) or under.loads.water == "uniform"
    counts = range(len(ids) - 1, 2, -1) if sized else ()
    groups = [list(each) for count in (len(ids), *counts) for each in combinations(range(len(ids)), count)]
    parts = []
    for done, own in enumerate(groups):
        step = feedback.step(done, len(groups))
        step.progress(0)
        blocks = set_blocks(normal[own], spacing[own], face.normal)
        each = np.tile(np.array(own, np.intp), (len(blocks), 1))
        stability = assess(blocks.geometry, strength[each], under.loads, under.design_fs)
        faces = np.tile(face.normal, (len(blocks), 1, 1))
        columns = {
            "joints": joined(ids[each]),
            "fs": stability.fs[:, 0],
            "size": blocks.size,
            "volume": blocks.geometry.volume,
            **block_columns(ids[each], blocks.below, stability),
            **probability_columns(blocks.geometry, faces, strength[each], under, step),
        }
        parts.append(columns)
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
