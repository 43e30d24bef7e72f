"""Where the rows of a layer lie, in the site's local metres."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...basics.shapes import POINT, Part, parts_of
from ...running.job import Reader
from ...running.parameters import Source
from ...running.shared_parameters import TableOptions
from ..ground.projection import differ, metres_per_unit
from ..ground.rasters import span_of
from ..ground.site import Frame, Site
from ..tables import names
from ..tables.layers import Holding
from ..tables.table import Table


def point_table(reader: Reader, source: Source, options: TableOptions, any_shape: bool = False) -> Table:
    """JOINTS with a row for each point. The points of a multipoint in row 3 are 3.1, 3.2 and so on.

    With ``any_shape``, a line or a polygon stands at its middle vertex.
    """
    table = Table.of(reader, source, "joints", Holding((POINT, None), names.ATTITUDE), options)
    raw = table.raw
    parts = [parts_of(wkb) for wkb in raw.geometry]
    if any(part.kind != POINT for row in parts for part in row):
        if any_shape:
            paths = (row[0].paths[0] if row else None for row in parts)
            middles = [
                None if path is None else Part(POINT, [path[None, len(path) // 2]]).wkb() for path in paths
            ]
            table.raw = replace(raw, geometry=middles)
            return table
        raise InputError(
            f"{raw.name} holds lines or polygons, but joints must be points. Lines can be given as TRACES, and "
            "the tool tracefit finds their attitudes."
        )
    if max(map(len, parts)) < 2:
        return table
    each: list[tuple[int, str, Part | None]] = []
    for row, own in enumerate(parts):
        each += [(row, f".{i}" * (len(own) > 1), part) for i, part in enumerate(own, 1)] or [(row, "", None)]
    table.feedback.info(
        f"{raw.name} has multipoints. Each point is taken on its own, with its row's attributes."
    )
    columns = {name: [cells[row] for row, _, _ in each] for name, cells in raw.columns.items()}
    geometry = [part.wkb() if part else None for _, _, part in each]
    numbers = [raw.number(row) + suffix for row, suffix, _ in each]
    table.raw = replace(raw, columns=columns, geometry=geometry, numbers=numbers)
    return table


def read_points(table: Table, required: bool = True) -> Array:
    """Each row's (n, 3) point as it stands, from its geometry or its columns. NaN for what it lacks."""
    raw, points = table.raw, np.full((len(table), 3), np.nan)
    if any(raw.geometry) and not (table.picked(table.options.x_field) or table.picked(table.options.y_field)):
        for row, wkb in enumerate(raw.geometry):
            points[row] = next((part.paths[0][0] for part in parts_of(wkb)), np.nan)
    elif columns := _plan_columns(table):
        for axis, column in enumerate(columns):
            points[:, axis] = _coordinates(table, column)
    elif required:
        raise InputError(
            f"{raw.name} has neither points nor columns x and y, so its {table.noun} have no position. "
            f"{table.listing()} Pick two with X_FIELD and Y_FIELD."
        )
    points[points[:, 2] <= -9999, 2] = np.nan
    from_column = table.picked(table.options.z_field) or not has_heights(points)
    z = table.find(names.Z, table.options.z_field) if from_column else None
    if z:
        points[:, 2], table.height_unit = _coordinates(table, z), names.UNITS["m"].get(names.unit_of(z)[1])
        if has_heights(points):
            table.feedback.info(f"{raw.name}: the heights are in {z}.")
    if required:
        table.skip(np.isnan(points[:, :2]).any(axis=1), "it has no position")
    return points


def _coordinates(table: Table, column: str) -> Array:
    numbers, texts = table.numbers(column), table.texts(column)
    for row in np.flatnonzero(np.isnan(numbers) & table.filled(column)).tolist():
        table.skipped.setdefault(row, f"{column} is {texts[row]}, which is not a plain number")
    return numbers


def _plan_columns(table: Table) -> tuple[str, str] | None:
    x, y = table.find(names.X, table.options.x_field), table.find(names.Y, table.options.y_field)
    if not (x and y and table.filled(x).any()):
        x = table.find(names.LONGITUDE, table.options.x_field) or x
        y = table.find(names.LATITUDE, table.options.y_field) or y
    if not (x and y):
        return None
    table.feedback.info(f"{table.raw.name}: the positions are in {x} and {y}.")
    if (
        names.simplified(x) in names.LONGITUDE
        and table.raw.crs is None
        and not (np.abs(table.numbers(y)) > 90).any()
    ):
        table.feedback.info(
            f"{table.raw.name}: longitude and latitude are taken as WGS 84. CRS changes that."
        )
        table.raw = replace(table.raw, crs=table.host.crs("EPSG:4326"))
    return x, y


def has_heights(points: Array) -> bool:
    """False where Z is missing or 0 throughout, which is how 2D data is often stored."""
    return bool(np.nan_to_num(points[:, 2]).any())


