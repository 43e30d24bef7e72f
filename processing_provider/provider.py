"""The provider ``kusabi`` in the Processing toolbox."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from qgis.core import QgsApplication, QgsMessageLog, QgsProcessingAlgorithm, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..kusabi.basics.version import __version__
from ..kusabi.running.formats import LAYER_DRIVERS, RASTER_DRIVERS
from ..kusabi.tools import TOOLS
from .algorithm import KusabiAlgorithm, icon_path
from .bundled import MODELS, BundledModel


class KusabiProvider(QgsProcessingProvider):
    """Lists an algorithm for each declared tool, and the bundled models."""

    def id(self) -> str:
        return "kusabi"

    def name(self) -> str:
        return "Kusabi"

    def longName(self) -> str:
        return "Kusabi rock slope hazard"

    def versionInfo(self) -> str:
        return __version__

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return icon_path("kusabi")

    def loadAlgorithms(self) -> None:
        algorithms: Iterator[QgsProcessingAlgorithm] = map(KusabiAlgorithm, TOOLS.values())
        # A model looks its steps up in the registry, which does not have them when they are first loaded.
        is_listed = QgsApplication.processingRegistry().providerById(self.id()) is not None
        for each in chain(algorithms, map(BundledModel, MODELS if is_listed else ())):
            if not self.addAlgorithm(each):
                QgsMessageLog.logMessage(f"QGIS has refused the algorithm {each.name()}.", "Kusabi")

    def supportedOutputVectorLayerExtensions(self) -> list[str]:
        return [suffix[1:] for suffix in LAYER_DRIVERS]

    def supportedOutputTableExtensions(self) -> list[str]:
        return self.supportedOutputVectorLayerExtensions()

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return [suffix[1:] for suffix in RASTER_DRIVERS]

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        """QGIS 4 asks this in place of the above."""
        return [(driver, suffix[1:]) for suffix, driver in RASTER_DRIVERS.items()]
