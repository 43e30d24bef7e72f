"""How large a CRS's units are on the ground, and moving points between systems."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...basics.grids import Crs, Grid
from ...running.host import Host


def reproject(host: Host, points: Array, source: Crs | None, target: Crs | None) -> Array:
    """(n, 2 or 3) points in another system, with their heights as they were.

    Where either system is unknown or local, the two are taken to be the same.
    """
    if not differ(source, target) or source is None or target is None or not len(points):
        return points
    moved = np.array(points, float)
    moved[:, :2] = host.transform(np.ascontiguousarray(moved[:, :2]), source, target)
    moved[~np.isfinite(moved[:, :2]).all(axis=1), :2] = np.nan
    return moved


def differ(one: Crs | None, other: Crs | None) -> bool:
    """Whether points must be reprojected between two systems."""
    return bool(one and other and one.on_earth and other.on_earth and one.wkt != other.wkt)


def local_crs(host: Host, crs: Crs, point: Array) -> Crs:
    """A transverse Mercator system that has true scale and true north at a point."""
    longitude, latitude = reproject(host, point[None], crs, host.crs("EPSG:4326"))[0, :2]
    if not np.isfinite(latitude):
        raise InputError(
            f"The position {point[0]:.0f}, {point[1]:.0f} is nowhere on Earth in {crs.name}. Assign the right CRS."
        )
    return host.crs(
        f"+proj=tmerc +lat_0={latitude:.6f} +lon_0={longitude:.6f} +k=1 +datum=WGS84 +units=m +no_defs"
    )


def ground_steps(host: Host, crs: Crs | None, points: Array) -> Array:
    """What one unit of x and of y is on the ground at points of one site: (n, 2, 2).

    The last axis is metres to true east and true north, as they are at the points' middle.
    """
    if crs is None or not crs.on_earth:
        return np.tile(np.eye(2) * (crs.unit if crs else 1), (len(points), 1, 1))
    step = 1e-4 if crs.geographic else 10.0
    around = points[:, None, :2] + step * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
    local = local_crs(host, crs, points[:, :2].mean(axis=0))
    moved = reproject(host, around.reshape(-1, 2), crs, local).reshape(-1, 2, 2, 2)
    return (moved[:, 0] - moved[:, 1]) / (2 * step)


def metres_per_unit(host: Host, crs: Crs | None, point: Array) -> Array:
    """The ground length of a unit of x and of y.

    A projection that is true within 1 %, as survey grids are, is taken at its word.
    """
    scale = np.linalg.norm(ground_steps(host, crs, point[None])[0], axis=1)
    if crs and not crs.geographic and np.abs(scale / crs.unit - 1).max() < 0.01:
        return np.full(2, crs.unit)
    return scale


def cell_in_metres(grid: Grid) -> float:
    """Roughly how far apart the rows are."""
    unit = 1.0 if grid.crs is None else 111_000 if grid.crs.geographic else grid.crs.unit
    return float(np.hypot(grid.transform[2], grid.transform[5]) * unit)


def convergence(host: Host, crs: Crs, points: Array) -> Array:
    """The grid azimuth of true north at (n, 2 or 3) points, in degrees."""
    if crs.geographic or not crs.on_earth:
        return np.zeros(len(points))
    degrees, step = host.crs("EPSG:4326"), np.array([0, 1e-4])
    here = reproject(host, points[:, :2], crs, degrees)
    north = reproject(host, here + step, degrees, crs) - reproject(host, here - step, degrees, crs)
    return np.degrees(np.arctan2(north[:, 0], north[:, 1]))
