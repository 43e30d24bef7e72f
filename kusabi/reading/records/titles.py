"""The titles of a record's columns."""

from __future__ import annotations

import re

from .headers import direction_of
from .units import is_other_motion, unit_in

_TIME = r"(?:(?:rel[a-z]*|elapsed)[ _]?)?(?:time|t|secs?|seconds|zeit|tiempo|temps|tempo|zaman|時間|時刻)"
_WORD = r"[^\s;,(\[]+(?: *[(\[][^)\]]*[)\]])*|[(\[][^)\]]*[)\]]"


def titles_of(header: list[str], width: int) -> list[str]:
    """From the last lines that have a cell for each column, so that a row of units joins the row of names."""
    found: list[list[str]] = []
    for line in reversed(header[-4:]):
        cells = next((cells for cells in _splits(line) if len(cells) == width), [])
        if width > 1 and "=" not in line and any(is_time(c) or is_acceleration(c) for c in cells):
            found.insert(0, cells)
            if not all(re.fullmatch(r"[(\[].*[)\]]|m?s|sec|-|", cell) or _is_unit(cell) for cell in cells):
                break
    if len(found) > 1:
        found[1:] = [[f"({cell.strip('()[]')})" for cell in row] for row in found[1:]]
    return [" ".join(cells) for cells in zip(*found)] or [""] * width


def is_time(title: str) -> bool:
    """Whether a title is that of a time."""
    return bool(re.fullmatch(rf"{_TIME}(?:[ _/]*[(\[]?(?:m?s|m?sec|seconds)[)\]]?)?", title))


def in_milliseconds(title: str) -> bool:
    """Whether a time's title gives that unit."""
    return bool(re.search(r"(?<![a-z])(?:ms(?:ec)?|millis[a-z]*)\b(?![-^/])", title))


def is_acceleration(title: str) -> bool:
    """Whether a title says so, by a word, a unit or a direction."""
    return not is_other(title) and bool(
        re.search("acc|加速度", title) or unit_in(title) or direction_of(title)
    )


def is_other(title: str) -> bool:
    """Whether a title is that of a velocity, a displacement or the like."""
    if re.search("acc|加速度", title) or unit_in(title):
        return False
    return is_other_motion(title) or bool(
        re.search(r"(?<![a-z])(?:vel|disp?(?![a-km-z])|arias)|速度|変位", title)
    )


def _is_unit(cell: str) -> bool:
    return (
        " " not in cell
        and not re.search(r"[(\[_]", cell)
        and bool(unit_in(cell) or is_other_motion(f"({cell})"))
    )


def _splits(line: str) -> list[list[str]]:
    line = re.sub(r"^[\s#%!/]*(?:[a-z ]+:(?= ))?", "", line).strip(" \t;,")
    ways = [re.split(mark, line) for mark in ("\t+", ";", ",", r"\s{2,}")]
    words = re.findall(_WORD, line)
    telling = [word for word in words if word == "s" or is_acceleration(word) or is_other(word)]
    if 2 * len(telling) > len(words) or any(map(is_time, words)):  # and so not prose
        ways.append(words)
    return [[cell.strip('" ') for cell in cells] for cells in ways]
