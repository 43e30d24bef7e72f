"""Kusabi's own results, read back: which output each is, and how it was made."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...basics.shapes import Part, Shapes, parts_of
from ...catalog import TOOLS
from ...reading.tables.layers import every_layer
from ...reading.tables.table import Table
from ...running.host import Crs, RawLayer, RawRaster
from ...running.job import Job
from ...running.products import Layer
from ...running.provenance import Provenance, stored_abstract
from ...running.tool import Output

_OUTPUTS = [
    (name, output)
    for name, tool in TOOLS.items()
    for output in tool.outputs
    if output.fields and not output.file
]
_KNOWN_FIELDS = {field.name: field for _, output in _OUTPUTS for field in output.fields}
# What a report ranks and draws by. A result may have lost any other column.
_NEEDED = (
    "hazard volume closed mode ky status area_a size_class phi_dry phi_limit fail_len rain_mm "
    "section column height width step x y fs sxx"
)


@dataclass(frozen=True)
class Result:
    """A layer or a raster that a tool made."""

    name: str
    tool: str
    provenance: Provenance | None
    output: Output | None = None  # None for a raster
    columns: dict[str, Array] | None = None
    shapes: Shapes | None = None
    crs: Crs | None = None
    raster: RawRaster | None = None

    @classmethod
    def of_layer(cls, layer: Layer, provenance: Provenance) -> Result:
        """One that this run has made."""
        tool, output = recognised("", set(layer.columns))
        columns = {field.name: layer.column(field) for field in layer.fields}
        return cls(
            output.label,
            tool,
            provenance,
            output,
            columns,
            layer.shapes if isinstance(layer.shapes, Shapes) else None,
            layer.crs,
        )

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()))) if self.columns else 0

    def __getitem__(self, name: str) -> Array:
        return (self.columns or {})[name]

    def has(self, *names: str) -> bool:
        """Whether it has all these columns."""
        return set(names) <= set(self.columns or ())


def recognised(name: str, columns: set[str]) -> tuple[str, Output]:
    """The tool and the output that have the most of these columns, and lack few."""

    def fit(output: Output) -> tuple[int, int]:
        own = {field.name for field in output.fields if not field.optional}
        return len(own & columns) * (len(own & columns) >= 0.7 * len(own)), -len(own)

    tool, output = max(_OUTPUTS, key=lambda each: fit(each[1]))
    if not fit(output)[0]:
        raise InputError(
            f"{name} is not a result of Kusabi: its columns are {', '.join(sorted(columns))[:300] or 'none'}. "
            "Leave it out."
        )
    return tool, output


def read_results(job: Job) -> list[Result]:
    """Those of RESULTS."""
    results = []
    for source in job.feedback.each([each for given in job["RESULTS"] for each in _unfolded(given)]):
        if job.host.is_raster(source):
            raster = job.host.open_raster(source)
            job.reads("RESULTS", raster)
            provenance = Provenance.parse(stored_abstract(raster.path) or raster.abstract)
            results.append(
                Result(
                    raster.name,
                    provenance.tool if provenance else "",
                    provenance,
                    crs=raster.grid.crs,
                    raster=raster,
                )
            )
        else:
            results += [_of_layer(job, layer) for layer in every_layer(job, "RESULTS", source)]
    return results


def _unfolded(source: Any) -> list[Any]:
    if not (isinstance(source, str) and Path(source).is_dir()):
        return [source]
    files = [
        Path(source, output.file)
        for output in TOOLS["hazardmap"].outputs
        if output.file.endswith((".tif", ".gpkg"))
    ]
    if not any(file.exists() for file in files):
        raise InputError(f"{source} is a folder with no results of hazardmap. Give the files themselves.")
    return [str(file) for file in files if file.exists()]


def _of_layer(job: Job, raw: RawLayer) -> Result:
    lowered = {name.lower(): cells for name, cells in raw.columns.items()}
    # A column that still has our own spelling wins over one that differs only in case.
    raw = replace(raw, columns={name: raw.columns.get(name, cells) for name, cells in lowered.items()})
    provenance = Provenance.parse(stored_abstract(raw.path, raw.table) or raw.abstract)
    table = Table(job, raw, "rows")
    if provenance and not len(raw) and not raw.columns:  # some formats keep no columns without rows
        return Result(raw.name, provenance.tool, provenance)
    tool, output = recognised(raw.name, set(raw.columns))
    needed = [field.name for field in output.fields if field.name in _NEEDED.split() and not field.optional]
    if lost := [name for name in needed if name not in raw.columns]:
        raise InputError(
            f"{raw.name} is like a result of {tool}, but has lost its {', '.join(lost)}. "
            "Give it with all its columns, or run the tool again."
        )
    fields = {**_KNOWN_FIELDS, **{field.name: field for field in output.fields}}
    columns = {
        name: np.array(table.texts(name), object) if fields[name].type is str else table.numbers(name)
        for name in raw.columns
        if name in fields
    }
    if "hazard" in columns and not np.isin(columns["hazard"], range(5)).all():
        raise InputError(f"{raw.name}: hazard must be 0, 1, 2, 3 or 4. Correct it.")
    for name, values in columns.items():
        if values.dtype != object and (unread := np.isnan(values) & table.filled(name)).any():
            job.feedback.warn(
                f"{raw.name}: {name} is not a number in {table.name_rows(unread)}, and is left blank."
            )
    parts: list[list[Part]] = [parts_of(wkb) for wkb in raw.geometry]
    shapes = (
        Shapes.of_paths([[path for part in row for path in part.paths] for row in parts])
        if any(parts)
        else None
    )
    return Result(raw.name, tool, provenance, output, columns, shapes, raw.crs)
