"""The tool ``hazardmap``."""

from __future__ import annotations

from typing import Any, cast

import numpy as np

from ...basics.errors import LimitError
from ...basics.feedback import Feedback
from ...basics.shapes import POLYGON, Part, Shapes
from ...mechanics.probability import Conditions
from ...reading.attitudes.joints import joints_in
from ...reading.attitudes.positions import point_table
from ...reading.ground.shapes import read_area
from ...reading.ground.site import Site, read_site
from ...reading.loads import conditions_of
from ...running.host import RawRaster
from ...running.job import Job
from ...running.products import Document, Layer, Product, Raster
from ...structure.joints import Joints
from ...structure.junctions import TOUCHING
from ...structure.linking import linked_traces
from ...structure.outcrop import traces_on_dem
from ...structure.polylines import Polylines
from ...structure.traces import Traces
from ...terrain.triangles import Triangles
from ..keyblocks.blocks import Ground
from ..keyblocks.layers import face_picture, region_layer, search, trace_layer
from ..keyblocks.reading import Matching, trace_table, traces_on_site
from ..report.page import Contents, page
from ..report.pictures import pictures_of
from ..report.results import Result
from ..surveys.run import triangle_layer
from ..wedges.course import foresee_screen_trials, plan_blocks, search_blocks
from ..wedges.layers import block_layer, wedge_layer
from ..zoning.grids import grid_of_zones
from ..zoning.tiles import stamps_of, zone
from .declaration import HazardMapInputs

# Traces that are predicted unasked get this share of the limits on key blocks: a few minutes' work.
_SHARE_FOR_PREDICTED = 0.1


def hazardmap(given: HazardMapInputs, job: Job) -> dict[str, Product]:
    """Wedges, key blocks, zones and maps."""
    site, feedback = read_site(job.stage(0, 0.05), given.dem, given.dem_options), job.feedback
    grid = grid_of_zones(job.host, given.cell_size, site.grid)
    joints = joints_in(
        point_table(job, given.joints, given.table), site.frame, site, given.radius, given.loads
    )
    under, area = (
        conditions_of(given.loads, given.min_hazard, feedback),
        read_area(job, given.area, grid.crs, given.table),
    )
    # The wedges are only estimated before the key blocks, so that neither's refusal waits for the other's work.
    plan = plan_blocks(site, joints, under, None, job.tiler, feedback.stage(0.05, 0.08))
    foresee_screen_trials(plan, under)
    products, regions, columns, lines = _key_blocks(given, job.stage(0.08, 0.45), site, joints, under)
    wedges, blocks = search_blocks(plan, feedback.stage(0.45, 0.8))
    del plan  # its pyramid is as large as the DEM

    toes = wedges.stretch.facet[wedges.stretch.toe_on_ground & (wedges.hazard >= given.min_hazard)]
    row, col, north_east = np.unique(np.stack([toes.row, toes.col, toes.north_east]), axis=1)
    products["TRIANGLES"] = triangle_layer(Triangles.at(site.dem, row, col, north_east > 0), site.frame)
    products["WEDGES"] = wedge_layer(site, joints, wedges, under, feedback.stage(0.8, 0.82))
    products["WEDGEBLOCKS"] = block_layer(site, joints, blocks, under, feedback.stage(0.82, 0.9))

    outlines = Shapes.join([Shapes.of_paths(blocks.footprint), regions])
    own = {"hazard": blocks.stability.hazard, "volume": blocks.geometry.volume, "closed": blocks.closed}
    both = {name: np.concatenate([values, columns.get(name, values[:0])]) for name, values in own.items()}
    both["is_key"] = np.arange(len(both["hazard"])) >= len(blocks)
    parts = [Part(POLYGON, rings) for rings in outlines.moved(site.frame.to_map(outlines.points)).paths()]
    stamps = stamps_of(parts, both["hazard"], grid, bool(given.dem_options.extent), feedback.stage(0.9, 0.91))
    products["HAZARD"], products["ZONES"], _ = zone(
        job.host,
        "HAZARD",
        stamps,
        grid,
        site.terrain.heights,
        area,
        None,
        job.tiler,
        feedback.stage(0.91, 0.95),
    )
    caption = f"water: {under.loads.water}, saturation {under.loads.saturation:g}; kh {under.loads.kh:g}"
    caption += "" if columns else "; key blocks NOT analysed"
    if job.draws("MAP"):
        from . import figures

        products["MAP"] = Document(
            lambda path: figures.draw(path, site, joints, lines, outlines, both, caption)
        )
    if "REPORT" in job.wanted:
        products["REPORT"] = _report(given, job.stage(0.95, 1), site, joints, products)
    return products


