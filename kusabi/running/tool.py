"""The forms of a declaration."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import Any


class Kind(Enum):
    """What a parameter takes. The value is how the docs name it."""

    NUMBER = "number"
    INTEGER = "whole number"
    CHOICE = "choice"
    FLAG = "yes or no"
    COLUMN = "column name"
    TEXT = "text"
    CRS = "CRS"
    EXTENT = "xmin,xmax,ymin,ymax"
    RASTER = "raster"
    LAYER = "layer or table"
    LAYERS = "layers"
    FILES = "files"
    MAP = "layer or raster"
    MAPS = "layers or rasters"

    @property
    def is_data(self) -> bool:
        """Whether it names files or layers."""
        return self in (Kind.RASTER, Kind.LAYER, Kind.LAYERS, Kind.FILES, Kind.MAP, Kind.MAPS)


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


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


@dataclass(frozen=True)
class Parameter:
    """An input of a tool. With no default it must be given, unless it is optional."""

    name: str
    kind: Kind
    label: str
    help: str
    default: Any = None
    unit: str = ""
    limits: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()  # models store the position: append, never reorder
    or_else: str = ""  # the parameter that gets its value if that is not a number
    of: str = ""  # the layer that a column belongs to
    optional: bool = False
    advanced: bool = False

    @property
    def title(self) -> str:
        """The label with its unit."""
        return _with_unit(self.label, self.unit)

    @property
    def required(self) -> bool:
        """Whether the user must give it."""
        return self.default is None and not self.optional

    @property
    def accepts(self) -> str:
        """The allowed values, in words."""
        if self.limits:
            return f"{self.limits[0]:g} to {self.limits[1]:g} {self.unit}".strip()
        return ", ".join(self.choices) or self.kind.value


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
        return _with_unit(self.label, self.unit)


@dataclass(frozen=True)
class Output:
    """A result of a tool."""

    name: str
    form: Form
    label: str
    help: str
    fields: tuple[Field, ...] = ()
    style: str = ""  # a key of output.styles.STYLES
    optional: bool = False  # made only on request
    or_raster: bool = False  # a layer that is a raster if its input is one
    file: str = ""  # its name in the folder, for a tool that writes one
    shown: bool = True  # whether QGIS loads it from that folder


@dataclass(frozen=True)
class Tool:
    """A Processing algorithm, a command and a Python function. The first output is OUTPUT."""

    name: str
    label: str
    group: str
    help: str
    parameters: tuple[Parameter, ...]
    outputs: tuple[Output, ...]
    source: str = ""
    positional: int = 2  # how many of the first parameters Python takes by position, before output

    @property
    def summary(self) -> str:
        """The first sentence of the help."""
        return self.help.split(". ")[0].rstrip(".") + "."

    @property
    def is_tiled(self) -> bool:
        """Whether it works a large raster tile by tile, and so can use a cluster."""
        return any(each.name == "TILE_SIZE" for each in self.parameters)

    @property
    def destinations(self) -> tuple[Output, ...]:
        """The outputs whose place the user chooses."""
        return tuple(output for output in self.outputs if not output.file)
