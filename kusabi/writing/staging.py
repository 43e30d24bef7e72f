"""A run's hidden folder beside its results: on the same disk, so that the last step is a rename.

The run holds a lock in it, which ends with its process. So other runs can tell whether it is alive.
"""

from __future__ import annotations

import os
import secrets
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from ..basics.feedback import Feedback

_PREFIX = ".kusabi-"
_ABANDONED = 3600  # seconds without a change, for a folder that has no lock
_LONGEST_WAIT = 1800  # seconds, for another run to save


class Stage:
    """The place where the results for one folder are written, and where the files that they replace go."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._made = folder, [each for each in (folder, *folder.parents) if not each.exists()]
        # Not tempfile's: on Windows that retries for ever where it may not write, and makes a private folder.
        self._own = folder / f"{_PREFIX}{secrets.token_hex(6)}"
        self.old, self._count, self._lock = self._own / "old", 0, None
        try:
            self.old.mkdir(parents=True)
            with suppress(sqlite3.Error):  # some network disks have no locks
                self._lock = sqlite3.connect(self._own / "lock", 0, isolation_level=None)
                self._lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
                (self._own / "locked").touch()
        except BaseException:
            self.close()
            raise

    def stand_in(self, name: str) -> Path:
        """Where to write a dataset for now, in a folder that holds nothing else."""
        self._count += 1
        (folder := self._own / str(self._count)).mkdir()
        return folder / name

    def close(self) -> None:
        """Remove it, and any folder that was made for nothing."""
        if self._lock is not None:
            self._lock.close()
        shutil.rmtree(self._own, ignore_errors=True)
        for folder in self._made:
            with suppress(OSError):
                folder.rmdir()

    def _others(self) -> list[Path]:
        return [each for each in self.folder.glob(f"{_PREFIX}*") if each != self._own and each.is_dir()]

    def sweep(self, feedback: Feedback) -> None:
        """Remove what killed runs have left, and put back any file that one had only just moved away."""
        for other in filter(_is_dead, self._others()):
            with suppress(OSError):
                if (other / "turn").exists() and (moved := list(other.glob("old/*"))):
                    feedback.warn(
                        f"An earlier run was killed while it put its results into {self.folder}. Some of them may "
                        f"be from the run before it. It had come to {', '.join(sorted(each.name for each in moved))}."
                    )
                    for each in (each for each in moved if not (self.folder / each.name).exists()):
                        os.replace(each, self.folder / each.name)
                shutil.rmtree(other)

    @contextmanager
    def turn(self, feedback: Feedback) -> Iterator[None]:
        """Be the only run that is saving into the folder. Of two that ask at once, the later name gives way."""
        flag, start, told = self._own / "turn", time.monotonic(), False
        try:
            while True:
                flag.touch()
                rivals = [each for each in self._others() if (each / "turn").exists() and not _is_dead(each)]
                if not rivals:
                    break
                if min(rivals) < self._own:
                    flag.unlink()
                waited = time.monotonic() - start
                if waited > _LONGEST_WAIT:
                    raise OSError(
                        f"another run does not finish saving. If none is running, delete {rivals[0]}"
                    )
                if waited > 2 and not told:
                    feedback.info(f"Waiting for another run that is saving into {self.folder}.")
                    told = True
                feedback.check()
                time.sleep(0.05)
            yield
        finally:
            with suppress(OSError):
                flag.unlink()


def _is_dead(stage: Path) -> bool:
    try:
        if not (stage / "locked").exists():
            return all(time.time() - each.stat().st_mtime > _ABANDONED for each in (stage, *stage.rglob("*")))
        with closing(sqlite3.connect(stage / "lock", 0, isolation_level=None)) as lock:
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
    except (OSError, sqlite3.Error):
        return False
    return True
