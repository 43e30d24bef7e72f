"""What every Kusabi algorithm does. NumPy and the engine's methods load only when one runs."""

from __future__ import annotations

import re
from html import escape
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
)
from qgis.PyQt.QtGui import QIcon

from ..kusabi.basics.errors import KusabiError
from ..kusabi.basics.floor import ENGINE, shortfall
from ..kusabi.running.checks import check_value
from ..kusabi.running.tool import Tool
from .definitions import destination_definition, output_definition, parameter_definition
from .language import tr
from .sources import without_text_files
from .values import PLAIN_KINDS, plain_value, sorted_out


def icon_path(name: str) -> str:
    """The file of one of our icons."""
    return str(Path(__file__).parents[1] / "icons" / f"{name}.svg")


def require_packages() -> None:
    """Say what to install, if the engine cannot run."""
    if problem := shortfall(*ENGINE):
        raise QgsProcessingException(problem)


class KusabiAlgorithm(QgsProcessingAlgorithm):
    """A declared tool as a Processing algorithm."""

    def __init__(self, tool: Tool) -> None:
        super().__init__()
        self.tool = tool

    def createInstance(self) -> KusabiAlgorithm:
        return KusabiAlgorithm(self.tool)

    def name(self) -> str:
        return self.tool.name

    def displayName(self) -> str:
        return tr(self.tool.label)

    def group(self) -> str:
        return tr(self.tool.group)

    def groupId(self) -> str:
        return self.tool.group.lower().replace(" ", "")

    def tags(self) -> list[str]:
        return self.tool.keywords.split(",")

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return icon_path(self.tool.name)

    def shortDescription(self) -> str:
        return re.split(r"(?<=\.) |(?<=。)", tr(self.tool.help))[0]

    def shortHelpString(self) -> str:
        paragraphs = [escape(tr(text)) for text in (self.tool.help, self.tool.source) if text]
        entries = [("Limits", self.tool.limits)] if self.tool.limits else []
        entries += [(each.label, each.help) for each in self.tool.parameters if not each.advanced]
        labelled = (f"<b>{escape(tr(label))}:</b> {escape(tr(text))}" for label, text in entries)
        return "\n".join([*paragraphs, *labelled])

    def initAlgorithm(self, configuration: dict[str, Any] | None = None) -> None:
        tool = self.tool
        parameters = [
            *map(parameter_definition, tool.parameters),
            *map(destination_definition, tool.destinations),
        ]
        files = [output_definition(output) for output in tool.outputs if output.file]
        if not (all(map(self.addParameter, parameters)) and all(map(self.addOutput, files))):
            raise QgsProcessingException(f"QGIS has refused a parameter or an output of {tool.name}.")

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        """Check numbers and choices first: QGIS's own message gives neither the value nor the range."""
        try:
            checked = without_text_files(self, sorted_out(self.tool, parameters, context))
            for each in self.tool.parameters:
                if each.kind in PLAIN_KINDS:
                    value = check_value(each, plain_value(checked.get(each.name), context))
                    checked[each.name] = each.choices.index(value) if each.choices else value
        except KusabiError as error:
            return False, str(error)
        return super().checkParameterValues(checked, context)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        require_packages()
        from .running import run_algorithm

        try:
            return run_algorithm(self, self.tool, parameters, context, feedback)
        except KusabiError as error:
            message = str(error)
        # Raised out here, so that no traceback is chained to it.
        raise QgsProcessingException(message)
