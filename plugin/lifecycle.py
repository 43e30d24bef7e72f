"""Loading and unloading."""

from __future__ import annotations

from qgis.core import QgsApplication

from ..processing_provider.provider import KusabiProvider


class KusabiPlugin:
    """Adds the provider to Processing, and takes it away again."""

    def __init__(self) -> None:
        self.provider: KusabiProvider | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = KusabiProvider()
            QgsApplication.processingRegistry().addProvider(self.provider)
            self.provider.refreshAlgorithms()  # now with the models

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider.id())
            self.provider = None
