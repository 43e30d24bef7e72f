"""Results are written aside, and take their places only when all of them are complete."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .geopackage import copy_database, layer_names

# Indexes and statistics of a file that is being replaced, which would misdescribe the new one.
_STALE = {
    ".shp": ("{stem}.qix", "{stem}.sbn", "{stem}.sbx", "{stem}.prj", "{stem}.qpj"),
    ".asc": ("{stem}.prj",),
}
_ALWAYS_STALE = ("{name}.aux.xml", "{name}.ovr")


class Staging:
    """Hidden folders beside the destinations, on the same disk, so that the last step is a rename."""

    def __init__(self) -> None:
        self._aside: dict[Path, Path] = {}
        self._made: list[Path] = []
        self._targets: list[Path] = []

    def stand_in(self, path: Path) -> Path:
        """Where to write a file for now. An existing GeoPackage is copied there, with its layers."""
        if path.parent not in self._aside:
            self._made += [folder for folder in path.parents if not folder.exists()]
            path.parent.mkdir(parents=True, exist_ok=True)
            self._aside[path.parent] = Path(tempfile.mkdtemp(prefix=".kusabi-", dir=path.parent))
        staged = self._aside[path.parent] / path.name
        if path not in self._targets and _is_geopackage(path):
            copy_database(path, staged)
        self._targets.append(path)
        return staged

    def commit(self) -> None:
        """Put everything in place. Copies, which can fail and roll back, go before renames."""
        for path in dict.fromkeys(self._targets):
            staged = self._aside[path.parent] / path.name
            if _is_geopackage(path):
                copy_database(staged, path)
                staged.unlink()
        for path in self._targets:
            for pattern in (*_STALE.get(path.suffix.lower(), ()), *_ALWAYS_STALE):
                path.with_name(pattern.format(stem=path.stem, name=path.name)).unlink(missing_ok=True)
        for folder, aside in self._aside.items():
            for staged in aside.iterdir():
                if not staged.name.endswith(("-wal", "-shm")):
                    os.replace(staged, folder / staged.name)

    def clear(self) -> None:
        """Remove what is left aside, and any folder that was made for nothing."""
        for aside in self._aside.values():
            shutil.rmtree(aside, ignore_errors=True)
        for folder in self._made:
            with suppress(OSError):
                folder.rmdir()


def _is_geopackage(path: Path) -> bool:
    return path.suffix.lower() == ".gpkg" and bool(layer_names(path))


@contextmanager
def staged_files() -> Iterator[Staging]:
    """Commit if the block ends well, and leave no trace if it does not."""
    staging = Staging()
    try:
        yield staging
        staging.commit()
    finally:
        staging.clear()
