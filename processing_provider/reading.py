"""QGIS's layers as the engine's raw values."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal, osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsRasterLayer,
    QgsRectangle,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime, QVariant

from ..kusabi.arrays import Array
from ..kusabi.errors import InputError
from ..kusabi.host import Crs, Grid, RawLayer, RawRaster
from .sources import LayerSource

# QGIS and GDAL number these data types alike.
_NUMBER_TYPES = {1: "u1", 2: "u2", 3: "i2", 4: "u4", 5: "i4", 6: "f4", 7: "f8", 14: "i1"}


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


def open_raster(layer: QgsRasterLayer) -> RawRaster:
    """A file is read with GDAL, on its own grid. Any other source is read through its provider."""
    dataset = gdal.Open(layer.source()) if layer.providerType() == "gdal" else None
    provider = layer.dataProvider().clone()  # the layer's own belongs to the main thread
    if dataset is not None:
        grid = Grid(
            tuple(dataset.GetGeoTransform()), (dataset.RasterYSize, dataset.RasterXSize), crs_of(layer.crs())
        )
    elif layer.width() and layer.height():
        box, dx, dy = layer.extent(), layer.rasterUnitsPerPixelX(), layer.rasterUnitsPerPixelY()
        grid = Grid(
            (box.xMinimum(), dx, 0, box.yMaximum(), 0, -dy),
            (layer.height(), layer.width()),
            crs_of(layer.crs()),
        )
    else:
        raise InputError(
            f"{layer.name()} is a map service with no cells of its own. Export the heights as a GeoTIFF."
        )

    def read(band: int, rows: slice, cols: slice) -> Array:
        if dataset is None:
            values = _from_provider(provider, band, grid.window(rows, cols))
        else:
            values = _from_file(dataset.GetRasterBand(band), rows, cols)
        if values is None:
            raise InputError(
                f"{layer.name()} cannot be read as heights. Check the file, or export it as a GeoTIFF."
            )
        for extra in provider.userNoDataValues(band):
            values[~((values < extra.min()) | (values > extra.max()))] = np.nan
        return values

    if dataset is None:
        return RawRaster(layer.name(), grid, layer.bandCount(), read)
    units = [dataset.GetRasterBand(band + 1).GetUnitType() for band in range(dataset.RasterCount)]
    return RawRaster(layer.name(), grid, layer.bandCount(), read, Path(layer.source()), units)


def _from_file(band: gdal.Band, rows: slice, cols: slice) -> Array | None:
    window = cols.start, rows.start, cols.stop - cols.start, rows.stop - rows.start
    try:
        data, mask = (
            band.ReadRaster(*window, buf_type=gdal.GDT_Float64),
            band.GetMaskBand().ReadRaster(*window),
        )
    except RuntimeError:  # another plugin may have turned GDAL's exceptions on
        return None
    if data is None or mask is None:
        return None
    values = np.where(np.frombuffer(mask, np.uint8) > 0, np.frombuffer(data), np.nan)
    return values.reshape(window[3], window[2]) * (band.GetScale() or 1.0) + (band.GetOffset() or 0.0)


def _from_provider(provider: Any, band: int, grid: Grid) -> Array | None:
    box = QgsRectangle(*grid.corners.min(axis=0), *grid.corners.max(axis=0))
    block = provider.block(band, box, grid.shape[1], grid.shape[0])
    if not block.isValid() or int(block.dataType()) not in _NUMBER_TYPES:
        return None
    values = np.frombuffer(bytes(block.data()), _NUMBER_TYPES[int(block.dataType())]).reshape(grid.shape)
    return np.where(values == block.noDataValue(), np.nan, values.astype(float))


def read_layers(source: tuple[LayerSource, ...] | str) -> list[RawLayer] | Path:
    """The rows of each layer that a parameter could mean."""
    return Path(source) if isinstance(source, str) else [_read(each) for each in source]


def _read(source: LayerSource) -> RawLayer:
    path, table = source.file
    features, layer = source.features, source.layer
    if isinstance(features, QgsProcessingFeatureSource):
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        rows = list(features.getFeatures(QgsFeatureRequest(), unchecked))
    else:
        rows = list(features.getFeatures())
    numbers: Sequence[str] = ()
    if source.is_selection:
        # A joint keeps its row number as its name, whichever others are selected.
        number_of = {feature.id(): n for n, feature in enumerate(layer.getFeatures(), 1)}
        rows.sort(key=lambda feature: number_of[feature.id()])
        numbers = [str(number_of[feature.id()]) for feature in rows]
    cells = [[_cell(value) for value in feature.attributes()] for feature in rows]
    columns = {name: [row[i] for row in cells] for i, name in enumerate(features.fields().names())}
    geometry = [wkb_of(feature.geometry()) for feature in rows]
    return RawLayer(
        features.sourceName(), columns, geometry, crs_of(features.sourceCrs()), path, table, numbers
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
