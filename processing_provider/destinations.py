"""The values of Processing's destinations, as files."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingDestinationParameter,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
)

from ..kusabi.basics.errors import OutputError
from .values import plain_value

_IN_DATABASE = re.compile(r"""ogr:dbname='(.+\.(?:gpkg|sqlite))' table="((?:[^"\\]|\\.)+)\"""", re.IGNORECASE)
_NOT_A_FILE = re.compile(r"\w{3,}:")  # memory:, postgres: and the like, but not a Windows drive
_WRITTEN = "kusabi_written"


def text_of(value: Any, context: QgsProcessingContext) -> str:
    """A destination as text."""
    is_wrapped = isinstance(value, QgsProcessingOutputLayerDefinition)
    return str(plain_value(value.sink if is_wrapped else value, context) or "")


def file_of(definition: QgsProcessingDestinationParameter, value: Any, context: QgsProcessingContext) -> str:
    """The file that a destination names, with any layer. Nothing if it is temporary, or for QGIS's own sink."""
    text = text_of(value, context)
    appends = isinstance(value, QgsProcessingOutputLayerDefinition) and value.useRemapping()
    if appends or text in ("", QgsProcessing.TEMPORARY_OUTPUT):
        return ""
    if match := _IN_DATABASE.match(text):
        # As QGIS escapes them.
        file, layer = (re.sub(r"""\\(['"\\])""", r"\1", each) for each in match.groups())
        return f"{file}|layername={layer}"
    if definition.type() == "sink" and _NOT_A_FILE.match(text):
        return ""
    has_suffix = definition.type() == "folderDestination" or re.search(r"\.\w+($|\|)", text)
    return text if has_suffix else f"{text}.{definition.defaultFileExtension()}"


def refuse_repeats(files: Iterable[str]) -> None:
    """Stop a model that would save two of its results to one place."""
    seen = set()
    for file in files:
        path, _, layer = file.partition("|layername=")
        stem, ending = os.path.splitext(os.path.basename(path))
        layer = layer or stem if ending.lower() in (".gpkg", ".sqlite") else ""
        if (place := (os.path.realpath(os.path.expanduser(path)).casefold(), layer.casefold())) in seen:
            raise OutputError(
                f"Two outputs of the model have the same file, {file}, and the second would replace the first. "
                "Give each a name of its own, or its own layer with Save to GeoPackage."
            )
        seen.add(place)


def claim_in_model(
    places: Iterable[Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
) -> None:
    """Note the files of a model's step, and refuse those of an earlier one.

    The steps share a feedback object that lives as long as the model's run, so the note is kept on that.
    """
    if context.expressionContext().hasVariable("model_name") and feedback.inherits(
        "QgsProcessingMultiStepFeedback"
    ):
        files = [*(feedback.property(_WRITTEN) or ()), *(each for each in places if isinstance(each, str))]
        refuse_repeats(files)
        feedback.setProperty(_WRITTEN, files)
