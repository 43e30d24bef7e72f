"""The look-up tables of the structural domains, of which only so many are kept at once."""

from __future__ import annotations

import threading
from typing import Any

import numpy as np

from ...basics.arrays import Array
from ...basics.feedback import SILENT, Feedback
from ...mechanics.kinematics import MODES
from .susceptibility import share_table

NO_SHARE = -1.0
_MOST_KEPT = 48  # of 8 MB each


class DomainTables:
    """For each domain, the normals, the friction and the quantities of its joints."""

    def __init__(
        self,
        domains: list[tuple[Array, Array, Array]],
        lateral: float,
        seed: int,
        kept: dict[int, Array] | None = None,
    ) -> None:
        self._domains, self._lateral, self._seed = domains, lateral, seed
        self._kept, self._lock = kept or {}, threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return DomainTables, (self._domains, self._lateral, self._seed, self._kept)

    def prepare(self, feedback: Feedback) -> None:
        """Work out the first ones now, where progress can be shown."""
        used = [number for number, (normal, *_) in enumerate(self._domains) if len(normal)][:_MOST_KEPT]
        for done, number in enumerate(used):
            self._table(number, feedback.step(done, len(used)))

    def shares(self, number: int, index: Array) -> Array:
        """(4, ...) for the cells' places in a table. A domain with no joints has none."""
        if not len(self._domains[number][0]):
            return np.full((len(MODES), *index.shape), NO_SHARE, np.float32)
        return self._table(number).take(index, axis=1)

    def _table(self, number: int, feedback: Feedback = SILENT) -> Array:
        with self._lock:
            table = self._kept.pop(number, None)
            if table is None:
                normal, friction, quantity = self._domains[number]
                by_mode = share_table(normal, friction, self._lateral, self._seed, feedback, quantity)
                table = by_mode.reshape(len(MODES), -1)
                table = np.pad(table, ((0, 0), (0, 1)), constant_values=NO_SHARE)  # for the place -1
            if len(self._kept) >= _MOST_KEPT:
                del self._kept[next(iter(self._kept))]
            self._kept[number] = table
            return table
