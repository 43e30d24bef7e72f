"""The manual, which comes with the plugin, in a window of its own."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QImage, QTextCursor, QTextDocument
from qgis.PyQt.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

from ..processing_provider.language import tr

DOCS = Path(__file__).parents[1] / "docs"
_WIDEST = 720  # pixels, of a picture


class _Page(QTextBrowser):
    """Qt shows Markdown itself."""

    def loadResource(self, kind: int, url: QUrl) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource:
            return super().loadResource(kind, url)
        picture = QImage(str(DOCS / "images" / url.fileName()))
        return picture.scaledToWidth(
            min(picture.width(), _WIDEST), Qt.TransformationMode.SmoothTransformation
        )


class Manual(QDialog):
    """A list of the pages, with the tutorial first, beside the open one."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Kusabi: {tr('Help')}")
        self.resize(1040, 720)
        self.paths = sorted(DOCS.glob("*.md"), key=lambda path: (path.stem != "tutorial", path.stem))
        self.pages, self.page = QListWidget(), _Page()
        titles = [path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ") for path in self.paths]
        self.pages.addItems(titles)
        self.pages.setFixedWidth(250)
        self.pages.setWordWrap(True)
        self.page.setOpenLinks(False)
        row = QHBoxLayout(self)
        row.addWidget(self.pages)
        row.addWidget(self.page)
        self.pages.currentRowChanged.connect(self.open_page)
        self.page.anchorClicked.connect(self.follow)
        self.pages.setCurrentRow(0)

    def open_page(self, row: int) -> None:
        # Markdown came with Qt 5.14.
        show = self.page.setMarkdown if hasattr(self.page, "setMarkdown") else self.page.setPlainText
        show(self.paths[row].read_text(encoding="utf-8"))

    def follow(self, url: QUrl) -> None:
        if url.scheme():
            QDesktopServices.openUrl(url)
        elif (path := DOCS / url.fileName()) in self.paths:
            self.pages.setCurrentRow(self.paths.index(path))
        block = self.page.document().begin()
        while url.fragment() and block.isValid():
            if (
                block.blockFormat().headingLevel()
                and re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-") == url.fragment()
            ):
                self.page.moveCursor(QTextCursor.MoveOperation.End)  # so that the heading comes to the top
                self.page.setTextCursor(QTextCursor(block))
                break
            block = block.next()
