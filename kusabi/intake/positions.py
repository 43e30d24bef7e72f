"""Where the rows of a layer lie, in the site's local metres."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..shapes import POINT, parts_of
from .projection import differ
from .rasters import span_of
from .site import Site
from .table import Table

X_NAMES = ("x", "xcenter", "easting")
Y_NAMES = ("y", "ycenter", "northing")
Z_NAMES = ("z", "zcenter", "elevation")


def read_points(table: Table) -> Array:
    """Each row's (n, 3) point as it stands, from its geometry or its columns. NaN for no height."""
    raw, job = table.raw, table.job
    points = np.full((len(table), 3), np.nan)
    if any(raw.geometry) and not (job.get("X_FIELD") or job.get("Y_FIELD")):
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
    if z and (job.get("Z_FIELD") or not has_heights(points)):
        points[:, 2] = table.numbers(z)
    table.skip(np.isnan(points[:, :2]).any(axis=1), "it has no position")
    return points


def has_heights(points: Array) -> bool:
    """False where Z is missing or 0 throughout, which is how 2D data is often stored."""
    return bool(np.nan_to_num(points[:, 2]).any())


def to_site(table: Table, points: Array, site: Site) -> Array:
    """Points in local metres, with NaN for the heights that must come from the DEM."""
    raw, frame, say = table.raw, site.frame, table.job.feedback
    if raw.crs is None and frame.crs:
        say.info(f"{raw.name} has no CRS. It is taken to be in the DEM's, {frame.crs.name}.")
    elif raw.crs and frame.crs is None:
        say.info(f"The DEM has no CRS. It is taken to be in that of {raw.name}, {raw.crs.name}.")
    local = frame.to_local(points, raw.crs)
    if not site.dem.covers(local).any() and np.isfinite(points[:, 0]).any():
        raise InputError(
            f"None of the {table.noun} in {raw.name} lies on {site.name}. They span {span_of(points)} "
            f"({raw.crs.name if raw.crs else 'no CRS'}), and the DEM spans {span_of(site.grid.corners)} "
            f"({frame.crs.name if frame.crs else 'no CRS'}). Check the CRS of both, and that x and y are not swapped."
        )
    if not has_heights(points):
        local[:, 2] = np.nan
    if raw.crs and frame.crs and differ(raw.crs, frame.crs) and raw.crs.name != frame.crs.name:
        say.info(
            f"{raw.name} is reprojected from {raw.crs.name} to {frame.crs.name}, and its azimuths are turned to match."
        )
    return local
