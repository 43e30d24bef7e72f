"""From a layer of measurements to located joints."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..catalog import parameters
from ..catalog.schema import Parameter
from ..errors import InputError
from ..job import Job
from ..structure.attitude import plane_normal
from ..structure.joints import Joints, Strength
from .attitudes import read_attitudes
from .positions import read_points, to_site
from .site import Frame, Site
from .table import Table


def read_joints(job: Job, site: Site) -> Joints:
    """The usable joints of the parameter JOINTS."""
    return joints_in(Table.of(job, "JOINTS", "joints"), site.frame, site)


def joints_in(table: Table, frame: Frame, site: Site | None) -> Joints:
    """The usable joints of a layer. With no site there is no ground to lay them on."""
    dip, dip_dir = read_attitudes(table)
    points = read_points(table)
    centre = to_site(table, points, frame, site)
    table.skip(np.isnan(centre[:, 0]), "its position cannot be reprojected")
    if site is None:
        table.skip(np.isnan(centre[:, 2]), "it has no height, and there is no DEM to give one")
    else:
        _drape(table, centre, site)
    normal = plane_normal(dip, dip_dir + frame.north_of(points, table.raw.crs))
    radius = _own_or_default(table, ("radius",), parameters.RADIUS)
    radius = np.where((radius > 0) & ~is_fault(table), radius, np.inf)
    return Joints(table.ids("ID_FIELD"), centre, normal, radius, read_strength(table))[table.close()]


def is_fault(table: Table) -> Array:
    """The rows that are unlimited whatever RADIUS is: by a radius of 0, or by a fault column and no radius."""
    radius, fault = table.find(("radius",)), table.find(("fault",))
    own = table.numbers(radius) if radius else np.full(len(table), np.nan)
    marked = [text.lower() in ("1", "true", "yes") for text in table.texts(fault)] if fault else False
    return (own == 0) | (np.isnan(own) & marked)


def read_strength(table: Table) -> Strength:
    """Each row's strength: its own columns, or else the parameters."""
    friction = _own_or_default(table, ("friction",), parameters.FRICTION)
    cohesion = _own_or_default(table, ("cohesion",), parameters.COHESION)
    pressure = np.zeros(len(table))
    if table.job.get("WATER") == "uniform":
        pressure = _own_or_default(table, ("pressure",), parameters.WATER_PRESSURE)
        if np.isnan(pressure[table.kept]).any():
            raise InputError(
                "The uniform water model needs a pressure. Give WATER_PRESSURE, in kPa, or a pressure column."
            )
    return Strength(friction, cohesion, pressure)


def _own_or_default(table: Table, names: tuple[str, ...], parameter: Parameter) -> Array:
    """A column that overrides a parameter. A wrong value stops the run: skipping would hide a block."""
    default = table.job.get(parameter.name)
    values = np.full(len(table), np.nan if default is None else default)
    column = table.find(names)
    if column is None or parameter.name not in table.job.values or parameter.limits is None:
        return values
    own, given = table.numbers(column), np.array([bool(text) for text in table.texts(column)])
    wrong = given & table.kept & ~((own >= parameter.limits[0]) & (own <= parameter.limits[1]))
    if wrong.any():
        raise InputError(
            f"{table.raw.name}, {table.name_rows(wrong)}: {column} is {table.texts(column)[int(wrong.argmax())]}, "
            f"but it takes {parameter.accepts}. Correct it, or empty the cell to use {parameter.name}."
        )
    table.job.feedback.info(
        f"{table.raw.name}: the column {column} overrides {parameter.name} in {given.sum():,} rows."
    )
    return np.where(given, own, values)


def _drape(table: Table, centre: Array, site: Site) -> None:
    """Lay the points that have no height on the ground. A real height stays: adits lie below it."""
    name, say = table.raw.name, table.job.feedback
    placed = ~np.isnan(centre[:, :2]).any(axis=1)
    ground = np.full(len(centre), np.nan)
    ground[placed] = site.dem.drape(centre[placed])
    flat = np.isnan(centre[:, 2]) & placed
    centre[flat, 2] = ground[flat]
    table.skip(np.isnan(centre[:, 2]), "it has no height, and the DEM has no data there")
    if flat.any():
        say.info(f"{name}: {(flat & table.kept).sum():,} joints have no height and are laid on the DEM.")
    outside = table.kept & ~site.dem.covers(centre)
    if outside.any():
        say.info(
            f"{name}: {outside.sum():,} joints lie off the DEM. They are kept, since they can reach into it."
        )
