"""From a layer of lines to traces, each with an attitude from the best source that it has."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ...basics.arrays import Array, dot, norm, unit
from ...basics.attitude import plane_normal
from ...reading.attitudes.joints import read_strength
from ...reading.attitudes.lines import Parts, line_attitudes, lines_on_site, read_lines
from ...reading.attitudes.north import azimuth_turn
from ...reading.attitudes.planes import read_attitudes
from ...reading.attitudes.positions import read_points
from ...reading.ground.site import Site
from ...reading.tables.layers import DRAWN_LINES
from ...reading.tables.table import Table
from ...running.job import Reader
from ...running.parameters import Source
from ...running.shared_parameters import BlockLoads, TableOptions
from ...structure.fitting import fit_planes
from ...structure.joints import Joints
from ...structure.junctions import TOUCHING
from ...structure.linking import SAME_ATTITUDE, linked_traces
from ...structure.traces import Traces
from .face_sheet import FaceSheet


@dataclass(frozen=True)
class Matching:
    """How near is near enough, as traces are given attitudes and linked."""

    snap: float
    joint_distance: float
    max_error: float


def trace_table(reader: Reader, source: Source, options: TableOptions) -> Table:
    """The layer of the parameter TRACES."""
    return Table.of(reader, source, "traces", DRAWN_LINES, options)


def traces_on_site(
    table: Table, site: Site, joints: Joints | None, matching: Matching, loads: BlockLoads
) -> Traces:
    """A layer's traces, on the ground."""
    parts = lines_on_site(table, read_lines(table), site)
    sources = {"field": plane_normal(*line_attitudes(table, site.frame))}
    if joints is not None:
        sources["joint"] = _nearest(table, parts, joints.centre, joints.normal, matching.joint_distance)
    if np.isnan(sources["field"]).any():
        fits = fit_planes(parts.lines, parts.row, len(table), site.dem, parts.draped, matching.max_error)
        sources["fit"] = fits.normal
    return _traces(table, parts, sources, lambda points: points, matching.snap, loads)


def traces_on_sheet(
    table: Table, parts: Parts, sheet: FaceSheet, joints: Table | None, matching: Matching, loads: BlockLoads
) -> Traces:
    """A layer's traces on a plane face, where no plane can be fitted to them."""
    # In face coordinates the joints and the face share one north, whichever it is.
    frame = sheet.layer if sheet.on_map else None
    if frame is None and table.options.north != "grid":
        table.feedback.warn(
            "NORTH is not used in face coordinates. Give FACE_DIP_DIR from the same north as the joints."
        )
    sources = {"field": plane_normal(*line_attitudes(table, frame))}
    parts = parts.moved(sheet.place(table, parts.lines.points))
    if joints is not None:
        (dip, dip_dir), points = read_attitudes(joints), read_points(joints)
        normal = plane_normal(dip, dip_dir + (azimuth_turn(joints, points, frame) if frame else 0))
        points = sheet.place(joints, points)
        joints.skip(np.isnan(points[:, 0]), "it needs a height, as the traces have")
        kept = joints.close()
        sources["joint"] = _nearest(table, parts, points[kept], normal[kept], matching.joint_distance)
    return _traces(table, parts, sources, sheet.face.to_space, matching.snap, loads)


def _traces(
    table: Table,
    parts: Parts,
    sources: dict[str, Array],
    to_space: Callable[[Array], Array],
    snap: float,
    loads: BlockLoads,
) -> Traces:
    """``sources`` are (rows, 3) normals, NaN where a row has none. The first that has one counts."""
    normal, source = np.full((len(table), 3), np.nan), np.full(len(table), "", object)
    for name, offered in sources.items():
        rows = (source == "") & ~np.isnan(offered).any(axis=1)
        normal[rows], source[rows] = offered[rows], name
    lacking = table.kept & (source == "")
    table.skip(
        lacking, "it has no attitude: give it dip and dip_dir, or a point of JOINTS within JOINT_DISTANCE"
    )

    anchor = np.full((len(table), 3), np.nan)
    anchor[parts.row] = to_space(parts.lines.points[parts.lines.first + parts.lines.sizes // 2])

    def is_one_joint(rows: list[int]) -> bool:
        offset = np.nan_to_num(anchor[rows] - anchor[rows[0]])
        coplanar = np.abs(offset @ normal[rows[0]]) <= 0.1 * norm(offset)
        return bool(coplanar.all() and (np.abs(normal[rows] @ normal[rows[0]]) > SAME_ATTITUDE).all())

    ids, strength, kept = table.ids(is_one_joint), read_strength(table, loads), table.close()
    counts = {name: int((kept & (source == name)).sum()) for name in ("field", "joint", "fit")}
    table.feedback.conclude(
        f"Attitudes of traces: {counts['field']:,} from their fields, {counts['joint']:,} from the nearest joint, "
        f"{counts['fit']:,} from a fit; {lacking.sum():,} have none and bound no block."
    )
    parts = parts.where(kept[parts.row])
    row = parts.row
    pieces = Traces(parts.lines, ids[row], normal[row], source[row], strength[row], parts.draped)
    traces = linked_traces(pieces, max(snap, TOUCHING))
    if len(traces) < len(pieces):
        table.feedback.info(
            f"{len(pieces):,} lines make {len(traces):,} traces, since some continue or repeat others."
        )
    return traces


def _nearest(table: Table, parts: Parts, points: Array, normal: Array, within: float) -> Array:
    """For each row, the normal of the nearest point within JOINT_DISTANCE of its lines, or NaN."""
    lines = parts.lines
    limit, found = within + TOUCHING, np.full((len(table), 3), np.nan)
    # A draped trace has heights only at its vertices, so it is compared in plan.
    scale = (1, 1, 0) if parts.draped else (1, 1, 1)
    start, step, points = (
        np.nan_to_num(each) * scale for each in (lines.points[lines.segments], lines.steps, points)
    )
    if not len(step):  # SciPy 1.5 fails on a query of no points
        return found
    near = cKDTree(points).query_ball_point(start + step / 2, norm(step) / 2 + limit)
    segment = np.repeat(np.arange(len(step)), [len(each) for each in near])
    point = np.array([index for each in near for index in each], np.intp)
    offset, along = points[point] - start[segment], unit(step[segment])
    distance = norm(offset - np.clip(dot(offset, along), 0, norm(step[segment]))[:, None] * along)
    order = np.argsort(-distance)  # the nearest is written last
    order = order[distance[order] <= limit]
    found[parts.row[lines.line[lines.segments[segment[order]]]]] = normal[point[order]]
    return found
