"""Refusing a search that would explode, before it starts, with a size range that would do."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import LimitError
from .regions import Forecast, Search

MAX_STEPS = 2_000_000_000
MAX_BLOCKS_ON_FACE = 2_000_000
MAX_BLOCKS_ON_DEM = 500_000
MAX_CELLS_MEASURED = 5_000_000_000


def excess_of(ahead: Forecast, cell_area: float | None, share: float) -> tuple[float, Array, Array, Array]:
    """How many times the limits a search would take; and its sampled regions' sizes, weights and loads."""
    sizes = np.concatenate([regions.size for regions in ahead.regions])
    weights = np.concatenate([np.full(len(regions), w) for regions, w in zip(ahead.regions, ahead.weights)])
    most = share * (MAX_BLOCKS_ON_FACE if cell_area is None else MAX_BLOCKS_ON_DEM)
    load = weights / most  # each sampled region's part of what is allowed
    if cell_area is not None:
        load = np.maximum(load, weights * sizes**2 / cell_area / (share * MAX_CELLS_MEASURED))
    return max(load.sum(), ahead.steps / (share * MAX_STEPS)), sizes, weights, load


def refuse_explosion(ahead: Forecast, search: Search, cell_area: float | None, share: float = 1.0) -> None:
    """``cell_area`` is the DEM's, if there is one. ``share`` scales every limit."""
    excess, sizes, weights, load = excess_of(ahead, cell_area, share)
    if excess <= 1:
        return

    order = np.argsort(sizes)
    fits = np.cumsum(load[order]) < 0.5 * load.sum() / excess
    remedies = ["a MAX_SIZE"]
    if len(sizes):
        largest = sizes[order][max(fits.sum() - 1, 0)]
        remedies = [f"a MAX_SIZE of about {largest:.2g} m"]
        large = np.cumsum(load[order[::-1]]) < 0.5
        if ahead.steps <= share * MAX_STEPS and large.any():
            remedies.append(f"a MIN_SIZE of about {sizes[order[::-1]][large.sum() - 1]:.3g} m")
    if search.max_sides > 3:
        remedies.append(f"MAX_SIDES {search.max_sides - 1}")
    # Regions of k sides grow with about the 2 (k - 1)th power of the traces' length.
    remedies.append(
        f"traces predicted with {(2 * excess) ** (-0.5 / (search.max_sides - 1)):.0%} of the RADIUS"
    )
    raise LimitError(
        f"These traces close about {weights.sum():,.0f} removable regions among {ahead.steps:,.0f} chains, "
        f"which is {excess:,.1f} times the limit for one run. Use {', or '.join(remedies)}."
    )
