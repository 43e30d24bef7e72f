"""A dock that shows the selected wedge or key block."""

from __future__ import annotations

import math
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
from ..kusabi.basics.hazard_classes import HAZARD_CLASSES, SET_COLOURS
from ..kusabi.running.shared_fields import CASE_LABELS
from ..processing_provider.language import tr

_MOST_LISTED = 200
_PICTURE = 215  # pixels a side


def holds_blocks(layer: QgsMapLayer) -> bool:
    """Whether it is a result of wedges, wedgeblocks or keyblocks."""
    names = set(layer.fields().names()) if isinstance(layer, QgsVectorLayer) else set()
    return "hazard" in names and bool(names & {"joint_a", "joints"}) and bool(names & {"fs_both", "phi_both"})


class Inspector(QgsDockWidget):
    """It opens itself at the first selection. Once the user has closed it, only the menu does."""

    def __init__(self) -> None:
        super().__init__(tr("Block inspector"), iface.mainWindow())
        self.setObjectName("KusabiInspector")
        self.has_opened = False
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
        for layer in filter(holds_blocks, layers):
            layer.selectionChanged.connect(self.take_selection)

    def take_selection(self) -> None:
        """Blocks overlap, so a click selects several. They are listed worst first."""
        layer = self.sender()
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
                f"{i} / {layer.selectedFeatureCount()}:  {' '.join(_joints(row))}"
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
            self.text.setText(tr("Select a wedge or a key block on the map."))
            return
        row = self.rows[self.choice.currentIndex()]
        if problem := shortfall(*ENGINE):
            self.text.setText(_lacking(problem))
            return
        try:
            from ..kusabi.tools.report.block_row import factors_of, shape_of

            self.text.setText(_described(row, factors_of(row)))
            if problem := shortfall("Matplotlib"):
                self.pictures[0].setText(_lacking(problem))
                return
            from ..kusabi.tools.report.block_card import pictures

            shape = shape_of(row)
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


def _joints(row: dict[str, Any]) -> list[str]:
    return (
        str(row["joints"]).split()
        if "joints" in row
        else [str(row.get(name, "")) for name in ("joint_a", "joint_b")]
    )


def _described(row: dict[str, Any], factors: list[float]) -> str:
    meaning, colour = HAZARD_CLASSES[int(row["hazard"])]
    ink = "white" if row["hazard"] == 4 else "black"
    planes = [*str(row.get("planes", "")).split(), *[""] * len(SET_COLOURS)]
    facts = [
        f'<span style="color:{own}">■</span> {escape(name)} {escape(plane)}'
        for name, plane, own in zip(_joints(row), planes, SET_COLOURS)
    ]
    if "volume" in row:
        cut = "" if row.get("closed", 1) else f" ({tr('cut off, may be larger')})"
        facts.append(f"{tr('Volume')}: {row['volume']:,.4g} m³{cut}")
    heading = tr("Factor of safety") if "fs_dry" in row else tr("Factor of safety, by friction alone")
    cells = "".join(map(_factor, CASE_LABELS.values(), factors))
    banner = f'<td bgcolor="{colour}" style="color:{ink}"><b>{int(row["hazard"])}: {tr(meaning)}</b></td>'
    return (
        f'<table width="100%" cellpadding="4"><tr>{banner}</tr></table><p>{"<br>".join(facts)}</p>'
        f'<table width="100%"><tr><th colspan="2" align="left">{heading}</th></tr>{cells}</table>'
    )


def _factor(case: str, value: float) -> str:
    """Rounded down, so that one that fails never reads 1.00."""
    text = "∞" if value >= 999 else f"{math.floor(value * 100) / 100:.2f}"
    return f'<tr><td>{tr(case)}</td><td align="right" style="font-weight:{700 if value < 1 else 400}">{text}</td></tr>'
