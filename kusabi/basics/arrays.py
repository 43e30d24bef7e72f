"""Vectors in rows, and frozen dataclasses whose fields are arrays with a row an item."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

if TYPE_CHECKING:
    Array = np.typing.NDArray[Any]
else:
    Array = np.ndarray  # NumPy 1.20 has no NDArray
R = TypeVar("R", bound="Rows")


@dataclass(frozen=True)
class Rows:
    """Base of the tables of arrays. A field is an array or another such table."""

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def __getitem__(self: R, rows: Any) -> R:
        if isinstance(rows, np.ndarray) and rows.dtype == bool:
            rows = np.flatnonzero(rows)
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    @classmethod
    def join(cls: type[R], parts: Sequence[R]) -> R:
        """The rows of one or more tables, in order."""
        columns = ([getattr(part, field.name) for part in parts] for field in fields(cls))
        return cls(*(c[0].join(c) if isinstance(c[0], Rows) else np.concatenate(c) for c in columns))


def objects(items: Iterable[object], count: int) -> Array:
    """A row for each item, even for one that is a sequence. ``np.fromiter`` can do so only from NumPy 1.23.

    >>> objects([(1, 2), (3, 4)], 2).shape
    (2,)
    """
    array = np.empty(count, object)
    for row, item in enumerate(items):
        array[row] = item
    return array


def dot(a: Array, b: Array) -> Array:
    """Scalar products along the last axis."""
    return np.einsum("...i,...i->...", a, b)


def cross(a: Array, b: Array) -> Array:
    """Vector products along the last axis, without the overhead of ``np.cross``."""
    ax, ay, az, bx, by, bz = a[..., 0], a[..., 1], a[..., 2], b[..., 0], b[..., 1], b[..., 2]
    return np.stack([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx], axis=-1)


def norm(a: Array) -> Array:
    """Lengths along the last axis."""
    return np.sqrt(dot(a, a))


def unit(a: Array) -> Array:
    """Unit vectors along the last axis. A zero vector stays zero."""
    return a / np.maximum(norm(a), 1e-300)[..., None]


def ranges(starts: Array, counts: Array) -> tuple[Array, Array]:
    """Integer ranges laid end to end: the range that each value came from, and the value.

    >>> ranges(np.array([5, 0]), np.array([2, 1]))
    (array([0, 0, 1]), array([5, 6, 0]))
    """
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts - np.cumsum(counts) + counts)[owner]


def batches(costs: Array, budget: float) -> Iterator[slice]:
    """Runs of rows that each cost at most the budget, or hold a single row."""
    total = np.cumsum(costs)
    start = 0
    while start < len(costs):
        spent = total[start - 1] if start else 0
        stop = max(int(np.searchsorted(total, spent + budget, side="right")), start + 1)
        yield slice(start, stop)
        start = stop


def sums(group: Array, values: Array, count: int) -> Array:
    """The total of each group's values, which may be rows of several."""
    if values.ndim == 1:
        return np.bincount(group, values, count).astype(float, copy=False)
    return np.stack([sums(group, column, count) for column in values.T], axis=1)


def extremes(group: Array, values: Array, count: int) -> tuple[Array, Array]:
    """The least and the greatest of each group's values. They are infinite for a group that has none."""
    low, high = np.full((count, *values.shape[1:]), np.inf), np.full((count, *values.shape[1:]), -np.inf)
    order = np.argsort(group, kind="stable")
    firsts, values = firsts_of(group[order]), values[order]
    own = group[order[firsts]]
    low[own], high[own] = np.minimum.reduceat(values, firsts), np.maximum.reduceat(values, firsts)
    return low, high


def firsts_of(keys: Array) -> Array:
    """Where each run of equal keys starts.

    >>> firsts_of(np.array([3, 3, 5]))
    array([0, 2])
    """
    return np.flatnonzero(np.append(True, keys[1:] != keys[:-1])[: len(keys)])


def is_among(values: Array, known: Array) -> Array:
    """Which values are in a sorted array."""
    return (
        known.take(np.searchsorted(known, values), mode="clip") == values
        if len(known)
        else np.zeros(len(values), bool)
    )


def distinct(values: Array) -> Array:
    """The different values, in order. NumPy's own may hash them first, which takes many times longer."""
    values = np.sort(values)
    return values[firsts_of(values)]
