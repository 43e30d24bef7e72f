"""From a layer of measurements to located joints."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..catalog import parameters
from ..catalog.schema import Parameter
from ..errors import InputError
from ..job import Job
from ..structure.attitude import plane_normal
from ..structure.joints import Joints, Strength
from . import names
from .attitudes import read_attitudes
from .north import azimuth_turn
from .positions import drop_false_degrees, has_heights, point_table, read_points, to_site
from .site import Frame, Site
from .table import Table


@dataclass(frozen=True)
class Measurements:
    """Every row of a layer of joints, skipped or not, with azimuths from grid north."""

    dip: Array
    dip_dir: Array
    points: Array  # in the frame's local metres if there is one, else as they stand; NaN if unknown


def read_measurements(
    table: Table, frame: Frame | None, site: Site | None, located: bool = True
) -> Measurements:
    """The attitudes and places of a layer. Unless it must be ``located``, it may have no places at all."""
    dip, dip_dir = read_attitudes(table)
    own = points = read_points(table, located)
    if frame is None:
        drop_false_degrees(table, own)
        own[:, 2] = own[:, 2] if has_heights(own) else np.nan
    elif np.isfinite(own[:, 0]).any():
        points = to_site(table, own, frame, site)
        table.skip(np.isnan(points[:, 0]), "its position cannot be reprojected")
        if site is None:
            table.skip(np.isnan(points[:, 2]), "it has no height, and there is no DEM to give one")
        else:
            _drape(table, points, site)
    return Measurements(dip, (dip_dir + azimuth_turn(table, own, frame)) % 360, points)


def read_joints(job: Job, site: Site) -> Joints:
    """The usable joints of the parameter JOINTS."""
    return joints_in(point_table(job), site.frame, site)


def joints_in(table: Table, frame: Frame, site: Site | None) -> Joints:
    """The usable joints of a layer. With no site there is no ground to lay them on."""
    measured = read_measurements(table, frame, site)
    radius = own_or_default(table, names.RADIUS, parameters.RADIUS)
    radius = np.where((radius > 0) & ~is_fault(table), radius, np.inf)
    normal = plane_normal(measured.dip, measured.dip_dir)
    return Joints(table.ids("ID_FIELD"), measured.points, normal, radius, read_strength(table))[table.close()]


def is_fault(table: Table) -> Array:
    """The rows that are unlimited whatever RADIUS is: by a radius of 0, or by a fault column and no radius."""
    radius, fault = own_values(table, names.RADIUS, parameters.RADIUS), table.find(names.FAULT)
    marked = [text.lower() in ("1", "true", "yes") for text in table.texts(fault)] if fault else False
    return (radius == 0) | (np.isnan(radius) & marked)


def read_strength(table: Table) -> Strength:
    """Each row's strength: its own columns, or else the parameters."""
    friction = own_or_default(table, names.FRICTION, parameters.FRICTION)
    cohesion = own_or_default(table, names.COHESION, parameters.COHESION)
    pressure = np.zeros(len(table))
    if table.job.get("WATER") == "uniform":
        pressure = own_or_default(table, names.PRESSURE, parameters.WATER_PRESSURE)
        if np.isnan(pressure[table.kept]).any():
            raise InputError(
                "The uniform water model needs a pressure. Give WATER_PRESSURE, in kPa, or a pressure column."
            )
    return Strength(friction, cohesion, pressure)


def own_or_default(table: Table, aliases: tuple[str, ...], parameter: Parameter) -> Array:
    """A column that overrides a parameter, row by row. All NaN if the tool has no such parameter."""
    if parameter.name not in table.job.values:
        return np.full(len(table), np.nan)
    own, default = own_values(table, aliases, parameter), table.job[parameter.name]
    if count := int((~np.isnan(own)).sum()):
        table.job.feedback.info(
            f"{table.raw.name}: the column {table.find(aliases)} overrides {parameter.name} in {count:,} rows."
        )
    return own if default is None else np.where(np.isnan(own), default, own)


def own_values(table: Table, aliases: tuple[str, ...], parameter: Parameter) -> Array:
    """Such a column in its parameter's unit, NaN where empty.

    A wrong value stops the run, since skipping its joint could hide a block.
    """
    column = table.find(aliases)
    if column is None or parameter.limits is None:
        return np.full(len(table), np.nan)
    own, texts = table.numbers(column, parameter.unit), table.texts(column)
    if parameter is parameters.RADIUS:
        own[[text.lower() in ("inf", "infinity", "unlimited") for text in texts]] = 0
    wrong = table.filled(column) & table.kept & ~((own >= parameter.limits[0]) & (own <= parameter.limits[1]))
    if wrong.any():
        raise InputError(
            f"{table.raw.name}, {table.name_rows(wrong)}: {column} is {texts[int(wrong.argmax())]}, "
            f"but it takes {parameter.accepts}. Correct it, or empty the cell to use {parameter.name}."
        )
    return own


def _drape(table: Table, centre: Array, site: Site) -> None:
    """Lay the points that have no height on the ground. A real height stays: adits lie below it."""
    name, say = table.raw.name, table.job.feedback
    flat = np.isnan(centre[:, 2]) & ~np.isnan(centre[:, :2]).any(axis=1)
    centre[flat, 2] = site.dem.drape(centre[flat])
    table.skip(np.isnan(centre[:, 2]), "it has no height, and the DEM has no data there")
    if flat.any():
        say.info(f"{name}: {(flat & table.kept).sum():,} joints have no height and are laid on the DEM.")
    outside = table.kept & ~site.dem.covers(centre)
    if outside.any():
        say.info(
            f"{name}: {outside.sum():,} joints lie off the DEM. They are kept, since they can reach into it."
        )
