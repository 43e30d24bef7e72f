"""Writing a run's products, each with its style and metadata."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..catalog.formats import RASTER_DRIVERS
from ..catalog.schema import Output, Tool
from ..errors import LimitError, OutputError
from ..feedback import Feedback
from ..host import Host
from ..products import Document, Layer, Layout, Product, Raster
from .destinations import Destination
from .geopackage import describe_layer
from .metadata import Provenance
from .rasters import Tiles, in_file, write_raster, write_tiff
from .staging import Staging, staged_files
from .styles import style_of

MAX_HELD = 200_000_000  # cells of a raster that cannot go straight to a GeoTIFF


class Saver:
    """Writes a run's results aside, to take their places when the run has ended well."""

    def __init__(self, host: Host, destinations: Mapping[str, Destination], staging: Staging) -> None:
        self._host, self._destinations, self._staging = host, destinations, staging
        self._stored: dict[Path, Path] = {}  # from where a raster lies for now
        self.busy_with: Path | None = None

    def _staged(self, name: str) -> Destination:
        place = self._destinations[name]
        self.busy_with = place.path
        return replace(place, path=self._staging.stand_in(place.path))

    def saves(self, name: str) -> bool:
        """Whether an output has a file."""
        return name in self._destinations

    def store(self, name: str, layout: Layout, tiles: Tiles) -> Raster:
        """Take an output's tiles as they are made: into its GeoTIFF if it has one, or else into memory."""
        (rows, cols), place = layout.grid.shape, self._destinations.get(name)
        if place and place.driver == "GTiff":
            self._stored[staged := self._staged(name).path] = place.path
            return write_tiff(self._host, layout, tiles, staged)
        if rows * cols > MAX_HELD:
            raise LimitError(
                f"{name} has {cols:,} x {rows:,} cells, and the limit in memory is {MAX_HELD:,}. Save it to a "
                "file that ends with .tif."
            )
        values = np.empty((layout.count, rows, cols), layout.dtype)
        for window, part in tiles:
            values[:, window[0], window[1]] = part
        return Raster.of(layout, values)

    def save_all(
        self, tool: Tool, products: Mapping[str, Product], provenance: Provenance, feedback: Feedback
    ) -> None:
        """Write every product that has a destination."""
        outputs = [output for output in tool.outputs if output.name in self._destinations]
        for done, output in enumerate(outputs):
            step = feedback.step(done, len(outputs))
            step.progress(0)
            _save(output, products[output.name], self._staged(output.name), provenance, self._host, step)
        feedback.progress(1)

    def in_place(self, products: Mapping[str, Product]) -> dict[str, Product]:
        """The products after the run, with each stored raster read from where it then lies."""
        return {
            name: replace(in_file(self._host, each.layout, self._stored[each.file]), shown=each.shown)
            if isinstance(each, Raster) and each.file
            else each
            for name, each in products.items()
        }


@contextmanager
def saving(host: Host, destinations: Mapping[str, Destination]) -> Iterator[Saver]:
    """All the results are written, or none of them."""
    saver = None
    try:
        with staged_files() as staging:
            yield (saver := Saver(host, destinations, staging))
    except (OSError, sqlite3.Error) as error:
        if saver is None or saver.busy_with is None:
            raise
        raise OutputError(
            f"{saver.busy_with} could not be written: {getattr(error, 'strerror', None) or error}. Check that the "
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
        if product.file != place.path:
            write_raster(host, product, place.path, place.driver, feedback)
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
