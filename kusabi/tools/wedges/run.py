"""The tools ``wedges`` and ``wedgeblocks``."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...basics.shapes import LINE, POINT
from ...mechanics.loads import Loads
from ...mechanics.probability import Conditions
from ...reading.attitudes.joints import joints_in
from ...reading.attitudes.positions import point_table
from ...reading.ground.site import read_site_if_small
from ...reading.loads import conditions_of, scatter_of
from ...reading.tables.layers import Holding, read_layer
from ...reading.tables.table import Table
from ...running.job import Job, Reader
from ...running.parameters import Source
from ...running.products import Product
from ...running.shared_parameters import TableOptions
from ...structure.joints import Joints
from .course import plan_blocks, search_blocks, search_wedges
from .declaration import WedgeBlocksInputs, WedgesInputs
from .layers import block_layer, wedge_layer


def wedges(given: WedgesInputs, job: Job) -> dict[str, Product]:
    """Sumi and Yashima's screen."""
    site = read_site_if_small(job.stage(0, 0.1), given.dem, given.dem_options, given.tile_size)
    table = point_table(job, given.joints, given.table)
    joints = joints_in(table, site.frame, site, given.radius, given.friction)
    loads = Loads(given.unit_weight, given.saturation, given.kh)
    under = Conditions(loads, 1.0, scatter_of(given.scatter), given.min_hazard)
    found = search_wedges(site, joints, under, job.tiler, job.feedback.stage(0.1, 0.95))
    return {"OUTPUT": wedge_layer(site, joints, found, under, job.feedback.stage(0.95, 1))}


def wedgeblocks(given: WedgeBlocksInputs, job: Job) -> dict[str, Product]:
    """Each wedge's body and its balance."""
    site = read_site_if_small(job.stage(0, 0.05), given.dem, given.dem_options, given.tile_size)
    table = point_table(job, given.joints, given.table)
    joints = joints_in(table, site.frame, site, given.radius, given.loads)
    under = conditions_of(given.loads, given.min_hazard, job.feedback)
    pairs = _chosen_pairs(job, given.wedges, given.table, joints) if given.wedges else None
    plan = plan_blocks(site, joints, under, pairs, job.tiler, job.feedback.stage(0.05, 0.1))
    _, blocks = search_blocks(plan, job.feedback.stage(0.1, 0.9))
    return {"OUTPUT": block_layer(site, joints, blocks, under, job.feedback.stage(0.9, 1))}


def _chosen_pairs(
    reader: Reader, source: Source, options: TableOptions, joints: Joints
) -> tuple[Array, Array]:
    raw = read_layer(reader, source, Holding((POINT, LINE, None), {"jointa"}), options)
    table = Table(reader, raw, "wedges")
    columns = [table.find((name,)) for name in ("jointa", "jointb")]
    if len(table) and None in columns:
        raise InputError(
            f"{raw.name} needs the columns joint_a and joint_b, as the wedge screen writes. {table.listing()}"
        )
    names = [table.texts(column) if column else [] for column in columns]
    row_of = {name: row for row, name in enumerate(joints.ids)}
    unknown = sorted({*names[0], *names[1]} - row_of.keys())
    if unknown:
        raise InputError(
            f"{raw.name} names {len(unknown):,} joints that are not in JOINTS, such as '{unknown[0]}'. "
            "Use the joints that it was made from."
        )
    if not len(table):
        reader.feedback.warn(f"{raw.name} has no wedges, so no pair is examined.")
    pairs = np.array([[row_of[name] for name in side] for side in names], np.intp)
    a, b = np.unique(np.sort(pairs, axis=0), axis=1)
    return a, b
