"""What every format of record is read into."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from ...basics.arrays import Array


class Unit(NamedTuple):
    """A unit of acceleration. ``in_g`` is None where the file's words do not settle its size."""

    name: str
    in_g: float | None


@dataclass(frozen=True)
class Channel:
    """One component, in the file's own unit."""

    values: Array
    step: float | None  # seconds
    unit: Unit | None
    direction: str = ""  # ns, ew, ud, level, or not known
    title: str = ""  # what the file calls it
    borehole: bool = False
    doubtful: bool = False  # a column that may be no acceleration at all
    column: int = 0


@dataclass(frozen=True)
class Recording:
    """A file's channels, with what the user should know of its reading."""

    form: str
    channels: list[Channel]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
