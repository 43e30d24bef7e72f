"""The unit of acceleration that a record's words name, with any factor on it."""

from __future__ import annotations

import re

from ...mechanics.ground_motion import STANDARD_G
from .channels import Unit

IN_G = {"g": 1.0, "gal": 0.01 / STANDARD_G, "m/s2": 1 / STANDARD_G}
_METRES = {"m": 1, "dm": 0.1, "cm": 0.01, "mm": 1e-3, "um": 1e-6, "μm": 1e-6, "nm": 1e-9}
_METRES.update({"in": 0.0254, "inch": 0.0254, "inches": 0.0254, "ft": 0.3048, "feet": 0.3048})
_PARTS = {"m": 1e-3, "milli": 1e-3, "u": 1e-6, "μ": 1e-6, "micro": 1e-6, "%": 0.01, "percent": 0.01}
_PARTS.update(deci=0.1, centi=0.01, tenths=0.1, hundredths=0.01, thousandths=1e-3)
_SECOND = r"s(?:ec(?:ond)?|eg)?"
_LENGTH = "|".join(_METRES)
_UNIT = re.compile(
    rf"(?<![a-z])(?:(?P<length>{_LENGTH})"
    rf"(?: ?/ ?{_SECOND}(?: ?(?:\^|\*\*)?2| ?/ ?{_SECOND}|s)|[ .*·]?s\^?-2|_s2|ps2)"
    rf"|(?:(?P<part>{'|'.join(_PARTS)})(?:-|(?<![mu]) (?:of )?(?:a )?)?)?(?P<base>gals?|ガル|g(?:'?s)?))(?![a-z])"
)
_POWER = r"(?:10 ?(?:\^|\*\*) ?\(?[-+]?\d+\)?|10-\d|1(?:\.0*)?e[-+]?\d+|1/10+|0?\.0*1|10+)"
# What stands before a unit: words that introduce it, and perhaps a power of ten.
_LEAD = re.compile(
    rf"(?:(?P<said>\bunits?\b[^\d\n]{{0,30}}?|単位\W*|\bin "
    r"|(?:^(?:a|[nsewud]-?[nsewud])|acc\w*\.?|加速度) ?[(\[])|[(\[_/,]|^)"
    rf" *(?:[x×*] ?)?(?P<power>{_POWER})? ?[x×*]? ?$"
)
_TAIL = re.compile(r" ?(?:/ ?(?P<under>\d+(?:\.\d+)?)(?![\d^e*])|[)\]]? ?[x×*/] ?\(?\.?\d[\d.^e*+-]*)")
_UNCALIBRATED = re.compile(r"(?:\bunits?\b\W*|\bin |[(\[])(counts?|volts?|mv|digits?|lsb)\b")
_MOTION = rf"(?:{_LENGTH})(?:/{_SECOND})?"


def unit_in(text: str) -> Unit | None:
    """The one unit that is named. Lines that speak of units count first, and PGA = 604 gal not at all."""
    lines = text.split("\n")
    for some in ([line for line in lines if re.search(r"unit(?!ed)|単位", line)], lines):
        found = {unit.name: unit for line in some for unit in _units(line)}
        if len(found) > 1:
            return Unit(" and ".join(found), None)
        if found:
            return found.popitem()[1]
    return None


def without_units(title: str) -> str:
    """A column's title, less its unit and anything else in brackets that holds one."""
    return _UNIT.sub(" ", re.sub(r"[(\[](?:s|sec|ms|m|v|\+|-)[)\]]", " ", title))


def is_other_motion(text: str) -> bool:
    """Whether a title or a line gives the unit of a velocity or a displacement, and none of an acceleration."""
    return bool(re.search(rf"(?:[(\[]|\bunits? ?[:=] *){_MOTION} *(?:[)\]]|$)", text)) and not _units(text)


def _units(line: str) -> list[Unit]:
    found = []
    for match in _UNIT.finditer(line):
        before, after = line[: match.start()], line[match.end() :]
        lead, tail = _LEAD.search(before), _TAIL.match(after)
        bare = not match["length"] and not match["base"].startswith(("gal", "ガル"))
        bracketed = lead and not bare and lead[0][:1] in "([" and after[:1] in (")", "]")
        power = (
            lead["power"] if lead and (lead["said"] or (bracketed and re.search("[.e^]", lead[0]))) else None
        )
        if re.search(r"\d ?$", before) and not power:  # an amount, or a factor in a place that is not known
            if lead and lead["power"] and re.search(r"[x×*^]|1/|e-", lead[0]):
                found.append(Unit(f"{lead['power']} {match[0]}", None))
            continue
        if bare and not (tail and tail["under"]) and (not lead or re.match(r"[/.-]\w| ?=", after)):
            continue  # the letter g, as an initial or a constant
        name, size = _plain_unit(match)
        if power:
            name, size = f"{power} {name}", size * _power(power)
        if tail and tail["under"] and float(tail["under"]):
            found.append(Unit(f"{name}/{tail['under']}", size / float(tail["under"])))
        else:  # g x 10 may be the unit, or what was done to the values
            found.append(Unit(name + tail[0], None) if tail else Unit(name, size))
    return found or [Unit(raw, None) for raw in _UNCALIBRATED.findall(line)]


def _plain_unit(match: re.Match[str]) -> tuple[str, float]:
    if length := match["length"]:
        return ("gal", IN_G["gal"]) if length == "cm" else (f"{length}/s2", _METRES[length] / STANDARD_G)
    base = "gal" if match["base"].startswith(("gal", "ガル")) else "g"
    return (match[0], _PARTS[match["part"]] * IN_G[base]) if match["part"] else (base, IN_G[base])


def _power(text: str) -> float:
    if text.startswith("1/"):
        return 1 / float(text[2:])
    return float(re.sub(r"^10(?:\^|\*\*|(?=-))", "1e", re.sub(r"[ ()]", "", text)))
