"""Loading and unloading."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsApplication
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
            self.provider = KusabiProvider()
            QgsApplication.processingRegistry().addProvider(self.provider)
            self.provider.refreshAlgorithms()  # now with the models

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
            QgsApplication.processingRegistry().removeProvider(self.provider.id())
            self.provider = None
