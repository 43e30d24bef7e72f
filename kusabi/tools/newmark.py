"""The tool ``newmark``."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..catalog.quake_tools import DISPLACEMENTS
from ..errors import InputError
from ..intake.rasters import refuse_too_many_cells
from ..intake.records import read_records
from ..intake.table import Table
from ..job import Job
from ..mechanics.ground_motion import Record
from ..mechanics.newmark import displacement
from ..products import Layer, Product, Raster
from ..shapes import GivenShapes
from .results import table_of, with_other_columns

NO_KY = -9999.0


def run(job: Job) -> dict[str, Product]:
    """Displacements, in the form that ky came in."""
    if (job["KY"] is None) == (job["KY_MAP"] is None):
        raise InputError(
            "Give the yield coefficient one way: as the number KY, or as a layer or raster in KY_MAP."
        )
    records = [record.refined(job["MAX_STEP"] or record.step) for record in read_records(job)]
    if "RASTER" in job.wanted and (job["KY"] is not None or not job.host.is_raster(job["KY_MAP"])):
        job.feedback.warn("RASTER is not written: that needs a raster of ky in KY_MAP.")
    if job["KY"] is not None:
        return {"OUTPUT": _rows(job, records, np.array([job["KY"]]))}
    if not job.host.is_raster(job["KY_MAP"]):
        table = Table.of(job, "KY_MAP", "blocks")
        column = table.find(("ky",), "KY_FIELD")
        if column is None:
            raise InputError(f"{table.raw.name} has no column ky. {table.listing()} Pick one with KY_FIELD.")
        layer = _rows(job, records, table.numbers(column))
        if any(table.raw.geometry):
            layer = replace(layer, shapes=GivenShapes(table.raw.geometry), crs=table.raw.crs)
        return {
            "OUTPUT": with_other_columns(layer, table, np.arange(len(table)), {column}, keep_attitudes=True)
        }

    raster = job.raster("KY_MAP")
    rows, cols = raster.grid.shape
    refuse_too_many_cells((rows, cols), raster.name, "Clip it to the area of interest.")
    ky = raster.read(1, slice(0, rows), slice(0, cols))
    bands = np.where(ky <= 0, np.inf, np.nan_to_num(_centimetres(job, records, ky), nan=NO_KY)).astype(
        np.float32
    )
    several = len(records) > 1
    result = Raster(
        bands if several else bands[0],
        raster.grid,
        NO_KY,
        ("disp_cm", "disp_min", "disp_max")[: 1 + 2 * several],
    )
    return {"OUTPUT": result, "RASTER": result}


def _centimetres(job: Job, records: list[Record], ky: Array) -> Array:
    """The median, least and greatest over the records; NaN where ky is not positive."""
    stands, result = ky > 0, np.full((3, *ky.shape), np.nan)
    stages = (job.feedback.stage(i / len(records), (i + 1) / len(records)) for i in range(len(records)))
    each = np.array([100 * displacement(record, ky[stands], stage) for record, stage in zip(records, stages)])
    result[:, stands] = np.median(each, axis=0), each.min(axis=0), each.max(axis=0)
    job.summary.append(
        f"Values of ky: {(result[2] > 0).sum():,} move, {(result[2] == 0).sum():,} hold, "
        f"{(ky <= 0).sum():,} are unstable "
        f"at rest and {np.isnan(ky).sum():,} are missing. The greatest displacement is {each.max(initial=0):.3g} cm."
    )
    return result


def _rows(job: Job, records: list[Record], ky: Array) -> Layer:
    median, least, most = _centimetres(job, records, ky)
    status = np.select([np.isnan(ky), ky <= 0, most > 0], ["no_ky", "unstable", "moves"], "holds").astype(
        object
    )
    return table_of(
        DISPLACEMENTS, {"ky": ky, "disp_cm": median, "disp_min": least, "disp_max": most, "status": status}
    )
