"""The block model's layers, gathered by the run that made them, and the volumes that the run concluded."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...running.provenance import Provenance
from ..blocks.declaration import BLOCK_MODEL, BLOCKS, CUT_OFF, FAILURES, SOLIDS
from .results import Result

FAILING = (4, 3, 2)
_PARTS = {
    FAILURES.label: "failures",
    BLOCKS.label: "blocks",
    SOLIDS.label: "solids",
    CUT_OFF.label: "cut_off",
}


@dataclass(frozen=True)
class Tally:
    """A count or a volume for each of the failing classes. The log rounds their total on its own."""

    by_class: tuple[float, ...]
    total: float

    @property
    def running(self) -> list[float]:
        """Each class with the worse ones, which its load takes too."""
        return [
            sum(self.by_class[:end]) if any(self.by_class[end:]) else self.total
            for end in range(1, len(self.by_class) + 1)
        ]


@dataclass(frozen=True)
class BlockModel:
    """Those layers of one run that were given."""

    run: Provenance | None
    failures: Result | None = None
    blocks: Result | None = None
    solids: Result | None = None
    cut_off: Result | None = None
    letter: str = ""  # tells its marks from those of another run

    @property
    def block_rows(self) -> Result | None:
        """The solids have the same rows as the footprints."""
        return self.solids if self.blocks is None else self.blocks

    @property
    def masses(self) -> Result | None:
        """The layer that best shows what goes."""
        return self.block_rows if self.failures is None else self.failures

    @property
    def layers(self) -> list[Result]:
        """All that were given."""
        return [each for each in (self.failures, self.blocks, self.solids, self.cut_off) if each is not None]

    def mark(self, initial: str, number: float) -> str:
        """Such as F3 for a failure, or C1 for a piece that is cut off. Nothing for 0 or a blank."""
        return f"{initial}{self.letter}{number:.0f}" if number > 0 else ""

    def largest(self) -> tuple[int, float]:
        """The number and the m3 of the largest failure, or zeros. In a mild class it may rank low."""
        if (rows := self.masses) is None or not (goes := rows["failure"] > 0).any():
            return 0, 0.0
        numbers, which = np.unique(rows["failure"][goes], return_inverse=True)
        volumes = np.bincount(which, np.nan_to_num(rows["volume"][goes]))
        return int(numbers[volumes.argmax()]), float(volumes.max())

    def counts(self) -> Tally | None:
        """Of failures, as the run found them, or else as the layers hold them."""
        if told := self._told("Failures"):
            return told
        if (rows := self.masses) is None:
            return None
        numbers = (rows["failure"][rows["hazard"] == value] for value in FAILING)
        return _tally([len(np.unique(each[each > 0])) for each in numbers])

    def volumes(self) -> Tally | None:
        """In m3. The run's own include what MIN_VOLUME and MIN_HAZARD leave out of the layers."""
        if told := self._told("Failing volume"):
            return told
        if (rows := self.masses) is None:
            return None
        return _tally([float(np.nansum(rows["volume"][rows["hazard"] == value])) for value in FAILING])

    def longer_volumes(self) -> Tally | None:
        """Only the run knows them."""
        return self._told("Failing volume with radii a quarter longer")

    def holds(self, part: str | None) -> bool:
        """Whether the layer of that attribute was given."""
        return part is not None and getattr(self, part) is not None

    def _told(self, subject: str) -> Tally | None:
        for line in self.run.summary if self.run else ():
            figures = [float(each.replace(",", "")) for each in re.findall(r": (\d[\d,.e+-]*\d|\d)", line)]
            if line.startswith(f"{subject}: ") and len(figures) == 1 + len(FAILING):
                return Tally(tuple(figures[1:]), figures[0])
        return None


def _tally(by_class: Sequence[float]) -> Tally:
    return Tally(tuple(by_class), sum(by_class))


def is_of_model(result: Result) -> bool:
    """Whether it is a layer of the block model, whichever tool ran that."""
    return result.tool == BLOCK_MODEL.name and result.raster is None


def models_of(results: Sequence[Result]) -> list[BlockModel]:
    """In the order given. Numbers of blocks and failures mean nothing outside their own run."""
    models: list[BlockModel] = []
    for result in filter(is_of_model, results):
        part = _PARTS[result.output.label] if result.output else None  # an empty file may have no columns
        if not len(result) and any(each.run == result.provenance and each.holds(part) for each in models):
            continue  # without rows, solids cannot be told from footprints
        fitting = (
            i for i, each in enumerate(models) if each.run == result.provenance and not each.holds(part)
        )
        if (place := next(fitting, len(models))) == len(models):
            models.append(BlockModel(result.provenance))
        if part:
            models[place] = replace(models[place], **{part: result})  # type: ignore[arg-type]
    return [replace(each, letter=chr(ord("a") + i) * (len(models) > 1)) for i, each in enumerate(models)]
