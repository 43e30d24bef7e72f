"""The outline of a region as it was drawn, following its traces from corner to corner."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from ...basics.arrays import Array, norm, ranges
from ...structure.junctions import TOUCHING
from .network import Network


def _sides(network: Network, traces: Array, corners: Array) -> tuple[Array, Array, Array]:
    """Each side's first and last station, and the stations in a lap of its trace if that is a ring.

    On a ring a side takes the shorter way round, so its last station may lie a lap further on or back.
    """
    lines = network.lines
    start, end = network.station(corners, traces), network.station(np.roll(corners, -1, axis=1), traces)
    is_ring = norm(lines.points[lines.first[traces]] - lines.points[lines.last[traces]]) <= TOUCHING
    lap = np.where(is_ring, lines.sizes[traces] - 1, 0)
    return start, np.where(np.abs(end - start) > lap / 2, end - np.sign(end - start) * lap, end), lap


def is_simple(network: Network, traces: Array, corners: Array) -> Array:
    """False where curved sides also cross between the corners. Those crossings make other regions."""
    simple = np.ones(len(traces), bool)
    rows = np.flatnonzero((network.lines.sizes[traces] > 2).any(axis=1))
    traces = traces[rows]
    start, end, lap = _sides(network, traces, corners[rows])
    for pair in combinations(range(traces.shape[1]), 2):
        row, junction = network.between(traces[:, pair[0]], traces[:, pair[1]])
        within = np.ones(len(row), bool)
        for side in pair:
            low, high = np.minimum(start, end)[row, side], np.maximum(start, end)[row, side]
            laps = lap[row, side] * np.array([[-1], [0], [1]])
            station = network.station(junction, traces[row, side]) + laps
            within &= ((station > low) & (station < high)).any(axis=0)
        within &= (corners[rows[row]] != junction[:, None]).all(axis=1)
        simple[rows[row[within]]] = False
    return simple


def drawn_outlines(network: Network, traces: Array, corners: Array) -> tuple[Array, Array]:
    """The (n, 3) points of every region's ring, in the traces' coordinates, and each ring's size."""
    lines = network.lines
    start, end, lap = (each.ravel() for each in _sides(network, traces, corners))
    way = np.where(end >= start, 1, -1)
    # The points strictly between the corners, less any that a corner all but sits on.
    first = np.floor(way * start + 1e-6).astype(np.intp) + 1
    counts = np.maximum(np.ceil(way * end - 1e-6).astype(np.intp) - first, 0) + 1
    side, place = ranges(np.zeros_like(counts), counts)
    point, origin = way[side] * (first[side] + place - 1), lines.first[traces.ravel()][side]
    point = np.where(lap[side] > 0, origin + (point - origin) % np.maximum(lap[side], 1), point)
    points = lines.points.take(point, axis=0, mode="clip")
    points[place == 0] = network.junctions.point[corners.ravel()]
    return points, counts.reshape(traces.shape).sum(axis=1)
