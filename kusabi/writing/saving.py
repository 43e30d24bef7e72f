"""Saving a run's products, all or nothing: write each aside, read it back, then swap them all in."""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..basics.errors import LimitError, OutputError
from ..basics.feedback import Feedback
from ..running.course import Outcome
from ..running.formats import RASTER_DRIVERS
from ..running.host import Host
from ..running.job import Opened
from ..running.products import Document, Layer, Layout, Product, Raster, Tiles
from ..running.provenance import Provenance
from ..running.tool import Output, Tool
from .databases import copy_database, count_rows, describe_layer, has_content, held, tables_of
from .datasets import signed
from .destinations import Destination, check_free, destinations_of, refuse_to_overwrite, refusing
from .layers import style_of, write_layer
from .rasters import in_file, write_raster, write_tiff
from .staging import Stage
from .swapping import all_or_nothing, blaming
from .wholeness import check_whole

MAX_HELD = 200_000_000  # cells of a raster that cannot go straight to a GeoTIFF
_JOURNALS = ("-wal", "-shm", "-journal")  # SQLite's, beside a database


class FileSaver:
    """Holds a run's destinations from its start to its end."""

    def __init__(
        self, host: Host, tool: Tool, places: Mapping[str, Destination], stages: Mapping[Path, Stage]
    ) -> None:
        self._host, self._tool, self._places, self._stages = host, tool, places, stages
        self._stand_ins: dict[Path, Path] = {}

    def _stand_in(self, place: Destination) -> Path:
        if place.file not in self._stand_ins:
            self._stand_ins[place.file] = self._stages[place.file.parent].stand_in(place.path.name)
        return self._stand_ins[place.file]

    def spare(self, source: Opened) -> None:
        """Refuse the run if a result would replace this input."""
        refuse_to_overwrite(self._places.values(), source)

    def store(self, name: str, layout: Layout, tiles: Tiles) -> Raster:
        """Take an output's tiles as they are made: into its GeoTIFF if it has one, or else into memory."""
        (rows, cols), place = layout.grid.shape, self._places.get(name)
        if place and place.driver == "GTiff":
            with blaming(place.path):
                return write_tiff(self._host, layout, tiles, self._stand_in(place))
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
        self, products: Mapping[str, Product], provenance: Provenance, feedback: Feedback
    ) -> Outcome:
        """Save every product that has a destination. Stored rasters come back as they lie in their places."""
        for unused in (place.path for name, place in self._places.items() if name not in products):
            if unused.exists():
                feedback.warn(f"{unused.name} is from an earlier run, since this one does not make it.")
        made = [(each, self._places[each.name]) for each in self._tool.outputs if each.name in self._places]
        made = sorted(
            (pair for pair in made if pair[0].name in products), key=lambda pair: pair[1].is_database
        )
        steps = {output.name: feedback.step(done, len(made)) for done, (output, _) in enumerate(made)}

        def write(databases: bool) -> None:
            for output, place in (pair for pair in made if pair[1].is_database is databases):
                steps[output.name].progress(0)
                with blaming(place.path):
                    self._write(output, products[output.name], place, provenance, steps[output.name])

        write(databases=False)
        # A database is copied, changed and copied back, and nobody else may change it in between.
        with ExitStack() as turns, ExitStack() as locks:
            for folder, stage in sorted(self._stages.items()):
                with blaming(folder):
                    turns.enter_context(stage.turn(feedback))
            live = {place.file: place for _, place in made if place.is_database and has_content(place.file)}
            for file, place in live.items():
                with blaming(place.path):
                    locks.enter_context(held(file))
                    copy_database(file, self._stand_in(place))
                    if len(live) > 1:
                        shutil.copyfile(self._stand_in(place), self._stages[file.parent].old / file.name)
            write(databases=True)
            feedback.progress(1)
            locks.close()
            self._swap([place for _, place in made], live)
        lying = {stand_in: file for file, stand_in in self._stand_ins.items()}
        products = {
            name: replace(in_file(self._host, each.layout, lying[each.file]), style=each.style)
            if isinstance(each, Raster) and each.file
            else each
            for name, each in products.items()
        }
        saved = {name: place.source for name, place in self._places.items() if name in products}
        return Outcome(dict(products), saved, provenance)

    def _write(
        self, output: Output, product: Product, place: Destination, provenance: Provenance, feedback: Feedback
    ) -> None:
        path = self._stand_in(place)
        if isinstance(product, Document):
            product.save(path)
        elif isinstance(product, Raster) != (place.driver in RASTER_DRIVERS.values()):
            what, ending = (
                ("a raster", ".tif") if isinstance(product, Raster) else ("a table or layer", ".gpkg or .csv")
            )
            raise OutputError(
                f"{output.name} is {what} here, so it cannot be {path.name}. End its name with {ending}."
            )
        elif isinstance(product, Raster):
            if product.file != path:
                write_raster(self._host, product, path, place.driver, feedback)
        elif place.is_database:
            wanted = {name.lower() for name in (*tables_of(path, place.driver), place.layer)}
            write_layer(self._host, product, path, place.layer, place.driver, feedback)
            if not wanted <= {name.lower() for name in tables_of(path, place.driver)}:
                raise OSError("the layer cannot be added beside its other tables")
            if count_rows(path, place.layer) != len(product):
                raise OSError("the file is incomplete")
        else:
            write_layer(self._host, product, path, place.layer, place.driver, feedback)

        style, metadata = style_of(output, product), provenance.xml(output)
        if place.is_database and not place.labels:
            describe_layer(path, place.layer, place.driver, style, metadata)
        for label in place.labels:
            text = style if label.suffix == ".qml" else signed(metadata, place.file)
            path.with_name(label.name).write_text(text, encoding="utf-8")
        if len(place.labels) == 1:
            feedback.warn(
                f"QGIS gives {path.name} the style and metadata of another file called {path.stem}. "
                f"Its own metadata is in {place.labels[0].name}."
            )
        if not place.is_database:
            check_whole(path, len(product) if isinstance(product, Layer) else None)

    def _swap(self, places: list[Destination], live: Mapping[Path, Destination]) -> None:
        """Renames go first, since they are taken back exactly."""
        with all_or_nothing() as swap:
            for file, stand_in in self._stand_ins.items():
                new = {
                    file.with_name(each.name): each for each in stand_in.parent.iterdir() if each != stand_in
                }
                new = {path: each for path, each in new.items() if not path.name.endswith(_JOURNALS)}
                claims = [claim for place in places if place.file == file for claim in place.claims]
                if file in live:
                    claims = [claim for claim in claims if claim != file]
                else:
                    new.update({file: stand_in} if stand_in.exists() else {})  # a table has no .shp
                    claims += [Path(f"{file}{ending}") for ending in _JOURNALS]
                if foreign := [path.name for path in new if path not in claims and path.exists()]:
                    raise OutputError(f"{file.name} would replace {foreign[0]}. Choose another name.")
                for path in dict.fromkeys([*claims, *new]):
                    swap.move(new.get(path), path, self._stages[file.parent].old)
            for file in live:
                old = self._stages[file.parent].old / file.name
                swap.fill(self._stand_ins[file], file, old if len(live) > 1 else None)


@contextmanager
def saving(host: Host, tool: Tool, files: Mapping[str, Any], feedback: Feedback) -> Iterator[FileSaver]:
    """The saver of a run. It leaves no trace unless it has saved."""
    places = destinations_of(tool, files)
    stages: dict[Path, Stage] = {}
    with ExitStack() as stack:
        for place in places.values():
            if (folder := place.file.parent) not in stages:
                with refusing(place.path):
                    stages[folder] = stack.enter_context(closing(Stage(folder)))
                    stages[folder].sweep(feedback)
            # In its turn, since a run that is saving holds the files that it changes.
            with refusing(place.path), stages[folder].turn(feedback):
                check_free(place)
        yield FileSaver(host, tool, places, stages)
