"""The tool ``setblocks``."""

from __future__ import annotations

import numpy as np

from ..catalog.regional_tools import PYRAMIDS, SPACING, SWEEP
from ..errors import LimitError
from ..intake import names
from ..intake.joints import own_or_default, read_measurements, read_strength
from ..intake.table import Table
from ..job import Job
from ..keyblock.pyramids import MOST_SETS, set_blocks, sweep
from ..mechanics.stability import assess
from ..products import Product
from ..structure.attitude import plane_normal
from ..structure.face import Face
from .results import block_columns, joined, loads_of, picture, table_of
from .uncertainty import probability_columns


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
    blocks = set_blocks(normal, spacing, face.normal)
    each = np.tile(np.arange(len(ids)), (len(blocks), 1))
    stability = assess(blocks.geometry, strength[each], loads, job["DESIGN_FS"])
    faces = np.tile(face.normal, (len(blocks), 1, 1))
    columns = {
        "joints": joined(ids[each]),
        "fs": stability.fs[:, 0],
        "size": blocks.size,
        "volume": blocks.geometry.volume,
        **block_columns(ids[each], blocks.below, stability),
        **probability_columns(job.stage(0, 0.3), blocks.geometry, faces, strength[each], loads),
    }
    job.summary.append(
        f"Removable pyramids: {len(blocks)}, of which {(stability.hazard > 1).sum()} fail under some load."
    )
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
    own = cuts[int(np.abs(cuts.dip_dir - face.dip_dir % 360).argmin())]
    job.summary.append(
        f"Steepest safe cut towards {face.dip_dir:03.0f}: {own.with_crest[0]:g} degrees dry, "
        f"{own.with_crest[1]:g} in a quake."
    )
    values = (cuts.dip_dir, *cuts.with_crest.T, cuts.cause, *cuts.on_face.T)
    products["SWEEP"] = table_of(SWEEP, {field.name: column for field, column in zip(SWEEP.fields, values)})
    if "SWEEP_PLOT" in job.wanted:
        products.update(picture(job, "SWEEP_PLOT", "sweep", cuts, face, loads.kh, job["DESIGN_FS"]))
    return products
