"""Cutting a mesh by sheets, with no faces and no cells: only the corners of rock, linked along edges.

Between two neighbouring vertices lie four wedges of rock on a line, two on a trace, and one on a mesh's edge or a rim.
Each joins a corner at one end to a corner at the other, and the connected sets of corners are the rock's shells.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...basics.arrays import Array, Rows
from ...basics.feedback import Feedback
from ...terrain.mesh import Mesh
from .corners import Corners, Tie, along
from .lines import Stops, chords_of, stretch_ends, triple_points
from .rims import link_rims
from .sheets import Sheets
from .traces import Crossings, EdgeMarks, RimMarks, Segments, crossings_of, segments_of


@dataclass(frozen=True)
class JointEdges(Rows):
    """The edges of the faces on sheets, anticlockwise round their normals. Rims bound no face between two parts."""

    above: Array  # the shell, or the part, on each side
    below: Array
    sheet: Array
    tail: Array  # vertices
    head: Array
    on_line: Array  # two sheets meet there; else it is a trace


@dataclass(frozen=True)
class GroundEdges(Rows):
    """The edges of the faces on the mesh's triangles, anticlockwise from outside."""

    part: Array
    triangle: Array
    tail: Array
    head: Array


@dataclass(frozen=True)
class Cut:
    """The pieces' surfaces. Each edge, with any fixed point of its plane, makes a signed triangle of its face."""

    mesh: Mesh
    sheets: Sheets
    points: Array
    on_joints: JointEdges
    on_ground: GroundEdges
    count: int  # of the shells, or the parts

    def relabelled(self, label: Array) -> Cut:
        """With new numbers. What then has the same rock on both sides is no face."""
        joints = replace(self.on_joints, above=label[self.on_joints.above], below=label[self.on_joints.below])
        ground = replace(self.on_ground, part=label[self.on_ground.part])
        return replace(
            self, on_joints=joints[joints.above != joints.below], on_ground=ground, count=int(label.max()) + 1
        )


def cut_shells(mesh: Mesh, sheets: Sheets, feedback: Feedback) -> tuple[Cut, RimMarks]:
    """The shells, and the cusps of the sheets' outlines that lie in the rock."""
    corners = Corners()
    corners.add(mesh.points, 0)
    segments, marks, surfacing = segments_of(mesh, sheets, corners)
    crossings = crossings_of(segments, sheets, corners, feedback.stage(0.2, 0.25))
    lines, chords = chords_of(sheets)
    buried, cusps = link_rims(mesh, sheets, surfacing, chords, corners)
    ends = stretch_ends(mesh, lines, chords, buried, segments, crossings, corners)
    line, line_ends, wedges = _along_lines(
        Stops.join([ends, triple_points(sheets, lines, ends, corners, feedback.stage(0.3, 0.6))]), corners
    )
    feedback.progress(0.7)
    segment, trace_ends, (below, above) = _along_traces(segments, crossings, corners)
    edge, edge_ends, node = _along_edges(mesh, marks, corners)
    shell = corners.shells()
    feedback.progress(0.9)

    wedges, below, above = [shell[each] for each in wedges], shell[below], shell[above]
    joints = []
    # On each of a line's sheets lies a face to its left and one to its right. Where they are alike, they are one.
    for own, left, right in ((0, (1, 0), (3, 2)), (1, (3, 1), (2, 0))):
        differ = (wedges[left[0]] != wedges[right[0]]) | (wedges[left[1]] != wedges[right[1]])
        for (upper, lower), way in ((left, 1), (right, -1)):
            rows = np.flatnonzero(differ & (wedges[upper] != wedges[lower]))
            sheet, (tail, head) = lines.sheets[line[rows], own].astype(np.int32), line_ends[::way]
            joints.append(
                JointEdges(
                    wedges[upper][rows],
                    wedges[lower][rows],
                    sheet,
                    tail[rows],
                    head[rows],
                    np.ones(len(rows), bool),
                )
            )
    rows = np.flatnonzero(above != below)
    traced, (tail, head) = segments[segment[rows]], (each[rows] for each in trace_ends)
    joints.append(
        JointEdges(
            above[rows], below[rows], traced.sheet.astype(np.int32), head, tail, np.zeros(len(rows), bool)
        )
    )
    ground = [
        GroundEdges(below[rows], traced.triangle.astype(np.int32), tail, head),
        GroundEdges(above[rows], traced.triangle.astype(np.int32), head, tail),
        GroundEdges(shell[node], mesh.beside[edge, 0], *edge_ends),
        GroundEdges(shell[node], mesh.beside[edge, 1], *edge_ends[::-1]),
    ]
    cut = Cut(
        mesh, sheets, corners.points, JointEdges.join(joints), GroundEdges.join(ground), int(shell.max()) + 1
    )
    # Most shells are the insides of joints that part nothing, and have no face.
    has_face = np.zeros(cut.count, bool)
    has_face[cut.on_joints.above] = has_face[cut.on_joints.below] = has_face[cut.on_ground.part] = True
    return cut.relabelled(np.maximum(np.cumsum(has_face, dtype=np.int32) - 1, 0)), cusps


