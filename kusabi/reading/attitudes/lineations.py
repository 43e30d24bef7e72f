"""Rows that measure a line, in tables that hold lines and planes in the same columns."""

from __future__ import annotations

import re

import numpy as np

from ..tables import names
from ..tables.cells import is_empty
from ..tables.table import Table
from .headers import header_of, words_of

LINE, PLANE = "line", "plane"

_WORDS = re.compile(
    r"(?P<line>\b(?:lineat|lineaz|lineac|^(?:lines?|linear)(?: orientation| feature| structure)?$|"
    r"slicken(?:line|fib)|slicks\b|stria(?:e|s|tions?)?\b|"
    r"stries?\b|estria|striemung|"
    r"eje\b|eixo|asse\b|axis|axes?\b|hinge|intersection|mullion|rodding|rods?\b|boudin neck|groove|"
    r"flute|pala?eo ?(?:current|flow)|(?:flow|current|transport|slip) direction|plung)|achse|線構造|条線|褶曲軸)|"
    r"(?P<plane>\b(?:plan(?:e|ar|o)|surface|joint|fault|fracture|bed|foliat|cleavage|schistos|vein|shear|"
    r"contact|d[iy]ke|sill|layering|banding|slickenside|parting|gneissos|strat|kluft|"
    r"falla|falha|faglia|faille|giunto|diaclas)|面|節理|断層)"
)
_QUALIFIER = re.compile(r" (?:with|on|in|of|along|showing|and|con|avec|mit) ")
_KIND = {
    "type",
    "typ",
    "tipo",
    "kind",
    "structure",
    "struktur",
    "struttura",
    "estructura",
    "estrutura",
    "tipologia",
    "feature",
    "class",
    "category",
    "element",
    "種別",
    "種類",
    "構造",
}
_NO_KIND = {
    *("geometry", "geom", "shape", "roughness", "survey", "traverse", "scanline", "trace", "termination"),
    *("note", "notes", "comment", "comments", "remark", "remarks", "description", "備考"),
}
# Fields that GeMS requires of OrientationPoints, as far as a Shapefile keeps their names.
_GEMS = ("orientatio", "identityco", "locationco", "plotatscal", "locationso")


def is_gems(table: Table) -> bool:
    """Whether a table is of the USGS's schema for maps, whose Azimuth is a right-hand strike or a trend."""
    own = {names.simplified(name) for name in table.raw.columns}
    marks = [name for name in own if name.startswith(_GEMS) and name != "orientation"]
    return {"azimuth", "type"} <= own and bool(own & {"inclination", "inclinatio"}) and bool(marks)


def kind_of(text: str) -> str:
    """Whether a structure is a line or a plane, by the last word of its name that tells.

    >>> kind_of("fault striae"), kind_of("fault with striae"), kind_of("other")
    ('line', 'plane', '')
    """
    found = list(_WORDS.finditer(_QUALIFIER.split(" ".join(words_of(text)))[0]))
    return (found[-1].lastgroup or "") if found else ""


def line_rows(table: Table, of_both: bool) -> dict[int, str]:
    """Why each such row is no joint. ``of_both`` is whether the angles' names are those of lines and planes."""
    reasons: dict[int, str] = {}
    # A row with a trend or a rake of its own has its plane in the other columns.
    has_both = np.zeros(len(table), bool)
    is_told = False
    others = [name for name in table.raw.columns if name not in table.used]
    for name in others:
        if header_of(name).role in (names.TREND, names.PLUNGE) or names.simplified(name) in ("rake", "pitch"):
            has_both |= table.filled(name)
    for name in others:
        words = set(words_of(name))
        # A fault type or a lineation type is not about which of the two a row is.
        about = {kind_of(word) for word in words} - {""}
        is_named = bool(words & _KIND or about)
        cells = table.texts(name)
        # A column Geometry or Shape may be about roughness, but then it does not say just plane and line.
        is_plain = {cell.lower() for cell in set(cells)} - {""} == {LINE, PLANE}
        if (words & _NO_KIND and not is_plain) or len(about) == 1:
            continue
        values = {cell for cell in set(cells) if cell[:1].isalpha() and not is_empty(cell)}
        letters = {value.upper() for value in values}
        if (letters == {"P", "L"} and is_named) or (of_both and letters & {"P", "L"} and words == {"type"}):
            return {row: _reason(name, cell) for row, cell in enumerate(cells) if cell.upper() == "L"}
        if not is_named and len(values) > 50:
            continue
        kinds = {value: kind_of(value) for value in values}
        told = [kinds[cell] for cell in cells if kinds.get(cell)]
        if is_named or (len(set(told)) == 2 and len(told) >= 0.8 * len(cells)):
            for row, cell in enumerate(cells):
                if kinds.get(cell) == LINE and not has_both[row]:
                    reasons.setdefault(row, _reason(name, cell))
        doubted = [
            cell
            for row, cell in enumerate(cells)
            if cell in values
            and row not in reasons
            and not has_both[row]
            and _may_be_line(cell, kinds[cell], is_named)
        ]
        if doubted and len(values) > 1:
            table.feedback.warn(
                f"{table.raw.name}: rows whose {name} is {', '.join(sorted(set(doubted))[:10])} are taken as "
                "planes. Filter out any that are lines."
            )
        is_told |= is_named and bool(told)
        unclear = sorted(value for value, kind in kinds.items() if not kind)
        if unclear and words == {"type"} and (of_both or is_gems(table)):
            table.feedback.warn(
                f"{table.raw.name}: rows whose {name} is {', '.join(unclear[:10])} are taken as planes. Filter out "
                "any that are lines."
            )
    if of_both and not is_told:
        table.feedback.warn(
            f"{table.raw.name} may hold lines as well as planes, and no column says which. All are taken as planes."
        )
    return reasons


def _may_be_line(cell: str, kind: str, is_named: bool) -> bool:
    """A lineation under any heading, or the code of one, such as L1, as a type."""
    if kind == LINE:
        return len(cell.split()) <= 3 and re.search("linea[tzc]|axis", cell.lower()) is not None
    return is_named and re.fullmatch(r"L\d", cell) is not None


def _reason(column: str, cell: str) -> str:
    return f"it is a line, not a plane ({column} is {cell})"
