"""The one place where raw columns become checked attitudes."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .table import Table


def read_attitudes(table: Table, required: bool = True) -> tuple[Array, Array]:
    """Each row's dip and dip direction. Where it has none they are NaN, and if required it is skipped."""
    dip = table.find(("dip",), "DIP_FIELD")
    dip_dir = table.find(("dipdir", "dipdirection"), "DIP_DIR_FIELD")
    if dip is None and dip_dir is None and not required:
        return np.full(len(table), np.nan), np.full(len(table), np.nan)
    if dip is None or dip_dir is None:
        name, parameter = ("dip", "DIP_FIELD") if dip is None else ("dip_dir", "DIP_DIR_FIELD")
        raise InputError(
            f"{table.raw.name} has no column {name}. {table.listing()} Pick one with {parameter}."
        )
    dips, directions = table.numbers(dip), table.numbers(dip_dir)
    bad_dip, bad_direction = ~((dips >= 0) & (dips <= 90)), ~(np.abs(directions) <= 720)
    if required:
        table.skip(bad_dip, "a dip must be 0 to 90", dip)
        table.skip(bad_direction, "it has no dip direction", dip_dir)
    return np.where(bad_dip | bad_direction, np.nan, dips), directions % 360


def attitude_columns(table: Table) -> set[str]:
    """The columns that could be taken for an attitude."""
    return {column for name in ("dip", "dipdir", "dipdirection") if (column := table.find((name,)))}
