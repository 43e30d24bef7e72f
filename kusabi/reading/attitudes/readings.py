"""The columns that together give a table's attitudes."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from .notation import Unreadable, read_dip, read_side

DIRECTION, STRIKE, POLE = "dip direction", "strike", "pole"


@dataclass(frozen=True)
class Column:
    """A column's name, or that of its half, and its cells as text."""

    name: str
    cells: list[str]
    whole: str = ""  # the column that it is half of

    @property
    def title(self) -> str:
        """Its name in the table."""
        return self.whole or self.name


@dataclass(frozen=True)
class Reading:
    """One way to get attitudes from a table. For poles, the dip is the plunge."""

    meaning: str  # of the azimuth
    azimuth: Column
    dip: Column
    side: Column | None = None


def sides_of(reading: Reading) -> list[float | None]:
    """The side that each row names, beside its dip or in a column of its own."""
    sides = [read_side(cell) if reading.side else None for cell in (reading.side or reading.dip).cells]
    for row, cell in enumerate(reading.dip.cells):
        with suppress(Unreadable):
            if not (cell[:1] + cell[-1:]).isdigit() and (own := read_dip(cell)[1]) is not None:
                sides[row] = own
    return sides


def has_sides(reading: Reading) -> bool:
    """Whether any row names its side."""
    return any(side is not None for side in sides_of(reading))
