"""Package the plugin as a ZIP, or copy it into a folder or a QGIS profile. Needs only Python."""

from __future__ import annotations

import argparse
import configparser
import os
import shutil
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
NAME = "kusabi_qgis"
CONTENT = (
    "__init__.py",
    "metadata.txt",
    "LICENSE",
    "README.md",
    "docs/*.md",
    "docs/images/*.png",
    "icons/*.svg",
    "processing_provider/i18n/*.json",
    "plugin/**/*.py",
    "processing_provider/models/*.model3",
    "processing_provider/**/*.py",
    "kusabi/**/*.py",
)


def files() -> list[Path]:
    """What the plugin consists of, relative to the repository."""
    return sorted(path.relative_to(ROOT) for pattern in CONTENT for path in ROOT.glob(pattern))


def write_zip(folder: Path) -> Path:
    """Write the ZIP. The same sources always give the same bytes."""
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"{NAME}-{metadata['general']['version']}.zip"
    with zipfile.ZipFile(target, "w") as archive:
        for path in files():
            entry = zipfile.ZipInfo(f"{NAME}/{path.as_posix()}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, (ROOT / path).read_bytes(), zipfile.ZIP_DEFLATED)
    return target


def copy_into(folder: Path) -> Path:
    """Put the plugin's folder there, in place of an earlier copy."""
    target = folder / NAME
    if target.is_symlink() or (target / ".git").exists():
        raise SystemExit(f"{target} is a link or a checkout, so it is left alone. Move it away first.")
    shutil.rmtree(target, ignore_errors=True)
    for path in files():
        (target / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(ROOT / path, target / path)
    return target


def plugin_folder(profile: str) -> Path:
    """Where QGIS keeps a profile's plugins."""
    if custom := os.environ.get("QGIS_CUSTOM_CONFIG_PATH"):
        return Path(custom, "profiles", profile, "python", "plugins")
    data = {
        "win32": Path(os.environ.get("APPDATA", "")),
        "darwin": Path.home() / "Library" / "Application Support",
    }.get(sys.platform, Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"))
    major = "QGIS4" if (data / "QGIS" / "QGIS4").exists() else "QGIS3"
    return data / "QGIS" / major / "profiles" / profile / "python" / "plugins"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    action = parser.add_mutually_exclusive_group(required=True)
    action.add_argument("--zip", type=Path, metavar="FOLDER")
    action.add_argument("--into", type=Path, metavar="FOLDER")
    action.add_argument("--profile", metavar="NAME")
    arguments = parser.parse_args()
    if arguments.zip:
        print(write_zip(arguments.zip))
    elif arguments.into:
        print(copy_into(arguments.into))
    else:
        print(f"Installed in {copy_into(plugin_folder(arguments.profile))}.")
        print("Restart QGIS, and tick Kusabi under Plugins > Manage and Install Plugins > Installed.")


if __name__ == "__main__":
    main()
