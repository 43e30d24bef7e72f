"""The columns of a probability of failure, for the tools that can give one."""

from __future__ import annotations

import numpy as np

from ..basics.arrays import Array
from ..mechanics.loads import CASES, Loads
from ..mechanics.probability import Scatter, block_probability
from ..mechanics.stability import Blocks
from ..running.job import Job
from ..structure.joints import Strength


def scatter_of(job: Job) -> Scatter | None:
    """None where nothing is uncertain, and so no probability is wanted."""
    friction, cohesion, jrc = (job.get(name) or 0.0 for name in ("FRICTION_SD", "COHESION_COV", "JRC_SD"))
    if not (friction or cohesion or jrc or job["FISHER_K"]):
        return None
    return Scatter(job["SAMPLES"], job["SEED"], friction, cohesion, jrc, job["FISHER_K"] or np.inf)


def columns_of(probability: Array, scatter: Scatter) -> dict[str, Array]:
    """Each case's probability and its standard error."""
    error = np.sqrt(probability * (1 - probability) / scatter.samples)
    return {
        f"{name}_{case}": values
        for name, each in (("pf", probability), ("se", error))
        for case, values in zip(CASES, each.T)
    }


def probability_columns(
    job: Job,
    blocks: Blocks,
    faces: Array,
    strength: Strength,
    loads: Loads,
    wanted: Array | slice = slice(None),
) -> dict[str, Array]:
    """Those columns for some blocks, if the job gives any scatter. Only the wanted rows are worked out."""
    scatter = scatter_of(job)
    if scatter is None:
        return {}
    probability = np.zeros((len(blocks), len(CASES)))
    probability[wanted] = block_probability(
        blocks[wanted], faces[wanted], strength[wanted], loads, scatter, job.feedback
    )
    return columns_of(probability, scatter)
