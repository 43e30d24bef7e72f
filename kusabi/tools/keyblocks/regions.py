"""The search for closed regions: cycles of traces, each meeting the next, that bound a block.

Other traces may cross a region, so these are not the smallest faces of the map. A cycle is built
once: from its lowest-numbered trace, in that trace's own direction.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, Rows, batches, norm, ranges
from ...basics.feedback import SILENT, Feedback
from ...basics.threads import in_threads
from .network import Network
from .outlines import is_simple
from .removability import best_face, block_sides, holding_planes, inward_normals, removable

BATCH = 150_000
_GOLDEN = 0.6180339887498949


@dataclass(frozen=True)
class Search:
    """What to look for."""

    max_sides: int = 4
    min_size: float = 0.0
    max_size: float = np.inf
    face: Array | None = None  # the outward normal; None fits one to each region


@dataclass(frozen=True)
class Regions(Rows):
    """Removable regions of k sides. Side i lies on trace i and runs from corner i to the next."""

    traces: Array  # (n, k)
    corners: Array  # (n, k), junctions
    inward: Array  # (n, k, 3)
    face: Array  # (n, 3)
    size: Array  # the mean side
    turn: Array  # the most that any of its planes was turned, in degrees


@dataclass(frozen=True)
class _Paths(Rows):
    """Open chains of j sides. ``traces`` has the trace before the first corner, then one after each."""

    traces: Array  # (n, j + 2)
    corners: Array  # (n, j + 1)
    length: Array


@dataclass(frozen=True)
class Forecast:
    """The search on a sample. If that was all of it, the weights are 1 and these are the regions."""

    regions: list[Regions]  # by the number of sides, from 3
    weights: list[float]
    steps: float  # chains that the whole search would try

    @property
    def is_complete(self) -> bool:
        """Whether nothing was left out."""
        return max(self.weights) == 1

    def scaled(self, factor: float) -> Forecast:
        """For so many times the traces on the same ground. A region of k sides takes k of them."""
        weights = [weight * factor**sides for sides, weight in enumerate(self.weights, 3)]
        return Forecast(self.regions, weights, self.steps * factor ** (len(weights) + 2))


def forecast(network: Network, search: Search) -> Forecast:
    """Follow an even sample of the chains at each length, which costs little however many there are."""
    paths, weight, steps = _starts(network), 1.0, 0.0
    regions, weights = [], []
    for _ in range(3, search.max_sides + 1):
        first, counts = _choices(network, paths)
        ends = np.cumsum(counts)
        total = int(counts.sum())
        picks = np.arange(min(total, BATCH))
        if total > BATCH:
            picks = ((picks + picks * _GOLDEN % 1) * (total / BATCH)).astype(np.int64)
        steps += weight * total
        weight *= max(total / BATCH, 1)
        row = np.searchsorted(ends, picks, side="right")
        paths = _extended(network, search, paths, row, first[row] + picks - (ends - counts)[row])
        regions.append(_closed(network, search, paths))
        weights.append(weight)
        paths = _still_convex(network, paths)
    return Forecast(regions, weights, steps)


def find_regions(
    network: Network, search: Search, steps: float = 1.0, feedback: Feedback = SILENT
) -> list[Regions]:
    """Every removable region, by the number of sides from 3. ``steps`` only scales the progress."""

    def chains(paths: _Paths) -> Iterator[tuple[_Paths, Array, Array]]:
        first, counts = _choices(network, paths)
        for rows in list(batches(counts, BATCH)) or [slice(0, 0)]:
            row, stop = ranges(first[rows], counts[rows])
            yield paths, row + rows.start, stop
            if paths.corners.shape[1] + 2 < search.max_sides:
                longer = _extended(network, search, paths, row + rows.start, stop)
                yield from chains(_still_convex(network, longer))

    def close(batch: tuple[_Paths, Array, Array]) -> tuple[Regions, int]:
        return _closed(network, search, _extended(network, search, *batch)), len(batch[1])

    found: dict[int, list[Regions]] = {}
    done = 0
    for regions, count in in_threads(close, chains(_starts(network))):
        found.setdefault(regions.traces.shape[1], []).append(regions)
        done += count
        feedback.progress(min(done / max(steps, 1), 1))
    return [Regions.join(parts) for _, parts in sorted(found.items())]


def _starts(network: Network) -> _Paths:
    stop = np.flatnonzero(network.stop_other > network.stop_trace)
    traces = np.column_stack([network.stop_other[stop], network.stop_trace[stop]])
    return _Paths(traces, network.stop_junction[stop, None], np.zeros(len(stop)))


def _choices(network: Network, paths: _Paths) -> tuple[Array, Array]:
    """The first stop, and the number of them, at which each chain may next turn off its trace."""
    trace = paths.traces[:, -1]
    first, count = network.first_stop[trace], network.stop_count[trace]
    if paths.corners.shape[1] > 1:
        return first, count
    ahead = np.flatnonzero(network.stop_other > network.stop_trace) + 1
    return ahead, first + count - ahead


def _extended(network: Network, search: Search, paths: _Paths, row: Array, stop: Array) -> _Paths:
    """Chains with one more side, which ends at the given stops."""
    trace = network.stop_other[stop]
    keep = np.flatnonzero(trace > paths.traces[row, 1])
    row, stop, trace = row[keep], stop[keep], trace[keep]
    new = (paths.traces[row] != trace[:, None]).all(axis=1)
    row, corner, trace = row[new], network.stop_junction[stop[new]], trace[new]

    previous, point = paths.corners[row, -1], network.corners[corner]
    length = paths.length[row] + norm(point - network.corners[previous])
    keep = network.is_side(previous, corner, paths.traces[row, -2], trace)
    if np.isfinite(search.max_size):
        way_back = norm(point - network.corners[paths.corners[row, 0]])
        keep &= length + way_back <= search.max_sides * search.max_size
    row = row[keep]
    traces = np.column_stack([paths.traces[row], trace[keep]])
    corners = np.column_stack([paths.corners[row], corner[keep]])
    return _Paths(traces, corners, length[keep])


def _still_convex(network: Network, paths: _Paths) -> _Paths:
    if paths.corners.shape[1] < 4:
        return paths
    points = network.corners[paths.corners]
    return paths[block_sides(points, holding_planes(points, network.normal[paths.traces[:, 1:-1]])[0])[0]]


def _closed(network: Network, search: Search, paths: _Paths) -> Regions:
    """The removable regions made where a chain's last trace meets the one before its first corner."""
    row, last = network.between(paths.traces[:, -1], paths.traces[:, 0])
    traces, corners = np.roll(paths.traces[row], -1, axis=1), np.column_stack([paths.corners[row], last])
    points, stated = network.corners[corners], network.normal[traces]
    turned, misfit = holding_planes(points, stated)
    convex, sign = block_sides(points, turned)

    rows = np.flatnonzero(convex)
    traces, corners, points = traces[rows], corners[rows], points[rows]
    inward = inward_normals(stated[rows], turned[rows], misfit[rows], sign[rows])
    faces = best_face(points) if search.face is None else np.tile(search.face, (len(rows), 1))
    mean_side = norm(np.roll(points, -1, axis=1) - points).mean(axis=1)
    most_turn = np.degrees(np.arcsin(np.minimum(misfit[rows].max(axis=1), 1)))
    regions = Regions(traces, corners, inward, faces, mean_side, most_turn)
    keep = (regions.size >= search.min_size) & (regions.size <= search.max_size)
    keep &= network.is_side(corners[:, -2], corners[:, -1], traces[:, -3], traces[:, -1])
    keep &= network.is_side(corners[:, -1], corners[:, 0], traces[:, -2], traces[:, 0])
    regions = regions[keep & removable(regions.inward, regions.face)]
    return regions[is_simple(network, regions.traces, regions.corners)]
