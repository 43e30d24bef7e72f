"""From the value of a layer parameter to raw rows: the right layer of a file, with its geometry."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ...basics.errors import InputError
from ...basics.shapes import LINE, POINT, POLYGON, parts_of
from ...running.host import RawLayer
from ...running.job import Job
from ...writing.wholeness import short_part
from . import names
from .cells import as_text
from .layout import tidied
from .text_table import read_text_table


def _kind(layer: RawLayer) -> int | None:
    return next((part.kind for wkb in layer.geometry for part in parts_of(wkb)), None)


def _has(layer: RawLayer, wanted: set[str] | frozenset[str]) -> bool:
    return any(names.simplified(column) in wanted for column in layer.columns)


# Which layers of a file could be meant, for each parameter.
_FITS: dict[str, Callable[[RawLayer], bool]] = {
    "JOINTS": lambda layer: _kind(layer) in (POINT, None) and _has(layer, names.ATTITUDE),
    "TRACES": lambda layer: _kind(layer) == LINE and not _has(layer, {"hazard"}),
    "WEDGES": lambda layer: _kind(layer) != POLYGON and _has(layer, {"jointa"}),
    "BLOCKS": lambda layer: _has(layer, {"hazard"}),
    "KY_MAP": lambda layer: _has(layer, {"ky"}),
    "COLUMNS": lambda layer: _has(layer, {"height", "h"}),
    "SECTIONS": lambda layer: _kind(layer) == LINE and not _has(layer, {"hazard"}),
    "HOLLOWS": lambda layer: _has(layer, {"theta"}) and not _has(layer, {"status"}),
    "AXES": lambda layer: _kind(layer) == LINE,
    "SOIL_ZONES": lambda layer: _kind(layer) == POLYGON and not _has(layer, {"status", "hazard"}),
    "SOURCES": lambda layer: _has(layer, {"hazard"}),
    "SETS": lambda layer: _has(layer, {"fisherk"}) and _kind(layer) is None,
    "DOMAINS": lambda layer: _kind(layer) == POLYGON and not _has(layer, {"hazard"}),
    "AREA": lambda layer: _kind(layer) == POLYGON and not _has(layer, {"hazard"}),
}


def read_layers(job: Job, parameter: str) -> list[RawLayer]:
    """A layer for each source that the parameter holds."""
    sources = job[parameter] if isinstance(job[parameter], list) else [job[parameter]]
    return [read_layer(job, parameter, source) for source in sources]


def read_layer(job: Job, parameter: str, source: object) -> RawLayer:
    """The layer of one of them."""
    found = job.host.read_layers(source)
    if isinstance(found, Path):
        layer = read_text_table(found, job.get("ENCODING"), job.feedback.info)
    else:
        layer = (
            tidied(found[0], job.feedback.info) if len(found) == 1 else _the_one_meant(job, parameter, found)
        )
    if layer.path and (part := short_part(layer.path)):
        raise InputError(f"{part.name} is damaged: its end is missing. Copy or export it again.")
    job.reads(parameter, layer)
    return _with_geometry(job, layer)


def every_layer(job: Job, parameter: str, source: object) -> list[RawLayer]:
    """All the layers of one source."""
    found = job.host.read_layers(source)
    if isinstance(found, Path) or len(found) == 1:
        return [read_layer(job, parameter, source)]
    for layer in found:
        job.reads(parameter, layer)
    return [replace(layer, name=layer.table) for layer in found]


def _the_one_meant(job: Job, parameter: str, found: list[RawLayer]) -> RawLayer:
    fitting = [each for each in found if _FITS.get(parameter, bool)(tidied(each, lambda _: None))]
    if len(fitting) != 1:
        name = found[0].name
        raise InputError(
            f"{name} holds several layers ({', '.join(each.table for each in found)}), and {len(fitting) or 'none'} of "
            f'them could be {parameter}. Name one, as in "{name}|layername={(fitting or found)[0].table}".'
        )
    job.feedback.info(
        f"{fitting[0].name} holds several layers. The one that fits {parameter} is {fitting[0].table}."
    )
    return tidied(fitting[0], job.feedback.info)


def _with_geometry(job: Job, layer: RawLayer) -> RawLayer:
    """A table gets the geometry of its WKT column, and a layer with no CRS gets the parameter's."""
    column = next((name for name in layer.columns if names.simplified(name) in names.WKT), None)
    if column and not any(layer.geometry):
        layer = replace(layer, geometry=job.host.parse_wkt([as_text(cell) for cell in layer.columns[column]]))
    if job.get("CRS") and layer.crs is None:
        layer = replace(layer, crs=job.host.crs(job["CRS"]))
    return layer
