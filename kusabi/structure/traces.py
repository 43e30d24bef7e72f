"""Traces: the lines along which joints crop out."""

from __future__ import annotations

from dataclasses import dataclass

from ..arrays import Array
from .joints import Strength
from .polylines import Polylines, link_parts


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


def linked_traces(pieces: Traces, touching: float) -> Traces:
    """Join the pieces that have one id, where they touch or continue each other."""
    rows_of: dict[str, list[int]] = {}
    for row, name in enumerate(pieces.ids):
        rows_of.setdefault(name, []).append(row)
    if len(rows_of) == len(pieces):
        return pieces
    paths, chains, rows = pieces.lines.paths(), [], []
    for group in rows_of.values():
        linked = link_parts([paths[row] for row in group], touching)
        chains += linked
        rows += group[:1] * len(linked)
    return Traces(
        Polylines.of(chains),
        pieces.ids[rows],
        pieces.normal[rows],
        pieces.source[rows],
        pieces.strength[rows],
        pieces.draped,
    )
