"""Finding the header among the rows of a text file or a spreadsheet."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...basics.errors import InputError
from ...running.host import RawLayer
from . import names
from .cells import as_text, plain

_SEARCHED = 60  # rows
_UNNAMED = re.compile(r"field_?\d+", re.IGNORECASE)  # as QGIS, GDAL and we name such a column
_HAS_NUMBER = re.compile(r"(?![NSns]\d(_|$))[-+'NSns]?\s?[.,]?\d")  # S1 and S1_dip name a foliation
_UNIT = re.compile(
    r"[(\[]?(°|deg|degrees?|rad|gon|neugrad|m|cm|mm|ft|[km]?pa|kn/m2|psf|psi)[)\]]?", re.IGNORECASE
)


def is_headerless(layer: RawLayer) -> bool:
    """Whether the columns have only their numbers for names."""
    return bool(layer.columns) and all(_UNNAMED.fullmatch(name) for name in layer.columns)


def known_names(row: Sequence[Any]) -> int:
    """How many cells of a row are names that mean something here."""
    return len({names.simplified(cell) for cell in row if isinstance(cell, str)} & names.KNOWN)


def is_data(row: Sequence[Any]) -> bool:
    """Whether a row has numbers in it, as a title or a header seldom has twice."""
    filled = numeric = 0
    for text in filter(None, map(as_text, row)):
        filled, numeric = filled + 1, numeric + bool(_HAS_NUMBER.match(plain(text)))
        if numeric == 2:
            return True
    return filled == numeric == 1


def header_row(rows: Sequence[Sequence[Any]]) -> int | None:
    """The row with the most known names; or else the last before the data, if it is as wide."""
    scores = [known_names(row) for row in rows[:_SEARCHED]]
    data = next((i for i, row in enumerate(rows[:_SEARCHED]) if is_data(row)), len(rows))
    best = max(range(len(scores)), key=lambda i: (scores[i], i if i < data else -i), default=None)
    if best is not None and scores[best] >= (1 if best < data else 2):
        return best
    if 0 < data <= _SEARCHED:
        widths = [sum(bool(as_text(cell)) for cell in row) for row in rows[data - 1 : data + 1]]
        return data - 1 if 2 * widths[0] > widths[-1] else None
    return None


def columns_of(rows: Sequence[Sequence[Any]], name: str, say: Callable[[str], None]) -> dict[str, list[Any]]:
    """The columns under the header. Empty rows, and what stands above the header, are not data."""
    rows = [row for row in rows if any(map(as_text, row))]
    at = header_row(rows)
    first = next((i for i, row in enumerate(rows[:_SEARCHED]) if is_data(row)), 0) if at is None else at + 1
    header = [] if at is None else [as_text(cell).lstrip("#\ufeff ") for cell in rows[at]]
    if above := first - (at is not None):
        say(
            f"{name}: {above} line(s) above the {'header' if header else 'data'} are not data, and are left out."
        )
    body = [
        row
        for row in rows[first:]
        if not header or as_text(row[0]) != header[0] or list(map(as_text, row)) != header
    ]
    if (
        header
        and body
        and not is_data(body[0])
        and any(_UNIT.fullmatch(plain(as_text(cell))) for cell in body[0])
    ):
        units = (plain(as_text(cell)) for cell in (*body.pop(0), *[""] * len(header)))
        header = [
            f"{title} ({unit.strip('()[]')})" if _UNIT.fullmatch(unit) else title
            for title, unit in zip(header, units)
        ]
    for number, row in enumerate(body, 1):
        if not is_data(row) and known_names(row) > 1:
            raise InputError(
                f"{name}, row {number}: a second table starts here, with other columns. Give each a file of its own."
            )

    columns: dict[str, list[Any]] = {}
    for i in range(max(len(header), *map(len, body), 0)):
        title = header[i] if i < len(header) else ""
        cells = [row[i] if i < len(row) else None for row in body]
        if title in columns and cells != columns[title] and names.simplified(title) in names.KNOWN:
            raise InputError(f"{name} has two different columns called {title}. Rename or remove one.")
        if title or any(map(as_text, cells)):
            columns[title if title and title not in columns else f"field_{i + 1}"] = cells
    return columns


def tidied(layer: RawLayer, say: Callable[[str], None]) -> RawLayer:
    """A host's layer, with its text decoded again if it was garbled, and a sheet's true header."""
    layer = _decoded_again(layer, say)
    if any(layer.geometry) or layer.numbers or not layer.columns:
        return layer
    if len(layer.columns) == 1 and re.search("[;,|\t]", next(iter(layer.columns))):
        return layer  # not split into cells, which the search for its columns will say
    rows: list[Sequence[Any]] = list(zip(*layer.columns.values()))
    if not is_headerless(layer):
        header = ["" if _UNNAMED.fullmatch(name) else name for name in layer.columns]
        if header_row([header, *rows[:_SEARCHED]]) == 0 and all(any(map(as_text, row)) for row in rows):
            return layer
        rows.insert(0, header)
    return with_columns(layer, columns_of(rows, layer.name, say))


def with_columns(layer: RawLayer, columns: dict[str, list[Any]]) -> RawLayer:
    """A table with other columns, and as many rows as they have."""
    return replace(layer, columns=columns, geometry=[None] * len(next(iter(columns.values()), [])))


def _decoded_again(layer: RawLayer, say: Callable[[str], None]) -> RawLayer:
    """A Shapefile that names no encoding is read as Latin-1, whatever it is in."""
    for encoding in ("utf-8", "cp932"):

        def again(cell: Any, encoding: str = encoding) -> Any:
            with suppress(UnicodeError, AttributeError):
                return cell.encode("latin-1").decode(encoding)
            return cell

        if known_names([again(name) for name in layer.columns]) > known_names(list(layer.columns)):
            say(f"{layer.name} does not name its encoding. Its text is read as {encoding}.")
            columns = {again(k): list(map(again, cells)) for k, cells in layer.columns.items()}
            return replace(layer, columns=columns)
    return layer
