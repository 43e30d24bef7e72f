"""Lines from a table with a row for each vertex, or for each straight piece."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...basics.forms import Form
from ...basics.shapes import Shapes
from ..tables import names
from ..tables.axes import Axes, segment_ends
from ..tables.cells import as_number
from ..tables.table import Table
from .placing import adopt, coordinates, grid_placing
from .positions import read_points

_NUMBERED = "(id|no|nr|num|number|name|index|ind|番号|名)?"
# The names of the column that says which line a row is of, best first.
_KEYS = [
    re.compile(f"(trace|(poly)?line|string|section|profile|path|shape|測線|断面|トレース){_NUMBERED}"),
    re.compile(f"(joint|fracture|fault|feature|object|節理){_NUMBERED[:-1]}|origfid"),
    re.compile("id|fid|番号"),
    re.compile("name|label|名前|名称"),
    re.compile("joint|fracture|feature|object|節理"),
]
_ORDER = re.compile(f"(vertex|point|pt|node|segment|seg|頂点|点){_NUMBERED}|order|seq(uence)?")
_PART = re.compile(f"(vertex)?part{_NUMBERED}")


def join_vertices(table: Table) -> bool:
    """Make such a table one with a row for each line. False if it is not one."""
    raw, ends, key = table.raw, segment_ends(table), _key_column(table)
    if ends:
        pieces = np.stack([_end(table, axes) for axes in ends], axis=1)
        key = key if _are_chained(pieces, _groups(table, key)) else None
    elif key and np.isfinite((points := read_points(table, required=False))[:, 0]).any():
        pieces = points[:, None]
    else:
        table.skipped.clear()
        return False
    table.skip(np.isnan(pieces[:, :, :2]).any(axis=(1, 2)), "it has no position")
    if table.height_unit not in (None, table.raw.crs.height_unit if table.raw.crs else 1):
        table.doubts["unit"] = (
            "with no DEM, heights are taken in the unit of the CRS, whatever their header says."
        )

    groups = _groups(table, key)
    order, part = (_column_like(table, each) for each in (_ORDER, _PART))
    steps = np.array([as_number(cell) for cell in raw.columns[order]]) if order else np.full(len(raw), np.nan)
    parts = table.texts(part) if part else [""] * len(raw)
    geometry: list[bytes | None] = []
    skipped = {}
    for line, rows in enumerate(groups):
        if broken := [row for row in rows if row in table.skipped]:
            skipped[line] = f"in its row {raw.number(broken[0])}, {table.skipped[broken[0]]}"
        paths = [] if broken else _paths(pieces, rows, steps, parts)
        geometry.append(next(Shapes.of_paths([paths]).wkb(Form.MULTILINES_3D)) if paths else None)

    columns = _line_columns(table, groups, key)
    table.feedback.info(
        f"{raw.name}: its {len(raw):,} rows are the {'pieces' if ends else 'vertices'} of {len(groups):,} "
        f"{table.noun}{f', by {key}' * bool(key)}."
    )
    numbers = [raw.number(rows[0]) for rows in groups]
    table.start_again(replace(table.raw, columns=columns, geometry=geometry, numbers=numbers))
    table.skipped.update(skipped)
    return True


def _end(table: Table, axes: Axes) -> Array:
    adopt(table, placing := grid_placing(table, axes.x, axes.y))
    table.height_unit = names.UNITS["m"].get(names.unit_of(axes.z or "")[1])
    return np.column_stack(
        [placing.points, coordinates(table, axes.z) if axes.z else np.full(len(table), np.nan)]
    )


def _column_like(table: Table, pattern: re.Pattern[str]) -> str | None:
    return next((column for column in table.raw.columns if pattern.fullmatch(names.simplified(column))), None)


def _key_column(table: Table) -> str | None:
    """The column whose value the rows of one line share."""
    if table.picked(table.options.id_field):
        return table.find(names.ID, table.options.id_field)
    for pattern in _KEYS:
        for column in (column for column in table.raw.columns if pattern.fullmatch(names.simplified(column))):
            texts = table.texts(column)
            if any(texts[:2]) and len(set(texts) - {""}) < len(texts):
                return column
            if all(texts) and pattern is _KEYS[0]:  # every line is one row, whatever else repeats
                return None
    return None


def _groups(table: Table, key: str | None) -> list[list[int]]:
    """The rows of each line. Where only a line's first row names it, an empty key continues the line above."""
    texts = table.texts(key) if key else [""] * len(table)
    filled = list(filter(None, texts))
    is_sparse = len(set(filled)) == len(filled) > 0
    groups: dict[str | int, list[int]] = {}
    name: str | int = 0
    for row, text in enumerate(texts):
        name = text or (name if is_sparse else row)
        groups.setdefault(name, []).append(row)
    return list(groups.values())


def _are_chained(pieces: Array, groups: list[list[int]]) -> bool:
    """Whether most pieces that share a name share an end too. If not, the name is that of a set or an outcrop."""
    shared = sum(
        2 * len(rows) - len(set(map(tuple, pieces[rows, :, :2].reshape(-1, 2).tolist()))) for rows in groups
    )
    return 2 * shared > len(pieces) - len(groups)


def _paths(pieces: Array, rows: list[int], steps: Array, parts: list[str]) -> list[Array]:
    """One line's rows, in their order, as a path for each stretch that hangs together."""
    is_numbered = np.isfinite(steps[rows]).all() and len(set(steps[rows].tolist())) == len(rows)
    rows = sorted(rows, key=steps.__getitem__) if is_numbered else rows
    paths = [list(pieces[rows[0]])]
    for before, row in zip(rows, rows[1:]):
        if pieces.shape[1] == 2:
            goes_on = np.array_equal(pieces[before, 1], pieces[row, 0], equal_nan=True)
        else:
            goes_on = is_numbered or (row == before + 1 and not steps[row] < steps[before])
        if goes_on and parts[row] == parts[before]:
            paths[-1].append(pieces[row, -1])
        else:
            paths.append(list(pieces[row]))
    return [np.array(path) for path in paths if len(path) > 1]


def _line_columns(table: Table, groups: list[list[int]], key: str | None) -> dict[str, list[object]]:
    """The columns that have one value for each line."""
    columns: dict[str, list[object]] = {}
    of_a_line = {*names.ATTITUDE, *(name for each in names.OF_A_JOINT for name in each)}
    for name, cells in table.raw.columns.items():
        if name in table.used and name != key:
            continue
        texts = table.texts(name)
        values = [{texts[row]: cells[row] for row in rows if texts[row]} for rows in groups]
        varied = next((rows for rows, own in zip(groups, values) if len(own) > 1), None)
        if varied is None:
            columns[name] = [next(iter(own.values()), None) for own in values]
        elif names.simplified(name) in of_a_line:
            raise InputError(
                f"{table.raw.name}: the rows with the {key} of row {table.raw.number(varied[0])} differ in {name}, so "
                f"they are not one line, and {table.noun} must be lines. Give single measurements as JOINTS, or pick "
                "the column that names each line with ID_FIELD."
            )
    if key and not any(names.simplified(name) in names.ID for name in columns):
        columns["id"] = columns[key]
    return columns
