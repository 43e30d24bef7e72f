"""The one place where raw columns become checked attitudes."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .table import Table


def read_attitudes(table: Table) -> tuple[Array, Array]:
    """Each row's dip and dip direction. A row that has none is skipped."""
    dip = table.find(("dip",), "DIP_FIELD")
    dip_dir = table.find(("dipdir", "dipdirection"), "DIP_DIR_FIELD")
    if dip is None or dip_dir is None:
        name, parameter = ("dip", "DIP_FIELD") if dip is None else ("dip_dir", "DIP_DIR_FIELD")
        raise InputError(
            f"{table.raw.name} has no column {name}. {table.listing()} Pick one with {parameter}."
        )
    dips, directions = table.numbers(dip), table.numbers(dip_dir)
    table.skip(~((dips >= 0) & (dips <= 90)), "a dip must be 0 to 90", dip)
    table.skip(~(np.abs(directions) <= 720), "it has no dip direction", dip_dir)
    return dips, directions % 360