def drop_false_degrees(table: Table, points: Array) -> None:
    """Take a layer to have no CRS if it says degrees and cannot be: GeoJSON says so by default."""
    raw = table.raw
    if raw.crs and raw.crs.geographic and (np.abs(points[:, :2]) > (360, 90)).any(axis=1).mean() > 0.5:
        table.feedback.warn(
            f"{raw.name} is tagged as degrees, but spans {span_of(points)}. The tag is ignored."
        )
        table.raw = replace(raw, crs=None)


def to_site(
    table: Table, points: Array, frame: Frame, site: Site | None, probes: Array | None = None
) -> Array:
    """Points in local metres, with NaN for the heights that must come from the DEM.

    If there is a DEM, some point, or one of the other ``probes`` on the layer's shapes, must lie on it.
    """
    drop_false_degrees(table, points)
    raw, say = table.raw, table.feedback
    local = frame.to_local(points, raw.crs)
    if not has_heights(points):
        local[:, 2] = np.nan
    elif table.height_unit:
        local[:, 2] = points[:, 2] * table.height_unit - frame.origin[2] * frame.scale[2]
    if site is None or not np.isfinite(points[:, 0]).any():
        return local

    ours, theirs = (crs.name if crs else "no CRS" for crs in (raw.crs, frame.crs))
    if raw.crs is None and frame.crs:
        say.info(f"{raw.name} has no CRS. It is taken to be in the DEM's, {theirs}.")
    elif raw.crs and frame.crs is None:
        say.info(f"The DEM has no CRS. It is taken to be in that of {raw.name}, {ours}.")
    elif differ(raw.crs, frame.crs) and ours != theirs:
        say.info(f"{raw.name} is reprojected from {ours} to {theirs}, and its azimuths are turned to match.")

    def on_dem(some: Array | None) -> bool:
        return some is not None and bool(site.dem.covers(frame.to_local(some, raw.crs)).any())

    if not site.dem.covers(local).any() and not on_dem(probes):
        swapped = "They would with x and y swapped: pick them the other way round with X_FIELD and Y_FIELD. "
        raise InputError(
            f"None of the {table.noun} in {raw.name} lies on {site.name}. They span {span_of(points)} ({ours}), and "
            f"the DEM spans {span_of(site.grid.corners)} ({theirs}). {swapped * on_dem(points[:, [1, 0, 2]])}"
            "Check the CRS of both."
        )
    _check_heights(table, local, site)
    return local


def _check_heights(table: Table, local: Array, site: Site) -> None:
    """Put the heights in the right unit where there is doubt, and warn of any that seem wrong."""
    raw, say = table.raw, table.feedback
    rows = np.flatnonzero(np.isfinite(local).all(axis=1))
    ground = site.dem.drape(local[rows])
    rows, ground = rows[~np.isnan(ground)], ground[~np.isnan(ground)]
    if not len(rows):
        return
    dem_unit = site.frame.scale[2]
    own_unit = dem_unit if raw.crs is None else 1.0 if raw.crs.geographic else raw.crs.unit
    if abs(own_unit / dem_unit - 1) > 1e-9 and not table.height_unit:
        # Reprojecting a layer leaves its heights as they were, so its CRS does not tell their unit.
        unit = min(
            own_unit, dem_unit, key=lambda each: np.median(np.abs(local[rows, 2] * each / dem_unit - ground))
        )
        local[:, 2] *= unit / dem_unit
        say.info(
            f"The heights of {raw.name} are taken in units of {unit:.7g} m, which puts them nearest the ground."
        )
    rise, near = local[rows, 2] - ground, max(5 * site.dem.cell, 10)
    if np.median(rise) > near:
        say.warn(
            f"The {table.noun} of {raw.name} lie about {np.median(rise):.0f} m above the DEM. "
            "Check the unit and datum of both."
        )
    elif np.median(rise) < -near:
        say.warn(
            f"The {table.noun} of {raw.name} lie about {-np.median(rise):.0f} m below the DEM. That is right for "
            "an adit or a borehole; if not, check the unit and datum of both."
        )
    elif (zero := (local[rows, 2] == 0) & (rise < -near)).any():
        say.warn(
            f"{raw.name}: {zero.sum():,} heights are exactly 0, far below the ground. "
            "If they are missing ones, empty them."
        )


def own_frame(table: Table, origin: Array) -> Frame:
    """Local metres about a point of a layer's own CRS, where there is no DEM to give them."""
    crs, host = table.raw.crs, table.host
    if crs and crs.geographic:
        raise InputError(f"{table.raw.name} is in degrees. Reproject it to a CRS in metres, or give a DEM.")
    scale = np.append(metres_per_unit(host, crs, origin), crs.unit if crs else 1.0)
    return Frame(host, crs, crs, origin, scale)
