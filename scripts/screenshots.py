"""Take the tutorial's screenshots in the QGIS window."""

from __future__ import annotations

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]
sys.path += [str(ROOT / "tests"), str(ROOT / "tests" / "in_qgis")]

if __name__ == "__main__":
    from support.desktop import in_desktop

    with TemporaryDirectory() as folder:
        in_desktop(Path(folder), "install example dialogs modeler")
        for name in ("example.png", "dialog.png", "model.png"):
            shutil.copy(Path(folder, name), ROOT / "docs" / "images")
