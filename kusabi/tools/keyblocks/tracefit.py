"""The tool ``tracefit``."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...basics.attitude import dip_and_direction
from ...basics.errors import InputError
from ...basics.shapes import Shapes
from ...reading.attitudes.lines import lines_on_site, read_lines
from ...reading.attitudes.positions import has_heights, own_frame
from ...reading.ground.site import read_site_if_small
from ...reading.tables import names
from ...reading.tables.table import Table
from ...running.job import Job
from ...running.products import Product
from ...structure.fitting import FOLLOWS_GROUND, NO_HEIGHTS, STRAIGHT, fit_planes
from ...writing.block_columns import layer_of, with_other_columns
from .declaration import FITTED_LINES


def run(job: Job) -> dict[str, Product]:
    """An attitude for each trace that fixes one."""
    table = Table.of(job, "TRACES", "traces")
    parts, dem = read_lines(table), None
    if job["DEM"] is not None:
        site = read_site_if_small(job.stage(0, 0.5))
        parts, frame, dem = lines_on_site(table, parts, site), site.frame, site.dem
    elif has_heights(parts.lines.points):
        frame = own_frame(table, np.nanmean(parts.lines.points, axis=0))
        parts = parts.moved(frame.to_local(parts.lines.points, None))
    else:
        raise InputError(f"The traces of {table.raw.name} have no heights. Give the DEM that they lie on.")

    ids, rows = table.ids("ID_FIELD"), np.flatnonzero(table.close())
    fits = fit_planes(parts.lines, parts.row, len(table), dem, parts.draped, job["MAX_ERROR"])[rows]
    job.feedback.progress(1)
    flags = (f"{(fits.flag == flag).sum():,} {flag}" for flag in (STRAIGHT, FOLLOWS_GROUND, NO_HEIGHTS))
    job.summary.append(f"Planes fitted: {(fits.flag == '').sum():,}. Flagged: {', '.join(flags)}.")

    dip, dip_dir = dip_and_direction(fits.normal)
    shapes = Shapes(parts.lines.with_heights().points, parts.lines.sizes, np.bincount(parts.row)[rows])
    columns = {
        "id": ids[rows],
        "dip": dip,
        "dip_dir": dip_dir,
        "quality": fits.quality,
        "error": fits.error,
        "flag": fits.flag,
    }
    layer = layer_of(FITTED_LINES, frame, shapes, **columns)
    measured = [
        name
        for name in table.raw.columns
        if names.simplified(name) in names.ATTITUDE and table.filled(name).any()
    ]
    if measured:
        job.feedback.warn(
            f"{table.raw.name} has attitudes of its own. The fits replace them, and they are kept in columns that "
            "start with old_. To fit only the traces that lack one, give the layer straight to keyblocks."
        )
        renamed = {
            f"old_{name}" if name in measured else name: cells for name, cells in table.raw.columns.items()
        }
        table.raw = replace(table.raw, columns=renamed)
    return {"OUTPUT": with_other_columns(layer, table, rows, table.used)}
