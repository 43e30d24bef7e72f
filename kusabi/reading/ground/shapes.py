"""Layers of shapes that are burnt into rasters: blocks, sources, areas and domains."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...basics.grids import Crs
from ...basics.hazard_classes import HAZARD_CLASSES
from ...basics.shapes import POLYGON, Part, parts_of
from ...running.host import Host, RawLayer
from ...running.job import Reader
from ...running.parameters import Source
from ...running.shared_fields import FAILS, UNSTABLE_DRY
from ...running.shared_parameters import TableOptions
from ..tables.layers import DRAWN_POLYGONS, read_layer
from ..tables.table import Table
from .projection import reproject


def parts_in(host: Host, layer: RawLayer, crs: Crs | None) -> list[list[Part]]:
    """Each row's parts, in a CRS."""
    rows = [parts_of(wkb) for wkb in layer.geometry]
    paths = [path for parts in rows for part in parts for path in part.paths]
    if paths:
        moved = reproject(host, np.concatenate(paths), layer.crs, crs)
        if np.isnan(moved[:, 0]).any():
            raise InputError(f"{layer.name} cannot be reprojected to the DEM's CRS. Check the CRS of both.")
        for path, end in zip(paths, np.cumsum([len(path) for path in paths])):
            path[:] = moved[end - len(path) : end]
    return rows


def classed_parts(
    reader: Reader,
    layers: Sequence[RawLayer],
    crs: Crs | None,
    design_rain: float | None,
    default: int | None = None,
) -> tuple[list[Part], Array]:
    """Every part of some layers, and its hazard class. A layer with no such column needs the default."""
    parts: list[Part] = []
    classes: list[int] = []
    for layer in filter(len, layers):
        table = Table(reader, layer, "shapes")
        hazard, rows = _classes(table, design_rain, default), parts_in(reader.host, layer, crs)
        wrong = ~np.isin(hazard, list(HAZARD_CLASSES))
        if wrong.any():
            raise InputError(
                f"{layer.name}, {table.name_rows(wrong)}: hazard must be 0, 1, 2, 3 or 4. Correct it."
            )
        table.skip(np.array([not row for row in rows]), "it has no geometry")
        table.close()
        for row, value in zip(rows, hazard):
            parts += row
            classes += [int(value)] * len(row)
    return parts, np.array(classes, int)


def _classes(table: Table, design: float | None, default: int | None) -> Array:
    """A layer's own, or for shallow failures those that the design rainfall gives."""
    name = table.raw.name
    column, rain, status = (table.find((each,)) for each in ("hazard", "rain", "status"))
    if column:
        return table.numbers(column)
    if rain and status:
        if design is None:
            raise InputError(
                f"{name} holds shallow failures, whose class depends on the rain. Give DESIGN_RAIN, in mm."
            )
        if (never := (np.array(table.texts(status)) == FAILS) & np.isnan(table.numbers(rain))).any():
            table.feedback.warn(
                f"{name}: {never.sum():,} hollows are class 1 only because their RAIN_RATE is too light to "
                "fail them. A heavier rain would: see least_rate."
            )
        fails_dry = np.array(table.texts(status)) == UNSTABLE_DRY
        return np.where(fails_dry, 4, np.where(table.numbers(rain) <= design, 3, 1))
    if default is None:
        raise InputError(f"{name} has no column hazard. {table.listing()} Give a result of a block tool.")
    return np.full(len(table), default)


def read_polygons(reader: Reader, source: Source, crs: Crs | None, options: TableOptions) -> list[list[Part]]:
    """The polygons of each row of a parameter that must have some."""
    layer = read_layer(reader, source, DRAWN_POLYGONS, options)
    rows = [[part for part in row if part.kind == POLYGON] for row in parts_in(reader.host, layer, crs)]
    if not any(rows):
        raise InputError(f"{layer.name} has no polygons, which {source.parameter} needs.")
    return rows


def inside(points: Array, polygons: list[Part]) -> Array:
    """Which points lie in some polygons, by the number of edges east of each."""
    within, order = np.zeros(len(points), bool), np.argsort(points[:, 1])
    x, y = points[order, :2].T
    for ring in (ring for polygon in polygons for ring in polygon.paths):
        for (x0, y0, _), (x1, y1, _) in zip(ring.tolist(), np.roll(ring, -1, axis=0).tolist()):
            if y0 != y1:
                rows = slice(*np.searchsorted(y, sorted((y0, y1))))
                within[order[rows]] ^= x[rows] < x0 + (y[rows] - y0) * (x1 - x0) / (y1 - y0)
    return within


def read_area(reader: Reader, source: Source | None, crs: Crs | None, options: TableOptions) -> list[Part]:
    """All the polygons of an optional parameter."""
    return [part for row in read_polygons(reader, source, crs, options) for part in row] if source else []
