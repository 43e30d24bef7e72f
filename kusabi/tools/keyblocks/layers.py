"""The tool ``keyblocks``."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...basics.arrays import Array
from ...basics.attitude import dip_and_direction
from ...basics.errors import InputError
from ...basics.shapes import Shapes
from ...mechanics.loads import Loads
from ...mechanics.probability import refuse_too_many_trials
from ...reading.attitudes.joints import read_joints
from ...reading.ground.site import Frame, read_site
from ...reading.loads import probability_columns, scatter_of
from ...running.job import Job
from ...running.products import Document, Layer, Product
from ...running.tool import Form
from ...structure.face import Face
from ...structure.polylines import Polylines
from ...structure.traces import Traces
from ...writing.block_columns import (
    block_columns,
    count_by_class,
    joined,
    layer_of,
    loads_of,
    picture,
    plane_columns,
)
from .blocks import SIZE_CLASSES, SIZE_LIMITS, Ground, KeyBlockMap, KeyBlocks, key_blocks
from .declaration import KEY_REGIONS, SOLIDS
from .face_sheet import face_of
from .reading import read_traces_on_dem, read_traces_on_face
from .regions import Search
from .removability import best_face

_LARGE_TURN = 15  # degrees


def run(job: Job) -> dict[str, Product]:
    """Every removable block of a trace map."""
    face = face_of(job)
    if face is None:
        site = read_site(job.stage(0, 0.05))
        traces = read_traces_on_dem(job, site, None if job["JOINTS"] is None else read_joints(job, site))
        ground, space = Ground(site.dem), site.frame
    elif job["DEM"] is None:
        traces, sheet = read_traces_on_face(job, face)
        ground, space = Ground(face, sheet.crest), sheet.space
    else:
        raise InputError("Give either a DEM or a plane face (FACE_DIP and FACE_DIP_DIR), not both.")

    found, outlines, columns = search(job.stage(0.05, 1), traces, ground, loads_of(job))
    if face is None:
        layer = region_layer(job, space, outlines, columns)
    else:
        layer = region_layer(job, sheet.layer, outlines.moved(sheet.unplace(outlines.points)), columns)
        layer = layer if sheet.on_map else replace(layer, form=KEY_REGIONS.form)
    products: dict[str, Product] = {"OUTPUT": layer}
    if "SOLIDS" in job.wanted:
        solids = np.concatenate([group.measured.solid for group in found.groups])[
            columns["hazard"] >= job["MIN_HAZARD"]
        ]
        products["SOLIDS"] = layer_of(SOLIDS, space, Shapes.join(solids), **layer.columns)
    if "FACE_MAP" in job.wanted:
        products.update(face_map(job, traces.lines, outlines, columns, face, sheet.corner if face else None))
    return products


def search(
    job: Job, traces: Traces, ground: Ground, loads: Loads, share_of_limits: float = 1.0
) -> tuple[KeyBlockMap, Shapes, dict[str, Any]]:
    """The key blocks, with their outlines in the traces' coordinates and their columns."""
    sizes = job["MIN_SIZE"], job["MAX_SIZE"] or np.inf
    if sizes[0] > sizes[1]:
        raise InputError(f"MIN_SIZE ({sizes[0]:g} m) is above MAX_SIZE ({sizes[1]:g} m). Swap them.")
    wanted, solids = Search(job["MAX_SIDES"], *sizes), "SOLIDS" in job.wanted
    found = key_blocks(
        traces,
        ground,
        wanted,
        job["SNAP"],
        loads,
        job["DESIGN_FS"],
        job["MIN_HAZARD"],
        solids,
        share_of_limits,
        job.feedback.stage(0, 0.8),
    )

    if scatter := scatter_of(job):  # for every group, before the trials of any
        most = max(int((group.stability.hazard >= job["MIN_HAZARD"]).sum()) for group in found.groups)
        refuse_too_many_trials(most, scatter)
    steps = np.linspace(0.8, 1, len(found.groups) + 1)
    parts = [
        _columns(job.stage(*steps[i : i + 2]), traces, group, loads) for i, group in enumerate(found.groups)
    ]
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    columns["parent"] = found.parent
    junctions = found.network.junctions
    job.summary.append(f"Junctions: {len(junctions):,}, of which {junctions.snapped.sum():,} by snapping.")
    if found.off_ground:
        job.feedback.warn(
            f"{found.off_ground:,} junctions lie where the DEM has no data, and close no region."
        )
    if (columns["turn"] > _LARGE_TURN).any():
        job.feedback.warn(
            f"In {(columns['turn'] > _LARGE_TURN).sum():,} key blocks a plane had to turn over {_LARGE_TURN} degrees "
            "to hold its trace (see the field turn). Check the attitudes, and that of the face."
        )
    rings = found.outlines()
    return found, Shapes.simple(rings.points, rings.sizes), columns


