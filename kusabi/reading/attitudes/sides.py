"""Points of the compass in a table: the column that holds the dips' sides, and what its letters stand for."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace

from ...basics.attitude import angle_between
from ...basics.errors import InputError
from ..tables import names
from ..tables.cells import is_empty
from ..tables.table import Table
from .headers import header_of, words_of
from .notation import Unreadable, read_azimuth, read_side, tidy
from .readings import Column, Reading

_SAMPLE = 2000  # rows
_OF_OTHER_THINGS = {
    *("pitch", "rake", "plunge", "trend", "sense", "slip", "movement", "lineation", "striae", "vergence"),
    *("hemisphere", "hemi", "zone", "band", "lat", "latitude", "lon", "longitude", "ns", "ew"),
    *("aspect", "face", "slope", "wall", "younging", "facing", "top", "sector", "domain"),
    *("weathering", "roughness", "water", "seepage", "shape", "termination"),  # whose codes may be N, S or W
}
_LETTERS = re.compile(r"(?:[NSEWOL]{1,3}|[NS] ?[\d.,]+ ?[EWOL]|[\d.,]+ ?[NSEWOL]{1,3}|[EWO]-[EWO])")
_GERMAN = re.compile("streich|fall|kluft|richtung|aufschluss")
_PORTUGUESE = re.compile("mergulho|direcao|atitude")
_ROMANCE = re.compile(
    "rumbo|buzamiento|manteo|echado|direccion|pendage|immersione|inclinaz|direzione|estacion"
)


def is_german(table: Table) -> bool:
    """Whether the header is."""
    return _GERMAN.search(_header_words(table).replace("rockfall", "")) is not None


def _header_words(table: Table) -> str:
    return " ".join(word for name in table.raw.columns for word in words_of(name))


def is_side(cell: str) -> bool:
    """Whether a cell is a point of the compass, whichever way its O may point."""
    return any(read_side(tidy(cell).replace("O", letter)) is not None for letter in "WE")


def holds_sides(column: Column) -> bool:
    """Whether most of a column is points of the compass."""
    cells = [cell for cell in column.cells[:_SAMPLE] if not is_empty(cell)]
    cells = cells or [cell for cell in column.cells if cell and not is_empty(cell)]
    answers = {cell.casefold() for cell in cells}
    if "no" in answers and answers <= {"no", "yes", "si", "sí", "sì"}:
        return answers == {"no"} and header_of(column.name).role in (names.DIP_DIR, names.DIP_SIDE)
    sides = {cell for cell in set(cells) if len(cell) < 20 and is_side(cell)}
    return 2 * sum(cell in sides for cell in cells) > len(cells)


def in_english(table: Table, reading: Reading) -> Reading:
    """With E or W for O, which is west in Spanish, French and Italian, but east in German."""
    columns = [each for each in (reading.azimuth, reading.dip, reading.side) if each]
    lettered = [
        {
            cell: text
            for cell in set(each.cells)
            if not cell.isdigit() and _LETTERS.fullmatch(text := tidy(cell))
        }
        for each in columns
    ]
    texts = [text for each in lettered for text in each.values()]
    letters = {
        letter
        for each in lettered
        for cell in each
        if not re.search("[A-Za-z]{4}", cell)
        for letter in each[cell]
    }
    header = _header_words(table)
    swaps = {"L": "E"} if _PORTUGUESE.search(header) else {}
    # A lone 3O among plain numbers is a slip for 30.
    if "O" in letters and not all(re.fullmatch(r"\d+O", text) for text in texts):
        if is_german(table) or _ROMANCE.search(header) or swaps:
            swaps["O"] = "E" if is_german(table) else "W"
        elif ("E" in letters) != ("W" in letters):
            swaps["O"] = "W" if "E" in letters else "E"
        else:
            raise InputError(
                f"{table.raw.name}: O may be west (oeste, ouest) or east (Ost), and nothing in the table says which. "
                "Write W or E for it."
            )
        table.feedback.info(f"{table.raw.name}: O is read as {'east' if swaps['O'] == 'E' else 'west'}.")
    if not swaps:
        return reading
    change = {ord(old): new for old, new in swaps.items()}
    azimuth, dip, *side = (
        replace(each, cells=[own[cell].translate(change) if cell in own else cell for cell in each.cells])
        for each, own in zip(columns, lettered)
    )
    return Reading(reading.meaning, azimuth, dip, *side)


def side_column(table: Table, reading: Reading, has_rule: bool) -> Column | None:
    """The column, under any name, whose points of the compass lie across the strikes.

    Its name, or its place after the dip, must speak for it too if the strikes are said to follow a rule.
    """
    order, plane = list(table.raw.columns), header_of(reading.dip.title).label
    found: list[tuple[int, float, Column]] = []
    for name in (name for name in order if name not in table.used):
        column, header = Column(name, table.texts(name)), header_of(name)
        if not holds_sides(column):
            continue
        fit, follows = (
            _share_across(reading.azimuth, column),
            order.index(name) - 1 == order.index(reading.dip.title),
        )
        foreign = _OF_OTHER_THINGS.intersection(words_of(name))
        of_another = any(word.isdigit() for word in header.label) and not set(plane or "?") <= set(
            header.label
        )
        if header.role in (names.DIP, names.DIP_DIR, names.DIP_SIDE) and foreign <= {"sense", "facing"}:
            rank = 0 if of_another else 3 + follows if fit >= 0.5 else 0
        elif foreign:
            if fit < 0.9:
                continue
            rank = 0
        elif follows:
            rank = 2 if fit >= 0.6 else 0
        else:
            rank = int(fit >= 0.8 and not has_rule and len(set(column.cells)) > 1)
        found.append((rank, fit, column))
    if not found:
        return None
    rank, fit, best = max(found, key=lambda each: each[:2])
    rivals = [
        each for other, own, each in found if other == rank and own > fit - 0.1 and each.cells != best.cells
    ]
    if not rank or rivals:
        listed = " and ".join(each.name for each in (best, *rivals))
        table.feedback.warn(
            f"{table.raw.name}: the points of the compass in {listed} are not used. If a column gives the side to "
            "which each plane dips, call it dip_side."
        )
        return None
    if rank == 1:
        table.feedback.warn(
            f"{table.raw.name}: {best.name} holds points of the compass that lie across the strikes, and is taken as "
            "the side of the dip. If it is something else, set CONVENTION to right_hand or left_hand."
        )
    table.used.add(best.name)
    return best


def _share_across(strikes: Column, sides: Column) -> float:
    """How many of the sides point nearer to a dip direction than to the strike, give or take rounding."""
    shares = []
    for letter in "WE":
        across = []
        for strike, cell in [pair for pair in zip(strikes.cells, sides.cells) if pair[1]][:_SAMPLE]:
            with suppress(Unreadable):
                if (side := read_side(tidy(cell).replace("O", letter))) is not None:
                    azimuth = read_azimuth(tidy(strike).replace("O", letter))[0]
                    across.append(abs(angle_between(azimuth, side) - 90) <= 55)
        shares.append(sum(across) / max(len(across), 1))
    return max(shares)
