"""Giving result layers their style, aliases and metadata."""

from __future__ import annotations

from qgis.core import (
    QgsLayerMetadata,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
)
from qgis.PyQt.QtXml import QDomDocument


def _parsed(xml: str) -> QDomDocument:
    document = QDomDocument()
    document.setContent(xml)
    return document


def dress(layer: QgsMapLayer, style: str, metadata: str) -> None:
    """Apply the engine's QML and metadata to a layer."""
    layer.importNamedStyle(_parsed(style))
    described = QgsLayerMetadata()
    described.readMetadataXml(_parsed(metadata).documentElement())
    layer.setMetadata(described)


class _Dresser(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: str, metadata: str) -> None:
        super().__init__()
        self.style, self.metadata = style, metadata

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        dress(layer, self.style, self.metadata)


# QGIS holds no Python reference to a post-processor, and silently skips one that has been freed.
_WAITING: dict[str, _Dresser] = {}


def dress_when_loaded(context: QgsProcessingContext, source: str, style: str, metadata: str) -> None:
    """Dress a layer if Processing adds it to the project."""
    if context.willLoadLayerOnCompletion(source):
        _WAITING[source] = _Dresser(style, metadata)
        context.layerToLoadOnCompletionDetails(source).setPostProcessor(_WAITING[source])
