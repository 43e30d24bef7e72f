"""Between the engine's layers and GeoPandas."""

from __future__ import annotations

import glob
import os
import re
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import geopandas
import numpy as np
import pandas
import pyogrio
import shapely

from ..basics.errors import InputError
from ..basics.feedback import SILENT, Feedback
from ..running.host import RawLayer
from ..running.products import Layer
from ..writing.destinations import split_layer
from ..writing.layers import NO_CRS
from .gdal import crs_of

_AT_ONCE = 20_000  # rows between two looks at the cancel button
_IN_URLS = re.compile(r"[!;?\t\r\n]")
_APPENDABLE = ("GPKG", "ESRI Shapefile", "SQLite")


def read_frames(source: Any) -> list[RawLayer]:
    """The layers of a data frame, a path, or ``path|layername=name``."""
    if isinstance(source, pandas.DataFrame):
        return [_raw(source, "the data frame")]
    if not isinstance(source, str):
        raise InputError(f"A layer is given as a path or a GeoDataFrame, not as a {type(source).__name__}.")
    path, table = split_layer(source)
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the path.")
    try:
        with warnings.catch_warnings(), _plainly_named(path) as alias:
            warnings.simplefilter("ignore")  # of M values that are dropped
            names = [name for name, _ in pyogrio.list_layers(alias) if name != "layer_styles"]
            table = alias.stem if table == path.stem and names == [alias.stem] else table
            if not names or (table and table not in names):
                raise InputError(
                    f"{path.name} has no layer {table}. Its layers are: {', '.join(names) or 'none'}."
                )
            frames = {
                name: pyogrio.read_dataframe(alias, layer=name) for name in ([table] if table else names)
            }
    except (RuntimeError, UnicodeError, shapely.errors.ShapelyError) as error:
        raise InputError(
            f"{path.name} cannot be read as a layer: {error}. Save it as a GeoPackage or CSV."
        ) from None
    return [replace(_raw(frame, path.name), path=path, table=name) for name, frame in frames.items()]


@contextmanager
def _plainly_named(path: Path) -> Iterator[Path]:
    """Another name for a dataset, where pyogrio would take its own for a URL or an archive's member.

    Files that are made under that name come to lie under the true one.
    """
    if os.name == "nt" or not _IN_URLS.search(str(path.absolute())):
        yield path.absolute()
        return
    with TemporaryDirectory() as folder:
        stem = _IN_URLS.sub("_", path.stem)
        for part in path.absolute().parent.glob(f"{glob.escape(path.stem)}*"):
            Path(folder, stem + part.name[len(path.stem) :]).symlink_to(part)
        yield Path(folder, stem + path.suffix)
        for made in (each for each in Path(folder).iterdir() if not each.is_symlink()):
            if made.suffix != ".gfs":  # which GDAL leaves beside a GML file that it has only read
                shutil.move(made, path.with_name(path.stem + made.name[len(stem) :]))


def _raw(frame: pandas.DataFrame, name: str) -> RawLayer:
    geometry, crs = [None] * len(frame), None
    if getattr(frame, "active_geometry_name", None):
        geometry, crs = shapely.to_wkb(frame.geometry.array).tolist(), crs_of(frame.crs)
        frame = frame.drop(columns=frame.geometry.name)
    columns = {
        str(key): column.astype(object).where(column.notna(), None).tolist() for key, column in frame.items()
    }
    return RawLayer(name, columns, list(geometry), crs, abstract=frame.attrs.get("abstract", ""))


def frame_of(layer: Layer, feedback: Feedback = SILENT) -> pandas.DataFrame:
    """A GeoDataFrame, or a plain one for a table."""
    frame = pandas.DataFrame({field.name: layer.column(field) for field in layer.fields})
    if layer.shapes is None:
        return frame
    shapes, geometry = layer.shapes.wkb(layer.form), np.empty(len(layer), object)
    for start in feedback.each(range(0, len(layer), _AT_ONCE)):
        geometry[start : start + _AT_ONCE] = shapely.from_wkb(list(islice(shapes, _AT_ONCE)))
    series = geopandas.GeoSeries(geometry, crs=layer.crs and layer.crs.wkt)
    return geopandas.GeoDataFrame(frame, geometry=series)


def write_frames(layer: Layer, path: Path, name: str, driver: str, feedback: Feedback) -> None:
    """Write a layer: in parts if its format can grow."""
    frame = frame_of(layer, feedback.stage(0, 0.3))
    options: dict[str, Any] = {"geometry_type": layer.geometry_type} if layer.shapes else {}
    if driver == "GPKG":
        options["dataset_options"] = {"VERSION": "1.2"}  # a newer one makes QGIS 3.22 warn
        if layer.shapes is not None and not layer.crs and pyogrio.__gdal_version__ < (3, 9):
            frame = frame.set_crs(NO_CRS)  # or it would be marked as degrees
    elif driver == "CSV" and layer.shapes:
        options["layer_options"] = {"GEOMETRY": "AS_WKT"}
    elif driver == "FlatGeobuf" and layer.lacks_a_shape:
        options["layer_options"] = {"SPATIAL_INDEX": "NO"}  # which has no place for such a row
    size = 5 * _AT_ONCE if driver in _APPENDABLE else len(frame) + 1
    with _plainly_named(path) as alias:
        for start in feedback.stage(0.3, 1).each(range(0, max(len(frame), 1), size)):
            part = frame[start : start + size]
            pyogrio.write_dataframe(part, alias, name, driver, "UTF-8", append=start > 0, **options)
