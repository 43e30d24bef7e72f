"""What the free text above a record says of its step, length, direction and scale."""

from __future__ import annotations

import re

from ..tables.cells import as_number
from .units import is_other_motion, without_units

_VALUE = r"(?P<value>(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?)"
_TIME = r"(?:k?hz|sps|m?s(?:ec(?:ond)?s?)?|milliseconds?)(?![a-z])"
_STEP = (
    r"sampl[a-z]*[ _.]*(?:interval|period|step|time|spacing)|time[ _]*(?:increment|interval|step)|step[ _]?size"
    r"|step|interval|increment|delta[ _]?t?|dt|δt|spaced|時間刻み|刻み|間隔|周期"
)
_RATE = r"sampl[a-z]*[ _.]*(?:rate|freq[a-z]*)|sampl(?:ed|ing)|samples per sec[a-z]*"
_RATE += r"|rate|fs|(?<!\d )sps|サンプリング周波数"
_STATED = re.compile(
    rf"(?<![a-z])(?:(?P<step>{_STEP})|{_RATE})[ _(\[]*(?:in )?(?P<before>{_TIME})?[)\]]*"
    rf"(?:[\s:=,;#\"]|of|at|is)*{_VALUE}(?![\d/:]) *\(?(?P<after>{_TIME})?"
)
_PER_SECOND = re.compile(
    rf"{_VALUE} *(?:sps\b|(?:samples|pts|points) ?(?:/|per) ?s|hz sampling(?! *(?:rate|freq)))"
)
_COUNT = re.compile(
    r"(?:\bndata|\bnpts|\b(?:number|no\.?) of (?:data|points|samples|values)[a-z ]*)[ \t:=,]*(\d+)"
    r"|(?<![\d.])(\d+) (?:samples|points)\b(?! ?(?:/|per))"
)
_SEED = "[hbe][nlgh]"  # the first two letters of a channel's code, as in HNZ
_DIRECTIONS = {
    "ud": rf"ud[12]?|du|u|up|down|dwn|z|v|ver|vrt|vert[a-z]*|{_SEED}z|上下|鉛直",
    "ns": rf"ns[12]?|sn|n|north|{_SEED}n|南北",
    "ew": rf"ew[12]?|we|e|east|{_SEED}e|東西",
    "level": rf"h[12]?|hor|horiz[a-z]*|l|t|long[a-z]*|tran[a-z]*|radial|{_SEED}[12]|水平",
}


def steps_in(header: str) -> list[float]:
    """Each different step under a second that is stated, as a step or as a rate."""
    steps = [1 / rate for each in _PER_SECOND.finditer(header) if (rate := as_number(each["value"])) > 0]
    for each in _STATED.finditer(header):
        value, unit = as_number(each["value"]), each["after"] or each["before"] or ""
        if not value > 0:
            continue
        if unit in ("hz", "khz", "sps") or not (unit or each["step"]):
            steps.append(1 / value / (1000 if unit == "khz" else 1))
        else:
            steps.append(value / 1000 if unit.startswith("m") else value)
    steps = sorted(step for step in steps if step < 1)
    return [step for step, last in zip(steps, [0.0, *steps]) if step > 1.01 * last]


def count_in(header: str) -> int | None:
    """The number of samples, if it is stated."""
    found = _COUNT.search(header)
    return int(found[1] or found[2]) if found else None


def direction_of(title: str) -> str:
    """ns, ew, ud or level, from the name of a channel or a column; else nothing."""
    title = re.sub(r"(?<![a-z])([nsewud])[-_/]([nsewud])(?![a-z])", r"\1\2", without_units(title))
    title = re.sub(r"acc(?:el(?:eration)?)?|(?<![a-z])a(?=z\b)|\(t\)", " ", title)
    words = re.findall(r"[a-z]+[12]?|上下|鉛直|南北|東西|水平", title)
    found = [way for way, names in _DIRECTIONS.items() if any(re.fullmatch(names, word) for word in words)]
    if found:
        return found[0] if len(found) == 1 or found[1:] == ["level"] else ""
    bearing = re.fullmatch(r"\W*(\d{3})\W*|\D*(\d{1,3}) ?(?:deg|°).*", title)
    return direction_at(int(bearing[1] or bearing[2])) if bearing else ""


