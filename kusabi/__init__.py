"""Kusabi: which rock on a real slope can fall, where it is, how big, and under what load.

Each tool is a function of this package, such as ``kusabi.wedges(dem, joints, friction=35)``.
"""

from __future__ import annotations

from typing import Any

from .basics.errors import Cancelled, InputError, KusabiError, LimitError, OutputError
from .catalog import TOOLS

__version__ = "0.1.0"
__all__ = ["Cancelled", "InputError", "KusabiError", "LimitError", "OutputError", *TOOLS]


def __getattr__(name: str) -> Any:
    # On demand, because the functions need rasterio and GeoPandas, and QGIS must not load those.
    if name in TOOLS:
        from .standalone.functions import function_of

        return function_of(name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
