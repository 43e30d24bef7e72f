"""Joining the outer edges of pieces of ground into the rings of a valid polygon."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import breadth_first_order, connected_components
from scipy.spatial import cKDTree

from ..basics.arrays import Array, batches, dot
from ..basics.feedback import SILENT, Feedback
from ..basics.threads import in_threads

# Corners closer than this, in metres, are one: map coordinates could not keep them in order.
_RESOLUTION = 1e-5

_EDGES_AT_ONCE = 50_000


def signed_area(ring: Array) -> float:
    """The plan area of a ring, positive when it runs anticlockwise."""
    x, y = (ring[:, :2] - ring[0, :2]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def rings_of(starts: Array, ends: Array) -> list[Array]:
    """The rings, outer one first, round a connected area that lies left of the directed edges.

    Rings are (n, 3) and do not repeat their first corner.
    """
    tree = cKDTree(starts[:, :2])
    # Two edges start at a node where holes touch. Asking the tree gives both the same number.
    tails, heads = tree.query(np.concatenate([starts, ends])[:, :2])[1].reshape(2, -1).tolist()
    leaving: dict[int, list[int]] = {}
    for tail, head in zip(tails, heads):
        leaving.setdefault(tail, []).append(head)

    rings = []
    for corner in tails:
        path: dict[int, None] = {}
        while True:
            if corner in path:
                loop = [path.popitem()[0]]
                while loop[-1] != corner:
                    loop.append(path.popitem()[0])
                rings.append(_tidy(starts[loop[::-1]]))
            if not leaving.get(corner):
                break
            path[corner] = None
            corner = leaving[corner].pop()
    return _outer_and_holes(rings)


def rings_of_each(areas: Sequence[Array], feedback: Feedback = SILENT) -> list[list[Array]]:
    """``rings_of`` the (2, n, 3) starts and ends of the edges of many areas."""
    rings: list[list[Array]] = []
    spans = batches(np.array([each.shape[1] for each in areas]), _EDGES_AT_ONCE)
    for some in in_threads(_rings_together, (areas[span] for span in spans)):
        rings += some
        feedback.progress(len(rings) / len(areas))
    return rings


def _rings_together(areas: Sequence[Array]) -> list[list[Array]]:
    area = np.repeat(np.arange(len(areas)), [each.shape[1] for each in areas])
    rings: list[list[Array]] = [[] for _ in areas]
    if not len(area):
        return rings
    starts, ends = np.concatenate(areas, axis=1)
    following, doubtful = _following(starts, ends, area)
    order, firsts = _round_cycles(following)
    lasts = np.append(firsts[1:], len(order)) - 1

    points, before = starts.take(order, axis=0), np.arange(len(order)) - 1
    before[firsts] = lasts
    x, y, _ = points.T
    kept = np.flatnonzero(np.maximum(np.abs(x - x[before]), np.abs(y - y[before])) > _RESOLUTION)
    points, stops = points.take(kept, axis=0), np.searchsorted(kept, [*firsts, len(order)]).tolist()
    for owner, start, stop in zip(area[order[firsts]].tolist(), stops, stops[1:]):
        rings[owner].append(points[start:stop])
    return [
        rings_of(*edges) if row in doubtful else _outer_and_holes(own)
        for row, (edges, own) in enumerate(zip(areas, rings))
    ]


def _following(starts: Array, ends: Array, area: Array) -> tuple[Array, set[int]]:
    """The edge that follows each, and the areas for which that is in doubt, as where holes touch.

    The starts and the ends are the same points but for rounding, so they sort alike along a line.
    """
    way = np.array([np.cos(1), np.sin(1), 0])  # along no row or diagonal of a grid
    tails, heads = dot(starts, way), dot(ends, way)
    apart = area * (np.ptp([tails, heads]) + 1)
    leaving, arriving = np.argsort(tails + apart), np.argsort(heads + apart)
    following = np.empty_like(leaving)
    following[arriving] = leaving
    miss = np.abs(starts.take(following, axis=0) - ends)
    is_doubtful = np.maximum(miss[:, 0], miss[:, 1]) > 1e-9
    is_doubtful[leaving[1:]] |= np.diff((tails + apart)[leaving]) < 1e-8
    return following, set(area[is_doubtful].tolist())


def _round_cycles(following: Array) -> tuple[Array, Array]:
    """The items of a permutation, cycle by cycle and each from its lowest; and where each cycle starts."""
    count = len(following)

    def graph(links: Array) -> csr_matrix:
        return csr_matrix((np.ones(count), links, np.arange(count + 1)), (count, count))

    cycle = connected_components(graph(following), directed=False)[1]
    lowest = np.sort(np.unique(cycle, return_index=True)[1])
    # Led from the end of each cycle into the next, one walk visits them all.
    onward = np.arange(count)
    onward[lowest] = np.roll(lowest, -1)
    order = breadth_first_order(graph(onward[following]), 0, return_predecessors=False)
    return order, np.flatnonzero(np.diff(cycle[order], prepend=-1))


def _outer_and_holes(rings: list[Array]) -> list[Array]:
    rings = [ring for ring in rings if len(ring) > 2]
    if len(rings) > 1:
        rings.sort(key=signed_area, reverse=True)
    return rings[:1] + [ring for ring in rings[1:] if signed_area(ring) < 0]


def _tidy(ring: Array) -> Array:
    step = ring[:, :2] - np.concatenate([ring[-1:, :2], ring[:-1, :2]])
    return ring[np.abs(step).max(axis=1) > _RESOLUTION]
