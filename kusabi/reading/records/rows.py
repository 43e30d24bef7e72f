"""The rows of numbers in a record's text, told from its header."""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ..tables.cells import as_number

_CLOCK = re.compile(r"(?<![\d:])(\d\d?):(\d\d):(\d\d(?:\.\d+)?)(?:z|[-+]\d\d:?\d\d)?")
_DATE = r"\d+[-/.]\d+[-/.]\d+"
_TOUCHING = re.compile(r"(\.\d+(?:e[-+]?\d+)?)(?=-\d*\.)")  # fixed widths, as in 1.0e-3-2.0e-3
_COMMA = re.compile(r"^ *([-+]?\d+),\d+(?:e[-+]?\d+)? *$", re.M)
_REMARK = ("#", "%", "!", "//")


@dataclass(frozen=True)
class Rows:
    """A table in which a column of text is NaN, and a time of day is in seconds."""

    header: list[str]
    table: Array
    rest: list[float]  # a last row that is shorter than the others
    last: int  # the number of its line
    warnings: list[str]


def read_rows(name: str, text: str) -> Rows:
    """The table is made of the commonest kind of line, from the first three of them in a row."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(' \t;,"')]
    if _has_decimal_commas(text, len(lines)):
        lines = [(number, line.replace(",", ".") if _COMMA.match(line) else line) for number, line in lines]
    rows = [_cells(line) for _, line in lines]
    shapes = [tuple(map(math.isfinite, row)) for row in rows]
    common = Counter(shape for shape in shapes if any(shape)).most_common(1)
    if not common or common[0][1] < 2:
        raise InputError(
            f"{name} is not a record that Kusabi knows. It needs columns of time and acceleration: export those "
            "as text from the program that made it."
        )
    shape, run = common[0][0], min(3, common[0][1])
    start = next((i for i in range(len(rows)) if shapes[i : i + run] == [shape] * run), shapes.index(shape))
    body = [i for i in range(start, len(rows)) if not lines[i][1].lstrip().startswith(_REMARK)]
    if re.match(r"\W*(?:end|eof)\b\D*$", lines[body[-1]][1]):
        body.pop()
    if len(body) > 20 and len(body) - 1 in rows[start] and len(body) - 2 not in rows[start + 1]:
        start = body.pop(0) + 1  # the count of the rows that follow
    short = len(shapes[body[-1]]) < len(shape) and all(shapes[body[-1]]) and bool(rows[body[-1]])
    last, rest = lines[body[-1]][0], rows[body.pop()] if short else []
    for i in body:
        if shapes[i] != shape:
            raise unlike(name, lines[i][0], lines[i][1], sum(shape))
    warnings = [
        f"{name}, line {lines[i][0]} ({lines[i][1].strip()[:40]}) is taken as part of the header."
        for i in range(start)
        if shapes[i] == shape and all(shape) and len(body) not in rows[i]
    ]
    table = np.array([rows[i] for i in body])
    return Rows([line for _, line in lines[:start]], table, rest, last, warnings[:3])


def unlike(name: str, number: int, line: str, count: int) -> InputError:
    """The refusal of a line among the data."""
    return InputError(
        f"{name}, line {number} ({line.strip()[:40]}) is not {count} number{'s' * (count > 1)} like the rest. If a "
        "value is lost there, fetch the file again; if another record starts there, give each a file of its own."
    )


def _has_decimal_commas(text: str, lines: int) -> bool:
    """Whether lines such as -0,25 are one column, and not a count and a value."""
    whole = [float(part) for part in _COMMA.findall(text)]
    return len(whole) > 0.6 * lines and not (np.diff(whole) > 0).all()


def _cells(line: str) -> list[float]:
    line = line.strip(" \t;,")
    if line.startswith(_REMARK) or "=" in line:
        return []
    if ":" in line:
        line = line.replace(",", ".") if ";" in line else line
        line = re.sub(_DATE + ("[ t]" if re.search("[,;\t]", line) else "t") + r"(?=\d\d?:)", "", line)
        line = _CLOCK.sub(lambda at: f"{int(at[1]) * 3600 + int(at[2]) * 60 + float(at[3]):.6f}", line)
        if ":" in line:
            return []
    line = _TOUCHING.sub(r"\1 ", re.sub(r"(?<=\d)d(?=[-+]\d)", "e", line))
    spaced = ";" in line or "\t" in line or "," not in line or re.search(r"\d\s+[-+]?\d", line)
    return [_number(cell.strip('" ')) for cell in re.split(r"[;\s]+" if spaced else ",", line)]


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return as_number(cell.rstrip(","))
