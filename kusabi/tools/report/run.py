"""The tool ``report``."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import cast

import numpy as np

from ...basics.arrays import Array
from ...basics.attitude import plane_normal
from ...basics.errors import InputError
from ...basics.windows import TILE, Window, tiles_of
from ...reading.attitudes.positions import point_table
from ...reading.ground.doubts import Survey
from ...reading.ground.projection import differ, metres_per_unit, reproject
from ...reading.ground.rasters import Heights, open_heights
from ...running.host import Crs, Grid
from ...running.job import Job
from ...running.products import Document, Product
from ...running.provenance import Provenance
from ...writing.block_columns import picture
from ..joints.cleaning import clean_layer
from ..joints.clustering import find_sets
from .markup import Markup, element, image
from .page import Contents, marks_of, page
from .results import Result, read_results
from .tables import ranking

_PIXELS = 1100  # along the map's longer side
_MOST_SECTIONS = 12
_MEDIA = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg"}
Poles = tuple[Array, Array]  # the joints' ids and normals


def run(job: Job) -> dict[str, Product]:
    """One page from other tools' results."""
    own = [_own_picture(job, Path(each)) for each in job["FIGURES"] or ()]
    results, poles = read_results(job.stage(0, 0.3)), None
    measured = next(
        (each.columns for each in results if each.has("id", "dip", "dip_dir") and len(each)), None
    )
    if job["JOINTS"] is not None:
        measured = clean_layer(point_table(job, any_shape=True), None)[0].columns
    if measured:
        known = ~np.isnan(measured["dip"] + measured["dip_dir"])
        poles = measured["id"][known], plane_normal(measured["dip"][known], measured["dip_dir"][known])
    heights = None if job["DEM"] is None else open_heights(job)
    return {"OUTPUT": report_of(job.stage(0.3, 1), results, heights, poles, own)}


def report_of(
    job: Job,
    results: Sequence[Result],
    heights: Heights | None,
    poles: Poles | None,
    own: Sequence[Markup] = (),
) -> Document:
    """The report of some results. It tells of this run too, if that has warned."""
    pictures = {
        "map": _map(job.stage(0, 0.5), results, heights),
        "stereonet": _stereonet(job.stage(0.5, 0.8), results, *poles) if poles and len(poles[0]) else [],
        "sections": _sections(job.stage(0.8, 1), results),
        "own": own,
    }
    this = Provenance.of(job)
    runs = (
        [this]
        if job.tool.name != "report"
        else [each.provenance for each in results if each.provenance] + [this] * bool(this.warnings)
    )
    runs = [run for i, run in enumerate(runs) if run not in runs[:i]]
    text = page(
        Contents(
            job["TITLE"] or "Slope hazard report",
            job.get("NOTES") or "",
            results,
            runs,
            pictures,
            job["MAX_ROWS"],
        )
    )
    return Document(lambda path: path.write_text(text, "utf-8", "replace"))


def _own_picture(job: Job, path: Path) -> Markup:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    job.reads("FIGURES", path)
    media = next(
        (name for start, name in _MEDIA.items() if data.startswith(start)),
        "image/svg+xml" * (b"<svg" in data[:4000]),
    )
    if not media:
        raise InputError(f"{path.name} is not a PNG, JPEG or SVG picture. Save it as one.")
    return image(data, media, path.stem)


def _drawn(job: Job, name: str, caption: str, module: str, *arguments: object) -> list[Markup]:
    job.feedback.check()
    for each in picture(job, name, module, *arguments).values():
        each.save(cast(Path, drawing := BytesIO()))
        return [image(drawing.getvalue(), "image/png", caption)]
    return [element("p", f"{name} is not drawn, since Matplotlib is missing or too old.")]


