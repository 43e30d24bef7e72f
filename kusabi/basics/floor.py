"""The oldest Python and libraries that Kusabi runs on: those of QGIS's installer for macOS.

The plugin loads this file by itself, before anything else, on a Python that may be too old for the rest.
So it imports nothing of Kusabi's, and keeps to what Python 3.6 can run.
"""

import re
import sys
from importlib import import_module

PYTHON = (3, 9)
LIBRARIES = {"NumPy": (1, 20), "SciPy": (1, 5), "Matplotlib": (3, 3)}
ENGINE = ("NumPy", "SciPy")  # Matplotlib is only for figures


def python_shortfall() -> str:
    """Why this Python will not do, and the remedy. Empty if it will."""
    if sys.version_info >= PYTHON:
        return ""
    found = ".".join(map(str, sys.version_info[:3]))
    return (
        f"Kusabi needs Python {PYTHON[0]}.{PYTHON[1]} or later, and this QGIS has {found}. Install a QGIS "
        "that comes with a newer Python. On Linux that takes a newer release of the system, or the Flatpak."
    )


def shortfall(*libraries: str) -> str:
    """What is wrong with the first of some libraries that will not do, and the remedy. Empty if all will.

    It imports them, since a copy's recorded version need not be that of the copy that Python finds.
    """
    for library in libraries:
        module, least = library.lower(), LIBRARIES[library]
        try:
            found = str(getattr(import_module(module), "__version__", ""))
        except ImportError as error:
            fault = "it is missing" if error.name == module else f"it cannot be loaded ({error})"
            remedy = "Install"
        else:
            release = re.match(r"(\d+)\.(\d+)", found)
            # A build from a checkout may have no version to go by, and gets the benefit of the doubt.
            if not release or tuple(map(int, release.groups())) >= least:
                continue
            fault, remedy = f"this Python has {found}", "Install a newer QGIS, or update"
        return (
            f"Kusabi needs {library} {least[0]}.{least[1]} or later, and {fault}. {remedy} python3-{module} "
            "with the installer that gave you QGIS (with Flatpak, or outside QGIS, use pip), then restart."
        )
    return ""
