"""The tool ``joints``."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...basics.arrays import Array
from ...basics.shapes import Shapes
from ...reading.attitudes.joints import own_values, read_measurements
from ...reading.attitudes.positions import point_table
from ...reading.ground.site import Site, read_site_if_small
from ...reading.tables import names
from ...reading.tables.table import Table
from ...running import shared_parameters as parameters
from ...running.job import Job
from ...running.products import Layer, Product
from ...running.tool import Field, Form
from ...writing.block_columns import table_of, with_other_columns
from .declaration import CLEAN_JOINTS, SKIPPED

_OVERRIDES = {
    "radius": (names.RADIUS, parameters.RADIUS),
    "friction": (names.FRICTION, parameters.FRICTION),
    "cohesion": (names.COHESION, parameters.COHESION),
    "pressure": (names.PRESSURE, parameters.WATER_PRESSURE),
}


def run(job: Job) -> dict[str, Product]:
    """The joints as the other tools would read them, and the rows that they would skip."""
    site = None if job["DEM"] is None else read_site_if_small(job.stage(0, 0.5))
    table = point_table(job)
    layer, ids = clean_layer(table, site, strict=True)
    job.feedback.progress(1)
    rows = sorted(table.skipped)
    columns = {
        "row": np.array([table.raw.number(row) for row in rows], object),
        "id": ids[rows],
        "reason": np.array([table.skipped[row] for row in rows], object),
    }
    return {"OUTPUT": layer, "SKIPPED": table_of(SKIPPED, columns)}


def clean_layer(table: Table, site: Site | None, strict: bool = False) -> tuple[Layer, Array]:
    """The layer of a table's usable rows, and the ids of all its rows.

    If ``strict``, a row must have a position where others do, and every skipped row is named.
    """
    measured = read_measurements(table, site.frame if site else None, site, located=False)
    if strict and np.isfinite(measured.points[:, 0]).any():
        table.skip(np.isnan(measured.points[:, 0]), "it has no position")
    overrides = {name: own_values(table, *each) for name, each in _OVERRIDES.items() if table.find(each[0])}
    ids, kept = table.ids("ID_FIELD"), table.close(list_all=strict)
    points, crs = measured.points[kept], table.raw.crs
    if site is not None:
        points, crs = site.frame.to_map(points), site.frame.crs

    form, shapes = (
        CLEAN_JOINTS.form if np.isfinite(points).all() else Form.POINTS,
        Shapes.regular(points[:, None]),
    )
    columns = {
        "id": ids[kept],
        "dip": measured.dip[kept],
        "dip_dir": measured.dip_dir[kept],
        "strike": (measured.dip_dir[kept] - 90) % 360,
        **dict(zip("xyz", points.T)),
        **{name: values[kept] for name, values in overrides.items()},
    }
    fields = (
        *CLEAN_JOINTS.fields,
        *(Field(name, float, name, "", _OVERRIDES[name][1].unit) for name in overrides),
    )
    layer = Layer(form, fields, columns, shapes, crs)
    if np.isnan(points[:, 0]).any():
        if strict:
            table.job.feedback.warn(f"{table.raw.name} has no positions, so the result is a plain table.")
        layer = replace(layer, form=Form.TABLE, shapes=None, crs=None)
    return with_other_columns(layer, table, np.flatnonzero(kept), table.used), ids
