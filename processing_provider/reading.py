"""QGIS's layers as the engine's raw values."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from osgeo import gdal, osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime, QVariant

from ..kusabi.basics.errors import InputError
from ..kusabi.basics.grids import Crs
from ..kusabi.running.host import RawLayer
from ..kusabi.writing.datasets import files_named
from .sources import LayerSource


def spatial_reference(definition: str) -> osr.SpatialReference:
    """A system for GDAL, with x first."""
    reference = osr.SpatialReference()
    reference.SetFromUserInput(definition)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def crs_of(definition: QgsCoordinateReferenceSystem | str) -> Crs | None:
    """The engine's view of a system, or None where there is none."""
    if not isinstance(definition, str):
        if not definition.isValid():
            return None
        definition = definition.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL)
    reference = spatial_reference(definition)
    name, geographic = reference.GetName(), bool(reference.IsGeographic())
    if not name or name.lower().startswith("undefined"):  # how a GeoPackage says that it has none
        return None
    on_earth = geographic or bool(reference.IsProjected())
    return Crs(
        reference.ExportToWkt(["FORMAT=WKT2_2018"]), name, geographic, reference.GetLinearUnits(), on_earth
    )


def read_layers(source: tuple[LayerSource, ...] | str) -> list[RawLayer] | Path:
    """The rows of each layer that a parameter could mean."""
    return Path(source) if isinstance(source, str) else [_read(each) for each in source]


def _read(source: LayerSource) -> RawLayer:
    path, table = source.file
    features, layer = source.features, source.layer
    if isinstance(features, QgsProcessingFeatureSource):
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        found = features.getFeatures(QgsFeatureRequest(), unchecked)
    else:
        found = features.getFeatures()
    rows = []
    gdal.ErrorReset()
    for feature in found:
        rows.append(feature)
        gdal.ErrorReset()  # so that only a failure which ends the reading is left
    _check_whole(source, len(rows))
    numbers: Sequence[str] = ()
    if source.is_selection:
        # A joint keeps its row number as its name, whichever others are selected.
        number_of = {feature.id(): n for n, feature in enumerate(layer.getFeatures(), 1)}
        rows.sort(key=lambda feature: number_of[feature.id()])
        numbers = [str(number_of[feature.id()]) for feature in rows]
    cells = [[_cell(value) for value in feature.attributes()] for feature in rows]
    columns = {name: [row[i] for row in cells] for i, name in enumerate(features.fields().names())}
    if path and path.suffix.lower() == ".shp" and not layer.isModified() and _is_garbled(columns):
        columns = _as_latin1(layer, [feature.id() for feature in rows]) or columns
    geometry = [wkb_of(feature.geometry()) for feature in rows]
    name, crs = features.sourceName(), crs_of(features.sourceCrs())
    abstract, files = layer.metadata().abstract(), files_named(unquote(layer.source()))
    return RawLayer(name, columns, geometry, crs, path, table, numbers, abstract=abstract, files=files)


def _is_garbled(columns: dict[str, list[Any]]) -> bool:
    return any(
        isinstance(cell, str) and "\ufffd" in cell for each in (columns, *columns.values()) for cell in each
    )


def _as_latin1(layer: QgsVectorLayer, ids: list[int]) -> dict[str, list[Any]] | None:
    """A Shapefile's cells with a character for each byte, from which the engine can tell their encoding."""
    again = QgsVectorLayer(layer.source(), layer.name(), "ogr")
    again.setProviderEncoding("ISO-8859-1")
    cells = {feature.id(): feature.attributes() for feature in again.getFeatures()}
    if again.fields().count() != layer.fields().count() or not cells.keys() >= set(ids):
        return None
    return {name: [_cell(cells[row][i]) for row in ids] for i, name in enumerate(again.fields().names())}


def _check_whole(source: LayerSource, rows: int) -> None:
    """QGIS gives the rows of a damaged file as far as they go, and says nothing."""
    layer, path = source.layer, source.file[0]
    if layer.providerType() != "ogr" or path is None:
        return
    if gdal.GetLastErrorType() >= gdal.CE_Failure:
        raise InputError(
            f"{path.name} is damaged: it cannot be read after {rows:,} rows. Copy or export it again."
        )
    # A Shapefile counts the rows that were deleted from it too. The engine measures its parts.
    is_counted = path.suffix.lower() not in (".shp", ".dbf", ".zip")
    if is_counted and not source.is_selection and rows < layer.featureCount():
        raise InputError(
            f"{path.name} is damaged: only {rows:,} of its {layer.featureCount():,} rows can be read. "
            "Copy or export it again."
        )


def _cell(value: Any) -> Any:
    if isinstance(value, (QDate, QDateTime, QTime)):
        return value.toString(Qt.DateFormat.ISODate).replace("T", " ") or None
    return None if isinstance(value, QVariant) else value


def wkb_of(geometry: QgsGeometry) -> bytes | None:
    """A geometry without curves."""
    if geometry.isNull():
        return None
    if QgsWkbTypes.isCurvedType(geometry.wkbType()):
        geometry.convertToStraightSegment()
    return bytes(geometry.asWkb())
