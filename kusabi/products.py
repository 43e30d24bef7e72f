"""What a tool gives back: layers, rasters and figures, in map coordinates."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Union

import numpy as np

from .arrays import Array
from .catalog.schema import Field, Form
from .host import Crs, Grid
from .shapes import GivenShapes, Shapes


@dataclass(frozen=True)
class Layer:
    """Rows with the declared fields. NaN in a column of floats is an empty cell."""

    form: Form
    fields: tuple[Field, ...]
    columns: dict[str, Array]
    shapes: Shapes | GivenShapes | None
    crs: Crs | None

    def __len__(self) -> int:
        return len(self.columns[self.fields[0].name])

    @property
    def geometry_type(self) -> str:
        """Such as Polygon Z."""
        return self.shapes.type_name if isinstance(self.shapes, GivenShapes) else self.form.value

    def column(self, field: Field) -> Array:
        """A column in its declared type."""
        return np.asarray(self.columns[field.name], {str: object, int: np.int32, float: float}[field.type])

    def rows(self) -> Iterator[tuple[Any, ...]]:
        """The attributes as plain Python values, with None for an empty cell."""
        columns = [self.column(field) for field in self.fields]
        for start in range(0, len(self), 10_000):
            parts = (column[start : start + 10_000].tolist() for column in columns)
            yield from zip(*([cell if cell == cell else None for cell in part] for part in parts))


@dataclass(frozen=True)
class Raster:
    """Values on a grid."""

    values: Array  # (rows, columns), or (bands, rows, columns)
    grid: Grid
    nodata: float
    names: tuple[str, ...] = ()  # of the bands, if there are several

    @property
    def bands(self) -> Array:
        """The values as (bands, rows, columns)."""
        return self.values.reshape(-1, *self.grid.shape)


@dataclass(frozen=True)
class Document:
    """A figure, a mesh or a report, which is made only when it is saved."""

    save: Callable[[Path], None]


Product = Union[Layer, Raster, Document]