def _report(
    given: HazardMapInputs, job: Job, site: Site, joints: Joints, products: dict[str, Product]
) -> Document:
    provenance, hazard = job.provenance(), cast(Raster, products["HAZARD"])
    results = [
        Result.of_layer(job.tools, cast(Layer, products[name]), provenance)
        for name in ("WEDGEBLOCKS", "KEYBLOCKS", "WEDGES")
        if name in products
    ]
    raster = RawRaster("Hazard", hazard.grid, 1, hazard.known)
    results.append(Result(raster.name, "zones", provenance, crs=hazard.grid.crs, raster=raster))
    pictures = pictures_of(job.host, results, site.terrain.heights, (joints.ids, joints.normal), job.feedback)
    return page(Contents(given.title, None, results, [job.provenance()], pictures, given.max_rows, job.tools))


def _key_blocks(
    given: HazardMapInputs, job: Job, site: Site, joints: Joints, under: Conditions
) -> tuple[dict[str, Product], Shapes, dict[str, Any], Polylines]:
    """The products, and the regions with their columns, and the traces. No columns if none were sought."""
    if not given.key_blocks:
        job.feedback.conclude("Key blocks: not analysed, since KEY_BLOCKS is off.")
        return {}, Shapes.of_paths([]), {}, Polylines.of([])
    predicted = given.traces is None
    if given.traces:
        matching = Matching(given.search.snap, given.joint_distance, given.max_error)
        traces = traces_on_site(
            trace_table(job, given.traces, given.table), site, joints, matching, given.loads
        )
    else:
        traces = _predicted(site, joints, given.search.snap, job.feedback.stage(0, 0.2))
    lines = traces.lines.with_heights()
    products: dict[str, Product] = {"TRACE_LINES": trace_layer(site.frame, lines, traces.ids, traces.normal)}
    try:
        share = _SHARE_FOR_PREDICTED if predicted else 1.0
        _, regions, columns = search(
            traces, Ground(site.dem), given.search, under, job.feedback.stage(0.2, 1), False, share
        )
    except LimitError as error:
        if not predicted:
            raise
        job.feedback.warn(
            f"Key blocks are NOT analysed. {error} With traces.gpkg as TRACES the limit is ten times higher."
        )
        job.feedback.conclude(
            "Key blocks: NOT analysed, since there are too many. The zones show wedges only."
        )
        return products, Shapes.of_paths([]), {}, lines
    products["KEYBLOCKS"] = region_layer(site.frame, regions, columns, under.min_hazard, job.feedback)
    if job.draws("FACE_MAP"):
        products["FACE_MAP"] = face_picture(lines, regions, columns, under.design_fs)
    return products, regions, columns, lines


def _predicted(site: Site, joints: Joints, snap: float, feedback: Feedback) -> Traces:
    row, lines = traces_on_dem(joints, site.dem, feedback)
    feedback.conclude(f"Traces: {len(lines):,}, predicted from {len(set(row.tolist())):,} joints.")
    pieces = Traces(
        lines, joints.ids[row], joints.normal[row], np.full(len(row), "field", object), joints.strength[row]
    )
    return linked_traces(pieces, max(snap, TOUCHING))
