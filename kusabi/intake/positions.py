"""Where the rows of a layer lie, in the site's local metres."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..shapes import POINT, parts_of
from .projection import differ, metres_per_unit
from .rasters import span_of
from .site import Frame, Site
from .table import Table

X_NAMES = ("x", "xcenter", "easting")
Y_NAMES = ("y", "ycenter", "northing")
Z_NAMES = ("z", "zcenter", "elevation")


def read_points(table: Table) -> Array:
    """Each row's (n, 3) point as it stands, from its geometry or its columns. NaN for no height."""
    raw = table.raw
    points = np.full((len(table), 3), np.nan)
    if any(raw.geometry) and not (table.picked("X_FIELD") or table.picked("Y_FIELD")):
        for row, wkb in enumerate(raw.geometry):
            parts = parts_of(wkb)
            if any(part.kind != POINT for part in parts):
                raise InputError(f"{raw.name} holds lines or polygons, but {table.noun} must be points.")
            if parts:
                points[row] = parts[0].paths[0][0]
    else:
        x, y = table.find(X_NAMES, "X_FIELD"), table.find(Y_NAMES, "Y_FIELD")
        if x is None or y is None:
            raise InputError(
                f"{raw.name} has neither points nor columns x and y, so its {table.noun} have no position. "
                f"{table.listing()} Pick two with X_FIELD and Y_FIELD."
            )
        points[:, 0], points[:, 1] = table.numbers(x), table.numbers(y)
    z = table.find(Z_NAMES, "Z_FIELD")
    if z and (table.picked("Z_FIELD") or not has_heights(points)):
        points[:, 2] = table.numbers(z)
    table.skip(np.isnan(points[:, :2]).any(axis=1), "it has no position")
    return points


def has_heights(points: Array) -> bool:
    """False where Z is missing or 0 throughout, which is how 2D data is often stored."""
    return bool(np.nan_to_num(points[:, 2]).any())


def to_site(
    table: Table, points: Array, frame: Frame, site: Site | None, probes: Array | None = None
) -> Array:
    """Points in local metres, with NaN for the heights that must come from the DEM.

    If there is a DEM, some point, or one of the other ``probes`` on the layer's shapes, must lie on it.
    """
    raw, say = table.raw, table.job.feedback
    local = frame.to_local(points, raw.crs)
    if not has_heights(points):
        local[:, 2] = np.nan
    if site is None or not np.isfinite(points[:, 0]).any():
        return local

    ours, theirs = (crs.name if crs else "no CRS" for crs in (raw.crs, frame.crs))
    if raw.crs is None and frame.crs:
        say.info(f"{raw.name} has no CRS. It is taken to be in the DEM's, {theirs}.")
    elif raw.crs and frame.crs is None:
        say.info(f"The DEM has no CRS. It is taken to be in that of {raw.name}, {ours}.")
    elif differ(raw.crs, frame.crs) and ours != theirs:
        say.info(f"{raw.name} is reprojected from {ours} to {theirs}, and its azimuths are turned to match.")
    if not site.dem.covers(local).any() and (
        probes is None or not site.dem.covers(frame.to_local(probes, raw.crs)).any()
    ):
        raise InputError(
            f"None of the {table.noun} in {raw.name} lies on {site.name}. They span {span_of(points)} ({ours}), and "
            f"the DEM spans {span_of(site.grid.corners)} ({theirs}). Check the CRS of both, and that x and y "
            "are not swapped."
        )
    return local


def own_frame(table: Table, origin: Array) -> Frame:
    """Local metres about a point of a layer's own CRS, where there is no DEM to give them."""
    crs, host = table.raw.crs, table.job.host
    if crs and crs.geographic:
        raise InputError(f"{table.raw.name} is in degrees. Reproject it to a CRS in metres, or give a DEM.")
    return Frame(
        host, crs, crs, origin, np.append(metres_per_unit(host, crs, origin), crs.unit if crs else 1.0)
    )
