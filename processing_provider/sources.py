"""The value of a layer parameter: its features, and the file behind them if there is one."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureSource,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsVectorLayer,
)


@dataclass(frozen=True)
class LayerSource:
    """The features to use, and the whole layer that they are from."""

    features: QgsFeatureSource
    layer: QgsVectorLayer | None
    is_selection: bool = False

    @property
    def file(self) -> tuple[Path | None, str]:
        """The layer's file, and its table in that file."""
        if self.layer is None:
            return None, ""
        parts = QgsProviderRegistry.instance().decodeUri(self.layer.providerType(), self.layer.source())
        path = Path(parts["path"]) if parts.get("path") else None
        return path, parts.get("layerName") or (path.stem if path else "")


def whole_layer(layer: QgsVectorLayer) -> LayerSource:
    """All the features of a layer."""
    return LayerSource(layer, layer)


def layer_source(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], name: str, context: QgsProcessingContext
) -> LayerSource | None:
    """A parameter's features, which may be only the selected ones."""
    features = algorithm.parameterAsSource(parameters, name, context)
    if features is None:
        return None
    value = parameters[name]
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        text = value.source.valueAsString(context.expressionContext())[0]
        layer = QgsProcessingUtils.mapLayerFromString(text, context)
    else:
        layer = algorithm.parameterAsVectorLayer(parameters, name, context)
    return LayerSource(features, layer, layer is not None and features.featureCount() != layer.featureCount())
