"""What the name of an attitude column says: which angle it holds, of which plane, and how it was measured."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from ..tables import names

Role = tuple[str, ...]  # the names of one kind of column
COMBINED: Role = tuple(name for name, order in names.COMBINED.items() if order[0])

_KINDS = (names.DIP, names.DIP_DIR, names.DIP_SIDE, names.STRIKE, names.AZIMUTH, names.TREND, names.PLUNGE)
_ROLES = {alias: role for role in (*_KINDS, COMBINED) for alias in role}
# Japanese has no spaces between its words.
_JAPANESE = re.compile("|".join(sorted((name for name in _ROLES if name > "\u3000"), key=len, reverse=True)))
_BOUNDARY = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=\d)(?=\D)|(?<=\D)(?=\d)")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")

# Where a header has words for two values of one thing, the first of these counts.
_HANDS = {
    "left_hand": "left lefthand lh lhr links izquierda gauche sinistra esquerda 左手 左手系 左手則",
    "right_hand": "right righthand rh rhr rechts derecha droite destra direita 右手 右手系 右手則",
}
_NORTHS = {
    "magnetic": "magnetic mag magn mn magnetisch magnetico magnetica magnetique 磁北 磁北基準 磁方位",
    "grid": "grid gn gitternord 座標北 方眼北",
    "true": "true tn geographic geografico geographique geographisch verdadero vrai 真北 真北基準",
}
_UNITS = {
    "gon": "gon gons neugrad gradian gradians grads grades centesimal centesimales centesimali 400 g",
    "rad": "rad rads radian radians",
    "other": "% percent pct mil mils",
    "deg": "° deg degs degree degrees degre degres grados gradi graus altgrad 度",
    "grad": "grad grade gr",  # a degree in German, and a gon in English
}
_INITIALS = {"l": "left", "r": "right", "m": "magnetic", "t": "true"}  # in brackets
_FILLERS = (
    "hand handed rule north nord norte from in of de del du la mano main regla planar orientation angle"
)
_HARMLESS = "to cw clockwise n o decimal dec value amount ddd 角度 horizontal α β δ θ ψ"
_NOTES = {word for each in (_HANDS, _NORTHS, _UNITS) for text in each.values() for word in text.split()}
_NOTES.update(_FILLERS.split())


@dataclass(frozen=True)
class Header:
    """A column's name, taken apart. What it does not say is empty."""

    role: Role
    alias: str  # the words that gave its role
    label: tuple[str, ...]  # the plane that it is of, such as S1
    hand: str
    north: str
    unit: str
    unknown: str  # a note in brackets that is none of these


def words_of(text: str) -> list[str]:
    """The words of a name or a cell, without case or accents.

    >>> words_of("S1_dipDir (°)")
    ['s', '1', 'dip', 'dir', '°']
    """
    text = unicodedata.normalize("NFKD", text.replace("º", "°").replace("˚", "°"))
    text = _BOUNDARY.sub(" ", "".join(c for c in text if not unicodedata.combining(c)))
    return re.findall(r"[^\W_]+|[°%]", _JAPANESE.sub(r" \g<0> ", text).casefold())


@lru_cache(maxsize=1024)
def header_of(name: str) -> Header:
    """The parts of a name.

    >>> found = header_of("S1 strike (left, gon)")
    >>> found.alias, found.label, found.hand, found.unit
    ('strike', ('s', '1'), 'left_hand', 'gon')
    """
    name = unicodedata.normalize("NFKC", name.replace("º", "°"))
    notes = _BRACKETED.findall(name)
    noted = [word for note in notes for word in words_of(note)]
    words = words_of(_BRACKETED.sub(" ", name)) + noted
    spans = [(i, j) for i in range(len(words)) for j in range(i + 1, min(i + 5, len(words)) + 1)]
    known = [(i, j) for i, j in spans if "".join(words[i:j]) in _ROLES]
    start, stop = max(known, key=lambda span: _rank("".join(words[slice(*span)])), default=(0, 0))
    alias, rest = "".join(words[start:stop]), words[:start] + words[stop:]
    # Outside brackets, G and 400 may name a plane, and a true dip is only one that is not apparent.
    vague = {"g", "400", "grade", *(() if "north" in words or words[-1:] == ["true"] else ("true",))}
    said = {word for word in words if word not in vague or word in noted}
    said.update(_INITIALS[word] for word in noted if word in _INITIALS)
    if re.search(r"°\s*[MT]\b", name):
        said.add("magnetic" if re.search(r"°\s*M\b", name) else "true")
        rest, noted = ([word for word in each if word not in ("m", "t")] for each in (rest, noted))
    understood = {*_NOTES, *_HARMLESS.split(), *_ROLES, *words[start:stop]}
    is_clear = all(word in understood or word.isdigit() or word in _INITIALS for word in noted)
    hand, north, unit = (
        next((key for key, text in each.items() if said.intersection(text.split())), "")
        for each in (_HANDS, _NORTHS, _UNITS)
    )
    is_range = re.search(r"\b0\s*(-|to)\s*\d", name) is not None
    label = tuple(
        word
        for word in rest
        if not (word in _NOTES and (word in said or word == "true"))
        and not (word in noted and (word in _ROLES or word in _INITIALS or (is_range and word.isdigit())))
    )
    return Header(
        _ROLES.get(alias, ()), alias, label, hand, north, unit, "" if is_clear else ", ".join(notes)
    )


def _rank(alias: str) -> tuple[bool, int]:
    """In Azimuth (strike), the strike says more."""
    return _ROLES[alias] is not names.AZIMUTH, len(alias)
