"""How susceptibility looks in QGIS."""

from __future__ import annotations

from ...writing.symbols import SHARES, stepped


def shares(band: int, name: str) -> str:
    """One band, named in the legend."""
    lows = [0, *(high for high, _ in SHARES)]
    classes = [
        (high, colour, f"{name}: {100 * low:g} to {100 * high:g} %")
        for low, (high, colour) in zip(lows, SHARES)
    ]
    return stepped(band + 1, f"{name}: none", classes)
