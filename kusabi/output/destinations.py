"""Where results go: the formats, and the checks that can be made before any work is done."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..catalog.formats import RASTER_DRIVERS, formats_of
from ..catalog.schema import Form, Output, Tool
from ..errors import OutputError
from ..host import RawLayer, RawRaster
from .geopackage import layer_names


@dataclass(frozen=True)
class Destination:
    """A file, and the layer's name in it."""

    path: Path
    layer: str
    driver: str

    @property
    def source(self) -> str:
        """What opens this result, once it is written, in QGIS or as Kusabi's input."""
        if self.driver == "GPKG" and len(layer_names(self.path)) > 1:
            return f"{self.path}|layername={self.layer}"
        return str(self.path)


def split_layer(source: str) -> tuple[Path, str]:
    """The file and the layer of ``site.gpkg|layername=joints``. The layer may be empty."""
    path, _, layer = source.partition("|layername=")
    return Path(path).expanduser(), layer.partition("|")[0]


def destinations_of(tool: Tool, given: Mapping[str, Any]) -> dict[str, Destination]:
    """The checked destination of each output that is to be saved."""
    found = {}
    for output in tool.outputs:
        if output.file and "OUTPUT" in given:
            found[output.name] = _destination(output, os.path.join(given["OUTPUT"], output.file))
        elif output.name in given and output.form is not Form.FOLDER:
            found[output.name] = _destination(output, os.fspath(given[output.name]))
    if len({(place.path, place.layer.lower()) for place in found.values()}) < len(found):
        raise OutputError("Two outputs have the same file. Give each a name of its own.")
    return found


def _destination(output: Output, text: str) -> Destination:
    path, layer = split_layer(text)
    path, formats = (
        path.absolute(),
        {**formats_of(output.form), **(RASTER_DRIVERS if output.or_raster else {})},
    )
    if path.suffix.lower() not in formats:
        raise OutputError(
            f"{output.name} cannot be written as {path.name}. End its name with {', '.join(formats)}."
        )
    driver = formats[path.suffix.lower()]
    try:
        tempfile.TemporaryFile(dir=next(each for each in path.parents if each.exists())).close()
        if path.exists():
            path.open("ab").close()
    except OSError as error:
        raise OutputError(f"{path} cannot be written: {error.strerror}. Choose another place.") from None
    if driver == "GPKG":
        layer_names(path)  # refuses a file that is not a GeoPackage
    return Destination(path, layer if layer and driver == "GPKG" else path.stem, driver)


def refuse_to_overwrite(
    destinations: Iterable[Destination], sources: Iterable[RawLayer | RawRaster | Path]
) -> None:
    """Stop a result from replacing the input that it came from."""
    existing = [place for place in destinations if place.path.exists()]
    for source in sources:
        for place in existing:
            path = source if isinstance(source, Path) else source.path
            if path is None or not path.exists() or not place.path.samefile(path):
                continue
            table = source.table if isinstance(source, RawLayer) else ""
            if place.driver != "GPKG" or table.lower() == place.layer.lower():
                raise OutputError(f"The result would replace the input {source.name}. Give it another name.")
