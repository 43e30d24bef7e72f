"""How large a raster may be."""

from __future__ import annotations

from ...basics.errors import LimitError

MAX_CELLS = 200_000_000  # in memory at once


def refuse_too_many_cells(shape: tuple[int, ...], name: str, remedy: str, most: int = MAX_CELLS) -> None:
    """Stop before a raster that is past a limit is read."""
    if shape[0] * shape[1] > most:
        raise LimitError(f"{name} has {shape[1]:,} x {shape[0]:,} cells, and the limit is {most:,}. {remedy}")
