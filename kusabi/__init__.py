"""Kusabi: which rock on a real slope can fall, where it is, how big, and under what load.

Each tool is a function of this package, such as ``kusabi.wedges(dem, joints, friction=35)``.
Their signatures stand in ``__init__.pyi``, for editors and type checkers.
"""

from __future__ import annotations

from typing import Any

from .basics.errors import Cancelled, InputError, KusabiError, LimitError, OutputError
from .basics.version import __version__ as __version__
from .tools import TOOLS

__all__ = [
    "Cancelled",
    "InputError",
    "KusabiError",
    "LimitError",
    "OutputError",
    "Raster",
    "write_example",
    *TOOLS,
]


def __getattr__(name: str) -> Any:
    # On demand, because the functions need rasterio and GeoPandas, and QGIS must not load those.
    if name in __all__:
        from .standalone.functions import public

        return public(name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
