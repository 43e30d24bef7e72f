"""The value of a layer parameter: its features, and the file behind them if there is one."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataProvider,
    QgsFeatureSource,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ..kusabi.running.formats import TEXT_SUFFIXES


@dataclass(frozen=True)
class LayerSource:
    """The features to use, and the whole layer that they are from."""

    features: QgsFeatureSource
    layer: QgsVectorLayer
    is_selection: bool = False

    @property
    def file(self) -> tuple[Path | None, str]:
        """The layer's file, and its table in that file."""
        parts = QgsProviderRegistry.instance().decodeUri(self.layer.providerType(), self.layer.source())
        path = Path(parts["path"]) if parts.get("path") else None
        return path, parts.get("layerName") or next(iter(_tables(self.layer)), "")


def _tables(layer: QgsVectorLayer) -> list[str]:
    """The names of all the layers in a layer's file."""
    names = (each.split(QgsDataProvider.sublayerSeparator())[1] for each in layer.dataProvider().subLayers())
    return [name for name in dict.fromkeys(names) if name != "layer_styles"]


def text_file(value: Any) -> str | None:
    """The text table that a value names, if it does. QGIS need not be able to open it."""
    is_text = isinstance(value, str) and value.lower().endswith(TEXT_SUFFIXES) and os.path.isfile(value)
    return value if is_text else None


def unopened(value: Any) -> QgsRasterLayer | None:
    """A stand-in for a file that QGIS may not open as a raster. The engine reads it, or names its format."""
    is_file = isinstance(value, str) and os.path.isfile(value)
    return QgsRasterLayer(value, os.path.basename(value)) if is_file else None


def without_text_files(algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any]) -> dict[str, Any]:
    """The parameters for QGIS's own check, with a stand-in for each text table, which the engine will read."""
    takes_layer = {
        each.name() for each in algorithm.parameterDefinitions() if each.type() in ("source", "layer")
    }
    rasters = (each.name() for each in algorithm.parameterDefinitions() if each.type() == "raster")
    files = [name for name in rasters if isinstance(at := parameters.get(name), str) and os.path.isfile(at)]
    parameters = {**parameters, **dict.fromkeys(files, QgsRasterLayer())}
    return {
        name: QgsVectorLayer("None", name, "memory") if name in takes_layer and text_file(value) else value
        for name, value in parameters.items()
    }


def layer_sources(value: Any, context: QgsProcessingContext) -> tuple[LayerSource, ...] | str | None:
    """What one layer of a parameter could mean: a text file, or the features of one or more layers."""
    if text_file(value):
        return value
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        value = value.sink.valueAsString(context.expressionContext())[0]
    features = QgsProcessingUtils.variantToSource(value, context)
    named = value
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        named = value.source.valueAsString(context.expressionContext())[0]
    layer = named
    if isinstance(named, str):  # the same file may be loaded as a raster too
        layer = QgsProcessingUtils.mapLayerFromString(
            named, context, True, QgsProcessingUtils.LayerHint.Vector
        )
    if features is None or not isinstance(layer, QgsVectorLayer):
        return text_file(named)

    source = LayerSource(features, layer, features.featureCount() != layer.featureCount())
    path = source.file[0]
    if layer.providerType() != "ogr" or source.is_selection or layer.subsetString() or layer.isModified():
        return (source,)
    # GDAL has only guessed how to read a text file. A delimited text layer has the user's own settings.
    if text_file(str(path)) and not layer.isSpatial():
        return str(path)
    # Given just a file, QGIS opens its first layer, which may not be the one meant.
    tables = _tables(layer)
    if isinstance(named, str) and os.path.isfile(named) and len(tables) > 1:
        layers = [
            QgsVectorLayer(f"{named}|layername={table}", os.path.basename(named), "ogr") for table in tables
        ]
        return tuple(LayerSource(each, each) for each in layers)
    return (source,)
