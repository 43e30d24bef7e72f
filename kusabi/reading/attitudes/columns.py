"""Which columns of a table hold its attitudes, and what they mean."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, replace

from ...basics.attitude import angle_between
from ...basics.errors import InputError
from ...running.parameters import Pick
from ..tables import names
from ..tables.cells import as_number, is_empty
from ..tables.layout import is_headerless
from ..tables.table import Table
from .notation import Unreadable, read_azimuth, read_dip, read_side, split_pair

DIRECTION, STRIKE, POLE = "dip direction", "strike", "pole"
_MEANINGS = {"dip_direction": DIRECTION, "right_hand": STRIKE, "left_hand": STRIKE, "poles": POLE}


@dataclass(frozen=True)
class Column:
    """A column's name, or that of its half, and its cells as text."""

    name: str
    cells: list[str]


@dataclass(frozen=True)
class Reading:
    """One way to get attitudes from a table. For poles, the dip is the plunge."""

    meaning: str  # of the azimuth
    azimuth: Column
    dip: Column
    side: Column | None = None


def readings_of(table: Table) -> list[Reading]:
    """The ways to read a table's attitudes, best first. There are none if it has no such column."""
    options = table.options
    wanted = _MEANINGS.get(options.convention)

    def column(aliases: tuple[str, ...], pick: Pick | None = None) -> Column | None:
        name = table.find(aliases, pick)
        return None if name is None else Column(name, table.texts(name))

    dip, direction = column(names.DIP, options.dip_field), column(names.DIP_DIR, options.dip_dir_field)
    strike, side = column(names.STRIKE, options.strike_field), column(names.DIP_SIDE)
    picks = [table.picked(name) for name in (options.dip_field, options.dip_dir_field, options.strike_field)]
    if table.picked(options.attitude_field):
        return _unnamed(table, None, None, wanted)
    if wanted == POLE:
        trend, plunge = column(names.TREND, options.dip_dir_field), column(names.PLUNGE, options.dip_field)
        if trend and plunge:
            return [Reading(POLE, trend, plunge)]
    if direction and _holds_sides(direction):
        if strike is None and not table.find(names.AZIMUTH):
            raise InputError(
                f"{table.raw.name}: {direction.name} holds only points of the compass, "
                "which are too coarse for a dip direction. Add a strike, or give the direction in degrees."
            )
        direction, side = None, direction
    elif direction and side is None and any(read_side(cell) is not None for cell in direction.cells):
        side = direction  # some rows give a number, and some a side for their strike
    if strike and side is None and (other := column(names.AZIMUTH)) and _holds_sides(other):
        side = other

    if dip and (direction or strike):
        if wanted == POLE:
            raise InputError(
                f"CONVENTION is poles, but {table.raw.name} has the planes' own {dip.name}. Set CONVENTION to auto, "
                "or pick the poles' plunge as DIP_FIELD and their trend as DIP_DIR_FIELD."
            )
        # A pick beats a name, and a convention says what a picked azimuth is.
        kind = STRIKE if picks[1] and wanted == STRIKE else DIRECTION
        by_direction = direction and Reading(kind, direction, dip, side)
        readings = [each for each in (by_direction, strike and Reading(STRIKE, strike, dip, side)) if each]
        if picks[1] or picks[2]:
            return [readings[0] if picks[1] and direction else readings[-1]]
        return readings[::-1] if wanted == STRIKE else readings
    if dip and (azimuth := column(names.AZIMUTH)):
        reading = Reading(wanted or STRIKE, azimuth, dip, side)
        if wanted is None and not _has_sides(reading):
            raise InputError(
                f"{table.raw.name}: the column {azimuth.name} may be a dip direction or a strike. Say which with "
                "CONVENTION, or pick it as DIP_DIR_FIELD or STRIKE_FIELD."
            )
        return [reading if wanted else _by_its_sides(reading)]
    return _unnamed(table, dip, direction or strike, wanted)