def _along_lines(stops: Stops, corners: Corners) -> tuple[Array, tuple[Array, Array], list[Array]]:
    """Each edge's line, its two vertices, and a node in each of its wedges, numbered as corners are."""
    order = along(stops.line, stops.station)
    depth = np.cumsum(stops.opens[order], dtype=np.int8)
    if (depth[stops.opens[order] == 0] != 1).any():
        raise Tie
    at = np.flatnonzero(depth)
    tail, head = stops[order[at]], stops[order[at + 1]]
    wedges = [
        corners.link(
            *(
                corners.node(stop.vertex, corner + first * stop.bits[:, 0] + second * stop.bits[:, 1])
                for stop, corner in ((tail, tail.ahead), (head, head.behind))
            )
        )
        for second in (0, 1)
        for first in (0, 1)
    ]
    return tail.line, (tail.vertex, head.vertex), wedges


def _along_traces(
    segments: Segments, crossings: Crossings, corners: Corners
) -> tuple[Array, tuple[Array, Array], list[Array]]:
    """Each edge's segment, its two vertices, and a node in the rock below it and above it."""
    count, other_bit = len(segments), np.array([2, 1])
    path = np.concatenate([np.repeat(np.arange(count), 2), crossings.segments.ravel()])
    order = along(path, np.concatenate([np.tile([-1.0, 2.0], count), crossings.share.ravel()]))
    vertex = np.concatenate([segments.ends.ravel(), np.repeat(crossings.vertex, 2)])
    own_bit = np.concatenate([segments.on_edge.ravel(), np.tile([1, 2], len(crossings))])
    ahead, behind = (
        np.concatenate([np.zeros(2 * count, int), (each * other_bit).ravel()])
        for each in (crossings.rises, ~crossings.rises)
    )
    at = np.flatnonzero(path[order[1:]] == path[order[:-1]])
    tail, head = order[at], order[at + 1]
    wedges = [
        corners.link(
            corners.node(vertex[tail], ahead[tail] + side * own_bit[tail]),
            corners.node(vertex[head], behind[head] + side * own_bit[head]),
        )
        for side in (0, 1)
    ]
    return path[tail], (vertex[tail], vertex[head]), wedges


def _along_edges(mesh: Mesh, marks: EdgeMarks, corners: Corners) -> tuple[Array, tuple[Array, Array], Array]:
    """Each piece's edge of the mesh, its two vertices, and a node in the rock under it."""
    marks = marks[along(marks.edge, marks.share)]
    edge = np.repeat(np.arange(len(mesh.edges)), np.bincount(marks.edge, minlength=len(mesh.edges)) + 1)
    (tail, head), (ahead, behind) = mesh.edges[edge].T.copy(), np.zeros((2, len(edge)), np.int8)
    before = np.arange(len(marks)) + marks.edge  # the piece that each mark ends
    head[before], behind[before], tail[before + 1], ahead[before + 1] = (
        marks.vertex,
        ~marks.rises,
        marks.vertex,
        marks.rises,
    )
    return edge, (tail, head), corners.link(corners.node(tail, ahead), corners.node(head, behind))
