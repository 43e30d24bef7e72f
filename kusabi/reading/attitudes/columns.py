"""Which columns of a table hold its attitudes, and what they mean."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace

from ...basics.attitude import angle_between
from ...basics.errors import InputError
from ...running.parameters import Pick
from ..tables import names
from ..tables.cells import as_number, is_empty
from ..tables.layout import is_headerless
from ..tables.table import Table
from .groups import chosen_group
from .headers import COMBINED, Role, header_of
from .lineations import is_gems
from .notation import Unreadable, read_azimuth, split_pair
from .readings import DIRECTION, POLE, STRIKE, Column, Reading, has_sides, sides_of
from .sides import holds_sides, in_english, is_side, side_column

_MEANINGS = {"dip_direction": DIRECTION, "right_hand": STRIKE, "left_hand": STRIKE, "poles": POLE}


def picks_of(table: Table) -> list[str]:
    """The columns of attitudes that the user chose."""
    options = table.options
    picks = (options.attitude_field, options.dip_field, options.dip_dir_field, options.strike_field)
    return [name for pick in picks if table.picked(pick) and (name := table.find((), pick))]


def readings_of(table: Table) -> list[Reading]:
    """The ways to read a table's attitudes, best first. There are none if it has no such column."""
    readings: list[Reading] = []
    for reading in _by_name(table):
        # Beside dip directions, a strike is only a check.
        if reading.meaning == STRIKE and not readings:
            reading = _with_sides(table, reading)
        readings.append(in_english(table, reading))
    return readings


def _with_sides(table: Table, reading: Reading) -> Reading:
    """With the column that holds its sides, if it has none yet."""
    if reading.side or has_sides(reading):
        return reading
    has_rule = _MEANINGS.get(table.options.convention) == STRIKE or bool(
        header_of(reading.azimuth.title).hand
    )
    return replace(reading, side=side_column(table, reading, has_rule))


def _by_name(table: Table) -> list[Reading]:
    options = table.options
    wanted = _MEANINGS.get(options.convention)
    if table.picked(options.attitude_field):
        return _unnamed(table, None, None, wanted)
    group = {} if wanted == POLE else chosen_group(table, picks_of(table))

    def column(role: Role, pick: Pick | None = None) -> Column | None:
        if table.picked(pick) or not group:
            name = table.find(role, pick)
        else:
            name, *others = group.get(role, [""])
            if others:
                remedy = f"Pick one with {pick.parameter}." if pick else "Rename or remove one."
                raise InputError(f"{table.raw.name} has both {name} and {others[0]}. {remedy}")
            table.used.update([name] if name else [])
        return Column(name, table.texts(name)) if name else None

    dip, direction = column(names.DIP, options.dip_field), column(names.DIP_DIR, options.dip_dir_field)
    strike, side = column(names.STRIKE, options.strike_field), column(names.DIP_SIDE)
    if side and not any(map(is_side, set(side.cells))):
        side = None
    picks = [table.picked(name) for name in (options.dip_field, options.dip_dir_field, options.strike_field)]
    if wanted == POLE:
        trend, plunge = column(names.TREND, options.dip_dir_field), column(names.PLUNGE, options.dip_field)
        if trend and plunge:
            return [Reading(POLE, trend, plunge)]
    if direction and holds_sides(direction):
        if strike is None and not column(names.AZIMUTH):
            raise InputError(
                f"{table.raw.name}: {direction.name} holds only points of the compass, "
                "which are too coarse for a dip direction. Add a strike, or give the direction in degrees."
            )
        direction, side = None, direction
    elif direction and side is None and any(map(is_side, set(direction.cells))):
        side = direction  # some rows give a number, and some a side for their strike
    if strike and side is None and (other := column(names.AZIMUTH)) and holds_sides(other):
        side = other

    if dip and (direction or strike):
        if wanted == POLE:
            raise InputError(
                f"CONVENTION is poles, but {table.raw.name} has the planes' own {dip.name}. Set CONVENTION to auto, "
                "or pick the poles' plunge as DIP_FIELD and their trend as DIP_DIR_FIELD."
            )
        # A pick beats a name, and a convention says what a picked azimuth is.
        kind = STRIKE if picks[1] and wanted == STRIKE else DIRECTION
        if direction and picks[1] and wanted is None and header_of(direction.name).alias == "trdstrk":
            table.feedback.warn(f"{table.raw.name}: {direction.name} is a strike, and is read as one.")
            kind = STRIKE
        by_direction = direction and Reading(kind, direction, dip, side)
        readings = [each for each in (by_direction, strike and Reading(STRIKE, strike, dip, side)) if each]
        if picks[1] or picks[2]:
            return [readings[0] if picks[1] and direction else readings[-1]]
        return readings[::-1] if wanted == STRIKE else readings
    if dip and (azimuth := column(names.AZIMUTH)):
        if wanted is None and is_gems(table):
            table.feedback.info(f"{table.raw.name} follows GeMS, in which {azimuth.name} is a strike.")
            wanted = STRIKE
        stated = header_of(azimuth.name)
        wanted = wanted or {names.DIP_DIR: DIRECTION, names.STRIKE: STRIKE}.get(stated.role)
        wanted = wanted or (STRIKE if stated.hand else None)
        reading = Reading(wanted or STRIKE, azimuth, dip, side)
        if wanted is None:
            reading = in_english(table, _with_sides(table, reading))
        if wanted is None and not has_sides(reading):
            raise InputError(
                f"{table.raw.name}: the column {azimuth.name} may be a dip direction or a strike. Say which with "
                "CONVENTION, or pick it as DIP_DIR_FIELD or STRIKE_FIELD."
            )
        return [reading if wanted else _by_its_sides(reading)]
    return _unnamed(table, dip, direction or strike, wanted, column(COMBINED) if group else None)


