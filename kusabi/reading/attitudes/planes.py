"""The one place where raw columns become checked attitudes."""

from __future__ import annotations

from collections.abc import Set

import numpy as np

from ...basics.arrays import Array
from ...basics.attitude import angle_between
from ...basics.errors import InputError
from ..tables import names
from ..tables.cells import as_number
from ..tables.layout import is_headerless
from ..tables.table import Table
from .columns import picks_of, readings_of
from .groups import tell_of_others
from .headers import header_of
from .lineations import line_rows
from .notation import Unreadable, dip_direction_of, read_azimuth, read_dip
from .notes import convention_of, in_degrees, tell_of_notes, tell_of_remarks
from .readings import DIRECTION, POLE, STRIKE, Reading, has_sides, sides_of

_DISAGREEMENT = 10  # degrees between a row's dip direction and the one that its strike gives


def read_attitudes(table: Table, required: bool = True) -> tuple[Array, Array]:
    """Each row's dip and dip direction, from the user's north.

    Where a row has none they are NaN; if they are required, it is also skipped.
    """
    attitudes, readings = np.full((len(table), 2), np.nan), readings_of(table)
    if not readings and required:
        raise InputError(_no_attitudes(table))
    lines = (
        line_rows(table, header_of(readings[0].dip.title).alias in names.DIP_OR_PLUNGE)
        if required and readings
        else {}
    )
    problems = dict(lines)
    for reading in readings:
        reading = in_degrees(table, reading)
        _check_columns(table, reading)
        found = _read(table, reading, problems, lines.keys())
        used = np.isnan(attitudes[:, 0]) & ~np.isnan(found[:, 0])
        if used.any():
            tell_of_notes(table, reading)
            _tell_of_picks(table, reading)
            table.feedback.info(
                f"{table.raw.name}: {used.sum():,} attitudes are {_described(table, reading)}."
            )
        conflict = angle_between(found[:, 1], attitudes[:, 1]) > _DISAGREEMENT
        if conflict.any():
            table.feedback.warn(
                f"{table.raw.name}, {table.name_rows(conflict)}: {reading.azimuth.name} gives another dip direction "
                f"than {readings[0].azimuth.name}, which is the one used. Check them, or set CONVENTION."
            )
        attitudes[used] = found[used]
    if readings:
        tell_of_others(table, bool(picks_of(table)))
        tell_of_remarks(table, readings[0], readings[0].meaning == STRIKE and not has_sides(readings[0]))
    lacking = np.isnan(attitudes[:, 0])
    if required:
        for row in np.flatnonzero(lacking).tolist():
            table.skipped.setdefault(row, problems[row])
    elif readings and (wrong := lacking & np.array([bool(cell) for cell in readings[0].dip.cells])).any():
        table.feedback.warn(
            f"{table.raw.name}, {table.name_rows(wrong)}: not used, since {problems[int(wrong.argmax())]}."
        )
    return attitudes[:, 0], attitudes[:, 1]


def _read(table: Table, reading: Reading, problems: dict[int, str], lines: Set[int]) -> Array:
    found, sides = np.full((len(table), 2), np.nan), sides_of(reading)
    convention = convention_of(table, reading)
    # Where others name their side, a strike that does not may follow no rule at all.
    needs_side = convention not in ("right_hand", "left_hand") and any(side is not None for side in sides)
    by_quadrant = False
    for row, (azimuth_cell, dip_cell, side) in enumerate(
        zip(reading.azimuth.cells, reading.dip.cells, sides)
    ):
        if row in lines:
            continue
        try:
            dip, (azimuth, is_quadrant) = read_dip(dip_cell)[0], read_azimuth(azimuth_cell)
            has_a_side = 0 < dip < 90
            if reading.meaning == POLE:
                dip, azimuth = 90 - dip, azimuth + 180
            elif reading.meaning == DIRECTION:
                if has_a_side and side is not None and angle_between(azimuth, side) > 60:
                    raise Unreadable("its dip direction points away from its side")
            elif side is not None and (has_a_side or abs(angle_between(azimuth + 90, side) - 90) >= 5):
                azimuth = dip_direction_of(azimuth, side)
            elif needs_side and has_a_side:
                raise Unreadable("it does not name the side of its dip, as other rows do")
            else:
                azimuth += -90 if convention == "left_hand" else 90
                by_quadrant |= is_quadrant and has_a_side
            found[row] = dip, azimuth % 360
        except Unreadable as problem:
            shown = (reading.dip, reading.azimuth, reading.side)
            cells = (f"{c.name} is {c.cells[row] or 'empty'}" for c in shown if c)
            problems.setdefault(row, f"{problem} ({', '.join(cells)})")
    if by_quadrant and convention not in ("right_hand", "left_hand"):
        raise InputError(
            f"{table.raw.name}: strikes such as N30E leave open to which side a joint dips. Add the side to the dip, "
            "as in 45SE, or set CONVENTION to right_hand or left_hand if they follow that rule."
        )
    return found


