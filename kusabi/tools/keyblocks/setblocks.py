"""The tool ``setblocks``."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import numpy as np

from ...basics.arrays import Array
from ...basics.attitude import plane_normal
from ...basics.errors import LimitError
from ...mechanics.loads import Loads
from ...mechanics.stability import assess
from ...reading.attitudes.joints import own_or_default, read_measurements, read_strength
from ...reading.loads import probability_columns
from ...reading.tables import names
from ...reading.tables.table import Table
from ...running.job import Job
from ...running.products import Product
from ...structure.face import Face
from ...structure.joints import Strength
from ...writing.block_columns import block_columns, joined, loads_of, picture, table_of
from ..kinematics.declaration import PYRAMIDS, SPACING, SWEEP
from .pyramids import MOST_SETS, set_blocks, sweep


def run(job: Job) -> dict[str, Product]:
    """The removable pyramids of some sets, and the steepest safe cut."""
    table = Table.of(job, "SETS", "sets")
    measured = read_measurements(table, None, None, located=False)
    spacing, strength = own_or_default(table, names.SPACING, SPACING), read_strength(table)
    ids, kept = table.ids(aliases=("set", *names.ID)), table.close()
    normal, spacing, strength, ids = (
        plane_normal(measured.dip, measured.dip_dir)[kept],
        spacing[kept],
        strength[kept],
        ids[kept],
    )
    if len(ids) > MOST_SETS:
        raise LimitError(
            f"{table.raw.name} has {len(ids):,} rows, and the limit is {MOST_SETS} sets. If these are single joints, "
            "run the tool sets first; else keep the main sets."
        )
    face, loads = Face(job["FACE_DIP"], job["FACE_DIP_DIR"]), loads_of(job)
    # Where size matters, a block of fewer sets can be larger, and so weaker, than any that all of them cut.
    sized = strength.cohesion.any() or strength.jrc.any() or any(loads.force) or loads.water == "uniform"
    groups = [
        list(each) for count in range(len(ids) - 1, 2, -1) for each in combinations(range(len(ids)), count)
    ] * bool(sized)
    parts = []
    for done, own in enumerate([list(range(len(ids))), *groups]):
        stage = job.stage(0.3 * done / (len(groups) + 1), 0.3 * (done + 1) / (len(groups) + 1))
        parts.append(_pyramids(stage, ids[own], normal[own], spacing[own], strength[own], face, loads))
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    job.summary.append(
        f"Removable pyramids: {len(columns['fs'])}, of which {(columns['hazard'] > 1).sum()} fail under some load."
    )
    if any(loads.force):
        job.feedback.warn("The steepest safe cut goes by friction alone, and leaves FORCE out.")
    if len(ids) < 3:
        job.feedback.warn(
            "Fewer than three sets close no block within a face. They can still slide at a crest: see SWEEP."
        )
    products: dict[str, Product] = {"OUTPUT": table_of(PYRAMIDS, columns)}

    cuts = sweep(
        normal,
        ids,
        strength,
        loads,
        job["DESIGN_FS"],
        job["LATERAL_LIMIT"],
        job["SWEEP_STEP"],
        face.dip_dir,
        job.feedback.stage(0.3, 1),
    )
    cut = cuts[int(np.abs(cuts.dip_dir - face.dip_dir % 360).argmin())]
    job.summary.append(
        f"Steepest safe cut towards {face.dip_dir:03.0f}: {cut.with_crest[0]:g} degrees dry, "
        f"{cut.with_crest[1]:g} in a quake."
    )
    values = (cuts.dip_dir, *cuts.with_crest.T, cuts.cause, *cuts.on_face.T)
    products["SWEEP"] = table_of(SWEEP, {field.name: column for field, column in zip(SWEEP.fields, values)})
    if "SWEEP_PLOT" in job.wanted:
        products.update(picture(job, "SWEEP_PLOT", "sweep", cuts, face, loads.kh, job["DESIGN_FS"]))
    return products


def _pyramids(
    job: Job, ids: Array, normal: Array, spacing: Array, strength: Strength, face: Face, loads: Loads
) -> dict[str, Any]:
    job.feedback.progress(0)
    blocks = set_blocks(normal, spacing, face.normal)
    each = np.tile(np.arange(len(ids)), (len(blocks), 1))
    stability = assess(blocks.geometry, strength[each], loads, job["DESIGN_FS"])
    faces = np.tile(face.normal, (len(blocks), 1, 1))
    return {
        "joints": joined(ids[each]),
        "fs": stability.fs[:, 0],
        "size": blocks.size,
        "volume": blocks.geometry.volume,
        **block_columns(ids[each], blocks.below, stability),
        **probability_columns(job, blocks.geometry, faces, strength[each], loads),
    }
