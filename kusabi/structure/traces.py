"""Traces: the lines along which joints crop out."""

from __future__ import annotations

from dataclasses import dataclass

from ..basics.arrays import Array
from .joints import Strength
from .polylines import Polylines


@dataclass(frozen=True)
class Traces:
    """Lines with an attitude. On a DEM they are in local metres; on a face, (x, y, 0) in its own."""

    lines: Polylines
    ids: Array
    normal: Array  # (n, 3), upward, as stated
    source: Array  # where each attitude came from: field, joint or fit
    strength: Strength
    draped: bool = False  # the heights are the DEM's, not the lines' own

    def __len__(self) -> int:
        return len(self.ids)
