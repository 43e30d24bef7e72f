"""From the value of a layer parameter to raw rows: the right layer of a file, with its geometry."""

from __future__ import annotations

import json
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

from ...basics.errors import InputError
from ...basics.feedback import Feedback
from ...basics.shapes import LINE, POLYGON, parts_of
from ...running.host import RawLayer
from ...running.job import Reader
from ...running.parameters import Source
from ...running.shared_parameters import PLAIN_TABLES, TableOptions
from ...writing.wholeness import short_part
from . import names
from .cells import as_text
from .encodings import EXAMPLES, doubt_of, encoding_of
from .layout import tidied
from .text_table import read_text_table


@dataclass(frozen=True)
class Holding:
    """What a layer must hold to be the one meant, in a file of several."""

    kinds: tuple[int | None, ...] = ()  # of its shapes, with None for a table
    one_of: Collection[str] = ()  # these columns
    none_of: Collection[str] = ()

    def fits(self, layer: RawLayer) -> bool:
        """Whether it does."""
        kind = next((part.kind for wkb in layer.geometry for part in parts_of(wkb)), None)
        columns = set(map(names.simplified, layer.columns))
        has_one = not self.one_of or not columns.isdisjoint(self.one_of)
        return has_one and columns.isdisjoint(self.none_of) and (not self.kinds or kind in self.kinds)


CLASSED = Holding(one_of={"hazard"})
DRAWN_LINES, DRAWN_POLYGONS = (Holding((kind,), none_of={"hazard"}) for kind in (LINE, POLYGON))


def read_layer(
    reader: Reader, source: Source, holding: Holding, options: TableOptions = PLAIN_TABLES
) -> RawLayer:
    """The layer that a source means."""
    found = reader.host.read_layers(source.value)
    if not isinstance(found, Path) and len(found) > 1:
        found = [_the_one_meant(reader, source.parameter, holding, found)]
    return _checked(reader, source, found, options)


def every_layer(reader: Reader, source: Source, options: TableOptions) -> list[RawLayer]:
    """All the layers of one source."""
    found = reader.host.read_layers(source.value)
    if isinstance(found, Path) or len(found) == 1:
        return [_checked(reader, source, found, options)]
    for layer in found:
        reader.note(source, layer)
    return [replace(layer, name=layer.table) for layer in found]


def _the_one_meant(reader: Reader, parameter: str, holding: Holding, found: list[RawLayer]) -> RawLayer:
    fitting = [each for each in found if holding.fits(tidied(each, lambda _: None))]
    if len(fitting) != 1:
        name = found[0].name
        raise InputError(
            f"{name} holds several layers ({', '.join(each.table for each in found)}), and {len(fitting) or 'none'} of "
            f'them could be {parameter}. Name one, as in "{name}|layername={(fitting or found)[0].table}".'
        )
    reader.feedback.info(
        f"{fitting[0].name} holds several layers. The one that fits {parameter} is {fitting[0].table}."
    )
    return fitting[0]


def _checked(reader: Reader, source: Source, found: list[RawLayer] | Path, options: TableOptions) -> RawLayer:
    """A table gets the geometry of its WKT column, and a layer with no CRS gets the parameter's."""
    host, say = reader.host, reader.feedback.info
    if isinstance(found, Path):
        layer = read_text_table(found, options.encoding, reader.feedback)
    else:
        layer = _with_true_text(tidied(found[0], say), options.encoding, reader.feedback)
    if layer.path and (part := short_part(layer.path) or _short_sequence(layer.path)):
        raise InputError(f"{part.name} is damaged: its end is missing. Copy or export it again.")
    reader.note(source, layer)
    column = next((name for name in layer.columns if names.simplified(name) in names.WKT), None)
    if column and not any(layer.geometry):
        layer = replace(layer, geometry=host.parse_wkt([as_text(cell) for cell in layer.columns[column]]))
    return replace(layer, crs=host.crs(options.crs)) if options.crs and layer.crs is None else layer


def _short_sequence(path: Path) -> Path | None:
    """A file of GeoJSON records whose last is cut short, which GDAL would leave out."""
    if path.suffix.lower() not in (".geojsonl", ".geojsons", ".ndjson", ".jsonl") or not path.is_file():
        return None
    data = path.read_bytes().strip()
    try:
        json.loads(data.rpartition(b"\x1e" if data.startswith(b"\x1e") else b"\n")[2])
    except ValueError:
        return path
    return None


def _with_true_text(layer: RawLayer, given: str | None, feedback: Feedback) -> RawLayer:
    """A host takes a file that names no encoding for Latin-1, or for UTF-8. The first can be undone."""
    cells = (cell for column in (list(layer.columns), *layer.columns.values()) for cell in column)
    odd = list(dict.fromkeys(cell for cell in cells if isinstance(cell, str) and not cell.isascii()))
    if lost := [text for text in odd if "\ufffd" in text]:
        feedback.warn(
            f"{layer.name} has garbled text, such as {lost[0][:20]}. Set its encoding in QGIS under Layer Properties "
            "> Source, or give a text file itself, with ENCODING."
        )
    path = layer.path
    if not odd or path is None or path.suffix.lower() not in (".shp", ".dbf") or max("".join(odd)) > "\xff":
        return layer
    if any(path.with_suffix(ending).exists() for ending in (".cpg", ".CPG")):
        return layer
    encoding = given or encoding_of("\n".join(odd).encode("latin-1"))
    try:
        true = {text: text.encode("latin-1").decode(encoding) for text in odd}
    except (UnicodeError, LookupError) as error:
        raise InputError(f"{layer.name} cannot be read as {encoding}: {error}. Check ENCODING.") from None
    if not given and (doubt := doubt_of("\n".join(true.values()), encoding)):
        feedback.warn(f"{layer.name} {doubt} If that is wrong, set ENCODING: {EXAMPLES}.")
    columns = {
        true.get(name, name): [true.get(cell, cell) if isinstance(cell, str) else cell for cell in column]
        for name, column in layer.columns.items()
    }
    return replace(layer, columns=columns)
