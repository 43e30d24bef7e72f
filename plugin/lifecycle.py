"""Loading and unloading."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsApplication, QgsMessageLog
from qgis.utils import iface

from ..processing_provider.provider import KusabiProvider

if TYPE_CHECKING:
    from .menu import Menu


class KusabiPlugin:
    """Adds the provider to Processing and the menu to the window, and takes them away again."""

    def __init__(self) -> None:
        self.provider: KusabiProvider | None = None
        self.menu: Menu | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            if not QgsApplication.processingRegistry().addProvider(provider := KusabiProvider()):
                raise RuntimeError(
                    "Processing has refused Kusabi's tools. If another copy is installed, remove it."
                )
            self.provider = provider
            provider.refreshAlgorithms()  # now with the models

    def initGui(self) -> None:
        self.initProcessing()
        if iface is not None:
            from .menu import Menu

            self.menu = Menu()

    def unload(self) -> None:
        if self.menu is not None:
            self.menu.remove()
            self.menu = None
        if self.provider is not None:
            if not QgsApplication.processingRegistry().removeProvider("kusabi"):
                QgsMessageLog.logMessage("Kusabi's tools had already left Processing.", "Kusabi")
            self.provider = None
