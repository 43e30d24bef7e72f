"""A raw layer under check: finding its columns, reading its cells, and noting what is skipped."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...running.host import RawLayer
from ...running.job import Reader
from ...running.parameters import Pick, Source
from ...running.shared_parameters import PLAIN_TABLES, TableOptions
from . import names
from .cells import as_number, as_text, decimal_marks, is_empty
from .layers import Holding, read_layer

_LISTED = 10  # rows named in one line of the log


class Table:
    """One input layer. ``noun`` is what its rows are, in the plural, and ``parameter`` what gave it."""

    def __init__(
        self,
        reader: Reader,
        raw: RawLayer,
        noun: str,
        options: TableOptions = PLAIN_TABLES,
        parameter: str = "",
    ) -> None:
        self.host, self.feedback = reader.host, reader.feedback
        self.raw, self.noun, self.options, self.parameter = raw, noun, options, parameter
        self.skipped: dict[int, str] = {}
        self.height_unit: float | None = None  # metres in a unit of its heights, where its header says
        self.used: set[str] = set()  # the columns that were looked up, and so have a meaning here
        self.plan: tuple[str, str] | None = (
            None  # the columns of east and north, if positions come from columns
        )
        self.doubts: dict[
            str, str
        ] = {}  # by subject: warnings that wait for the end, since a DEM may settle them

    @classmethod
    def of(cls, reader: Reader, source: Source, noun: str, holding: Holding, options: TableOptions) -> Table:
        """Read a parameter that must have rows."""
        raw = read_layer(reader, source, holding, options)
        if not len(raw):
            raise InputError(
                f"{raw.name} is empty: it has no {noun}. Check the layer, its filter and its selection."
            )
        return cls(reader, raw, noun, options, source.parameter)

    def start_again(self, raw: RawLayer) -> None:
        """Go on with other rows and columns, which were made of these."""
        self.raw, self.skipped, self.used, self.plan = raw, {}, set(), None
        self.__dict__.pop("_by_name", None)

    def __len__(self) -> int:
        return len(self.raw)

    @property
    def kept(self) -> Array:
        """Which rows have not been skipped."""
        kept = np.ones(len(self), bool)
        kept[list(self.skipped)] = False
        return kept

    def picked(self, pick: Pick | None) -> str | None:
        """The column that the user chose, if the parameter is about this layer."""
        return pick.column if pick and pick.of == self.parameter else None

    def find(self, aliases: Sequence[str], pick: Pick | None = None) -> str | None:
        """The column that the parameter picks, or else the one with the best of the names."""
        picked, column, parameter = self.picked(pick), None, pick and pick.parameter
        for alias in [names.simplified(picked)] if picked else aliases:
            matches = [picked] if picked in self.raw.columns else self._by_name.get(alias, [])
            filled = [each for each in matches if not all(map(is_empty, self.raw.columns[each]))]
            if any(self.texts(each) != self.texts(filled[0]) for each in filled[1:]):
                remedy = f"Pick one with {parameter}." if parameter else "Rename or remove one."
                raise InputError(
                    f"{self.raw.name} has both {filled[0]} and {filled[1]}, which differ. {remedy}"
                )
            if filled:
                column = filled[0]
                break
            column = column or next(iter(matches), None)
        if column is None and picked:
            raise InputError(
                f"{self.raw.name} has no column {picked}, which {parameter} names. {self.listing()}"
            )
        self.used.update([column] if column else [])
        return column

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        columns: dict[str, list[str]] = {}
        for column in self.raw.columns:
            columns.setdefault(names.simplified(column), []).append(column)
        return columns

    def listing(self) -> str:
        """The columns, for a message, and what to change if they look wrongly decoded or split."""
        titles = ", ".join(self.raw.columns)
        if re.search("[\ufffd\0\x80-\x9f]|[¡-ÿŒ-™]{3}|[‚-›ŒŽ˜]", titles):
            return (
                f"The names of its columns look garbled ({titles[:80]!a}). Set the right encoding: in QGIS under Layer "
                "Properties > Source, or where a delimited text layer is added. Or give the file itself, with ENCODING."
            )
        if len(self.raw.columns) == 1 and re.search("[;,|\t]", titles):
            return (
                f"It was read as the one column '{titles[:80]}'. Add the layer again with the right delimiter, or "
                "give the file itself."
            )
        return f"Its columns are: {titles[:600]}." if titles else "It has no columns."

    def texts(self, column: str) -> list[str]:
        """A column as text."""
        return [as_text(cell) for cell in self.raw.columns[column]]

    def filled(self, column: str) -> Array:
        """Which cells of a column are not empty."""
        return np.array([not is_empty(cell) for cell in self.raw.columns[column]], bool)

    def numbers(self, column: str, unit: str = "") -> Array:
        """A column as numbers, NaN where a cell is not one. With a unit, the column's own is converted."""
        own = names.unit_of(column)[1]
        factor = names.UNITS.get(unit, {}).get(own, None if unit and own else 1)
        if factor is None:
            raise InputError(f"{self.raw.name}: the unit of {column} is not known. Convert it to {unit}.")

        def is_decimal(text: str) -> bool:
            return unit == "degrees" or self._is_decimal(column, text)

        numbers = np.array(
            [as_number(cell, is_decimal, unit if factor == 1 else "") for cell in self.raw.columns[column]]
        )
        return np.where(numbers == -9999, np.nan, numbers * factor)

    def _is_decimal(self, column: str, text: str) -> bool:
        """The table's other numbers show whether 2,387 has a decimal mark."""
        mark, used = text[-4], self._decimal_marks
        if used:
            return mark in used
        if mark == "," and self.raw.separator != ",":
            raise InputError(
                f"{self.raw.name}: {column} holds {text}, whose comma may mark decimals or thousands. Save the table "
                "with decimal points and no thousands separators."
            )
        return mark == "."

    @cached_property
    def _decimal_marks(self) -> set[str]:
        measured = [name for name in self.raw.columns if names.simplified(name) in names.MEASURED]
        return decimal_marks(
            cell for name in (*measured, *self.used) for cell in self.raw.columns.get(name, [])[:2000]
        )

    def skip(self, rows: Array, reason: str) -> None:
        """Leave out the rows of a mask. A row keeps its first reason."""
        for row in np.flatnonzero(rows).tolist():
            self.skipped.setdefault(row, reason)

    def name_rows(self, rows: Array) -> str:
        """The rows of a mask, for a message."""
        numbers = [self.raw.number(row) for row in np.flatnonzero(rows).tolist()]
        more = f" and {len(numbers) - _LISTED:,} more" if len(numbers) > _LISTED else ""
        return f"row{'s' * (len(numbers) > 1)} {', '.join(numbers[:_LISTED])}{more}"

    def ids(
        self, is_one: Callable[[list[int]], bool] | None = None, aliases: Sequence[str] = names.ID
    ) -> Array:
        """Each row's name: its id, or else its number.

        Rows that share an id get their number added, unless ``is_one`` finds them pieces of one thing.
        """
        column = self.find(aliases, self.options.id_field)
        given = self.texts(column) if column else [""] * len(self)
        ids = ["_".join(name.split()) or self.raw.number(row) for row, name in enumerate(given)]
        rows_of: dict[str, list[int]] = {}
        for row, name in enumerate(ids):
            rows_of.setdefault(name, []).append(row)
        repeated = np.zeros(len(self), bool)
        for rows in rows_of.values():
            if len(rows) > 1 and not (is_one and is_one(rows)):
                repeated[rows] = True
        if repeated.any():
            self.feedback.warn(
                f"{self.raw.name}: ids repeat in {self.name_rows(repeated)}. Each gets # and its row number."
            )
        unique = [f"{n}#{self.raw.number(r)}" if repeated[r] else n for r, n in enumerate(ids)]
        return np.array(unique, object)

    def close(self, list_all: bool = False) -> Array:
        """Report the skipped rows and return the mask of the others, of which there must be one."""
        name, warn = self.raw.name, self.feedback.warn
        lines = [f"row {self.raw.number(row)}: {reason}" for row, reason in sorted(self.skipped.items())]
        if len(lines) == len(self):
            raise InputError(
                f"None of the {len(self):,} {self.noun} in {name} can be used. In {'; '.join(lines[:3])}."
            )
        for doubt in filter(None, self.doubts.values()):
            warn(f"{name}: {doubt}")
        self.doubts.clear()
        listed = len(lines) if list_all else 2 * _LISTED
        for line in lines[:listed]:
            warn(f"{name}: skipped {line}.")
        if lines[listed:]:
            remedy = " The tool joints lists them all." if self.noun == "joints" else ""
            warn(f"{name}: skipped {len(lines) - listed:,} more rows.{remedy}")
        self.feedback.conclude(
            f"{self.noun.capitalize()}: {len(self):,} read, {len(self) - len(lines):,} used, {len(lines):,} skipped."
        )
        return self.kept
