"""The tool ``wedgeblocks``."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...basics.shapes import Shapes
from ...mechanics.loads import Loads
from ...reading.attitudes.joints import read_joints
from ...reading.ground.site import Site, read_site_if_small
from ...reading.loads import probability_columns
from ...reading.tables.layers import read_layers
from ...reading.tables.table import Table
from ...running.job import Job
from ...running.products import Layer, Product
from ...structure.joints import Joints
from ...writing.block_columns import block_columns, count_by_class, layer_of, loads_of, plane_columns
from .blocks import WedgeBlocks
from .course import plan_blocks, search_blocks
from .declaration import WEDGE_FOOTPRINTS


def run(job: Job) -> dict[str, Product]:
    """Each wedge's body and its balance."""
    site = read_site_if_small(job.stage(0, 0.05))
    joints, loads = read_joints(job, site), loads_of(job)
    pairs = None if job["WEDGES"] is None else _chosen_pairs(job, joints)
    _, blocks = search_blocks(
        job.stage(0.1, 0.9), plan_blocks(job.stage(0.05, 0.1), site, joints, loads, pairs)
    )
    return {"OUTPUT": block_layer(job.stage(0.9, 1), site, joints, blocks, loads)}


def block_layer(job: Job, site: Site, joints: Joints, blocks: WedgeBlocks, loads: Loads) -> Layer:
    """The blocks of MIN_HAZARD or more as a layer, counted in the summary."""
    count_by_class(job, "Wedge blocks", blocks.stability.hazard)
    blocks = blocks[blocks.stability.hazard >= job["MIN_HAZARD"]]
    if not blocks.closed.all():
        job.summary.append(
            f"{(~blocks.closed).sum():,} wedge blocks are cut off by a rim or the data's edge: "
            "their volumes are lower bounds."
        )
    ids = joints.ids[blocks.joints]
    return layer_of(
        WEDGE_FOOTPRINTS,
        site.frame,
        Shapes.of_paths(blocks.footprint),
        joint_a=ids[:, 0],
        joint_b=ids[:, 1],
        volume=blocks.geometry.volume,
        area_a=blocks.geometry.area[:, 0],
        area_b=blocks.geometry.area[:, 1],
        closed=blocks.closed,
        **plane_columns(joints.normal[blocks.joints], blocks.faces[:, 1]),
        **block_columns(ids, blocks.below, blocks.stability),
        **probability_columns(job, blocks.geometry, blocks.faces, joints.strength[blocks.joints], loads),
    )


def _chosen_pairs(job: Job, joints: Joints) -> tuple[Array, Array]:
    (raw,) = read_layers(job, "WEDGES")
    table = Table(job, raw, "wedges")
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
        job.feedback.warn(f"{raw.name} has no wedges, so no pair is examined.")
    pairs = np.array([[row_of[name] for name in side] for side in names], np.intp)
    a, b = np.unique(np.sort(pairs, axis=0), axis=1)
    return a, b
