"""The search that the wedge tools share: on a DEM in memory, or tile by tile."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np

from ..arrays import Array
from ..errors import LimitError
from ..feedback import Feedback
from ..intake.rasters import MAX_CELLS
from ..intake.site import Site, Terrain
from ..intake.survey import Survey
from ..job import Job
from ..mechanics.loads import Loads
from ..structure.joints import Joints
from ..wedge.blocks import WedgeBlocks, refuse_too_many_blocks, wedge_blocks
from ..wedge.search import Wedges, count_pairs, find_wedges, in_order, refuse_too_many_wedges
from ..wedge.tiles import MAX_LONG, Share, are_long, in_share, shares_of


@dataclass(frozen=True)
class _Wanted:
    """What to search for."""

    loads: Loads
    min_hazard: int
    design_fs: float | None = None  # with one, the blocks are measured too
    pairs: tuple[Array, Array] | None = None


def search_wedges(job: Job, site: Site, joints: Joints, loads: Loads) -> Wedges:
    """Those of MIN_HAZARD or more."""
    return _search(job, site, joints, _Wanted(loads, job["MIN_HAZARD"]))[0]


def search_blocks(
    job: Job, site: Site, joints: Joints, loads: Loads, pairs: tuple[Array, Array] | None = None
) -> tuple[Wedges, WedgeBlocks]:
    """Every wedge, and their blocks."""
    wedges, blocks = _search(job, site, joints, _Wanted(loads, 1, job["DESIGN_FS"], pairs))
    return wedges, cast(WedgeBlocks, blocks)


def _search(job: Job, site: Site, joints: Joints, wanted: _Wanted) -> tuple[Wedges, WedgeBlocks | None]:
    """Find the wedges, those with a hidden toe too, and put the count of pairs in the summary."""
    long, (rows, cols) = int(are_long(joints, site.dem).sum()), site.dem.heights.shape
    if long <= MAX_LONG and (job.cluster or not site.is_whole):
        wedges, tried, blocks = _by_tiles(job, site, joints, wanted)
    elif rows * cols > MAX_CELLS:
        raise LimitError(
            f"{long:,} joints are unlimited or very large, so all {cols:,} x {rows:,} cells of {site.name} "
            f"are needed at once, and the limit is {MAX_CELLS:,}. Choose a smaller EXTENT, or give all but "
            f"{MAX_LONG} of them a RADIUS."
        )
    else:
        if job.cluster:
            job.feedback.warn(
                f"Over {MAX_LONG} joints are unlimited or very large, so the search runs on this machine alone."
            )
        dem, split = site.whole(job.stage(0, 0.05)).dem, 1 if wanted.design_fs is None else 0.15
        wedges, tried = find_wedges(
            dem,
            joints,
            wanted.loads,
            wanted.min_hazard,
            wanted.pairs,
            job.feedback.stage(0.05, split),
            hidden_too=True,
        )
        blocks = None
        if wanted.design_fs is not None:
            blocks = wedge_blocks(
                dem, joints, wedges, wanted.loads, wanted.design_fs, job.feedback.stage(split, 1)
            )
    if not wedges.stretch.toe_on_ground.all():
        job.feedback.warn(
            f"{(~wedges.stretch.toe_on_ground).sum():,} lines come out of the ground where the DEM has no data. "
            "The screen cannot place their toes, but they are measured as cut-off blocks. "
            "Fill the holes to see them whole."
        )
    discs = int(np.isfinite(joints.radius).sum())
    job.summary.append(
        f"Pairs tried: {tried:,}, among {discs:,} discs and {len(joints) - discs:,} unlimited joints."
    )
    return wedges, blocks


def _by_tiles(
    job: Job, site: Site, joints: Joints, wanted: _Wanted
) -> tuple[Wedges, int, WedgeBlocks | None]:
    if wanted.pairs is None:
        count_pairs(joints)
    shares = list(shares_of(site.dem, joints, job["TILE_SIZE"], wanted.pairs))
    costs = np.cumsum([0, *(share.owns.sum() + 10 for share in shares)])
    tasks = [(share, job.feedback.stage(*(costs[i : i + 2] / costs[-1]))) for i, share in enumerate(shares)]
    wedges, blocks, tried, found, survey = [], [], 0, 0, Survey()
    # Blocks are measured one by one in Python, where threads would only wait for each other.
    results = job.map(
        partial(_in_tile, site.terrain, wanted.loads, wanted.min_hazard, wanted.design_fs),
        tasks,
        threads=False,
    )
    for (_, stage), (some, count, measured, noticed) in zip(tasks, results):
        stage.progress(1)
        wedges.append(some)
        survey.add(noticed)
        tried, found = tried + count, found + len(some)
        refuse_too_many_wedges(found)
        if measured is not None:
            blocks.append(measured)
            refuse_too_many_blocks(found)
    if not site.is_whole:
        survey.report(site.name, site.grid, job.feedback)
    joined = WedgeBlocks.join(blocks) if blocks else None
    return in_order(wedges), tried, None if joined is None else joined[np.lexsort(joined.joints.T[::-1])]


def _in_tile(
    terrain: Terrain, loads: Loads, min_hazard: int, design_fs: float | None, task: tuple[Share, Feedback]
) -> tuple[Wedges, int, WedgeBlocks | None, Survey]:
    (share, feedback), survey = task, Survey()
    return *in_share(terrain.paged(survey, feedback), share, loads, min_hazard, design_fs, feedback), survey
