"""The tool ``newmark``."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...basics.shapes import GivenShapes
from ...basics.windows import Window, tiles_of
from ...mechanics.ground_motion import Record
from ...reading.ground.rasters import MAX_TILED_CELLS, refuse_too_many_cells
from ...reading.records.accelerograms import read_records
from ...reading.tables.table import Table
from ...running.host import RawRaster
from ...running.job import Job
from ...running.products import Layer, Layout, Product, Raster
from ...writing.block_columns import table_of, with_other_columns
from ...writing.rasters import Tiles
from ..toppling.declaration import DISPLACEMENTS
from .newmark import curve_nodes, displacement

NO_KY = -9999.0
_Tally = tuple[
    Array, float
]  # how many move, hold, are unstable and are missing; and the greatest displacement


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

    result = _raster(job, records)
    return {"OUTPUT": result, "RASTER": result}


def _raster(job: Job, records: list[Record]) -> Raster:
    raster, nodes = job.raster("KY_MAP"), curve_nodes(records)
    refuse_too_many_cells(raster.grid.shape, raster.name, "Clip it to the area of interest.", MAX_TILED_CELLS)
    names = ("disp_cm", "disp_min", "disp_max")[: 3 if len(records) > 1 else 1]
    work = partial(_in_tile, raster, nodes, _centimetres(job.stage(0, 0.1), records, nodes)[: len(names)])
    windows, tallies = tiles_of(raster.grid.shape, job["TILE_SIZE"]), []

    def tiles() -> Tiles:
        for window, (bands, tally) in zip(job.feedback.stage(0.1, 1).each(windows), job.map(work, windows)):
            tallies.append(tally)
            yield window, bands

    result = job.saver.store("OUTPUT", Layout(raster.grid, "float32", NO_KY, names), tiles())
    _sum_up(job, tallies)
    return result


def _in_tile(raster: RawRaster, nodes: Array, curves: Array, window: Window) -> tuple[Array, _Tally]:
    ky = raster.read(1, window)
    bands = np.array([np.interp(ky, nodes, curve) for curve in curves], np.float32)
    tally = _tally(ky, bands[-1])
    bands[:, ky <= 0], bands[:, np.isnan(ky)] = np.inf, NO_KY
    return bands, tally


def _centimetres(job: Job, records: list[Record], ky: Array) -> Array:
    """The median, least and greatest over the records; NaN where ky is not positive."""
    stands, result = ky > 0, np.full((3, *ky.shape), np.nan)
    stages = (job.feedback.step(i, len(records)) for i in range(len(records)))
    each = np.array([100 * displacement(record, ky[stands], stage) for record, stage in zip(records, stages)])
    result[:, stands] = np.median(each, axis=0), each.min(axis=0), each.max(axis=0)
    return result


def _tally(ky: Array, most: Array) -> _Tally:
    most = most[ky > 0]
    counts = np.array([np.count_nonzero(each) for each in (most > 0, most == 0, ky <= 0, np.isnan(ky))])
    return counts, float(most.max(initial=0))


def _sum_up(job: Job, tallies: list[_Tally]) -> None:
    move, hold, unstable, missing = np.sum([counts for counts, _ in tallies], axis=0)
    job.summary.append(
        f"Values of ky: {move:,} move, {hold:,} hold, {unstable:,} are unstable at rest and {missing:,} are missing. "
        f"The greatest displacement is {max(most for _, most in tallies):.3g} cm."
    )


def _rows(job: Job, records: list[Record], ky: Array) -> Layer:
    median, least, most = _centimetres(job, records, ky)
    _sum_up(job, [_tally(ky, most)])
    status = np.select([np.isnan(ky), ky <= 0, most > 0], ["no_ky", "unstable", "moves"], "holds").astype(
        object
    )
    return table_of(
        DISPLACEMENTS, {"ky": ky, "disp_cm": median, "disp_min": least, "disp_max": most, "status": status}
    )
