"""Delimited text, read here and not by a host, so that both hosts read it alike."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import islice
from pathlib import Path

from ...basics.errors import InputError, LimitError
from ...basics.feedback import Feedback
from ...running.host import RawLayer
from .cells import plain
from .encodings import EXAMPLES, doubt_of, encoding_of
from .layout import columns_of, header_row, is_data, known_names, with_columns

MAX_BYTES = 200_000_000

_SEPARATORS = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    ",": "commas",
    " ": "spaces",
}  # the likelier first
_NOT_TEXT = re.compile("[\0-\x08\x0e-\x19\x1b-\x1f]")
_SAMPLE = 200  # rows


def read_text(path: Path, encoding: str | None) -> tuple[str, str]:
    """A file's text with plain line ends, and its encoding, which is detected unless it is given."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise LimitError(
                f"{path.name} is over {MAX_BYTES // 10**6} MB, the limit for a text table. Split it by area, or "
                "remove the columns that are not needed."
            )
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    encoding = encoding or encoding_of(data)
    try:
        text = data.decode(encoding).lstrip("\ufeff").rstrip("\x1a\0")
    except (UnicodeError, LookupError) as error:
        raise InputError(
            f"{path.name} cannot be read as {encoding}: {error}. Save it as UTF-8, or set ENCODING."
        ) from None
    if _NOT_TEXT.search(text):
        raise InputError(
            f"{path.name} is not text. If it is a spreadsheet of joints or lines, give it the ending .xlsx or .xls."
        )

    return text.replace("\r\n", "\n").replace("\r", "\n"), encoding


def read_text_table(path: Path, encoding: str | None, feedback: Feedback) -> RawLayer:
    """The rows of a text file, as text."""
    is_given, say = bool(encoding), feedback.info
    text, encoding = read_text(path, encoding)
    if not is_given and (doubt := doubt_of(text, encoding)):
        feedback.warn(f"{path.name} {doubt} If that is wrong, set ENCODING: {EXAMPLES}.")
    stated = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)  # Excel's own line
    text = text[stated.end() :] if stated else text
    separator = stated[1] if stated else max(_SEPARATORS, key=lambda each: _fitness(text[:200_000], each))
    say(f"{path.name} is read as {encoding}, separated by {_SEPARATORS.get(separator, separator)}.")
    try:
        rows = _rows(text, separator)
    except csv.Error as error:
        raise InputError(
            f"{path.name} cannot be split into cells: {error}. Look for a quotation mark that is not closed."
        ) from None
    _check_widths(path.name, rows, separator)
    layer = RawLayer(path.name, {}, [], path=path, separator=separator)
    return with_columns(layer, columns_of(rows, path.name, say))


def _rows(text: str, separator: str, limit: int | None = None) -> list[list[str]]:
    if separator == " ":
        text = re.sub("[\t\u3000 ]+", " ", re.sub(r"(?m)^[\t\u3000 ]+|[\t\u3000 ]+$|(?<=^#) +", "", text))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows = [row for row in islice(reader, limit) if "".join(row).strip()]
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    # A ditto mark opens a quotation that swallows the rows up to the next one.
    if any(
        "\n" in cell and cell.split("\n")[1].count(separator) >= width - 1 > 0 for row in rows for cell in row
    ):
        raise csv.Error("one cell runs over several rows")
    # A comment is no data, unless it is the header, or a whole row whose id starts that way.
    return [
        r
        for r in rows
        if not r[0].startswith("#")
        or known_names(r) > 1
        or (len(r) == width > 2 and any(is_data([c]) for c in r[1:]) and separator != " ")
    ]


def _fitness(text: str, separator: str) -> tuple[int, bool, float]:
    """How well a separator fits: by the header that it gives, then by how even the rows are."""
    try:
        rows = _rows(text, separator, _SAMPLE)
    except csv.Error:  # it may still be the right one, and then the fault is reported
        return known_names(text.partition("\n")[0].split(separator)), False, 0.0
    data = [row for row in rows if is_data(row)] or rows
    width, count = Counter(map(len, data)).most_common(1)[0] if data else (1, 0)
    # Commas between digits may be decimal ones, in cells that spaces set apart.
    torn = separator == "," and any(
        re.fullmatch(r"\d+\s+-?\d+", plain(cell).strip()) for row in data for cell in row
    )
    at = header_row(rows)
    # Spaces that split only the header stand within its names, as in J1 Dip Direction.
    is_alone = len(rows) > 1 and sum(len(row) == width for row in rows) == 1
    is_unfit = separator == " " and at is not None and (len(rows[at]) != width or is_alone)
    known = 0 if at is None or is_unfit else known_names(rows[at])
    splits = width > 1 and not torn and not (at is not None and len(rows[at]) == 1)
    return known, splits, round(count / max(len(data), 1), 1)


def _check_widths(name: str, rows: list[list[str]], separator: str) -> None:
    """A row with cells too many or, between spaces, too few has them under the wrong names."""
    at = header_row(rows)
    body = [row for row in rows[0 if at is None else at + 1 :] if is_data(row)]
    width = len(rows[at]) if at is not None else Counter(map(len, body)).most_common(1)[0][0] if body else 0
    for number, row in enumerate(body, 1):
        if any(cell.strip() for cell in row[width:]) or (separator == " " and len(row) < width):
            raise InputError(
                f"{name}, row {number} ({separator.join(row)[:80]}) has {len(row)} cells where {width} are "
                "expected, so it is not clear which is which. Put quotation marks round a cell that holds "
                f"{_SEPARATORS.get(separator)}, and NULL in an empty one, or save the table with semicolons."
            )
