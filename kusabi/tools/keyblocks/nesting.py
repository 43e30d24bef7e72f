"""Which sliding region lies within which. Holding the small one can secure the large one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, Rows, batches, dot, ranges
from ...basics.feedback import SILENT, Feedback
from .network import Network

_INSIDE = -1e-6  # metres


@dataclass(frozen=True)
class Sides(Rows):
    """The (n, k) sides of regions. One with fewer sides repeats some, which it does not slide on."""

    trace: Array
    start: Array  # junctions
    end: Array
    inward: Array  # (n, k, 3)
    slides_on: Array


def parents(network: Network, sides: Sides, area: Array, feedback: Feedback = SILENT) -> Array:
    """For each region, the smallest that holds it and slides on one of the same joints; or -1.

    Regions on one side of one joint are sorted by area. Each looks through the larger ones, a
    growing number at a time, until one spans its own stretch of that joint and holds its corners.
    """
    region, side = np.nonzero(sides.slides_on)
    trace = sides.trace[region, side]
    group = 2 * trace + (dot(sides.inward[region, side], network.normal[trace]) > 0)
    ends = np.sort(
        [network.station(corner[region, side], trace) for corner in (sides.start, sides.end)], axis=0
    )
    order = np.lexsort((area[region], group))
    region, group, (low, high) = region[order], group[order], ends[:, order]
    left = np.searchsorted(group, group, side="right") - np.arange(len(group)) - 1

    parent, parent_area = np.full(len(area), -1), np.full(len(area), np.inf)
    looking, seen = np.flatnonzero(left), 0
    while len(looking):
        counts, found = np.minimum(left[looking] - seen, max(seen // 2, 16)), np.zeros(len(looking), bool)
        for rows in batches(counts, 500_000):
            feedback.progress(1 - len(looking) / len(region))
            entry = looking[rows]
            row, larger = ranges(entry + seen + 1, counts[rows])
            spans = np.flatnonzero((low[larger] <= low[entry][row]) & (high[larger] >= high[entry][row]))
            row, child, holder = row[spans], region[entry[row[spans]]], region[larger[spans]]
            holds = np.flatnonzero(_holds(network, sides, holder, child) & (area[holder] > area[child]))
            first = holds[np.diff(row[holds], prepend=-1) > 0]
            found[row[first] + rows.start] = True
            # A region that slides on two joints may have a holder on each: the smaller is written last.
            first = first[area[holder[first]] < parent_area[child[first]]]
            first = first[np.argsort(-area[holder[first]], kind="stable")]
            parent[child[first]], parent_area[child[first]] = holder[first], area[holder[first]]
        seen += max(seen // 2, 16)
        looking = looking[~found & (left[looking] > seen)]
    return parent


def _holds(network: Network, sides: Sides, holder: Array, child: Array) -> Array:
    """Whether each corner of the child is inside each joint of the holder, or on that joint's trace."""
    rows = np.arange(len(holder))
    for side in range(sides.trace.shape[1]):
        own, corner = holder[rows], sides.start[child[rows]]
        middle = (network.corners[sides.start[own, side]] + network.corners[sides.end[own, side]]) / 2
        inside = dot(network.corners[corner] - middle[:, None], sides.inward[own, side, None]) >= _INSIDE
        on_trace = network.junctions.lines[corner] == sides.trace[own, side, None, None]
        rows = rows[(inside | on_trace[..., 0] | on_trace[..., 1]).all(axis=1)]
    holds = np.zeros(len(holder), bool)
    holds[rows] = True
    return holds
