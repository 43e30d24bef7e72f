"""The interface in QGIS's language. Each file of i18n maps the English texts to its own."""

from __future__ import annotations

import json
import re
from functools import cache
from pathlib import Path

from qgis.core import QgsApplication

_AFFIXES = re.compile(r"(\d: )?(.*?)( \([^()]*\))?", re.S)


@cache
def _texts(language: str) -> dict[str, str]:
    path = Path(__file__).with_name("i18n") / f"{language}.json"
    return json.loads(path.read_text(encoding="utf-8")) if path.is_file() else {}


def tr(text: str) -> str:
    """A text, or the part of it between a class's number and a unit. One with no translation stays as it is."""
    language = QgsApplication.instance().translation() or QgsApplication.locale()  # locale() misses --lang
    texts = _texts(language[:2].lower())
    if text in texts or not (texts and (parts := _AFFIXES.fullmatch(text))):
        return texts.get(text, text)
    number, words, unit = parts.groups("")
    return number + texts.get(words, words) + (unit and f" ({texts.get(unit[2:-1], unit[2:-1])})")
