"""The forms of results, and their fields."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum


class Form(Enum):
    """What an output is. For a layer, the value is its geometry type."""

    POINTS = "Point"
    POINTS_3D = "Point Z"
    LINES = "LineString"
    LINES_3D = "LineString Z"
    MULTILINES_3D = "MultiLineString Z"
    POLYGONS = "Polygon"
    POLYGONS_3D = "Polygon Z"
    SOLIDS = "MultiPolygon Z"
    TABLE = "table"
    RASTER = "raster"
    FIGURE = "figure"
    MESH = "mesh"
    REPORT = "HTML"
    FOLDER = "folder"

    @property
    def is_layer(self) -> bool:
        """Whether it has rows and fields."""
        return self not in (Form.RASTER, Form.FIGURE, Form.MESH, Form.REPORT, Form.FOLDER)


def with_unit(label: str, unit: str) -> str:
    """A heading, such as Volume (m3)."""
    return f"{label} ({unit})" if unit else label


@dataclass(frozen=True)
class Field:
    """A column of a result. The name fits a Shapefile."""

    name: str
    type: type
    label: str
    help: str
    unit: str = ""
    optional: bool = False  # there only if the run asks for it

    @property
    def alias(self) -> str:
        """The heading that QGIS shows."""
        return with_unit(self.label, self.unit)
