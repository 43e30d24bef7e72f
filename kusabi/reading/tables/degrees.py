"""Longitudes and latitudes: decimal, written out with minutes and seconds, packed, or in several columns."""

from __future__ import annotations

import math
import re
import unicodedata

import numpy as np

from ...basics.arrays import Array
from . import names
from .cells import as_number, as_text, plain
from .table import Table

DMS, DM, POINTED = "DDMMSS.s", "DDMM.m", "DD.MMSS"  # the packed forms


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile("|".join(map(names.simplified, words.split())))


LONGITUDE = _any_of("longitudine longitude longitud long lon lng 経度 经度 經度 東経 西経 경도 долгота")
LATITUDE = _any_of("latitudine latitude latitud lat 緯度 纬度 北緯 南緯 위도 широта")
# What else the name of such a column may say.
_WHOLE = re.compile(
    r"(gps|gnss|geo|decimal|dec|degrees?|deg|dms|d+|m+s+|mm+|wgs(19)?84|jgd\d*|\d+進法?|度分秒|度|[nsewxy]|"
    r"north|south|east|west)*"
)
_MINUTES, _SECONDS = re.compile(r"m|min(ute)?s?|分|'"), re.compile(r's|sec(ond)?s?|秒|"')
_HEMISPHERE = re.compile(r"ns|ew|we|.*hemi?(sphere)?.*|(gps)?(lat|lon)[a-z]*")
_SAYS_PACKED = re.compile(r"dms|d\.?mm|度分秒|60進")
_SAYS_NEGATIVE = re.compile(r"[(\[_ °](w|s|west|south)[)\]]?$|西経|南緯")

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_SIDE = r"([NSEWO]|北緯|南緯|東経|西経)?"
_GAP = r"""[\s°'"′’‘”“`\u0301:\-分秒]"""
_WRITTEN = re.compile(rf"{_SIDE}\s*([-+]?){_NUMBER}(?:{_GAP}+{_NUMBER}(?:{_GAP}+{_NUMBER})?)?{_GAP}*{_SIDE}")


def read_angle(cell: object) -> float:
    """A longitude or latitude in decimal degrees, or NaN. South and west are negative.

    >>> read_angle("35°30'36 S"), read_angle("E138 15.6"), read_angle("-0:30:00")
    (-35.51, 138.26, -0.5)
    """
    if not isinstance(cell, str) or not math.isnan(as_number(cell)):
        return as_number(cell)
    text = re.sub(r"(?i)(?<=\d)\s*d(eg)?\s*(?=\d)", "°", plain(as_text(cell)))
    text = re.sub(r"(?i)(?<=\d)m\s*([\d.,]+)s?", r"'\1", text)
    text = re.sub(r"""(\d)("|′′|''|秒)([.,]\d+)""", r"\1\3\2", text)  # surveyors write 12".3
    text = re.sub(r"^(\D*\d+)\.(\d\d)\.(?=\d)", r"\1°\2'", text)
    found = _WRITTEN.fullmatch(text.upper())
    if not found or (found[1] and found[6]):
        return math.nan
    parts = [float(part.replace(",", ".")) for part in found.group(3, 4, 5) if part]
    side = found[1] or found[6] or ""
    is_negative = side in ("S", "W", "O", "南緯", "西経")
    if any(part % 1 for part in parts[:-1]) or any(part > 60 for part in parts[1:]):
        return math.nan
    if found[2] == "-" and side and not is_negative:
        return math.nan
    size = sum(part / 60**i for i, part in enumerate(parts))
    return -size if is_negative or found[2] == "-" else size


def is_written_out(table: Table, column: str) -> bool:
    """Whether most of a column's cells have a degree sign and are angles."""
    texts = [plain(text) for text in map(as_text, table.raw.columns[column][:200]) if text]
    return 2 * sum("°" in text and not math.isnan(read_angle(text)) for text in texts) > len(texts)


def degree_columns(table: Table, axis: re.Pattern[str]) -> list[str]:
    """The column of longitudes or latitudes, and then those of its minutes and seconds if it has them."""
    whole: list[str] = []
    minutes: list[str] = []
    seconds: list[str] = []
    for column in table.raw.columns:
        name, note = names.simplified(column), names.unit_of(column)[1]
        if not axis.search(name) or not table.filled(column).any() or _holds_hemispheres(table, column):
            continue
        rest = axis.sub("", name, count=1)
        if _MINUTES.fullmatch(rest + note) and whole:
            minutes.append(column)
        elif _SECONDS.fullmatch(rest + note) and minutes:
            seconds.append(column)
        elif _WHOLE.fullmatch(rest):
            whole.append(column)
    if minutes:
        in_whole = (column for column in whole if not (np.nan_to_num(_angles(table, column)) % 1).any())
        if degrees := next(in_whole, None):
            return [degrees, minutes[0], *seconds[:1]]
    return sorted(whole, key=says_packed)[:1]


def read_degrees(table: Table, columns: list[str]) -> Array:
    """The angles in such columns, with the sign that their header or a column of hemispheres gives."""
    first, *others = (_angles(table, column) for column in columns)
    size = np.abs(first) + sum(np.nan_to_num(part) / 60**i for i, part in enumerate(others, 1))
    for column, part in zip(columns[1:], others):
        size[table.filled(column) & ~((part >= 0) & (part <= 60))] = np.nan
    negative = np.signbit(first)
    if _SAYS_NEGATIVE.search(unicodedata.normalize("NFKC", columns[0]).lower()):
        negative[:] = True
    own = "NS" if LATITUDE.search(names.simplified(columns[0])) else "EW"
    for column in table.raw.columns:
        if _holds_hemispheres(table, column):
            negative |= np.array([text.upper() == own[1] for text in table.texts(column)])
    return np.where(negative, -size, size)


def says_packed(column: str) -> bool:
    """Whether a header says that its numbers hold minutes."""
    return bool(_SAYS_PACKED.search(unicodedata.normalize("NFKC", column).lower()))


def unpacked(numbers: Array, form: str) -> Array | None:
    """The degrees of (n, 2) packed longitudes and latitudes, or None if they cannot be in that form."""
    size = np.round(np.abs(numbers) * {DMS: 1, DM: 100, POINTED: 10_000}[form], 6)
    minutes, seconds = size // 100 % 100, size % 100 * (0.6 if form == DM else 1)
    degrees = size // 10_000 + minutes / 60 + seconds / 3600
    wrong = ((minutes >= 60) | (seconds > 60) | (degrees > (180, 90))).any(axis=1)
    if wrong.sum() > 0.1 * np.isfinite(numbers).all(axis=1).sum():
        return None
    return np.where(wrong[:, None], np.nan, np.copysign(degrees, numbers))


def _angles(table: Table, column: str) -> Array:
    angles = np.array([read_angle(cell) for cell in table.raw.columns[column]], float)
    return np.where(angles == -9999, np.nan, angles)


def _holds_hemispheres(table: Table, column: str) -> bool:
    if not _HEMISPHERE.fullmatch(names.simplified(column)):
        return False
    letters = {text.upper() for text in table.texts(column)} - {""}
    return bool(letters) and (letters <= {"N", "S"} or letters <= {"E", "W"})
