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

from ..errors import InputError
from ..host import Crs, RawLayer
from ..intake.text_table import TEXT_SUFFIXES, read_text_table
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


def read_frame(source: Any) -> RawLayer:
    """A layer from a data frame, a path, or ``path|layername=name``."""
    if isinstance(source, pandas.DataFrame):
        return _raw(source, "the data frame")
    if not isinstance(source, str):
        raise InputError(f"A layer is given as a path or a GeoDataFrame, not as a {type(source).__name__}.")
    path, table = split_layer(source)
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the path.")
    if path.suffix.lower() in TEXT_SUFFIXES:
        return read_text_table(path)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of M values that are dropped
            table = _one_layer(path, table)
            frame = pyogrio.read_dataframe(path, layer=table)
    except (RuntimeError, UnicodeError, shapely.errors.ShapelyError) as error:
        raise InputError(
            f"{path.name} cannot be read as a layer: {error}. Save it as a GeoPackage or CSV."
        ) from None
    return replace(_raw(frame, path.name), path=path, table=table)


def _one_layer(path: Path, table: str) -> str:
    names = [name for name, _ in pyogrio.list_layers(path) if name != "layer_styles"]
    if table in names or (not table and len(names) == 1):
        return table or str(names[0])
    problem = f"has no layer {table}" if table else f"holds {len(names)} layers"
    raise InputError(
        f'{path.name} {problem}: {", ".join(names)}. Name one, as in "{path.name}|layername=NAME".'
    )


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
    frame = frame.astype(
        {f.name: "Int32" for f in layer.fields if f.type is int and frame[f.name].dtype == object}
    )
    if layer.shapes is None:
        return frame
    geometry = geopandas.GeoSeries.from_wkb(
        list(layer.shapes.wkb(layer.form)), crs=layer.crs and layer.crs.wkt
    )
    return geopandas.GeoDataFrame(frame, geometry=geometry)
