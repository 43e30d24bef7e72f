"""Carrying a table's own columns over to a result that was made from it."""

from __future__ import annotations

import re
from collections.abc import Set
from dataclasses import replace

import numpy as np

from ...basics.arrays import Array
from ...basics.forms import Field
from ...running.products import Layer
from . import names
from .cells import as_number
from .table import Table

_REPLACED = {*names.DIP, *names.DIP_DIR, *names.DIP_SIDE, *names.STRIKE, *names.WKT}


def with_other_columns(
    layer: Layer, table: Table, rows: Array, replaced: Set[str], keep_attitudes: bool = False
) -> Layer:
    """Add the input's own columns to a layer that was made from the given rows of it."""
    fields, columns = list(layer.fields), dict(layer.columns)
    taken = {"fid", "geom", "geometry", "wkt", *(field.name for field in fields)}
    for name in table.raw.columns:
        # Any other attitude would be read back as a rival to the new one.
        if (
            name in replaced
            or names.simplified(name) in (names.WKT if keep_attitudes else _REPLACED)
            or not name.strip()
            or name.strip().lower() in taken
        ):
            continue
        texts = np.array(table.texts(name), object)
        written = zip(table.raw.columns[name], texts)
        numbers = np.array([as_number(cell) if "," not in text else np.nan for cell, text in written])
        # In a layer, text stays text. In a plain table all is text, and numbers must be told from codes.
        cells = table.raw.columns[name]
        has_types = table.raw.crs is not None and not table.raw.separator
        is_text = has_types and any(isinstance(cell, str) for cell in cells)
        is_code = any(re.match(r"0\d|\d{16}", text) for text in texts)
        is_text = is_text or is_code or ((texts != "") & np.isnan(numbers)).any()
        is_whole = all(isinstance(cell, int) and abs(cell) < 2**31 for cell in cells)
        kind = str if is_text else int if is_whole else float
        taken.add(name.strip().lower())
        fields.append(Field(name.strip(), kind, name, ""))
        columns[name.strip()] = (texts if kind is str else numbers)[rows]
    return replace(layer, fields=tuple(fields), columns=columns)
