"""The tool ``hazardmap``."""

from __future__ import annotations

from typing import Any, cast

import numpy as np

from ...basics.errors import LimitError
from ...basics.shapes import POLYGON, Part, Shapes
from ...mechanics.loads import Loads
from ...reading.attitudes.joints import read_joints
from ...reading.ground.site import Site, read_site
from ...running.host import RawRaster
from ...running.job import Job
from ...running.products import Document, Layer, Product, Raster
from ...running.provenance import Provenance
from ...structure.joints import Joints
from ...structure.junctions import TOUCHING
from ...structure.linking import linked_traces
from ...structure.outcrop import traces_on_dem
from ...structure.polylines import Polylines
from ...structure.traces import Traces
from ...terrain.triangles import Triangles
from ...writing.block_columns import loads_of, picture
from ..keyblocks import layers as keyblocks
from ..keyblocks.blocks import Ground
from ..keyblocks.reading import read_traces_on_dem
from ..keyblocks.run import trace_layer
from ..report.results import Result
from ..report.run import report_of
from ..surveys.run import triangle_layer
from ..wedges.course import foresee_screen_trials, plan_blocks, search_blocks
from ..wedges.layers import wedge_layer
from ..wedges.run import block_layer
from ..zoning.tiles import grid_of_zones, zone

# Traces that are predicted unasked get this share of the limits on key blocks: a few minutes' work.
_SHARE_FOR_PREDICTED = 0.1


def run(job: Job) -> dict[str, Product]:
    """Wedges, key blocks, zones and maps."""
    site = read_site(job.stage(0, 0.05))
    grid_of_zones(job, site.grid)  # so that too small a CELL_SIZE is refused before the work
    joints, loads = read_joints(job, site), loads_of(job)
    # The wedges are only estimated before the key blocks, so that neither's refusal waits for the other's work.
    plan = plan_blocks(job.stage(0.05, 0.08), site, joints, loads)
    foresee_screen_trials(job, plan)
    products, regions, columns, lines = _key_blocks(job.stage(0.08, 0.45), site, joints, loads)
    wedges, blocks = search_blocks(job.stage(0.45, 0.8), plan)
    del plan  # its pyramid is as large as the DEM

    toes = wedges.stretch.facet[wedges.stretch.toe_on_ground & (wedges.hazard >= job["MIN_HAZARD"])]
    row, col, north_east = np.unique(np.stack([toes.row, toes.col, toes.north_east]), axis=1)
    products["TRIANGLES"] = triangle_layer(Triangles.at(site.dem, row, col, north_east > 0), site.frame)
    products["WEDGES"] = wedge_layer(job.stage(0.8, 0.82), site, joints, wedges, loads)
    products["WEDGEBLOCKS"] = block_layer(job.stage(0.82, 0.9), site, joints, blocks, loads)

    outlines = Shapes.join([Shapes.of_paths(blocks.footprint), regions])
    own = {"hazard": blocks.stability.hazard, "volume": blocks.geometry.volume, "closed": blocks.closed}
    both = {name: np.concatenate([values, columns.get(name, values[:0])]) for name, values in own.items()}
    both["is_key"] = np.arange(len(both["hazard"])) >= len(blocks)
    parts = [Part(POLYGON, rings) for rings in outlines.moved(site.frame.to_map(outlines.points)).paths()]
    products["HAZARD"], products["ZONES"] = zone(
        job.stage(0.9, 0.95), "HAZARD", parts, both["hazard"], site.grid, site.terrain.heights
    )[:2]
    caption = f"water: {loads.water}, saturation {loads.saturation:g}; kh {loads.kh:g}"
    caption += "" if columns else "; key blocks NOT analysed"
    products.update(picture(job, "MAP", "hazard_map", site, joints, lines, outlines, both, caption))
    if job.saver.saves("REPORT"):
        products["REPORT"] = _report(job.stage(0.95, 1), site, joints, products)
    return products


def _report(job: Job, site: Site, joints: Joints, products: dict[str, Product]) -> Document:
    provenance, hazard = Provenance.of(job), cast(Raster, products["HAZARD"])
    results = [
        Result.of_layer(cast(Layer, products[name]), provenance)
        for name in ("WEDGEBLOCKS", "KEYBLOCKS", "WEDGES")
        if name in products
    ]
    raster = RawRaster("Hazard", hazard.grid, 1, hazard.known)
    results.append(Result(raster.name, "zones", provenance, crs=hazard.grid.crs, raster=raster))
    return report_of(job, results, site.terrain.heights, (joints.ids, joints.normal))


def _key_blocks(
    job: Job, site: Site, joints: Joints, loads: Loads
) -> tuple[dict[str, Product], Shapes, dict[str, Any], Polylines]:
    """The products, and the regions with their columns, and the traces. No columns if none were sought."""
    if not job["KEY_BLOCKS"]:
        job.summary.append("Key blocks: not analysed, since KEY_BLOCKS is off.")
        return {}, Shapes.of_paths([]), {}, Polylines.of([])
    predicted = job["TRACES"] is None
    traces = (
        _predicted(job.stage(0, 0.2), site, joints) if predicted else read_traces_on_dem(job, site, joints)
    )
    lines = traces.lines.with_heights()
    products: dict[str, Product] = {"TRACE_LINES": trace_layer(site.frame, lines, traces.ids, traces.normal)}
    try:
        share = _SHARE_FOR_PREDICTED if predicted else 1.0
        _, regions, columns = keyblocks.search(job.stage(0.2, 1), traces, Ground(site.dem), loads, share)
    except LimitError as error:
        if not predicted:
            raise
        job.feedback.warn(
            f"Key blocks are NOT analysed. {error} With traces.gpkg as TRACES the limit is ten times higher."
        )
        job.summary.append("Key blocks: NOT analysed, since there are too many. The zones show wedges only.")
        return products, Shapes.of_paths([]), {}, lines
    products["KEYBLOCKS"] = keyblocks.region_layer(job, site.frame, regions, columns)
    return {**products, **keyblocks.face_map(job, lines, regions, columns)}, regions, columns, lines


def _predicted(job: Job, site: Site, joints: Joints) -> Traces:
    row, lines = traces_on_dem(joints, site.dem, job.feedback)
    job.summary.append(f"Traces: {len(lines):,}, predicted from {len(set(row.tolist())):,} joints.")
    pieces = Traces(
        lines, joints.ids[row], joints.normal[row], np.full(len(row), "field", object), joints.strength[row]
    )
    return linked_traces(pieces, max(job["SNAP"], TOUCHING))
