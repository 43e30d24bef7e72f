"""The models that come with the plugin, as entries of the toolbox."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProcessingModelAlgorithm
from qgis.PyQt.QtGui import QIcon

from .algorithm import icon_path

MODELS = {"sitezoning": "Site zoning", "regionalscreening": "Regional screening"}


class BundledModel(QgsProcessingModelAlgorithm):
    """A file of plugin/models. A plain model's id would be its title, which may change."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name
        self.fromFile(str(Path(__file__).parents[1] / "plugin" / "models" / f"{name}.model3"))

    def createInstance(self) -> BundledModel:
        return BundledModel(self._name)

    def name(self) -> str:
        return self._name

    def displayName(self) -> str:
        return MODELS[self._name]

    def groupId(self) -> str:
        return "models"

    def icon(self) -> QIcon:
        return QIcon(icon_path("kusabi"))
