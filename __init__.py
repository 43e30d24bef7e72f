"""Kusabi as a QGIS plugin. The engine is the package ``kusabi`` inside it.

This file keeps to what Python 3.6 can run, so that it can tell a user whose Python is too old.
"""

from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any


def classFactory(iface: Any) -> object:
    """What QGIS calls to load the plugin. Under ``qgis_process`` there is no interface."""
    problem = _python_shortfall()
    if problem:
        if iface is not None:  # QGIS's own notice keeps the reason behind a button
            iface.messageBar().pushCritical("Kusabi", problem)
        raise ImportError(problem)
    from .plugin.lifecycle import KusabiPlugin

    return KusabiPlugin()


def _python_shortfall() -> str:
    # By its path, since an import would first run kusabi/__init__.py, which an old Python cannot.
    floor = ModuleType("floor")
    SourceFileLoader("floor", str(Path(__file__).with_name("kusabi") / "basics" / "floor.py")).exec_module(
        floor
    )
    return floor.python_shortfall()
