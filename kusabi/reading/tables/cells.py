"""Text and numbers, as people and spreadsheets write them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any

_NOTHING = {"", "null", "none", "nan", "na", "n/a", "#n/a", "<null>", "<na>", "nd", "n.d.", "-", "--", "?"}
_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "‐": "-", "º": "°", "˚": "°", "度": "°", "\ufeff": None, "\u200b": None}
)
_GROUPED = r"[-+]?[1-9]\d{0,2}(?:%s\d{3})+"
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 2,387 may be just over two, or over two thousand
_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+")
_SIMPLE = re.compile(
    r"(?!-?[0-9]{1,3}\.[0-9]{3}$)-?[0-9]{1,20}(?:\.[0-9]+)?"
)  # most cells: no doubt, and finite
_PLAIN = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")


def as_text(cell: Any) -> str:
    """A cell as trimmed text. A whole number has no decimals, and an empty cell is ''."""
    if isinstance(cell, str) and "'" not in cell:
        return cell.strip()
    if isinstance(cell, float):
        return "" if math.isnan(cell) else str(int(cell) if cell.is_integer() else cell)
    text = "" if cell is None else str(cell).strip()
    # A spreadsheet's apostrophe says that what follows is text.
    return text[1:] if text[:1] == "'" and text[1:2] in tuple("=+-@0123456789") else text


def plain(text: str) -> str:
    """Text with full-width characters, odd minus signs and odd degree signs made ordinary."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text.translate(_SIGNS)).strip()


def is_empty(cell: Any) -> bool:
    """Whether a cell is empty, or says so in words or by -9999."""
    text = plain(as_text(cell)).lower()
    return text in _NOTHING or (text[0] == "-" and re.fullmatch(r"-9999([.,]0*)?", text) is not None)


def decimal_marks(cells: Iterable[Any]) -> set[str]:
    """The marks that some cells use for decimals beyond doubt."""
    texts = (plain(cell.strip()) for cell in cells if isinstance(cell, str))
    found = (_DECIMAL.fullmatch(text) for text in texts if not _EITHER.fullmatch(text))
    return {match[1] for match in found if match}


def as_number(cell: Any, is_decimal: Callable[[str], bool] = lambda _: True, unit: str = "") -> float:
    """A cell as a finite number, or NaN. It may end in its ``unit``.

    ``is_decimal`` is asked about a text such as 2,387, whose one mark could also group thousands.
    """
    if not isinstance(cell, str):
        try:
            number = float(cell)
        except (TypeError, ValueError):
            return math.nan
        return number if math.isfinite(number) else math.nan
    if _SIMPLE.fullmatch(cell):
        return float(cell)
    text = plain(as_text(cell)).removesuffix(unit).rstrip("° ")
    if _EITHER.fullmatch(text):
        text = text.replace(text[-4], "." if is_decimal(text) else "")
    elif not _PLAIN.fullmatch(text):
        for grouping, decimal in ((",", r"\."), (r"\.", ","), ("[ '’]", "[.,]")):
            if re.fullmatch(_GROUPED % grouping + rf"(?:{decimal}\d+)?", text):
                text = re.sub(grouping, "", text)
                break
        text = text.replace(",", ".")
    return as_number(float(text)) if _PLAIN.fullmatch(text) else math.nan
