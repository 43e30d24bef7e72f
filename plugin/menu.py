"""The Kusabi menu, under Plugins."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsProject, QgsRasterLayer, QgsVectorLayer, QgsWkbTypes
from qgis.PyQt.QtGui import QIcon
from qgis.utils import iface

from ..processing_provider.algorithm import icon_path
from ..processing_provider.language import tr
from .example import ExampleTask
from .inspector import Inspector
from .manual import Manual


class Menu:
    """The menu, and the windows that it opens."""

    def __init__(self) -> None:
        self.inspector = Inspector()
        self.example: ExampleTask | None = None
        self.manual: Manual | None = None
        self.menu = iface.pluginMenu().addMenu(QIcon(icon_path("kusabi")), "&Kusabi")
        self.menu.addAction(tr("Open the example"), self.open_example)
        self.menu.addAction(
            QIcon(icon_path("hazardmap")), tr("Hazard map in one step") + "…", self.open_hazardmap
        )
        self.menu.addAction(self.inspector.toggleViewAction())
        self.menu.addAction(
            QgsApplication.getThemeIcon("/mActionHelpContents.svg"), tr("Help"), self.open_manual
        )

    def open_example(self) -> None:
        if self.example is None or self.example.is_over:
            self.example = ExampleTask()
            QgsApplication.taskManager().addTask(self.example)

    def open_hazardmap(self) -> None:
        if QgsApplication.processingRegistry().providerById("script") is None:
            iface.messageBar().pushWarning(
                "Kusabi", tr("Turn on the Processing plugin under Plugins > Manage and Install Plugins.")
            )
            return
        from qgis import processing

        processing.execAlgorithmDialog("kusabi:hazardmap", _likely_inputs())

    def open_manual(self) -> None:
        self.manual = self.manual or Manual(iface.mainWindow())
        self.manual.show()
        self.manual.raise_()

    def remove(self) -> None:
        """Leave no trace in the window."""
        if self.example is not None and not self.example.is_over:
            self.example.cancel()
        self.inspector.remove()
        iface.pluginMenu().removeAction(self.menu.menuAction())
        for widget in filter(None, (self.menu, self.manual)):
            widget.deleteLater()


def _likely_inputs() -> dict[str, str]:
    """The topmost raster that is not a result, and the topmost points that have a dip."""
    found = {}
    for layer in reversed(QgsProject.instance().layerTreeRoot().layerOrder()):
        if isinstance(layer, QgsRasterLayer):
            if (
                layer.providerType() == "gdal"
                and layer.bandCount() == 1
                and not layer.metadata().identifier().startswith("kusabi:")
            ):
                found["DEM"] = layer.id()
        elif (
            isinstance(layer, QgsVectorLayer)
            and layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry
            and layer.fields().lookupField("dip") >= 0
        ):
            found["JOINTS"] = layer.id()
    return found
