"""How susceptibility looks in QGIS."""

from __future__ import annotations

from ...writing.symbols import SHARES, stepped


def shares(band: int, name: str) -> str:
    """One band, named in the legend."""
    classes, low = [], 0.0
    for high, colour in SHARES:
        classes.append((high, colour, f"{name}: {100 * low:g} to {100 * high:g} %"))
        low = high
    return stepped(band + 1, f"{name}: none", classes)
