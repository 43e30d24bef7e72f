"""Writing a run's products, each with its style and metadata."""

from __future__ import annotations

import sqlite3
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..catalog.formats import RASTER_DRIVERS
from ..catalog.schema import Output, Tool
from ..errors import OutputError
from ..feedback import Feedback
from ..host import Host
from ..products import Document, Layer, Product, Raster
from .destinations import Destination
from .geopackage import describe_layer
from .metadata import Provenance
from .staging import staged_files
from .styles import style_of


def save_all(
    tool: Tool,
    products: Mapping[str, Product],
    destinations: Mapping[str, Destination],
    provenance: Provenance,
    host: Host,
    feedback: Feedback,
) -> None:
    """Write every product that has a destination, or none of them."""
    outputs = [output for output in tool.outputs if output.name in destinations]
    name = "The result"
    try:
        with staged_files() as staging:
            for done, output in enumerate(outputs):
                step = feedback.stage(done / len(outputs), (done + 1) / len(outputs))
                step.progress(0)
                place = destinations[output.name]
                name = str(place.path)
                staged = replace(place, path=staging.stand_in(place.path))
                _save(output, products[output.name], staged, provenance, host, step)
            feedback.progress(1)
    except (OSError, sqlite3.Error) as error:
        raise OutputError(
            f"{name} could not be written: {getattr(error, 'strerror', None) or error}. Check that the "
            "disk has room and that no other program holds the file. Existing files are unharmed."
        ) from None


def _save(
    output: Output,
    product: Product,
    place: Destination,
    provenance: Provenance,
    host: Host,
    feedback: Feedback,
) -> None:
    if isinstance(product, Document):
        product.save(place.path)
        if output.style:
            _beside(place.path, ".qml", style_of(output, product))
        return
    if isinstance(product, Raster) != (place.driver in RASTER_DRIVERS.values()):
        what, ending = (
            ("a raster", ".tif") if isinstance(product, Raster) else ("a table or layer", ".gpkg or .csv")
        )
        raise OutputError(
            f"{output.name} is {what} here, so it cannot be {place.path.name}. End its name with {ending}."
        )
    if isinstance(product, Raster):
        if place.driver == "AAIGrid" and len(product.bands) > 1:
            raise OutputError(
                f"{place.path.name} cannot hold {len(product.names)} bands. End its name with .tif."
            )
        host.write_raster(product, place.path, place.driver)
    else:
        layer = _without_formulas(product) if place.driver in ("CSV", "XLSX") else product
        layer = replace(layer, shapes=None) if place.driver == "XLSX" else layer
        host.write_layer(layer, place.path, place.layer, place.driver, feedback)
    style, metadata = style_of(output, product), provenance.xml(output)
    if place.driver == "GPKG":
        describe_layer(place.path, place.layer, style, metadata)
    else:
        _beside(place.path, ".qml", style)
        _beside(place.path, ".qmd", metadata)


def _beside(path: Path, suffix: str, text: str) -> None:
    path.with_suffix(suffix).write_text(text, encoding="utf-8")


def _without_formulas(layer: Layer) -> Layer:
    """A spreadsheet would run text that starts like a formula, so that gets an apostrophe."""

    def safe(text: str) -> str:
        return f"'{text}" if text and text[0] in "=+-@\t\r" else text

    columns = {
        safe(field.name): np.array([safe(cell) for cell in cells], object) if field.type is str else cells
        for field in layer.fields
        for cells in [layer.columns[field.name]]
    }
    return replace(
        layer, fields=tuple(replace(field, name=safe(field.name)) for field in layer.fields), columns=columns
    )