def _unnamed(table: Table, dip: Column | None, azimuth: Column | None, wanted: str | None) -> list[Reading]:
    """Both angles in one cell, or two columns with no header."""
    combined = table.find(tuple(names.COMBINED), table.options.attitude_field)
    bare = [Column(name, table.texts(name)) for name in table.raw.columns] if is_headerless(table.raw) else []
    if combined or len(bare) == 1:
        whole = Column(combined, table.texts(combined)) if combined else bare[0]
        halves = [split_pair(text) for text in whole.cells]
        first = Column(f"{whole.name} (first)", [pair[0] for pair in halves])
        second = Column(f"{whole.name} (second)", [pair[1] for pair in halves])
        in_brackets = names.COMBINED.get(names.simplified(names.unit_of(whole.name)[1]))
        order = in_brackets or names.COMBINED.get(names.simplified(whole.name), ((), ()))
        if order[0]:
            azimuth, dip = (second, first) if order[0] is names.DIP else (first, second)
            return [Reading(STRIKE if order[0] is names.STRIKE else DIRECTION, azimuth, dip)]
        return [_two_columns(table, first, second, wanted, "Name the column dip/dip_dir or dip_dir/dip")]
    if len(bare) == 2 or (len(bare) == 3 and _holds_sides(bare[2])):
        table.used.update(each.name for each in bare)
        if dip or azimuth:  # picking one says which the other is
            other = next(each for each in bare if each not in (dip, azimuth))
            meaning = STRIKE if table.picked(table.options.strike_field) else wanted or DIRECTION
            return [Reading(meaning, azimuth or other, dip or other, *bare[2:])]
        remedy = "Add a header, or give DIP_FIELD as field_1 or field_2"
        return [_two_columns(table, bare[0], bare[1], wanted, remedy, *bare[2:])]
    if dip or azimuth:
        lacks = "dip direction or strike", "DIP_DIR_FIELD or STRIKE_FIELD"
        what, parameter = lacks if dip else ("dip", "DIP_FIELD")
        raise InputError(
            f"{table.raw.name} has no column for the {what}. {table.listing()} Pick it with {parameter}."
        )
    return []


def _two_columns(
    table: Table, first: Column, second: Column, wanted: str | None, remedy: str, side: Column | None = None
) -> Reading:
    is_azimuth = [_exceeds_90(each) for each in (first, second)]
    if not any(is_azimuth) and _has_sides(Reading(STRIKE, first, second, side)):
        is_azimuth[0] = True
    if is_azimuth[0] == is_azimuth[1]:
        raise InputError(
            f"{table.raw.name}: which of {first.name} and {second.name} is the dip? "
            f"{'Both exceed' if is_azimuth[0] else 'Neither exceeds'} 90. {remedy}."
        )
    azimuth, dip = (first, second) if is_azimuth[0] else (second, first)
    reading = Reading(wanted or DIRECTION, azimuth, dip, side)
    if wanted is None and _has_sides(reading):
        return _by_its_sides(reading)
    if wanted is None and any(re.search("[EWew東西]", cell) for cell in azimuth.cells if not is_empty(cell)):
        return replace(reading, meaning=STRIKE)
    if wanted is None:
        table.feedback.warn(
            f"{table.raw.name} does not say what its azimuths are. {azimuth.name} is taken as the dip direction. "
            "If it is a strike, or a pole's trend, set CONVENTION."
        )
    return reading


def _exceeds_90(column: Column) -> bool:
    """Whether a column has some azimuth that cannot be a dip. The 999 of a missing one is neither."""
    for cell in column.cells:
        with suppress(Unreadable):
            if read_azimuth(cell)[1] or as_number(cell) > 90:
                return True
    return False


def _holds_sides(column: Column) -> bool:
    cells = [cell for cell in column.cells if not is_empty(cell)]
    return 2 * sum(read_side(cell) is not None for cell in cells) > len(cells)


def sides_of(reading: Reading) -> list[float | None]:
    """The side that each row names, after its dip or in a column of its own."""
    sides = [read_side(cell) if reading.side else None for cell in (reading.side or reading.dip).cells]
    for row, cell in enumerate(reading.dip.cells):
        with suppress(Unreadable):
            if not cell[-1:].isdigit() and (own := read_dip(cell)[1]) is not None:
                sides[row] = own
    return sides


def _has_sides(reading: Reading) -> bool:
    return any(side is not None for side in sides_of(reading))


def _by_its_sides(reading: Reading) -> Reading:
    """A dip direction points to its side, and a strike runs across it."""
    along = []
    for cell, side in zip(reading.azimuth.cells, sides_of(reading)):
        with suppress(Unreadable):
            along += [] if side is None else [angle_between(read_azimuth(cell)[0], side) < 45]
    return replace(reading, meaning=DIRECTION if 2 * sum(along) > len(along) else STRIKE)
