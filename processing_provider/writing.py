"""The engine's layers as QGIS's features."""

from __future__ import annotations

from itertools import repeat
from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsVectorFileWriter,
    QgsWkbTypes,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QVariant

from ..kusabi.basics.feedback import Feedback
from ..kusabi.running.products import Layer

_FIELD_TYPES = {str: QVariant.String, int: QVariant.Int, float: QVariant.Double}


def schema_of(layer: Layer) -> tuple[QgsFields, QgsWkbTypes.Type, QgsCoordinateReferenceSystem]:
    """What a sink or a writer needs to know."""
    fields = QgsFields()
    for field in layer.fields:
        fields.append(QgsField(field.name, _FIELD_TYPES[field.type]))
    kind = QgsWkbTypes.Type.NoGeometry
    if layer.shapes:
        kind = QgsWkbTypes.parseType(layer.geometry_type.replace(" ", ""))
    crs = QgsCoordinateReferenceSystem.fromWkt(layer.crs.wkt) if layer.crs else QgsCoordinateReferenceSystem()
    return fields, kind, crs


def fill(sink: QgsFeatureSink, layer: Layer, feedback: Feedback) -> None:
    """Add every row. QGIS reports a failure only in the return value."""
    feature = QgsFeature(schema_of(layer)[0])
    shapes = layer.shapes.wkb(layer.form) if layer.shapes else repeat(b"")
    for done, (row, wkb) in enumerate(zip(layer.rows(), shapes)):
        if done % 2000 == 0:
            feedback.progress(done / len(layer))
        feature.setAttributes(list(row))
        feature.clearGeometry()
        if wkb:
            geometry = QgsGeometry()
            geometry.fromWkb(wkb)
            feature.setGeometry(geometry)
        if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
            raise OSError(sink.lastError() or f"row {done + 1} was refused")


def write_layer(layer: Layer, path: Path, name: str, driver: str, feedback: Feedback) -> None:
    """Write a file, or one layer of a database."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName, options.fileEncoding = driver, name, "UTF-8"
    if driver == "CSV" and layer.shapes:
        options.layerOptions = ["GEOMETRY=AS_WKT"]
    elif driver == "FlatGeobuf" and layer.lacks_a_shape:
        options.layerOptions = ["SPATIAL_INDEX=NO"]  # which has no place for such a row
    if path.exists():
        options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
    writer = QgsVectorFileWriter.create(
        str(path), *schema_of(layer), QgsCoordinateTransformContext(), options
    )
    try:
        if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
            raise OSError(writer.errorMessage())
        fill(writer, layer, feedback)
    finally:
        sip.delete(writer)  # closes the file
