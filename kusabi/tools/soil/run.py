"""The tool ``hollows``."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...basics.shapes import Shapes
from ...basics.threads import abandonable
from ...reading.attitudes.sections import read_sections
from ...reading.ground.site import read_site
from ...reading.tables.table import Table
from ...running.job import Job
from ...running.products import Layer, Product
from ...writing.block_columns import layer_of, with_other_columns
from .axes import Relief, find_axes
from .declaration import AXES
from .measuring import Shape, measure_hollows

MAX_CELLS = 50_000_000  # a flow line can run anywhere, so the DEM is not worked in tiles
_COARSEST = 5.0  # metres


def run(job: Job) -> dict[str, Product]:
    """The hollows of a DEM, or those that the user drew."""
    if job["MIN_LENGTH"] >= job["MAX_LENGTH"]:
        raise InputError("MIN_LENGTH must be below MAX_LENGTH. Change one of them.")
    site = read_site(job.stage(0, 0.1), MAX_CELLS)
    if site.dem.cell > _COARSEST * 1.01:
        job.feedback.warn(
            f"Cells of {site.dem.cell:.3g} m are too coarse for hollows: small ones are missed, "
            "and side angles come out too low."
        )
    relief = abandonable(lambda: Relief.of(site.dem, job["SMOOTHING"]), job.feedback.check)

    def layer(shape: Shape, ids: Array) -> Layer:
        columns = {name: values for name, values in vars(shape).items() if name != "line"}
        return layer_of(AXES, site.frame, Shapes.of_paths([[line] for line in shape.line]), id=ids, **columns)

    if job["AXES"] is not None:
        table = Table.of(job, "AXES", "axes")
        drawn = read_sections(table, site)
        table.close()
        axes = [
            section.points[:: 1 if section.height[0] <= section.height[-1] else -1, :2]
            for _, _, section in drawn
        ]
        shape = measure_hollows(relief, axes, job["HALF_SECTION"], False, job.feedback.stage(0.3, 1))
        ids = np.array([name for _, name, _ in drawn], object)
        if (flat := ~(shape.theta >= job["MIN_THETA"])).any():
            job.feedback.warn(
                "These axes lie in no V of MIN_THETA or more, or have too little data beside them: "
                f"{', '.join(ids[flat])}."
            )
        return {
            "OUTPUT": with_other_columns(
                layer(shape, ids), table, np.array([row for row, _, _ in drawn]), table.used
            )
        }

    axes = find_axes(
        relief,
        job["MIN_THETA"],
        job["MIN_SLOPE"],
        (job["MIN_LENGTH"], job["MAX_LENGTH"]),
        job.feedback.stage(0.3, 0.6),
    )
    shape = measure_hollows(relief, axes, job["HALF_SECTION"], True, job.feedback.stage(0.6, 1))
    kept = (shape.theta >= job["MIN_THETA"]) & (shape.quality >= job["MIN_QUALITY"]) & (shape.alpha > 0)
    job.summary.append(
        f"Hollows: {kept.sum():,}. Another {(~kept).sum():,} concave lines fall short of MIN_THETA or MIN_QUALITY."
    )
    return {"OUTPUT": layer(shape[kept], np.array([str(n + 1) for n in range(kept.sum())], object))}
