"""How many like joints each row stands for, as in the Quantity column of Dips."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array
from ..tables import names
from ..tables.table import Table

_MOST = 1_000_000


def _column(table: Table) -> str | None:
    column = table.find(names.QUANTITY)
    table.used -= {column}  # it is carried along like any other column
    return column


def _varies(table: Table, column: str) -> bool:
    numbers = table.numbers(column)
    return bool((numbers[np.isfinite(numbers)] != 1).any())


def read_quantities(table: Table) -> Array:
    """Each row's count, which is 1 where it has none. A row that counts no joint is skipped."""
    name, column = table.raw.name, _column(table)
    if column is None:
        for other in table.raw.columns:
            if names.simplified(other) in names.LIKE_A_QUANTITY and _varies(table, other):
                table.feedback.warn(
                    f"{name}: {other} is not used, so each row counts once. If it is the number of joints that a "
                    "row stands for, call it quantity."
                )
        return np.ones(len(table), int)
    own = table.numbers(column)
    table.skip(own == 0, f"its {column} is 0")
    usable = (own >= 1) & (own <= _MOST) & (own == np.round(own))
    if (wrong := table.filled(column) & ~usable & (own != 0)).any():
        table.feedback.warn(
            f"{name}, {table.name_rows(wrong)}: {column} is not a whole number from 1 to {_MOST:,}, "
            "so each counts once."
        )
    if (own[usable] > 1).any():
        table.feedback.info(f"{name}: each row counts as many times as its {column} says.")
    return np.where(usable, own, 1).astype(int)


def tell_of_quantities(table: Table) -> None:
    """Warn where a tool takes each row as one joint."""
    if (column := _column(table)) and _varies(table, column):
        table.feedback.warn(
            f"{table.raw.name}: {column} is not used here, where each row is one joint. Only the tools sets and "
            "susceptibility count by it."
        )
