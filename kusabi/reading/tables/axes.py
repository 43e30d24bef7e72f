"""Columns of coordinates, found by how their names are built: Gx goes with Gy and Gz, and start_x with start_y."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from . import names
from .cells import as_number
from .table import Table

_PAIRS = "x:y easting:northing east:north este:norte est:nord e:n 東:北 东:北"
_UP = "z elevation elev altitude alt height h rl cota quota 標高 高程"
_GLOBAL = re.compile(r"^g$|global|world|utm|map|abs")
_CENTRE = re.compile(r"^c$|cent(er|re|roid)|mid|中心")
_PLACE = re.compile(r"^p?$|^pt$|pos|coor|koor|loc|point|gps|gnss|座標|坐标|좌표")
# Vectors, errors and sizes have an x and a y too.
_NO_PLACE = re.compile(
    r"^([nvd]|sd|std)$|norm|pole|vec|vel|dir|cos|err|sigma|acc|prec|rms|size|ext|shift|offset|pix"
)
_ENDS = "start:end begin:end from:to first:last s:e a:b 0:1 1:2 始点:終点 起点:終点 起点:终点"
_SAMPLE = 200  # rows


@dataclass(frozen=True)
class Axes:
    """The columns of one point. ``stem`` is what their names share."""

    stem: str
    x: str
    y: str
    z: str | None = None

    @property
    def rank(self) -> int:
        """Lower for names that are likelier to mean a place on the map."""
        kinds = (_GLOBAL, _PLACE, _CENTRE)
        rank = next((i for i, kind in enumerate(kinds) if kind.search(self.stem)), len(kinds))
        return 2 * rank + 3 * ("local" in self.stem)

    @property
    def is_place(self) -> bool:
        """Whether the names say that it is the row's position."""
        return any(kind.search(self.stem) for kind in (_GLOBAL, _PLACE, _CENTRE))

    @property
    def is_centre(self) -> bool:
        """Whether they say that it is the middle of the row's shape."""
        return bool(_CENTRE.search(self.stem))


def axes_in(table: Table) -> list[Axes]:
    """Every set of columns that could hold a point, the likeliest first."""
    found: dict[tuple[str, str], Axes] = {}
    heights = {stem: column for word in _UP.split()[::-1] for stem, column in _stems(table, word).items()}
    for pair in _PAIRS.split():
        east, north = (_stems(table, word) for word in pair.split(":"))
        for stem in (stem for stem in east if stem in north and not _NO_PLACE.search(stem)):
            found.setdefault(
                (east[stem], north[stem]), Axes(stem, east[stem], north[stem], heights.get(stem))
            )
    return sorted(found.values(), key=lambda axes: axes.rank)


def segment_ends(table: Table) -> tuple[Axes, Axes] | None:
    """The columns of the two ends, in a table with a straight piece in each row."""
    by_stem = {axes.stem: axes for axes in axes_in(table)}
    for pair in _ENDS.split():
        first, last = pair.split(":")
        for stem, start in by_stem.items():
            if first in stem and (end := by_stem.get(stem.replace(first, last, 1))):
                return start, end
    return None


def has_numbers(table: Table, column: str) -> bool:
    """Whether a column has some number."""
    cells = table.raw.columns[column]
    return any(not np.isnan(as_number(cell)) for cell in cells[:: 1 + len(cells) // _SAMPLE])


def _stems(table: Table, word: str) -> dict[str, str]:
    """The columns of numbers whose names start or end with a word, by the rest of their names."""
    stems: dict[str, str] = {}
    for column in table.raw.columns:
        name, note = names.simplified(column), names.unit_of(column)[1]
        note = "" if note in names.UNITS["m"] else names.simplified(note)
        for stem in {name.removeprefix(word), name.removesuffix(word)} - {name}:
            if has_numbers(table, column):
                stems.setdefault(stem + note, column)
    return stems