def _unnamed(
    table: Table, dip: Column | None, azimuth: Column | None, wanted: str | None, both: Column | None = None
) -> list[Reading]:
    """Both angles in one cell, or two columns with no header."""
    combined = both.name if both else table.find(tuple(names.COMBINED), table.options.attitude_field)
    bare = [Column(name, table.texts(name)) for name in table.raw.columns] if is_headerless(table.raw) else []
    if combined or len(bare) == 1:
        whole = Column(combined, table.texts(combined)) if combined else bare[0]
        halves = [split_pair(text) for text in whole.cells]
        first = Column(f"{whole.name} (first)", [pair[0] for pair in halves], whole.name)
        second = Column(f"{whole.name} (second)", [pair[1] for pair in halves], whole.name)
        order = names.COMBINED.get(header_of(whole.name).alias, ((), ()))
        if order[0]:
            azimuth, dip = (second, first) if order[0] is names.DIP else (first, second)
            return [Reading(STRIKE if order[0] is names.STRIKE else DIRECTION, azimuth, dip)]
        return [_two_columns(table, first, second, wanted, "Name the column dip/dip_dir or dip_dir/dip")]
    if len(bare) == 2 or (len(bare) == 3 and holds_sides(bare[2])):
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
    both = in_english(table, Reading(STRIKE, first, second, side))
    first, second, side = both.azimuth, both.dip, both.side
    is_azimuth = [_exceeds_90(each) for each in (first, second)]
    if not any(is_azimuth) and has_sides(Reading(STRIKE, first, second, side)):
        is_azimuth[0] = True
    if is_azimuth[0] == is_azimuth[1]:
        raise InputError(
            f"{table.raw.name}: which of {first.name} and {second.name} is the dip? "
            f"{'Both exceed' if is_azimuth[0] else 'Neither exceeds'} 90. {remedy}."
        )
    azimuth, dip = (first, second) if is_azimuth[0] else (second, first)
    reading = Reading(wanted or DIRECTION, azimuth, dip, side)
    if wanted is None and has_sides(reading):
        return _by_its_sides(reading)
    by_quadrant = any(re.search("[EWew東西]", cell) for cell in azimuth.cells if not is_empty(cell))
    if wanted is None and (by_quadrant or header_of(azimuth.title).hand):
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


def _by_its_sides(reading: Reading) -> Reading:
    """A dip direction points to its side, and a strike runs across it."""
    along = []
    for cell, side in zip(reading.azimuth.cells, sides_of(reading)):
        with suppress(Unreadable):
            along += [] if side is None else [angle_between(read_azimuth(cell)[0], side) < 45]
    return replace(reading, meaning=DIRECTION if 2 * sum(along) > len(along) else STRIKE)