def direction_at(azimuth: float) -> str:
    """The direction of a level sensor."""
    return {0: "ns", 90: "ew"}.get(int(azimuth) % 180, "level") if 0 <= azimuth <= 360 else ""


def direction_in(header: str, name: str) -> str:
    """The direction of a file's only channel, from its header or else its name."""
    keys = r"stream|comp(?:onente?|osante)?|komponente|canal|kanal|chan(?:nel)?"
    keys += r"|orientation|dir(?:ection)?|axis|成分|方向"
    for value in re.findall(rf"(?<![a-z])(?:{keys})\.?[ \d]*[:=,\t ] *([^\s,;]+(?: deg)?)", header):
        if direction := direction_of(value):
            return direction
    vertical = rf"(?<![a-z])(?:vertical(?! datum)|u-?d|up[-/ ]?down|{_SEED}z)(?![a-z])|上下|鉛直"
    vertical += r"|[,-] ?(?:up|dwn|down|v|z|ver|vrt) *$"
    level = r"(?<![a-z])(?:horizontal|n-?s|e-?w)(?![a-z])|水平"
    if re.search(level, header):
        return ""
    named = rf"(?i:(?<![a-z])(?:u-?d|dwn|vert(?:ical)?|{_SEED}z)(?![a-z]))|(?:[-_.](?:UP|V|Z)|DWN)(?:\.\w+)?$"
    return "ud" if re.search(vertical, header, re.M) or re.search(named, name) else ""


def directions_in(header: list[str], count: int) -> list[str]:
    """Those of several columns with no titles, from a list such as NS, EW, UD or lines such as Ch 1: Up."""
    for line in reversed(header):
        if len(listed := re.findall(r"(?<![a-z])(ns|ew|ud)(?![a-z])", line.replace("-", ""))) == count:
            return listed
    named = re.findall(r"\b(?:ch|col|comp)[a-z.]*[ _#]*(\d+) *[:=] *([^\n,;]+)", "\n".join(header))
    listed = [way for _, title in sorted(named) if (way := direction_of(title))]
    return listed if len(listed) == count else [""] * count


def other_quantity(header: str) -> str | None:
    """The line that says that a file holds velocities, displacements or a spectrum."""
    kinds = r"(?:type|quantity)\W*(?:vel|disp|.*spectr)|(?:velocity|displacement) time|^\W*period\b.*\bp?sa\b"
    for line in header.split("\n"):
        if re.search(kinds, line) or (re.match(r"\W*units? ?[:=]", line) and is_other_motion(line.strip())):
            return line.strip()
    return None


def offsets_in(header: str) -> list[float]:
    """The values under K-NET's heading Offset, or the one in a line such as Offset = 2.5."""
    if block := re.search(r"^#offset\W*\n.*\n#(.*)", header, re.M):
        return [as_number(cell) for cell in block[1].strip(" ,").split(",")]
    line = re.search(r"^\W*(?:dc |zero )?offset *(?:\([^s)][^)]*\))? *[:=] *([-+]?[\d.]+)", header, re.M)
    return [as_number(line[1])] if line else []


def factor_in(header: str) -> str | None:
    """A line that gives a factor other than 1, which the values may or may not need."""
    words = r"scal(?:e|ing)(?:[ _]?factor)?|(?<![a-z] )factor|multipl[a-z]*|divided?"
    words += r"|calib[a-z]*(?: factor)?|倍率|係数"
    for line in header.split("\n"):
        found = re.search(rf"(?<![a-z_])(?<!full )(?:{words})(?:[a-z ]* by)?[ \t:=,]*{_VALUE}", line)
        if found and as_number(found["value"]) != 1:
            return line.strip()
    return None
