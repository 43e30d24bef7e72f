"""A table of joints as a clean layer."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...basics.arrays import Array
from ...basics.forms import Field, Form
from ...basics.shapes import Shapes
from ...reading.attitudes.joints import own_values, read_measurements
from ...reading.ground.site import Site
from ...reading.tables import names
from ...reading.tables.carrying import with_other_columns
from ...reading.tables.table import Table
from ...running import shared_parameters as parameters
from ...running.parameters import Parameter
from ...running.products import Layer
from .declaration import CLEAN_JOINTS

_OVERRIDES: dict[str, tuple[tuple[str, ...], Parameter[Any]]] = {
    "radius": (names.RADIUS, parameters.RADIUS),
    "friction": (names.FRICTION, parameters.FRICTION),
    "cohesion": (names.COHESION, parameters.COHESION),
    "pressure": (names.PRESSURE, parameters.WATER_PRESSURE),
}


def clean_layer(
    table: Table, site: Site | None, strict: bool = False, counted: bool = False
) -> tuple[Layer, Array]:
    """The layer of a table's usable rows, and the ids of all its rows.

    If ``strict``, a row must have a position where others do, and every skipped row is named.
    ``counted`` is whether the caller uses the rows' quantities, or hands them on.
    """
    measured = read_measurements(table, site.frame if site else None, site, located=False, counted=counted)
    if strict and np.isfinite(measured.points[:, 0]).any():
        table.skip(np.isnan(measured.points[:, 0]), "it has no position")
    overrides = {name: own_values(table, *each) for name, each in _OVERRIDES.items() if table.find(each[0])}
    ids, kept = table.ids(), table.close(list_all=strict)
    points, crs = measured.points[kept], table.raw.crs
    if site is not None:
        points, crs = site.frame.to_map(points), site.frame.crs

    form = CLEAN_JOINTS.form if np.isfinite(points).all() else Form.POINTS
    shapes = Shapes.regular(points[:, None])
    columns = {
        "id": ids[kept],
        "dip": measured.dip[kept],
        "dip_dir": measured.dip_dir[kept],
        "strike": (measured.dip_dir[kept] - 90) % 360,
        **dict(zip("xyz", points.T)),
        **{name: values[kept] for name, values in overrides.items()},
    }
    added = (Field(name, float, name, "", _OVERRIDES[name][1].unit) for name in overrides)
    fields = (*CLEAN_JOINTS.fields, *added)
    layer = Layer(form, fields, columns, shapes, crs)
    if np.isnan(points[:, 0]).any():
        if strict:
            table.feedback.warn(f"{table.raw.name} has no positions, so the result is a plain table.")
        layer = replace(layer, form=Form.TABLE, shapes=None, crs=None)
    return with_other_columns(layer, table, np.flatnonzero(kept), table.used), ids
