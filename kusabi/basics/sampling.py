"""Telling from a sample that a count would pass its limit, before the work that gives the count."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .arrays import Array

# A count is past its limit only by this many standard errors and this share, so that chance never refuses a run.
_ERRORS, _SHARE = 5, 0.01

# The first sample and the last are at most one in so many: beyond that the work itself is as good a count.
_FIRST, _LAST = 100, 16


@dataclass(frozen=True)
class Estimate:
    """A count from a sample. It may be too close to its limit to be either past it or within it."""

    count: int
    is_past: bool = False
    is_within: bool = False


def estimate(
    draw: Callable[[int, np.random.Generator], Array], size: float, limit: float, most: float = 1e6
) -> Estimate:
    """The sum of about ``size`` counts, from ever larger samples of up to ``most`` of them.

    ``draw(n, random)`` gives the counts of a sample that holds each with a chance of one in n, and any two
    independently. Pairs of things are such a sample if the things are dealt into n groups and paired within them.
    """
    random = np.random.default_rng(0)
    # The first sample has at most 1,000 counts, and is no larger than would sum to 100 at the limit.
    one_in = int(max(size / min(most / 16, 1000), limit / 100, _FIRST))
    while True:
        counts = draw(one_in, random).astype(float)
        count, error = one_in * float(counts.sum()), one_in * float(np.square(counts).sum()) ** 0.5
        is_past = count - _ERRORS * error > (1 + _SHARE) * limit
        is_within = count + 3 * (error + one_in) < limit  # a sample with nothing in it has an error too
        finer = max(one_in // 8, int(size / most), _LAST)
        if is_past or is_within or 2 * finer > one_in or _ERRORS * error < 2 * _SHARE * limit:
            return Estimate(round(float(f"{count:.3g}")), is_past, is_within)
        one_in = finer
