"""Geometry as arrays, to and from the WKB that both hosts speak."""

from __future__ import annotations

import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .arrays import Array, ranges
from .forms import Form

POINT, LINE, POLYGON, MULTILINE, MULTIPOLYGON = 1, 2, 3, 5, 6
_WKB_TYPES = {
    "Point": POINT,
    "LineString": LINE,
    "Polygon": POLYGON,
    "MultiLineString": MULTILINE,
    "MultiPolygon": MULTIPOLYGON,
}


@dataclass(frozen=True)
class Shapes:
    """The geometry of a layer. A path is a point, a line, or a ring with no repeated corner."""

    points: Array  # (n, 3)
    path_sizes: Array  # the points in each path
    path_counts: Array  # the paths in each feature: a polygon's rings, or a solid's faces

    @classmethod
    def regular(cls, points: Array) -> Shapes:
        """From (features, points, 3): one path a feature."""
        count, size, _ = points.shape
        return cls.simple(points.reshape(-1, 3), np.full(count, size))

    @classmethod
    def of_paths(cls, features: Sequence[Sequence[Array]] | Array) -> Shapes:
        """From the (n, 3) paths of each feature."""
        paths = [path for feature in features for path in feature]
        sizes, counts = (np.array([len(each) for each in group], int) for group in (paths, features))
        return cls(np.concatenate([np.empty((0, 3)), *paths]), sizes, counts)

    @classmethod
    def simple(cls, points: Array, sizes: Array) -> Shapes:
        """One path a feature, with the given numbers of points."""
        return cls(points, sizes, np.ones(len(sizes), int))

    @classmethod
    def join(cls, parts: Sequence[Shapes] | Array) -> Shapes:
        """The features of several, in order."""
        parts = [cls.of_paths([]), *parts]
        columns = zip(*((p.points, p.path_sizes, p.path_counts) for p in parts))
        return cls(*map(np.concatenate, columns))

    def paths(self) -> list[list[Array]]:
        """The inverse of ``of_paths``."""
        ends, lasts = np.cumsum(self.path_sizes).tolist(), np.cumsum(self.path_counts).tolist()
        paths = [self.points[start:end] for start, end in zip([0, *ends], ends)]
        return [paths[first:last] for first, last in zip([0, *lasts], lasts)]

    def where(self, keep: Array) -> Shapes:
        """The features of a mask."""
        return self[np.flatnonzero(keep)]

    def __getitem__(self, rows: Array) -> Shapes:
        """Some features, in any order."""
        _, paths = ranges((np.cumsum(self.path_counts) - self.path_counts)[rows], self.path_counts[rows])
        _, points = ranges((np.cumsum(self.path_sizes) - self.path_sizes)[paths], self.path_sizes[paths])
        return Shapes(self.points[points], self.path_sizes[paths], self.path_counts[rows])

    def moved(self, points: Array) -> Shapes:
        """The same paths through other points."""
        return replace(self, points=points)

    def wkb(self, form: Form) -> Iterator[bytes]:
        """Each feature as ISO WKB."""
        name, _, z = form.value.partition(" ")
        kind, dimension = _WKB_TYPES[name], 1000 if z else 0
        data, size = self.points[:, : 3 if z else 2].astype("<f8").tobytes(), 24 if z else 16
        sizes, at = iter(self.path_sizes.tolist()), 0
        header = struct.pack("<BI", 1, kind + dimension)
        before_path = {
            MULTILINE: struct.pack("<BI", 1, LINE + dimension),
            MULTIPOLYGON: struct.pack("<BII", 1, POLYGON + dimension, 1),
        }.get(kind, b"")
        for count in self.path_counts.tolist():
            parts = [header, struct.pack("<I", count)] if kind >= POLYGON else [header]
            for _ in range(count):
                points = next(sizes)
                path, at = data[at : at + points * size], at + points * size
                if kind in (POLYGON, MULTIPOLYGON):
                    path += path[:size]
                parts += (
                    [path] if kind == POINT else [before_path, struct.pack("<I", len(path) // size), path]
                )
            yield b"".join(parts)


@dataclass(frozen=True)
class Part:
    """One point, line or polygon of a feature. Paths are (n, 3), with NaN for a missing Z."""

    kind: int
    paths: list[Array]

    def wkb(self) -> bytes:
        """The part in plan; a point keeps its height, or the lack of one."""
        form = {POINT: Form.POINTS_3D, LINE: Form.LINES, POLYGON: Form.POLYGONS}[self.kind]
        return next(Shapes.of_paths([self.paths]).wkb(form))


def parts_of(wkb: bytes | None) -> list[Part]:
    """The parts of ISO or extended WKB that are not empty. M values are dropped."""
    parts: list[Part] = []
    if wkb:
        _read(wkb, 0, parts)
    return parts


def _read(wkb: bytes, at: int, parts: list[Part]) -> int:
    order = "<" if wkb[at] else ">"
    (code,) = struct.unpack_from(order + "I", wkb, at + 1)
    thousands, kind = divmod(code & 0xFFFF, 1000)
    has_z = bool(thousands & 1 or code & 0x80000000)
    width = 2 + has_z + bool(thousands & 2 or code & 0x40000000)
    at += 9 if code & 0x20000000 else 5

    def count() -> int:
        nonlocal at
        at += 4
        return int(struct.unpack_from(order + "I", wkb, at - 4)[0])

    def path(size: int) -> Array:
        nonlocal at
        values = np.frombuffer(wkb, order + "f8", size * width, at).reshape(size, width)
        at += values.nbytes
        return np.column_stack([values[:, :2], values[:, 2] if has_z else np.full(size, np.nan)])

    if kind == POINT:
        paths = [path(1)]
    elif kind == LINE:
        paths = [path(count())]
    elif kind in (POLYGON, 17):  # 17 is a triangle
        kind, paths = POLYGON, [path(count())[:-1] for _ in range(count())]
    else:
        for _ in range(count()):
            at = _read(wkb, at, parts)
        return at
    if paths and len(paths[0]) and np.isfinite(paths[0][:, :2]).all():
        parts.append(Part(kind, paths))
    return at


@dataclass(frozen=True)
class GivenShapes:
    """An input's geometry, to be written as it came."""

    features: list[bytes | None]

    @property
    def type_name(self) -> str:
        """As in ``Form``, or Unknown for a mixture."""
        codes = {struct.unpack_from("<I" if wkb[0] else ">I", wkb, 1)[0] for wkb in self.features if wkb}
        kinds = {(code & 0xFFFF) % 1000 for code in codes}
        name = {**{kind: name for name, kind in _WKB_TYPES.items()}, 4: "MultiPoint"}.get(max(kinds))
        has_z = any(code & 0x80000000 or (code & 0xFFFF) // 1000 & 1 for code in codes)
        return name + " Z" * has_z if name and len(kinds) == 1 else "Unknown"

    def wkb(self, form: Form) -> Iterator[bytes | None]:
        """Each feature."""
        return iter(self.features)
