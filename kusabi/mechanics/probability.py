"""The probability of failure, by Monte Carlo over the scatter of attitude and strength."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..basics.arrays import Array, cross, unit
from ..basics.errors import LimitError
from ..basics.feedback import SILENT, Feedback
from ..basics.threads import in_threads
from ..structure.fisher import fisher_offsets
from ..structure.joints import Strength
from .loads import Loads
from .stability import Blocks, factors_of_safety

MAX_TRIALS = 500_000_000

# Given the rows of some trials, with their joints' normals and strength: whether each load case fails.
Trial = Callable[[Array, Array, Strength], Array]


@dataclass(frozen=True)
class Scatter:
    """How uncertain each joint is, apart from every other."""

    samples: int
    seed: int
    friction_sd: float = 0.0  # degrees
    cohesion_cov: float = 0.0
    jrc_sd: float = 0.0
    fisher_k: float = np.inf

    @property
    def most_blocks(self) -> int:
        """How many the limit on trials allows."""
        return MAX_TRIALS // self.samples


def refuse_too_many_trials(blocks: int, scatter: Scatter, how: str = "") -> None:
    """Stop past the limit."""
    if blocks > scatter.most_blocks:
        raise LimitError(
            f"{how} {blocks:,} blocks with {scatter.samples:,} samples each pass the limit of {MAX_TRIALS:,} trials. "
            "Use fewer SAMPLES, or raise MIN_HAZARD.".lstrip()
        )


def failure_probability(
    trial: Trial, normal: Array, strength: Strength, scatter: Scatter, feedback: Feedback = SILENT
) -> Array:
    """The (n, 4) share of samples that fail, for things with (n, k, 3) joint normals.

    All use the same draws, so that a result does not depend on what else is in the run.
    """
    count, joints, _ = normal.shape
    refuse_too_many_trials(count, scatter)
    random = np.random.default_rng(scatter.seed)
    spread = random.normal(size=(3, scatter.samples, joints))
    offsets = fisher_offsets(random, scatter.fisher_k, (scatter.samples, joints))
    log_sd = np.sqrt(np.log1p(scatter.cohesion_cov**2))

    def failures(span: tuple[int, int]) -> tuple[Array, Array]:
        row, draw = np.divmod(np.arange(*span), scatter.samples)
        own, mean = strength[row], normal[row]
        drawn = replace(
            own,
            friction=np.clip(own.friction + scatter.friction_sd * spread[0, draw], 0, 89),
            cohesion=own.cohesion * np.exp(log_sd * spread[1, draw] - log_sd**2 / 2),
            jrc=np.where(own.jcs > 0, np.clip(own.jrc + scatter.jrc_sd * spread[2, draw], 0, 20), 0),
        )
        if np.isfinite(scatter.fisher_k):
            one = unit(cross(mean, np.where(np.abs(mean[..., 2:]) < 0.9, (0, 0, 1.0), (1.0, 0, 0))))
            mean = (
                one * offsets[draw, :, :1]
                + cross(mean, one) * offsets[draw, :, 1:2]
                + mean * offsets[draw, :, 2:]
            )
        return row, trial(row, mean, drawn)

    total, failed = count * scatter.samples, np.zeros((count, 4))
    for row, fails in in_threads(
        failures, ((start, min(start + 20_000, total)) for start in range(0, total, 20_000))
    ):
        np.add.at(failed, row, fails)
        feedback.progress(row[-1] / count)
    return failed / scatter.samples


def block_probability(
    blocks: Blocks,
    faces: Array,
    strength: Strength,
    loads: Loads,
    scatter: Scatter,
    feedback: Feedback = SILENT,
) -> Array:
    """For blocks that keep their size. Once their joints turn, they must move out of (n, any, 3) faces."""
    if np.isfinite(scatter.fisher_k):
        blocks = replace(blocks, exits=faces)

    def trial(row: Array, inward: Array, drawn: Strength) -> Array:
        return factors_of_safety(replace(blocks[row], inward=inward), drawn, loads) < 1

    return failure_probability(trial, blocks.inward, strength, scatter, feedback)


@dataclass(frozen=True)
class Conditions:
    """What blocks are judged under, and the least class that is of interest."""

    loads: Loads
    design_fs: float
    scatter: Scatter | None
    min_hazard: int
