"""Delimited text, read here and not by a host, so that both hosts read it alike."""

from __future__ import annotations

import csv
from pathlib import Path

from ..errors import InputError
from ..host import RawLayer

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")


def read_text_table(path: Path) -> RawLayer:
    """The rows of a text file, as text."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            header, *rows = [row for row in csv.reader(file) if row] or [[]]
    except (OSError, UnicodeError, csv.Error) as error:
        raise InputError(f"{path.name} cannot be read: {error}. Save it as CSV in UTF-8.") from None
    columns = {name: [row[i] if i < len(row) else None for row in rows] for i, name in enumerate(header)}
    return RawLayer(path.name, columns, [None] * len(rows), path=path)
