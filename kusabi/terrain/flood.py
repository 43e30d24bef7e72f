"""The connected ground over each of many bodies, found in windows that grow with it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ..basics.arrays import Array, Rows, dot
from ..basics.feedback import Feedback
from ..basics.threads import in_threads
from .bounds import Bounds
from .dem import Dem
from .mosaic import Mosaic, ahead, by_triangle
from .patches import Patches, patches

Result = TypeVar("Result")

# Nodes in a mosaic: enough that the interpreter's share of the time is small, and few enough for the cache.
MOSAIC = 600_000


@dataclass(frozen=True)
class _Floods(Rows):
    """Bodies whose ground is still sought."""

    row: Array
    bounds: Bounds
    seeds: Array  # (n, any, 3): the row, column and half of triangles
    reach: Array
    low: Array  # (n, 2), the first node of the window
    high: Array


def flood(
    dem: Dem,
    bounds: Bounds,
    seeds: Array,
    guess: Array,
    reach: Array,
    to_edge: bool,
    with_lumps: bool,
    measure: Callable[[Array, Patches], Result],
    feedback: Feedback,
) -> Iterator[Result]:
    """Measure the ground in each footprint that is connected in plan to any of its (n, any, 3) seeds.

    The first window holds the points ``guess``. A body is passed over if it has no floor, if no seed
    has a triangle, or if its ground is found to run on for more than ``reach`` metres from the first,
    or, unless ``to_edge`` allows it, to the DEM's edge. ``measure`` runs in threads. It gets the rows of
    some bodies, and the ground of those that are settled, whose ``body`` counts along these rows.
    """
    last_node = np.array(dem.heights.shape) - 1

    def attempt(batch: tuple[_Floods, Mosaic]) -> tuple[Result, _Floods, int]:
        some, mosaic = batch
        bits = mosaic.outside_bits(some.bounds)
        first, last = _connected_runs(mosaic, bits, some)
        (body, row, west), east = mosaic.locate(first >> 1), mosaic.locate(last >> 1)[2]
        starts = np.searchsorted(body, np.arange(len(some)))
        before = np.minimum.reduceat(np.column_stack([row, west]), starts) <= some.low
        after = np.maximum.reduceat(np.column_stack([row, east]), starts) >= some.high - 1
        at_edge = ((before & (some.low < 0)) | (after & (some.high > last_node))).any(axis=1)
        before, after = before & (some.low >= 0), after & (some.high <= last_node)
        allowed, runs_on = to_edge | ~at_edge, (before | after).any(axis=1)

        settled = (allowed & ~runs_on)[body]
        result = measure(
            some.row, patches(mosaic, bits, some.bounds, first[settled], last[settled], with_lumps)
        )
        square, size = some.seeds[:, 0, :2], some.high - some.low
        gone = np.maximum(before * (square - some.low - 2), after * (some.high - square - 2))
        growth = np.maximum(size, size.max(axis=1, keepdims=True) // 2)
        wider = replace(some, low=some.low - before * growth, high=some.high + after * growth)
        wider = wider[allowed & runs_on & ((gone * (dem.dy, dem.dx)).max(axis=1) <= some.reach)]
        return result, wider, len(some) - len(wider)

    floods, done = _first_windows(dem, bounds, seeds, guess, reach), 0
    while len(floods):
        # A rim of one node, NaN beyond the DEM, gives every triangle its neighbours.
        floods = replace(floods, low=np.maximum(floods.low, -1), high=np.minimum(floods.high, last_node + 1))
        again = []
        for result, wider, finished in in_threads(attempt, _mosaics(dem, floods)):
            done += finished
            feedback.progress(done / len(bounds))
            again.append(wider)
            yield result
        floods = _Floods.join(again)


def _first_windows(dem: Dem, bounds: Bounds, seeds: Array, guess: Array, reach: Array) -> _Floods:
    count, each, _ = seeds.shape
    start = dem.facets(*dem.to_grid(seeds.reshape(-1, 3)))
    exists = ~np.isnan(start.du + start.dv).reshape(count, each)
    triangles = np.column_stack([start.row, start.col, start.north_east]).reshape(count, each, 3)
    nodes = np.stack(dem.to_grid(np.concatenate([guess, seeds], axis=1))[::-1], axis=-1)
    low, high = np.floor(nodes.min(axis=1)).astype(int) - 2, np.floor(nodes.max(axis=1)).astype(int) + 3
    floods = _Floods(np.arange(count), bounds, only(triangles, exists), reach, low, high)
    return floods[exists.any(axis=1) & (bounds.planes[..., 2] > 0).any(axis=1)]


def only(seeds: Array, wanted: Array) -> Array:
    """(n, any, 3) seeds, with the first wanted one of each row in the place of those that are not."""
    return np.where(wanted[..., None], seeds, seeds[np.arange(len(seeds)), wanted.argmax(axis=1), None])


def _mosaics(dem: Dem, floods: _Floods) -> Iterator[tuple[_Floods, Mosaic]]:
    """Windows of much the same width together. They are read here, since a file is not for threads."""
    floods = floods[np.argsort(floods.high[:, 1] - floods.low[:, 1], kind="stable")]
    rows, cols = (floods.high - floods.low + 3).T
    while len(floods):
        count = max(int(np.searchsorted(np.cumsum(rows) * cols, MOSAIC)), 1)
        some, floods, rows, cols = floods[:count], floods[count:], rows[count:], cols[count:]
        windows = [_window(dem, *corners) for corners in np.hstack([some.low, some.high]).tolist()]
        yield some, Mosaic.of(dem, some.low, some.high, windows)


def _window(dem: Dem, top: int, left: int, bottom: int, right: int) -> Array:
    return dem.heights[max(top, 0) : bottom + 1, max(left, 0) : right + 1]


def _open_edges(mosaic: Mosaic, bits: Array, bounds: Bounds) -> Iterator[Array]:
    """Whether the edge from each node to the east, the south and the south-east has a part in the footprint."""
    outside = (bits.reshape(mosaic.heights.shape) & bounds.footprint[mosaic.owner, None]).reshape(-1)
    known, is_out = ~np.isnan(mosaic.heights.reshape(-1)), outside != 0
    places = np.arange(bounds.half_spaces.shape[1], dtype=bits.dtype)
    for step in (1, mosaic.width, mosaic.width + 1):
        is_open = ((outside & ahead(outside, step)) == 0) & known & ahead(known, step)
        # With both ends outside, by different half-spaces, the middle of an edge may still be inside.
        node = np.flatnonzero(is_open & is_out & ahead(is_out, step))
        planes = bounds.half_spaces[mosaic.owner[node // mosaic.width]]
        a, b = (
            dot(planes[..., :3], mosaic.points(end)[:, None]) + planes[..., 3] for end in (node, node + step)
        )
        crossing = a / np.where(a == b, 1, a - b)
        enters = np.where(outside[node, None] >> places & 1, crossing, 0)
        leaves = np.where(outside[node + step, None] >> places & 1, crossing, 1)
        is_open[node] = enters.max(axis=1) < leaves.min(axis=1)
        yield is_open


def _connected_runs(mosaic: Mosaic, bits: Array, floods: _Floods) -> tuple[Array, Array]:
    """The first and last triangles of the runs along rows that are linked to a seed's triangle.

    The part of a triangle that is inside is convex, so it links all the edges that it touches.
    """
    width, (east, south, diagonal) = mosaic.width, _open_edges(mosaic, bits, floods.bounds)
    to_last = by_triangle(south, diagonal)
    to_next = ahead(to_last, 1)
    member = to_last | to_next | by_triangle(ahead(east, width), east)
    seeds = (2 * mosaic.origin[:, None] + floods.seeds @ (2 * width, 2, 1)).reshape(-1)
    member[seeds] = True
    first, last = np.flatnonzero(member & ~to_last), np.flatnonzero(member & ~to_next)

    def run_of(triangles: Array) -> Array:
        return np.searchsorted(last, triangles)

    # Of the edges between the same two runs, the first is enough.
    repeats = ahead(east, -1) & south & diagonal & ahead(south, -width) & ahead(diagonal, -width - 1)
    node = np.flatnonzero(east & ~repeats)
    links = coo_matrix(
        (np.ones(len(node)), (run_of(2 * node + 1), run_of(2 * (node - width)))), (len(first),) * 2
    )
    count, area = connected_components(links, directed=False)
    seeded = np.zeros(count, bool)
    seeded[area[run_of(seeds)]] = True
    return first[seeded[area]], last[seeded[area]]
