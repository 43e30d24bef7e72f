"""The traces as a network: which junctions lie on each trace, and which join two given traces."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array, norm, ranges
from ...structure.junctions import TOUCHING, Junctions
from ...structure.polylines import Polylines


class Network:
    """A *stop* is a junction seen from one of its two traces. Stops are in order along each trace."""

    def __init__(
        self, lines: Polylines, junctions: Junctions, corners: Array, normal: Array, snap: float
    ) -> None:
        self.lines, self.junctions, self.normal = lines, junctions, normal
        self.corners = corners  # (junctions, 3), in space
        self.snap = max(snap, TOUCHING)
        trace, other = junctions.lines.ravel(), junctions.lines[:, ::-1].ravel()
        order = np.lexsort((junctions.stations.ravel(), trace))
        self.stop_trace, self.stop_other, self.stop_junction = trace[order], other[order], order // 2
        self.stop_count = np.bincount(trace, minlength=len(lines))
        self.first_stop = np.cumsum(self.stop_count) - self.stop_count
        self._keys = junctions.lines[:, 0] * len(lines) + junctions.lines[:, 1]
        self._repeats = np.searchsorted(self._keys, self._keys, side="right") - np.arange(len(self._keys))

    def between(self, a: Array, b: Array) -> tuple[Array, Array]:
        """Every junction of each pair of traces: the pair's row, and the junction."""
        if not len(self._keys):
            return a[:0], a[:0]
        key = np.minimum(a, b) * len(self.lines) + np.maximum(a, b)
        first = np.minimum(np.searchsorted(self._keys, key), len(self._keys) - 1)
        rows = np.flatnonzero(self._keys[first] == key)
        owner, junction = ranges(first[rows], self._repeats[first[rows]])
        return rows[owner], junction

    def station(self, junction: Array, trace: Array) -> Array:
        """Where junctions lie on one of their traces."""
        return self.junctions.stations[junction, (self.junctions.lines[junction, 1] == trace).astype(np.intp)]

    def is_side(self, start: Array, end: Array, before: Array, after: Array) -> Array:
        """Whether two junctions on a trace are distinct corners, given their other traces.

        Where three traces pass through a point, or within the snap of one, they make one corner.
        """
        length = norm(self.corners[end] - self.corners[start])
        real = length > TOUCHING
        short = np.flatnonzero(real & (length <= self.snap))
        row, third = self.between(before[short], after[short])
        real[short[row[norm(self.corners[third] - self.corners[start[short[row]]]) <= 2 * self.snap]]] = False
        return real
