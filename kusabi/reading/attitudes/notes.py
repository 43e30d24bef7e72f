"""What a table says about how its angles were measured: each note is followed, or named in a warning."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from dataclasses import replace

from ...basics.errors import InputError
from ..tables import names
from ..tables.table import Table
from ..tables.text_table import read_text
from .headers import header_of
from .readings import STRIKE, Column, Reading
from .sides import is_german

_DEGREES_IN = {"gon": 0.9, "rad": 180 / math.pi}
_NUMBER = re.compile(r"(\d+(?:[.,]\d*)?|[.,]\d+)(e[-+]?\d+)?(?: ?(?:gon|g|rad)\b)?", re.IGNORECASE)
_MAGNETIC = "Set NORTH to magnetic, and give the DECLINATION at the time of the survey."
_REMARKS = {
    "north": re.compile(
        r"magneti[cs]\w*(?! ?(?:susc|anom|fabric))\b|magnétique|magnétic[oa]|磁北", re.IGNORECASE
    ),
    "hand": re.compile(r"left[- _]?hand|\blhr\b|strike ?\(?left|左手", re.IGNORECASE),
    "unit": re.compile(r"\b(?:gons?|neugrad|gradians?|grads)\b", re.IGNORECASE),
}
_DECLINATION = re.compile("(mag|magnetic)?decl(ination)?|magdec|偏角")
_ABOUT_METHOD = re.compile("north(?!ing)|ref|convention|rule|format|angleunit|^units?$|einheit")


def in_degrees(table: Table, reading: Reading) -> Reading:
    """The angles, converted from the unit that their headers give."""
    columns = reading.azimuth, reading.dip
    units = [_unit(each) for each in columns]
    units = ["deg" if unit == "grad" and is_german(table) else unit for unit in units]
    for column, unit, other in zip(columns, units, units[::-1]):
        if unit == "other":
            raise InputError(
                f"{table.raw.name}: {column.title} is not in degrees or gon. Convert it to degrees."
            )
        if unit == "grad" or (not unit and other in _DEGREES_IN):
            raise InputError(
                f"{table.raw.name}: {column.title} may be in degrees or in {'gon' if unit else other}. Say which in "
                f"its name, with (deg) or ({'gon' if unit else other})."
            )
    azimuth, dip = (_converted(table, column, unit) for column, unit in zip(columns, units))
    return replace(reading, azimuth=azimuth, dip=dip)


def _unit(column: Column) -> str:
    """That of its name, or of a second line of the header."""
    below = "" if re.search(r"\d", column.cells[0]) else column.cells[0].strip("()[]")
    return header_of(column.title).unit or header_of(f"({below})").unit


def _converted(table: Table, column: Column, unit: str) -> Column:
    if unit not in _DEGREES_IN:
        return column

    def degrees(number: re.Match[str]) -> str:
        value = float(number[1].replace(",", ".") + (number[2] or ""))
        if value in (999, 9999) or (value == 99 and number.string.startswith("-")):  # missing
            return number[0]
        value *= _DEGREES_IN[unit]
        return "90" if unit == "rad" and 90 < value < 90.02 else f"{value:.10f}".rstrip("0").rstrip(".")

    table.feedback.info(f"{table.raw.name}: {column.name} is converted from {unit} to degrees.")
    return replace(column, cells=[_NUMBER.sub(degrees, cell) for cell in column.cells])


def convention_of(table: Table, reading: Reading) -> str:
    """The user's, or else a rule that the header names."""
    chosen = table.options.convention
    return chosen if chosen in ("right_hand", "left_hand") else _hand(reading) or chosen


def _hand(reading: Reading) -> str:
    return header_of(reading.azimuth.title).hand or header_of(reading.dip.title).hand


def tell_of_notes(table: Table, reading: Reading) -> None:
    """Warn of what the headers of a reading say, where the options say otherwise or it is not understood."""
    name, options, warn = table.raw.name, table.options, table.feedback.warn
    title = reading.azimuth.title
    north, hand = header_of(title).north, _hand(reading)
    if north and north != options.north:
        remedy = _MAGNETIC if north == "magnetic" else f"Set NORTH to {north}."
        warn(f"{name}: {title} is from {north} north, but is read as from {options.north} north. {remedy}")
    if reading.meaning == STRIKE and hand and hand != convention_of(table, reading):
        warn(f"{name}: the header says {hand}, but CONVENTION is {options.convention}, which is followed.")
    for each in dict.fromkeys((title, reading.dip.title)):
        header = header_of(each)
        if header.unknown and header.role and names.simplified(each) in names.ATTITUDE:
            warn(
                f"{name}: the note '{header.unknown}' in {each} is not understood, and is not used. If it names a "
                "north or a rule, set NORTH or CONVENTION. If it names a unit, write (deg), (gon) or (rad)."
            )


def tell_of_remarks(table: Table, reading: Reading, by_rule: bool) -> None:
    """Warn of a north, a rule or a unit that stands above the header, or in a column of its own."""
    name, options, header = table.raw.name, table.options, header_of(reading.azimuth.title)
    remedies = {}
    if options.north == "grid" and not header.north:
        remedies["north"] = f"If the azimuths are from magnetic north: {_MAGNETIC}"
    if by_rule and convention_of(table, reading) not in ("right_hand", "left_hand"):
        remedies["hand"] = "If the strikes follow the left-hand rule, set CONVENTION to left_hand."
    if not _unit(reading.azimuth):
        remedies["unit"] = "If the angles are in gon, add (gon) to the names of their columns."
    places = {"the text above the header": _preamble(table, reading.dip.title)}
    places["the first row"] = reading.azimuth.cells[0]
    simple = {names.simplified(column): column for column in table.raw.columns if column not in table.used}
    for key, column in simple.items():
        if _ABOUT_METHOD.search(key):
            places[f"the column {column}"] = " | ".join(sorted(set(table.texts(column))))
    for place, text in places.items():
        for kind, remedy in remedies.items():
            if found := _REMARKS[kind].search(text):
                table.feedback.warn(f"{name}: {place} says '{found[0]}', which is not used. {remedy}")
    # FieldMove records the declination that it has already applied.
    if "north" not in remedies or "planetype" in simple:
        return
    for key, column in simple.items():
        if _DECLINATION.fullmatch(key) and any(re.search("[1-9]", cell) for cell in table.texts(column)):
            table.feedback.warn(
                f"{name}: {column} is not used. If the azimuths are already corrected by it, set NORTH to true. "
                "If not, set NORTH to magnetic and give DECLINATION."
            )


def _preamble(table: Table, title: str) -> str:
    """The lines of a text file that come before its header."""
    if table.raw.path and table.raw.separator:
        with suppress(InputError):
            lines = read_text(table.raw.path, table.options.encoding)[0][:20_000].split("\n")[:60]
            titles = [name for name in table.raw.columns if name in table.used] or [title]
            counts = [sum(each in line for each in titles) for line in lines]
            at = max(range(len(lines)), key=lambda i: (counts[i], i))
            return "\n".join(lines[:at] if counts[at] else (line for line in lines if line.startswith("#")))
    return ""
