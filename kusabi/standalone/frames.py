"""Between the engine's layers and GeoPandas."""

from __future__ import annotations

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas
import pandas
import pyogrio
import pyproj
import shapely

from ..catalog.formats import TEXT_SUFFIXES
from ..errors import InputError
from ..host import Crs, RawLayer
from ..output.destinations import split_layer
from ..products import Layer


def crs_of(definition: Any) -> Crs | None:
    """The horizontal part of anything that pyproj takes as a CRS, or None."""
    try:
        crs = pyproj.CRS.from_user_input(definition)
    except pyproj.exceptions.CRSError:
        return None
    if crs.name.lower().startswith("undefined"):  # how a GeoPackage says that it has none
        return None
    unit = crs.axis_info[0].unit_conversion_factor if crs.axis_info else 1.0
    return Crs(crs.to_wkt(), crs.name, crs.is_geographic, unit, crs.is_geographic or crs.is_projected)


def read_frames(source: Any) -> list[RawLayer] | Path:
    """The layers of a data frame, a path, or ``path|layername=name``."""
    if isinstance(source, pandas.DataFrame):
        return [_raw(source, "the data frame")]
    if not isinstance(source, str):
        raise InputError(f"A layer is given as a path or a GeoDataFrame, not as a {type(source).__name__}.")
    path, table = split_layer(source)
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the path.")
    if path.suffix.lower() in TEXT_SUFFIXES:
        return path
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of M values that are dropped
            names = [name for name, _ in pyogrio.list_layers(path) if name != "layer_styles"]
            if not names or (table and table not in names):
                raise InputError(
                    f"{path.name} has no layer {table}. Its layers are: {', '.join(names) or 'none'}."
                )
            frames = {
                name: pyogrio.read_dataframe(path, layer=name) for name in ([table] if table else names)
            }
    except (RuntimeError, UnicodeError, shapely.errors.ShapelyError) as error:
        raise InputError(
            f"{path.name} cannot be read as a layer: {error}. Save it as a GeoPackage or CSV."
        ) from None
    return [replace(_raw(frame, path.name), path=path, table=name) for name, frame in frames.items()]


def _raw(frame: pandas.DataFrame, name: str) -> RawLayer:
    geometry, crs = [None] * len(frame), None
    if getattr(frame, "active_geometry_name", None):
        geometry, crs = shapely.to_wkb(frame.geometry.array).tolist(), crs_of(frame.crs)
        frame = frame.drop(columns=frame.geometry.name)
    columns = {
        str(key): column.astype(object).where(column.notna(), None).tolist() for key, column in frame.items()
    }
    return RawLayer(name, columns, list(geometry), crs)


def frame_of(layer: Layer) -> pandas.DataFrame:
    """A GeoDataFrame, or a plain one for a table."""
    frame = pandas.DataFrame({field.name: layer.column(field) for field in layer.fields})
    if layer.shapes is None:
        return frame
    geometry = geopandas.GeoSeries.from_wkb(
        list(layer.shapes.wkb(layer.form)), crs=layer.crs and layer.crs.wkt
    )
    return geopandas.GeoDataFrame(frame, geometry=geometry)
