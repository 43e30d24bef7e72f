"""The ways that geologists write one attitude. Nothing here raises anything but ``Unreadable``."""

from __future__ import annotations

import re

from ...basics.attitude import angle_between
from ...basics.errors import InputError
from ..tables.cells import plain

_POINTS = ["N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"]
_COMPASS = {name: 22.5 * i for i, name in enumerate(_POINTS)}
_SPELT = {
    "N": "NORTH NORTE NORD NOR 北 С",
    "S": "SOUTH SUED SÜD SUD SUR SUL 南 Ю",
    "E": "EAST LESTE ESTE EST OST 東 东 В",
    "W": "WEST OESTE OUEST OVEST 西 З",
    "": "DEGREES DEG",
    " ": "走向 傾斜 落ち 落 へ に ° \u309a \u030a ( ) 。 「 」",
    "/": "→ ・ · • 、 ∠ |",
    "-": "ー — ― ~ 〜",
}
_WORDS = {word: letter for letter, words in _SPELT.items() for word in words.split()}
_WORDS.update({"NORDESTE": "NE", "SUDESTE": "SE", "NOROESTE": "NW", "SUDOESTE": "SW", "NORDOST": "NE"})
_WORD = re.compile("|".join(map(re.escape, sorted(_WORDS, key=len, reverse=True))))
_COMPASS.update({name[::-1]: _COMPASS[name] for name in ("NE", "SE", "SW", "NW")})  # as in 東南
_DIP_WORDS = {
    "VERTICAL": "90",
    "VERT": "90",
    "V": "90",
    "垂直": "90",
    "鉛直": "90",
    "直立": "90",
    "HORIZONTAL": "0",
    "水平": "0",
}
_LINES = {f"{a}{dash}{b}": 90.0 * (a in "EW") for a, b in ("NS", "SN", "EW", "WE") for dash in ("", "-")}

_NUMBER = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:E[-+][0-9]+)?"
_QUADRANT = re.compile(rf"([NS]) ?({_NUMBER}) ?([EW])")
_AZIMUTH = re.compile(rf"(?:N ?)?([-+]?{_NUMBER})")
_DIP = re.compile(rf"([-+]?{_NUMBER}) ?([NSEW]*)")
_SIDE_FIRST = re.compile(r"([NSEW]+) ?([0-9.,]+)")
_FIRST = r"[NS] ?[0-9.,]+ ?[EWOL]|N-?S|S-?N|E-?[WO]|[WO]-?E|O-?W|W-?O"
_PAIR = re.compile(
    rf"({_FIRST})(?: ?[/,;:._-] ?| |(?=[0-9V垂鉛直]))(\S.*)|"
    r"([^ /;:>]+?)(?: ?(?:[/;:]|->|, |(?<=[0-9])-(?=[0-9])) ?| )(\S.*)"
)


class Unreadable(InputError):
    """Why one attitude cannot be used."""


def tidy(text: str) -> str:
    """A cell in capitals, with letters for the points of the compass and a slash between its angles."""
    text = plain(text).upper()
    if not text.replace(".", "").isdigit():
        text = _WORD.sub(lambda word: _WORDS[word[0]], text)
    return " ".join(text.split()).strip("/: ")


def _value(number: str) -> float:
    return float(number.replace(",", "."))


def read_azimuth(text: str) -> tuple[float, bool]:
    """An azimuth from 0 to 360, and whether it was written by quadrant.

    >>> read_azimuth("N30°W"), read_azimuth("-15")
    ((330.0, True), (345.0, False))
    """
    text = tidy(text)
    if text in _LINES:
        return _LINES[text], True
    if quadrant := _QUADRANT.fullmatch(text):
        angle, turned = _value(quadrant[2]), (quadrant[1] == "N") != (quadrant[3] == "E")
        # N140E is the usual way in France and Italy to write an azimuth of 140.
        if angle <= (360 if quadrant[1] + quadrant[3] == "NE" else 90):
            return (180 * (quadrant[1] == "S") + (-angle if turned else angle)) % 360, True
    elif (number := _AZIMUTH.fullmatch(text)) and -360 <= _value(number[1]) <= 720 and number[1] != "-99":
        return _value(number[1]) % 360 % 360, False  # twice, since a tiny negative rounds up to 360
    raise Unreadable("it has no usable direction")


def read_side(text: str) -> float | None:
    """The azimuth of a point of the compass, or None if the text is not one."""
    return _COMPASS.get(tidy(text).replace(" ", "").replace("-", ""))


def read_dip(text: str) -> tuple[float, float | None]:
    """A dip, and the side that follows it, if any.

    >>> read_dip("74sw")
    (74.0, 225.0)
    """
    text = tidy(text)
    if side_first := _SIDE_FIRST.fullmatch(text):
        text = side_first[2] + side_first[1]
    found = _DIP.fullmatch(_DIP_WORDS.get(text, text))
    if not found or (found[2] and found[2] not in _COMPASS):
        raise Unreadable("it has no usable dip")
    if not 0 <= _value(found[1]) <= 90:
        raise Unreadable("a dip must be 0 to 90")
    return _value(found[1]) + 0.0, _COMPASS.get(found[2])


def split_pair(text: str) -> tuple[str, str]:
    """The two angles of one cell. The second is empty if there is only one.

    >>> split_pair("N30°E 45°SE"), split_pair("120/45")
    (('N30 E', '45 SE'), ('120', '45'))
    """
    text = tidy(text)
    if _DIP_WORDS.get(text) == "0":
        return "0", "0"
    found = _PAIR.fullmatch(text)
    return (found[1] or found[3], (found[2] or found[4]).lstrip("/: ")) if found else (text, "")


def dip_direction_of(strike: float, side: float) -> float:
    """The one of the two directions square to a strike that lies towards the given side."""
    right = (strike + 90) % 360
    if abs(angle_between(right, side) - 90) < 5:
        raise Unreadable("its side lies along its strike, and so names neither way")
    return right if angle_between(right, side) < 90 else (right + 180) % 360