def _tell_of_picks(table: Table, reading: Reading) -> None:
    """A pick beats a name, but a name that says something else must not go unnoticed."""
    name, role = reading.azimuth.name, header_of(reading.azimuth.title).role
    if reading.meaning != POLE and (role is names.TREND or header_of(reading.dip.title).role is names.PLUNGE):
        table.feedback.warn(
            f"{table.raw.name}: {name} and {reading.dip.name} are read as a plane, but their names are those of a "
            "line. If they are the joints' poles, set CONVENTION to poles."
        )
    elif (reading.meaning, role) in ((DIRECTION, names.STRIKE), (STRIKE, names.DIP_DIR)):
        said, parameter = (STRIKE, "STRIKE_FIELD") if role is names.STRIKE else (DIRECTION, "DIP_DIR_FIELD")
        table.feedback.warn(
            f"{table.raw.name}: {name} is read as a {reading.meaning}. If it is a {said}, as its name says, "
            f"pick it with {parameter} alone, and leave CONVENTION at auto."
        )


def _described(table: Table, reading: Reading) -> str:
    azimuth, dip = reading.azimuth.name, reading.dip.name
    if reading.meaning == POLE:
        return f"poles, with the trend in {azimuth} and the plunge in {dip}"
    if reading.meaning != STRIKE:
        return f"read with the dip in {dip} and the dip direction in {azimuth}"
    rule = f"the {'left' if convention_of(table, reading) == 'left_hand' else 'right'}-hand rule"
    if has_sides(reading):
        rule = "the sides that they name" + (f" in {reading.side.name}" if reading.side else "")
    return f"read with the dip in {dip} and the strike in {azimuth}, by {rule}"


def _check_columns(table: Table, reading: Reading) -> None:
    """Refuse what would otherwise be read without complaint, and wrongly."""
    dips = np.array([as_number(cell) for cell in reading.dip.cells])
    azimuths = np.array([as_number(cell) for cell in reading.azimuth.cells])
    both = (np.abs(dips) <= 360) & (np.abs(azimuths) <= 720)
    if (wrapped := both & ((azimuths < 0) | (azimuths > 360)) & (azimuths != -99)).any():
        table.feedback.warn(
            f"{table.raw.name}, {table.name_rows(wrapped)}: {reading.azimuth.name} is outside 0 to 360, "
            "and is turned into that range. If it stands for a missing value, empty it."
        )
    dips, azimuths, name = dips[both], azimuths[both], table.raw.name
    is_stated = bool(header_of(reading.dip.title).unit)
    if len(dips) > 2 and 0 < dips.max() <= 1.571 and np.abs(azimuths).max() <= 6.284:
        raise InputError(
            f"{name}: {reading.dip.name} and {reading.azimuth.name} do not look like degrees. If they are radians, "
            "add (rad) to their names."
        )
    if not (dips > 90).any():
        return
    if azimuths.max() <= 90:
        parameter = "STRIKE_FIELD" if reading.meaning == STRIKE else "DIP_DIR_FIELD"
        remedy = f"give DIP_FIELD {reading.azimuth.name} with {parameter} {reading.dip.name}"
        remedy = "swap the two in the column's name" if reading.dip.whole else remedy
        doubt = (
            f"{name}: {reading.dip.name} exceeds 90 and {reading.azimuth.name} never does, so they seem to be swapped. "
            f"If so, {remedy}."
        )
        if (dips > 90).mean() >= 0.4:
            raise InputError(doubt)
        if (dips > 90).sum() > 1:
            table.feedback.warn(doubt)
    elif not is_stated and dips.max() <= 100 and 360 < azimuths.max() <= 400:
        table.feedback.warn(
            f"{name}: dips reach past 90 and azimuths past 360, as they do in gon, but they are read as degrees. "
            "If they are in gon, add (gon) to the names of both columns."
        )


def _no_attitudes(table: Table) -> str:
    name = table.raw.name
    if any(header_of(column).role is names.PLUNGE for column in table.raw.columns):
        return (
            f"{name} has trends and plunges, not planes. If they are the joints' poles, set CONVENTION to poles. "
            "Lineations cannot be used as joints."
        )
    picks = "DIP_FIELD, and with STRIKE_FIELD for a strike or DIP_DIR_FIELD for a dip direction"
    if is_headerless(table.raw):
        return (
            f"{name} has {len(table.raw.columns)} columns and no header, so it has no attitudes that can be told. "
            f"If it holds joints, and is not a point cloud, add a header or pick columns (field_1 and so on) "
            f"with {picks}."
        )
    return (
        f"{name} has no attitudes. {table.listing()} Pick columns with {picks}. "
        "ATTITUDE_FIELD picks one that holds both angles."
    )
