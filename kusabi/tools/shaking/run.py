"""The tool ``newmark``."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...basics.feedback import Feedback
from ...basics.shapes import GivenShapes
from ...basics.windows import Window, tiles_of
from ...mechanics.ground_motion import Record
from ...reading.ground.rasters import MAX_TILED_CELLS, refuse_too_many_cells
from ...reading.records.accelerograms import read_records
from ...reading.tables.carrying import with_other_columns
from ...reading.tables.layers import Holding
from ...reading.tables.table import Table
from ...running.host import RawRaster
from ...running.job import Job, Tiler
from ...running.products import Layer, Layout, Product, Raster, Tiles, table_of
from ...running.shared_parameters import PLAIN_TABLES
from . import style
from .declaration import DISPLACEMENTS, NewmarkInputs
from .newmark import curve_nodes, displacement

NO_KY = -9999.0
# How many move, hold, are unstable and are missing; and the greatest displacement.
_Tally = tuple[Array, float]


def newmark(given: NewmarkInputs, job: Job) -> dict[str, Product]:
    """Displacements, in the form that ky came in."""
    if (given.ky is None) == (given.ky_map is None):
        raise InputError(
            "Give the yield coefficient one way: as the number KY, or as a layer or raster in KY_MAP."
        )
    records = read_records(job, given.record, given.shaking)
    records = [record.refined(given.max_step or record.step) for record in records]
    if given.ky_map and job.host.is_raster(given.ky_map.value):
        result = _raster(job.raster(given.ky_map), records, job.tiler, job.feedback)
        return {"OUTPUT": result, "RASTER": result}
    if "RASTER" in job.wanted:
        job.feedback.warn("RASTER is not written: that needs a raster of ky in KY_MAP.")
    if given.ky_map:
        table = Table.of(job, given.ky_map, "blocks", Holding(one_of={"ky"}), PLAIN_TABLES)
        column = table.find(("ky",), given.ky_field)
        if column is None:
            raise InputError(f"{table.raw.name} has no column ky. {table.listing()} Pick one with KY_FIELD.")
        layer = _rows(job.feedback, records, table.numbers(column))
        if any(table.raw.geometry):
            layer = replace(layer, shapes=GivenShapes(table.raw.geometry), crs=table.raw.crs)
            layer = replace(layer, style=style.slips(layer.geometry_type))
        layer = with_other_columns(layer, table, np.arange(len(table)), {column}, keep_attitudes=True)
        return {"OUTPUT": layer}
    return {"OUTPUT": _rows(job.feedback, records, np.array([given.ky]))}


def _raster(raster: RawRaster, records: list[Record], tiler: Tiler, feedback: Feedback) -> Raster:
    nodes = curve_nodes(records)
    refuse_too_many_cells(raster.grid.shape, raster.name, "Clip it to the area of interest.", MAX_TILED_CELLS)
    names = ("disp_cm", "disp_min", "disp_max")[: 3 if len(records) > 1 else 1]
    curves = _centimetres(feedback.stage(0, 0.1), records, nodes)[: len(names)]
    work = partial(_in_tile, raster, nodes, curves)
    windows, tallies = tiles_of(raster.grid.shape, tiler.size), []

    def tiles() -> Tiles:
        for window, (bands, tally) in zip(feedback.stage(0.1, 1).each(windows), tiler.map(work, windows)):
            tallies.append(tally)
            yield window, bands

    result = tiler.store("OUTPUT", Layout(raster.grid, "float32", NO_KY, names), tiles())
    _sum_up(feedback, tallies)
    return replace(result, style=style.slip_raster())


def _in_tile(raster: RawRaster, nodes: Array, curves: Array, window: Window) -> tuple[Array, _Tally]:
    ky = raster.read(1, window)
    bands = np.array([np.interp(ky, nodes, curve) for curve in curves], np.float32)
    tally = _tally(ky, bands[-1])
    bands[:, ky <= 0], bands[:, np.isnan(ky)] = np.inf, NO_KY
    return bands, tally


def _centimetres(feedback: Feedback, records: list[Record], ky: Array) -> Array:
    """The median, least and greatest over the records; NaN where ky is not positive."""
    stands, result = ky > 0, np.full((3, *ky.shape), np.nan)
    stages = (feedback.step(i, len(records)) for i in range(len(records)))
    each = np.array([100 * displacement(record, ky[stands], stage) for record, stage in zip(records, stages)])
    result[:, stands] = np.median(each, axis=0), each.min(axis=0), each.max(axis=0)
    return result


def _tally(ky: Array, most: Array) -> _Tally:
    most = most[ky > 0]
    counts = np.array([np.count_nonzero(each) for each in (most > 0, most == 0, ky <= 0, np.isnan(ky))])
    return counts, float(most.max(initial=0))


def _sum_up(feedback: Feedback, tallies: list[_Tally]) -> None:
    move, hold, unstable, missing = np.sum([counts for counts, _ in tallies], axis=0)
    feedback.conclude(
        f"Values of ky: {move:,} move, {hold:,} hold, {unstable:,} are unstable at rest and {missing:,} are missing. "
        f"The greatest displacement is {max(most for _, most in tallies):.3g} cm."
    )


def _rows(feedback: Feedback, records: list[Record], ky: Array) -> Layer:
    median, least, most = _centimetres(feedback, records, ky)
    _sum_up(feedback, [_tally(ky, most)])
    status = np.select([np.isnan(ky), ky <= 0, most > 0], ["no_ky", "unstable", "moves"], "holds")
    columns = {"ky": ky, "disp_cm": median, "disp_min": least, "disp_max": most}
    return table_of(DISPLACEMENTS, {**columns, "status": status.astype(object)})
