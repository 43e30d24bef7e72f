"""A raw layer under check: finding its columns, reading its cells, and noting what is skipped."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..host import RawLayer
from ..job import Job

_LISTED = 10  # rows named in one line of the log


def simplified(name: str) -> str:
    """A column's name without case, accents, spaces or punctuation."""
    return "".join(c for c in unicodedata.normalize("NFKD", name).casefold() if c.isalnum())


def as_text(cell: Any) -> str:
    """A cell as trimmed text. A whole number has no decimals, and an empty cell is ''."""
    if isinstance(cell, float):
        return "" if math.isnan(cell) else str(int(cell) if cell.is_integer() else cell)
    return "" if cell is None else str(cell).strip()


def as_number(cell: Any) -> float:
    """A cell as a finite number, or NaN."""
    try:
        number = float(cell)
    except (TypeError, ValueError):
        return math.nan
    return number if math.isfinite(number) else math.nan


class Table:
    """One input layer of a job."""

    def __init__(self, job: Job, raw: RawLayer, noun: str, parameter: str = "") -> None:
        self.job, self.raw, self.noun, self.parameter = job, raw, noun, parameter
        self.skipped: dict[int, str] = {}
        self.used: set[str] = set()  # the columns that were looked up, and so have a meaning here

    @classmethod
    def of(cls, job: Job, parameter: str, noun: str) -> Table:
        """Read a parameter that must have rows. ``noun`` is what they are, in the plural."""
        (raw,) = job.layers(parameter)
        if not len(raw):
            raise InputError(
                f"{raw.name} is empty: it has no {noun}. Check the layer, its filter and its selection."
            )
        return cls(job, raw, noun, parameter)

    def __len__(self) -> int:
        return len(self.raw)

    @property
    def kept(self) -> Array:
        """Which rows have not been skipped."""
        kept = np.ones(len(self), bool)
        kept[list(self.skipped)] = False
        return kept

    def picked(self, parameter: str) -> str | None:
        """The column that the user chose, if the parameter is about this layer."""
        ours = any(each.name == parameter and each.of == self.parameter for each in self.job.tool.parameters)
        return self.job[parameter] if ours else None

    def find(self, names: Sequence[str], parameter: str = "") -> str | None:
        """The column that the parameter picks, or else the first that has one of the names."""
        picked = self.picked(parameter)
        wanted = [simplified(picked)] if picked else names
        matches = (column for name in wanted for column in self.raw.columns if simplified(column) == name)
        column = picked if picked in self.raw.columns else next(matches, None)
        if column is not None:
            self.used.add(column)
            return column
        if picked:
            raise InputError(
                f"{self.raw.name} has no column {picked}, which {parameter} names. {self.listing()}"
            )
        return None

    def listing(self) -> str:
        """The columns, for a message."""
        return (
            f"Its columns are: {', '.join(self.raw.columns)}." if self.raw.columns else "It has no columns."
        )

    def texts(self, column: str) -> list[str]:
        """A column as text."""
        return [as_text(cell) for cell in self.raw.columns[column]]

    def numbers(self, column: str) -> Array:
        """A column as numbers, NaN where a cell is empty or is not one."""
        return np.array([as_number(cell) for cell in self.raw.columns[column]], float)

    def skip(self, rows: Array, reason: str, column: str | None = None) -> None:
        """Leave out the rows of a mask. A row keeps its first reason."""
        for row in np.flatnonzero(rows).tolist():
            cell = (
                ""
                if column is None
                else f" ({column} is {as_text(self.raw.columns[column][row]) or 'empty'})"
            )
            self.skipped.setdefault(row, reason + cell)

    def name_rows(self, rows: Array) -> str:
        """The rows of a mask, for a message."""
        numbers = [str(self.raw.number(row)) for row in np.flatnonzero(rows).tolist()]
        more = f" and {len(numbers) - _LISTED:,} more" if len(numbers) > _LISTED else ""
        return f"row{'s' * (len(numbers) > 1)} {', '.join(numbers[:_LISTED])}{more}"

    def ids(self, parameter: str = "", is_one: Callable[[list[int]], bool] | None = None) -> Array:
        """Each row's name: its id, or else its number.

        Rows that share an id get their number added, unless ``is_one`` finds them pieces of one thing.
        """
        column = self.find(("id",), parameter)
        given = self.texts(column) if column else [""] * len(self)
        ids = ["_".join(name.split()) or str(self.raw.number(row)) for row, name in enumerate(given)]
        rows_of: dict[str, list[int]] = {}
        for row, name in enumerate(ids):
            rows_of.setdefault(name, []).append(row)
        repeated = np.zeros(len(self), bool)
        for rows in rows_of.values():
            if len(rows) > 1 and not (is_one and is_one(rows)):
                repeated[rows] = True
        if repeated.any():
            self.job.feedback.warn(
                f"{self.raw.name}: ids repeat in {self.name_rows(repeated)}. Each gets # and its row number."
            )
        return np.array(
            [f"{n}#{self.raw.number(r)}" if repeated[r] else n for r, n in enumerate(ids)], object
        )

    def close(self) -> Array:
        """Report the skipped rows and return the mask of the others, of which there must be one."""
        lines = [f"row {self.raw.number(row)}: {reason}" for row, reason in sorted(self.skipped.items())]
        if len(lines) == len(self):
            raise InputError(
                f"None of the {len(self):,} {self.noun} in {self.raw.name} can be used. {'; '.join(lines[:3])}."
            )
        for line in lines[: 2 * _LISTED]:
            self.job.feedback.warn(f"{self.raw.name}: skipped {line}.")
        if len(lines) > 2 * _LISTED:
            self.job.feedback.warn(f"{self.raw.name}: skipped {len(lines) - 2 * _LISTED:,} more rows.")
        self.job.summary.append(
            f"{self.noun.capitalize()}: {len(self):,} read, {len(self) - len(lines):,} used, {len(lines):,} skipped."
        )
        return self.kept
