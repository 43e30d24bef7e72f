"""The block model's part in the hazard map, which goes on without it if it is refused."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import LimitError
from ...basics.feedback import Feedback
from ...mechanics.probability import Conditions
from ...reading.ground.site import Site
from ...running.job import Tiler
from ...running.products import Layer
from ...structure.joints import Joints
from ..blocks.layers import Findings, find_blocks
from ..blocks.model import CRUMB, Asked
from ..blocks.tiles import shares_of


def model_blocks(
    site: Site, joints: Joints, under: Conditions, tiler: Tiler, feedback: Feedback
) -> Findings | None:
    """Blocks of every size, since the zones leave none out. None past the model's limit."""
    try:
        shares = shares_of(site.dem, joints, tiler.size)
        return find_blocks(site, shares, Asked(under, 0.0, True, False), tiler, feedback)
    except LimitError as error:
        feedback.warn(f"The block model is NOT run. {error}")
        feedback.conclude(
            "Failures: NOT assessed, since the block model is past its limit. The zones lack rock that goes "
            "in groups or after other blocks, and do not say where mapped joints bound a mass."
        )
        return None


def without_crumbs(found: Findings, feedback: Feedback) -> Findings:
    """Ranked anew, or a thimble that fails dry would outrank a wall that fails wet. Key blocks all stay."""
    failures, failure_rank = _renumbered(found.failures, found.failures.columns["volume"] >= CRUMB)
    own = found.blocks.columns
    is_key = (own["key"] > 0) & (failure_rank[own["failure"]] > 0)
    blocks, block_rank = _renumbered(found.blocks, (own["volume"] >= CRUMB) | is_key)
    blocks.columns["failure"] = failure_rank[blocks.columns["failure"]]

    def keys(text: str) -> str:
        numbers, *more = text.partition(" and ")
        return " ".join(str(block_rank[int(each)]) for each in numbers.split()) + "".join(more)

    failures.columns["key_blocks"] = np.array([keys(each) for each in failures.columns["key_blocks"]], object)
    if len(blocks) < len(found.blocks):
        feedback.conclude(
            f"Under a litre, and so in the zones but not listed: {len(found.failures) - len(failures):,} of those "
            f"failures, and {len(found.blocks) - len(blocks):,} blocks."
        )
    return replace(found, blocks=blocks, failures=failures)


def _renumbered(layer: Layer, keep: Array) -> tuple[Layer, Array]:
    """The rows of a mask; and at each old number the new one, or 0."""
    kept = layer.where(keep)
    kept.columns[layer.fields[0].name] = np.arange(len(kept)) + 1
    return kept, np.append(0, np.cumsum(keep) * keep)