def _columns(job: Job, traces: Traces, blocks: KeyBlocks, loads: Loads) -> dict[str, Any]:
    regions, geometry = blocks.regions, blocks.measured.geometry
    ids, inward = traces.ids[regions.traces], regions.inward
    upright = np.abs(inward[..., 2]) < 1e-12  # above a vertical joint is the side of its dip direction
    below = np.where(upright, (inward * traces.normal[regions.traces]).sum(axis=2), inward[..., 2]) < 0
    pattern = " ".join(["%.4g"] * ids.shape[1])
    return {
        "joints": joined(ids),
        "size": regions.size,
        "size_class": SIZE_CLASSES[np.searchsorted(SIZE_LIMITS, regions.size, side="right")],
        "volume": geometry.volume,
        "areas": np.array([pattern % tuple(row) for row in geometry.area.tolist()], object),
        "closed": blocks.measured.closed,
        "dangerous": blocks.stability.fs.min(axis=1) <= job["DESIGN_FS"],
        "attitudes": joined(traces.source[regions.traces]),
        "turn": regions.turn,
        **plane_columns(inward * np.where(below, -1, 1)[..., None], regions.face),
        **block_columns(ids, below, blocks.stability),
        **probability_columns(
            job,
            geometry,
            regions.face[:, None],
            traces.strength[regions.traces],
            loads,
            blocks.stability.hazard >= job["MIN_HAZARD"],
        ),
    }


def region_layer(job: Job, frame: Frame, outlines: Shapes, columns: dict[str, Any]) -> Layer:
    """The regions of MIN_HAZARD or more as a layer with heights, counted in the summary."""
    count_by_class(job, "Key blocks", columns["hazard"])
    keep = columns["hazard"] >= job["MIN_HAZARD"]
    number = np.append(np.cumsum(keep), 0)
    columns = {**columns, "id": number[:-1], "parent": number[columns["parent"]]}
    output = replace(KEY_REGIONS, form=Form.POLYGONS_3D)
    return layer_of(
        output, frame, outlines.where(keep), **{name: values[keep] for name, values in columns.items()}
    )


def face_map(
    job: Job,
    lines: Polylines,
    outlines: Shapes,
    columns: dict[str, Any],
    face: Face | None = None,
    corner: Array | None = None,
) -> dict[str, Document]:
    """The picture of the face. Ground is seen square to the plane that best fits its traces."""
    points, rings = lines.with_heights().points, outlines.points
    if face is None:
        normal = best_face(points[None])[0] if len(points) else np.array([0.0, 0.0, 1.0])
        dip, dip_dir = map(float, dip_and_direction(normal))
        face = Face(dip, dip_dir) if dip > 5 else Face(0, 180)
        points, rings = face.to_face(points), face.to_face(rings)
        corner = -points.min(axis=0, initial=np.inf)
    drawn = Polylines(points[:, :2] + corner, lines.sizes), outlines.moved(rings[:, :2] + corner)
    return picture(job, "FACE_MAP", "face_map", face, *drawn, columns, job["DESIGN_FS"])
