"""The last step of a run: its finished files take their places, all of them or none."""

from __future__ import annotations

import os
import shutil
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from ..basics.errors import OutputError
from .databases import copy_database


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Turn a failure in writing into an error that names the file."""
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        raise OutputError(
            f"{path} could not be written: {getattr(error, 'strerror', None) or error}. Check that the "
            "disk has room and that no other program holds the file. Existing files are unharmed."
        ) from None


class Swap:
    """Changes to the user's files, each of which can be taken back."""

    def __init__(self) -> None:
        self._undo: list[tuple[Path, Path | None, Callable[[], object]]] = []

    def move(self, new: Path | None, target: Path, aside: Path) -> None:
        """Put a file in place, or with none just remove what is there. That goes to the folder ``aside``."""
        with blaming(target):
            if os.path.lexists(target):
                if new is not None:
                    with suppress(OSError):  # some disks keep no rights
                        shutil.copymode(target, new)
                os.replace(target, old := aside / target.name)
                self._undo.append((target, old, partial(os.replace, old, target)))
            elif new is not None:
                self._undo.append((target, None, partial(target.unlink, missing_ok=True)))
            if new is not None:
                os.replace(new, target)

    def fill(self, new: Path, target: Path, old: Path | None) -> None:
        """Give a database the content of another. ``old`` is a copy, needed if another change follows."""
        with blaming(target):
            copy_database(new, target)
        if old is not None:
            self._undo.append((target, old, partial(copy_database, old, target)))

    def take_back(self) -> None:
        """Undo all. A file that cannot be put back is kept in sight, and named."""
        stuck = []
        for target, old, undo in reversed(self._undo):
            try:
                undo()
            except (OSError, sqlite3.Error):
                stuck.append(target.name)
                if old is not None:
                    kept = target.with_name(f"before{old.parents[1].name.lstrip('.')}")
                    with suppress(OSError):
                        kept.mkdir(exist_ok=True)
                        stuck[-1] += f" (the old one is {shutil.copy(old, kept)})"
        if stuck:
            raise OutputError(
                f"The results could not all be written, and these could not be put back as they were: "
                f"{', '.join(stuck)}. Close what holds the folder's files, and run again."
            )


@contextmanager
def all_or_nothing() -> Iterator[Swap]:
    """Take everything back unless the block ends well."""
    swap = Swap()
    try:
        yield swap
    except BaseException:
        swap.take_back()
        raise
