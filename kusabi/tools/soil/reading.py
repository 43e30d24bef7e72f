"""Hollows with their soil, from columns, rasters, zones and numbers."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, norm
from ...basics.errors import InputError
from ...basics.shapes import LINE, POLYGON, parts_of
from ...reading.attitudes.joints import own_values
from ...reading.ground.projection import reproject
from ...reading.ground.shapes import inside, parts_in
from ...reading.tables import names
from ...reading.tables.layers import read_layers
from ...reading.tables.table import Table
from ...running.job import Job
from ...running.tool import Parameter
from .circles import Hollow
from .declaration import HALF_WIDTH, SOIL

_ALIASES = {
    "SOIL_DEPTH": names.SOIL_DEPTH,
    "COHESION": names.COHESION,
    "FRICTION": names.FRICTION,
    "UNIT_WEIGHT": names.UNIT_WEIGHT,
}
_MIGHT_BE = {"SOIL_DEPTH": ("d", "thickness", "depth"), "COHESION": ("c",)}
_LONGEST = 3000.0  # metres


@dataclass(frozen=True)
class MappedHollow:
    """A hollow, with what its result needs besides."""

    name: str
    hollow: Hollow
    half_width: float
    axis: Array | None  # (n, 3), from the foot up, in the layer's CRS


def read_hollows(job: Job) -> tuple[list[MappedHollow], Table]:
    """The usable rows of HOLLOWS."""
    (raw,) = read_layers(job, "HOLLOWS")
    table = Table(job, raw, "hollows", "HOLLOWS")
    if not len(table):
        job.feedback.warn(f"{raw.name} has no hollows.")
        return [], table
    columns = [table.find(each) for each in (("alpha",), ("theta",), ("length", "ls"))]
    if None in columns:
        raise InputError(
            f"{raw.name} needs the columns alpha, theta and length. {table.listing()} To measure lines, "
            "give them to the tool hollows as AXES."
        )
    alpha, theta, length = (
        table.numbers(str(name), unit) for name, unit in zip(columns, ("degrees", "degrees", "m"))
    )
    table.skip(~((alpha > 0) & (alpha < 90)), "alpha must be between 0 and 90")
    table.skip(
        ~((theta >= 0.5) & (theta < 90)), "theta must be 0.5 to 90: on a plane a failure has no set width"
    )
    table.skip(
        ~((length >= np.floor(job["TOE_LENGTH"]) + 1) & (length <= _LONGEST)),
        f"its length must be a metre above TOE_LENGTH, and {_LONGEST:g} m at most",
    )

    axes = [_axis(wkb) for wkb in raw.geometry]
    if any(axis is not None and not axis[0, 2] < axis[-1, 2] for axis in axes):
        job.feedback.warn(
            f"Lines of {raw.name} have no heights, so each is taken to start at its foot. The tool hollows "
            "turns AXES the right way."
        )
    feet = np.array([(np.nan,) * 3 if axis is None else axis[0] for axis in axes])
    zones = None if job["SOIL_ZONES"] is None else _zones(job, table, feet)
    depth, cohesion, friction, weight = (_soil(table, each, feet, zones) for each in SOIL)
    depth = depth * np.cos(np.radians(alpha)) if job["VERTICAL_DEPTH"] else depth
    table.skip(depth >= job["TOE_LENGTH"], "its soil must be thinner than TOE_LENGTH is long, so raise that")
    half_width = np.nan_to_num(own_values(table, ("halfwidth", "b"), HALF_WIDTH), nan=job["HALF_WIDTH"])
    ids, values = (
        table.ids(),
        np.column_stack(
            [
                *np.radians([alpha, theta]),
                length,
                depth,
                cohesion,
                np.radians(friction),
                weight,
                np.full(len(table), job["TOE_LENGTH"]),
            ]
        ),
    )
    kept = np.flatnonzero(table.close(list_all=True))
    return [MappedHollow(ids[i], Hollow(*values[i].tolist()), half_width[i], axes[i]) for i in kept], table


def _axis(wkb: bytes | None) -> Array | None:
    line = next(
        (
            part.paths[0]
            for part in parts_of(wkb)
            if part.kind == LINE and norm(np.ptp(part.paths[0][:, :2], axis=0)) > 0
        ),
        None,
    )
    return line[::-1] if line is not None and line[0, 2] > line[-1, 2] else line


def _zones(job: Job, table: Table, feet: Array) -> tuple[Table, Array]:
    """The table of soil zones, and the zone of each foot, or -1. Where zones overlap the later counts."""
    zones, zone = Table.of(job, "SOIL_ZONES", "soil zones"), np.full(len(feet), -1)
    for index, parts in enumerate(parts_in(job, zones.raw, table.raw.crs)):
        zone[inside(feet, [part for part in parts if part.kind == POLYGON])] = index
    if (zone < 0).all():
        raise InputError(
            f"No hollow lies in a polygon of {zones.raw.name}. Check the CRS of both, and that the hollows are lines."
        )
    if not any(zones.find(_ALIASES[each.name], f"{each.name}_FIELD") for each in SOIL):
        raise InputError(
            f"{zones.raw.name} has no soil properties. {zones.listing()} Pick them with COHESION_FIELD and its kin."
        )
    return zones, zone


def _soil(table: Table, parameter: Parameter, feet: Array, zones: tuple[Table, Array] | None) -> Array:
    job, aliases = table.job, _ALIASES[parameter.name]
    if zones is None and (picked := job[f"{parameter.name}_FIELD"]):
        aliases = (names.simplified(picked),)
        if table.find(aliases) is None:
            raise InputError(
                f"{table.raw.name} has no column {picked}, which {parameter.name}_FIELD names. {table.listing()}"
            )
    sources = {"their own column": own_values(table, aliases, parameter)}
    if job[parameter.or_else] is not None:
        sources["the raster"] = _sampled(table, parameter, feet)
    if zones and (column := zones[0].find(aliases, f"{parameter.name}_FIELD")):
        sources[f"the zones' {column}"] = np.append(
            own_values(zones[0], (names.simplified(column),), parameter), np.nan
        )[zones[1]]
    mapped = len(sources) > 1
    for each in (table, *zones[:1]) if zones else (table,):
        for name in each.raw.columns:
            if name not in each.used and names.simplified(name) in _MIGHT_BE.get(parameter.name, ()):
                job.feedback.warn(
                    f"{each.raw.name}: {name} is not used. If it is {parameter.name}, call it {parameter.name.lower()}."
                )
    sources[f"the value {job[parameter.name]:g}"] = np.full(len(table), job[parameter.name])
    values, counts = np.full(len(table), np.nan), []
    for name, offered in sources.items():
        rows = np.isnan(values) & ~np.isnan(offered)
        values[rows] = offered[rows]
        counts += [f"{rows.sum():,} from {name}"] * bool(rows.any())
    # A hollow that falls through a map to the plain number may get a soil that is not its own.
    (job.feedback.warn if mapped and rows.any() else job.feedback.info)(
        f"{parameter.name}: {', '.join(counts)}."
    )
    return values


def _sampled(table: Table, parameter: Parameter, feet: Array) -> Array:
    raster, values = table.job.raster(parameter.or_else), np.full(len(feet), np.nan)
    cells = np.floor(raster.grid.to_cells(reproject(table.job.host, feet, table.raw.crs, raster.grid.crs)))
    for index in np.flatnonzero(((cells >= 0) & (cells < raster.grid.shape[::-1])).all(axis=1)):
        table.job.feedback.check()
        col, row = cells[index].astype(int).tolist()
        values[index] = raster.read(1, (slice(row, row + 1), slice(col, col + 1)))[0, 0]
    low, high = parameter.limits or (0, np.inf)
    if np.isnan(values).all():
        raise InputError(
            f"{raster.name} has no value at any hollow's foot. Check the CRS of both, and that the hollows are lines."
        )
    table.skip((values < low) | (values > high), f"{raster.name} is outside {parameter.accepts} at its foot")
    return values
