"""Wedges on a DEM that is larger than memory.

A pair's line lies within its smaller disc, so the pair belongs to the tile of that disc's centre, and is
sought in a window that holds the whole disc. A body that runs out of the window reads on from the file.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...basics.arrays import Array
from ...basics.feedback import SILENT, Feedback
from ...basics.windows import Window, grown
from ...mechanics.loads import Loads
from ...structure.joints import Joints
from ...structure.pairs import Candidates
from ...terrain.dem import Dem
from ...terrain.paged import PagedHeights
from ...terrain.pyramid import blind_pyramid, build_pyramid
from .blocks import WedgeBlocks, wedge_blocks
from .search import Wedges, wedges_among

# Joints that reach further than this many cells are long. Pairs of them are followed cell by cell.
_LONG, MAX_LONG = 1000, 50
_MARGIN = 3  # cells


@dataclass(frozen=True)
class Share:
    """One tile's part of the joints."""

    rows: Array  # of the joints that it needs, in order
    joints: Joints
    owns: Array  # which of those are its own
    window: Window | None  # None for the pairs of long joints
    pairs: tuple[Array, Array] | None  # into its own joints, where the user chose them


def are_long(joints: Joints, dem: Dem) -> Array:
    """Which joints fit no tile."""
    return joints.radius > _LONG * min(dem.dx, dem.dy)


def shares_of(dem: Dem, joints: Joints, size: int, pairs: tuple[Array, Array] | None) -> Iterator[Share]:
    """The long joints' share, and that of each tile which has a disc."""
    shape, long = dem.heights.shape, are_long(joints, dem)
    row, col = dem.nearest_node(joints.centre)
    tile = np.where(long, -1, row // size * shape[1] + col // size)
    order = np.argsort(tile, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(tile[order])) + 1):
        rows, window = own, None
        if not long[own[0]]:
            plan, reach = joints.centre[own, :2], joints.radius[own].max()
            low, high = plan.min(axis=0) - reach, plan.max(axis=0) + reach
            apart = np.maximum(low - joints.centre[:, :2], joints.centre[:, :2] - high).max(axis=1)
            rows = np.flatnonzero(apart <= joints.radius)
            (top, bottom), (left, right) = dem.nearest_node(np.array([(low[0], high[1]), (high[0], low[1])]))
            window = grown((slice(top, bottom + 1), slice(left, right + 1)), _MARGIN, shape)
        chosen = None
        if pairs is not None:
            a, b = np.searchsorted(rows, np.array(pairs)[:, np.isin(pairs, rows).all(axis=0)])
            chosen = a, b
        yield Share(rows, joints[rows], np.isin(rows, own), window, chosen)


def in_share(
    dem: Dem,
    share: Share,
    loads: Loads,
    min_hazard: int,
    design_fs: float | None,
    feedback: Feedback = SILENT,
) -> tuple[Wedges, int, WedgeBlocks | None]:
    """A share's wedges, the pairs tried, and the blocks if a design factor is given. Rows are those of all joints."""
    joints, radius = share.joints, share.joints.radius
    if share.window is None:
        pyramid, corner = blind_pyramid(dem), (0, 0)
    else:
        heights = (
            dem.heights.hold(share.window)
            if isinstance(dem.heights, PagedHeights)
            else dem.heights[share.window]
        )
        pyramid = build_pyramid(replace(dem, heights=np.ascontiguousarray(heights)))
        corner = share.window[0].start, share.window[1].start
    origin = np.array([corner[1] * dem.dx, -corner[0] * dem.dy, 0])

    def own(a: Array, b: Array) -> tuple[Array, Array]:
        keep = share.owns[np.where(radius[b] <= radius[a], b, a)]
        return a[keep], b[keep]

    batches = (own(*batch) for batch in (Candidates(joints) if share.pairs is None else [share.pairs]))
    local, searching = (
        replace(joints, centre=joints.centre - origin),
        feedback.stage(0, 1 if design_fs is None else 0.1),
    )
    wedges, tried = wedges_among(
        pyramid, local, batches, len(joints) ** 2, loads, min_hazard, True, searching
    )
    stretch, facet = wedges.stretch, wedges.stretch.facet
    facet = replace(facet, row=facet.row + corner[0], col=facet.col + corner[1])
    wedges = replace(
        wedges,
        line=replace(wedges.line, origin=wedges.line.origin + origin),
        stretch=replace(stretch, head=stretch.head + origin, toe=stretch.toe + origin, facet=facet),
    )
    blocks = (
        None
        if design_fs is None
        else wedge_blocks(dem, joints, wedges, loads, design_fs, feedback.stage(0.1, 1))
    )
    return (
        replace(wedges, a=share.rows[wedges.a], b=share.rows[wedges.b]),
        tried,
        None if blocks is None else replace(blocks, joints=share.rows[blocks.joints]),
    )
