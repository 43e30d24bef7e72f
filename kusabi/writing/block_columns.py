"""The columns that every kind of block has."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..basics.arrays import Array
from ..basics.attitude import dip_and_direction, trend_and_plunge
from ..basics.feedback import Feedback
from ..basics.hazard_classes import HAZARD_CLASSES
from ..mechanics.balance import MODES
from ..mechanics.loads import CASES
from ..mechanics.probability import Conditions, Scatter, block_probability
from ..mechanics.stability import Blocks, Stability
from ..structure.joints import Strength


def block_columns(ids: Array, below: Array, stability: Stability) -> dict[str, Any]:
    """The columns that wedge blocks and key blocks share. ``ids`` is (blocks, joints)."""
    motion = stability.motion
    trend, plunge = trend_and_plunge(stability.way_out)
    return {
        "code": joined(np.where(below, "1", "0"), ""),
        "mode": MODES[motion.mode],
        "slides_on": joined(np.where(motion.slides_on, ids, "")),
        "trend": trend,
        "plunge": plunge,
        **{f"fs_{case}": fs for case, fs in zip(CASES, stability.fs.T)},
        "ky": stability.ky,
        "support": stability.support,
        "hazard": stability.hazard,
    }


def count_by_class(noun: str, hazard: Array, min_hazard: int) -> str:
    """A line for the summary, such as ``Wedges: 3. Class 4 (fails dry): 2; ...``."""
    least = max(min_hazard, 1)
    each = (
        f"class {c} ({label}): {(hazard == c).sum():,}"
        for c, (label, _) in HAZARD_CLASSES.items()
        if c >= least
    )
    rest = f" Classes below {least} are left out." if least > 1 else ""
    return f"{noun}: {(hazard >= least).sum():,}; {'; '.join(each)}.{rest}"


def joined(words: Array, between: str = " ") -> Array:
    """Each row of (n, k) words as one text, without the empty ones."""
    return np.array([between.join(filter(None, row)) for row in words.tolist()], object)


def plane_columns(joints: Array, face: Array) -> dict[str, Array]:
    """The attitudes of (n, joints, 3) and (n, 3) normals, as text. A vertical plane dips the way of its normal."""
    words = attitude_words(np.concatenate([joints, face[:, None]], axis=1))
    return {"planes": joined(words[:, :-1]), "face": words[:, -1]}


def attitude_words(normals: Array) -> Array:
    """Each as its dip direction and dip, such as 120/45."""
    dip, dip_dir = (np.rint(each).astype(int) for each in dip_and_direction(normals))
    kinds, kind = np.unique(dip_dir % 360 * 100 + dip, return_inverse=True)
    words = np.array([f"{each // 100:03d}/{each % 100:02d}" for each in kinds.tolist()], object)
    return words[kind.reshape(dip.shape)]


def chance_columns(probability: Array, scatter: Scatter) -> dict[str, Array]:
    """Each case's probability and its standard error."""
    error = np.sqrt(probability * (1 - probability) / scatter.samples)
    return {
        f"{name}_{case}": values
        for name, each in (("pf", probability), ("se", error))
        for case, values in zip(CASES, each.T)
    }


def probability_columns(
    blocks: Blocks,
    faces: Array,
    strength: Strength,
    under: Conditions,
    feedback: Feedback,
    wanted: Array | slice = slice(None),
) -> dict[str, Array]:
    """Those columns for some blocks, if there is any scatter. Only the wanted rows are worked out."""
    if under.scatter is None:
        return {}
    probability = np.zeros((len(blocks), len(CASES)))
    probability[wanted] = block_probability(
        blocks[wanted], faces[wanted], strength[wanted], under.loads, under.scatter, feedback
    )
    return chance_columns(probability, under.scatter)
