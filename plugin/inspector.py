"""A dock that shows the selected wedge, block or failure."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape
from typing import Any

from qgis.core import QgsFeatureRequest, QgsMapLayer, QgsProject, QgsVectorLayer
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import Qt, QVariant
from qgis.PyQt.QtGui import QPixmap
from qgis.PyQt.QtWidgets import QComboBox, QLabel, QScrollArea, QVBoxLayout, QWidget
from qgis.utils import iface

from ..kusabi.basics.floor import ENGINE, shortfall
from ..processing_provider.language import tr
from . import row_text

_MOST_LISTED = 200
_PICTURE = 215  # pixels a side
# By the columns that tell them. A block that has lost the others of its kind must not pass for a candidate.
_KINDS = (
    *(("block", (name, "fs_both")) for name in ("wave", "in_group", "removable")),
    ("failure", ("failure", "key_blocks", "volume")),
    ("piece", ("piece", "blocks", "volume")),
    *(
        ("candidate", (joints, factor))
        for joints in ("joint_a", "joints")
        for factor in ("fs_both", "phi_both")
    ),
)


def kind_of(layer: QgsMapLayer) -> str | None:
    """What each row is: a block, a failure or a piece of the block model, or a candidate of the other searches."""
    names = set(layer.fields().names()) if isinstance(layer, QgsVectorLayer) else set()
    return next((kind for kind, own in _KINDS if {"hazard", *own} <= names), None)


class Inspector(QgsDockWidget):
    """It opens itself at the first selection. Once the user has closed it, only the menu does."""

    def __init__(self) -> None:
        super().__init__(tr("Block inspector"), iface.mainWindow())
        self.setObjectName("KusabiInspector")
        self.has_opened = False
        self.kind: str | None = None
        self.rows: list[dict[str, Any]] = []
        self.choice, self.text, self.pictures = QComboBox(), QLabel(), [QLabel(), QLabel()]
        self.text.setTextFormat(Qt.TextFormat.RichText)
        self.text.setWordWrap(True)
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for label, tip in zip(
            self.pictures,
            (
                tr("Lower hemisphere, equal area. The face is dashed, and the dot is the motion."),
                tr("A convex stand-in with the block's joints, seen from outside. The arrow is the motion."),
            ),
        ):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            label.setToolTip(tip)
            label.setWordWrap(True)
        page, scroll = QWidget(), QScrollArea()
        column = QVBoxLayout(page)
        for widget in (self.choice, self.text, *self.pictures):
            column.addWidget(widget)
        column.addStretch()
        scroll.setWidget(page)
        scroll.setWidgetResizable(True)
        scroll.setMinimumWidth(_PICTURE + 75)
        self.setWidget(scroll)
        self.show_row()
        iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self)
        self.hide()
        self.choice.currentIndexChanged.connect(self.show_row)
        self.opened.connect(self.show_row)
        QgsProject.instance().layersAdded.connect(self.watch)
        self.watch(QgsProject.instance().mapLayers().values())

    def watch(self, layers: Iterable[QgsMapLayer]) -> None:
        for layer in filter(kind_of, layers):
            layer.selectionChanged.connect(self.take_selection)

    def take_selection(self) -> None:
        """Footprints overlap, so a click selects several. They are listed worst first."""
        layer = self.sender()
        self.kind = kind_of(layer)
        request = (
            QgsFeatureRequest()
            .setFilterFids(layer.selectedFeatureIds())
            .setFlags(QgsFeatureRequest.Flag.NoGeometry)
        )
        request.addOrderBy("hazard", False, False)
        request.addOrderBy("volume" if "volume" in layer.fields().names() else "length", False, False)
        features = layer.getFeatures(request.setLimit(_MOST_LISTED)) if layer.selectedFeatureCount() else ()
        self.rows = [
            {
                name: value
                for name, value in zip(layer.fields().names(), each.attributes())
                if value is not None and not isinstance(value, QVariant)
            }
            for each in features
        ]
        self.choice.blockSignals(True)
        self.choice.clear()
        self.choice.addItems(
            [
                f"{i} / {layer.selectedFeatureCount()}:  {row_text.title_of(row)}"
                for i, row in enumerate(self.rows, 1)
            ]
        )
        self.choice.blockSignals(False)
        if self.rows and not self.has_opened:
            self.has_opened = True
            self.setUserVisible(True)
        self.show_row()

    def show_row(self) -> None:
        self.choice.setVisible(bool(self.rows))
        for label in self.pictures:
            label.clear()
        if not self.rows or self.isHidden():
            self.text.setText(tr("Select a failure, a block or a wedge on the map."))
            return
        row = self.rows[self.choice.currentIndex()]
        if problem := shortfall(*ENGINE):
            self.text.setText(_lacking(problem))
            return
        try:
            if self.kind in ("failure", "piece"):
                self.text.setText((row_text.failure if self.kind == "failure" else row_text.cut_off)(row))
                return
            from ..kusabi.tools.report.block_row import factors_of, net_of, shape_of

            words, drawing = (
                (row_text.block, net_of) if self.kind == "block" else (row_text.candidate, shape_of)
            )
            self.text.setText(words(row, factors_of(row)))
            if problem := shortfall("Matplotlib"):
                self.pictures[0].setText(_lacking(problem))
                return
            from ..kusabi.tools.report.block_card import pictures

            shape = drawing(row)
        except ImportError as error:
            self.pictures[0].setText(_lacking(str(error)))
            return
        except (KeyError, TypeError, ValueError):
            self.text.setText(tr("This row lacks some of a block's values."))
            return
        if shape is None:
            self.pictures[0].setText(tr("This row lacks some of a block's values."))
        for label, data in zip(self.pictures, pictures(shape) if shape else ()):
            pixmap, ratio = QPixmap(), self.devicePixelRatioF()
            pixmap.loadFromData(data)
            pixmap = pixmap.scaledToWidth(round(_PICTURE * ratio), Qt.TransformationMode.SmoothTransformation)
            pixmap.setDevicePixelRatio(ratio)
            label.setPixmap(pixmap)

    def remove(self) -> None:
        """Qt drops its connections to the layers when it is deleted."""
        QgsProject.instance().layersAdded.disconnect(self.watch)
        iface.removeDockWidget(self)
        self.deleteLater()


def _lacking(problem: str) -> str:
    return f"<p><b>{tr('A Python package is missing or too old')}</b></p><p>{escape(problem)}</p>"
