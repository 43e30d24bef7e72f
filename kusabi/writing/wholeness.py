"""Whether a file is whole. GDAL says nothing of a failure that comes as it closes a file, so each is read back."""

from __future__ import annotations

import os
import re
import struct
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path


def check_whole(path: Path, rows: int | None = None) -> None:
    """Raise an OSError unless all the files in a new dataset's folder are complete. A layer must have its rows."""
    for part in path.parent.iterdir():
        ending = part.suffix.lower()
        with part.open("r+b", buffering=0) as file:
            size = file.seek(0, os.SEEK_END)
            # A file that was cut short ends where the disk or its limit did, and cannot grow.
            file.write(b"\n")
            file.truncate(size)
            os.fsync(file.fileno())  # a network disk may only tell of a failure now
            file.seek(max(size - 200, 0))
            ends_well = ending not in _LAST_WORDS or file.read().rstrip(b" ").endswith(_LAST_WORDS[ending])
        if ending == ".prj":
            ends_well = (text := part.read_bytes()).count(b"[") == text.count(b"]") > 0
        if not ends_well or (rows is not None and ending in _HOLDS and not _HOLDS[ending](part, rows)):
            raise OSError("the file is incomplete")


def short_part(path: Path) -> Path | None:
    """The part of an input that is cut short, for the formats that GDAL would read as far as they go."""
    if path.suffix.lower() in (".gml", ".kml", ".gpx") and path.is_file():
        with path.open("rb") as file:
            root = re.search(
                rb"<([\w:.-]+)[^>]*?(/?)>", re.sub(rb"(?s)<!--.*?(-->|\Z)", b"", file.read(100_000))
            )
            file.seek(max(path.stat().st_size - 100_000, 0))
            return path if root and not root[2] and b"</" + root[1] not in file.read() else None
    endings = (
        (".shp", ".shx", ".dbf", ".SHP", ".SHX", ".DBF") if path.suffix.lower() in (".shp", ".dbf") else ()
    )
    parts = filter(Path.is_file, map(path.with_suffix, endings))
    return next((part for part in parts if part.stat().st_size < _stated_size(part)), None)


def _stated_size(part: Path) -> int:
    with part.open("rb") as file:
        header = file.read(32).ljust(32, b"\xff")
    if part.suffix.lower() != ".dbf":
        return 2 * int.from_bytes(header[24:28], "big")
    rows, start, width = struct.unpack_from("<IHH", header, 4)
    return int(start + rows * width)


def _csv_holds(path: Path, rows: int) -> bool:
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        # A line ends a row unless it ends within quotation marks. The csv module refuses a long geometry.
        count = quotes = 0
        for line in file:
            quotes += line.count('"')
            count += not quotes % 2
    return count == rows + 1 or not rows


def _marks_hold(marks: tuple[bytes, ...], path: Path, rows: int) -> bool:
    with path.open("rb") as file:
        return sum(line.lstrip().replace(b" ", b"", 3).startswith(marks) for line in file) == rows


def _flatgeobuf_holds(path: Path, rows: int) -> bool:
    """After the header, and an index of 40 bytes a node if there is one, each feature gives its own size."""
    nodes = level = rows
    while level > 1 or nodes == 1:
        level = -(-level // 16)
        nodes += level
    with path.open("rb") as file:
        size, start = path.stat().st_size, 12 + int.from_bytes(file.read(12)[8:], "little")
        for at in (start + 40 * nodes, start):
            for _ in range(rows):
                file.seek(min(at, size))
                at += 4 + int.from_bytes(file.read(4), "little")
            if at == size:
                return True
    return False


def _workbook_holds(path: Path, rows: int) -> bool:
    try:
        with zipfile.ZipFile(path) as book:
            return book.testzip() is None
    except zipfile.BadZipFile:
        return False


def _lines(*words: bytes) -> tuple[bytes, ...]:
    return tuple(word + end for word in words for end in (b"\n", b"\r\n"))


_LAST_WORDS = {
    ".geojson": _lines(b"\n}"),
    ".gml": _lines(b"FeatureCollection>"),
    ".xsd": _lines(b"schema>"),
    ".csv": _lines(b""),
    ".asc": _lines(b""),
    ".cpg": (b"UTF-8",),
}
_HOLDS: dict[str, Callable[[Path, int], bool]] = {
    ".shp": lambda path, rows: path.stat().st_size == _stated_size(path),
    ".shx": lambda path, rows: path.stat().st_size == _stated_size(path) == 100 + 8 * rows,
    ".dbf": lambda path, rows: path.stat().st_size > _stated_size(path),  # it ends in one more byte
    ".csv": _csv_holds,
    ".geojson": partial(_marks_hold, (b'{"type":"Feature",',)),
    ".gml": partial(_marks_hold, (b"<ogr:featureMember>", b"<gml:featureMember>")),
    ".fgb": _flatgeobuf_holds,
    ".xlsx": _workbook_holds,
}
