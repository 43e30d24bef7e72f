"""What the standalone host's layers and rasters share."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pyproj

from ..basics.errors import KusabiError
from ..basics.grids import Crs


def crs_of(definition: Any) -> Crs | None:
    """The engine's view of anything that pyproj takes as a CRS, or None."""
    try:
        crs = pyproj.CRS.from_user_input(definition)
    except pyproj.exceptions.CRSError:
        return None
    if crs.name.lower().startswith("undefined"):  # how a GeoPackage says that it has none
        return None
    unit = crs.axis_info[0].unit_conversion_factor if crs.axis_info else 1.0
    return Crs(crs.to_wkt(), crs.name, crs.is_geographic, unit, crs.is_geographic or crs.is_projected)


@contextmanager
def writing() -> Iterator[None]:
    """GDAL's failures come in many classes, and the engine expects an OSError."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", message=".*'crs' was not provided.*")
            yield
    except (KusabiError, MemoryError):
        raise
    except Exception as error:
        raise OSError(str(error)) from error