def _map(job: Job, results: Sequence[Result], heights: Heights | None) -> list[Markup]:
    has_blocks = any(each.has("area_a") for each in results)
    layers = [
        (each, mark)
        for each, mark in zip(results, marks_of(results))
        if each.shapes is not None
        and len(each)
        and (mark or each.has("phi_limit") or (each.has("phi_dry") and not has_blocks))
    ]
    rasters = [
        each.raster
        for each in results
        if each.raster and each.raster.bands == 1 and each.tool in ("zones", "reach", "hazardmap", "")
    ]
    systems = (
        [heights.grid.crs]
        if heights
        else [each.grid.crs for each in rasters] + [each.crs for each, _ in layers]
    )
    crs = next(filter(None, systems), None)
    left_out = [each.name for each in results if each.raster and each.raster not in rasters]
    left_out += [
        each.name
        for each in rasters
        if differ(each.grid.crs, crs) and each.grid.crs and crs and each.grid.crs.name != crs.name
    ]
    # Layers with no CRS are in the coordinates of a face, unless nothing has one.
    left_out += [each.name for each, _ in layers if crs and not each.crs]
    notes = [element("p", f"Not on the map: {', '.join(left_out)}. See them in QGIS.", kind="small")] * bool(
        left_out
    )
    layers = [(_in_system(job, each, crs), mark) for each, mark in layers if each.name not in left_out]
    hazard = [
        _coarse(job.stage(0, 0.5), each.grid, partial(each.read, 1), np.fmax)
        for each in rasters
        if each.name not in left_out
    ]
    if not (layers or hazard):
        return notes
    ground = None
    if heights:
        grid, z = _coarse(job.stage(0.5, 1), heights.grid, partial(heights.read, Survey()), np.fmin)
        cell = (
            np.hypot(grid.transform[1], grid.transform[4])
            * metres_per_unit(job.host, crs, grid.corners.mean(axis=0)).mean()
        )
        ground = grid, z * (crs.unit if crs and not crs.geographic else 1) / cell
    caption = "The worst class at each place. The first ranks of each table are marked, and a dashed block is cut off."
    return [
        *_drawn(
            job, "The report's map", caption, "overview", ground, hazard, layers, crs.name if crs else "local"
        ),
        *notes,
    ]


def _in_system(job: Job, result: Result, crs: Crs | None) -> Result:
    shapes = result.shapes
    return replace(
        result, shapes=shapes and shapes.moved(reproject(job.host, shapes.points, result.crs, crs))
    )


def _coarse(job: Job, grid: Grid, read: Callable[[Window], Array], combine: np.ufunc) -> tuple[Grid, Array]:
    """A raster with no more cells than the map has pixels. Combining by the greatest loses no hazard."""
    step = -(-max(grid.shape) // _PIXELS)
    values = np.empty([-(-count // step) for count in grid.shape], np.float32)
    for rows, cols in job.feedback.each(tiles_of(grid.shape, step * -(-TILE // step))):
        part = read((rows, cols))
        for axis in (0, 1):
            part = combine.reduceat(part, np.arange(0, part.shape[axis], step), axis)
        values[rows.start // step :, cols.start // step :][: len(part), : part.shape[1]] = part
    x, xx, xy, y, yx, yy = grid.transform
    return Grid(
        (x, xx * step, xy * step, y, yx * step, yy * step), (len(values), values.shape[1]), grid.crs
    ), values


def _stereonet(job: Job, results: Sequence[Result], ids: Array, poles: Array) -> list[Markup]:
    weight = np.ones(len(poles))
    sets, label = find_sets(poles, weight, None, job.feedback)
    blocks = [
        (each, name)
        for each in results
        if each.has("volume", "hazard")
        for name in ("joints", "joint_a", "joint_b")
        if each.has(name)
    ]
    times = Counter(
        word for each, name in blocks for cell in each[name][each["hazard"] > 1] for word in cell.split()
    )
    bounding = np.array([times[name] for name in ids], float)
    caption = (
        "The joints' poles and their sets"
        + "; and those that bound blocks of class 2 or more" * bool(bounding.any())
        + "."
    )
    return _drawn(
        job,
        "The report's stereonet",
        caption,
        "sets",
        poles,
        weight,
        label,
        weight < 0,
        sets,
        None,
        bounding if bounding.any() else None,
    )


def _sections(job: Job, results: Sequence[Result]) -> list[Markup]:
    drawn: list[Markup] = []
    for each in (each for each in results if each.has("section", "sxx") or each.has("section", "column")):
        names = list(dict.fromkeys(each["section"][ranking(each)]))
        caption = (
            "The local safety factor at the mesh's nodes."
            if each.has("sxx")
            else "The columns, turned so that their bases are level."
        )
        for name in job.feedback.each(names[:_MOST_SECTIONS]):
            drawn += _drawn(job, "A section", caption, "section_layers", each, name)
        if len(names) > _MOST_SECTIONS:
            drawn.append(
                element(
                    "p",
                    f"{_MOST_SECTIONS} of the {len(names):,} sections of {each.name} are drawn.",
                    kind="small",
                )
            )
    return drawn
