"""How many wedges a search would find, from the same search on a sample of its pairs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, batches
from ...basics.feedback import Feedback
from ...basics.sampling import Estimate, estimate
from ...basics.threads import in_threads
from ...mechanics.loads import Loads
from ...structure.joints import Joints
from ...structure.pairs import Candidates
from ...terrain.paged import PagedHeights
from ...terrain.pyramid import Pyramid
from .blocks import wedge_blocks
from .search import Wedges, wedges_of_pairs
from .tiles import are_long

# The largest samples, each about a second's work: pairs, cells along lines with no pyramid, and blocks.
_MOST_PAIRS, _MOST_CELLS, _MOST_BLOCKS = 1e6, 4e6, 1000


@dataclass(frozen=True)
class Forecast:
    """A search that has not been made yet."""

    pyramid: Pyramid  # a blind one where the DEM is worked in tiles
    joints: Joints
    pairs: tuple[Array, Array] | None  # where the user chose them
    total: int  # about how many pairs there are
    loads: Loads
    min_hazard: int
    feedback: Feedback

    def wedges(self, limit: float, hidden_too: bool = True) -> Estimate:
        """The wedges. Where they cannot reach the limit, the count is only a bound."""
        dem = self.pyramid.dem
        cells = np.minimum(2 * self.joints.radius / min(dem.dx, dem.dy), max(dem.heights.shape)) + 1
        # A line passes over at most four triangles for each cell of its length, and comes out of each once.
        if (bound := int(self.total * 4 * cells.max(initial=0))) <= limit:
            return Estimate(bound, is_within=True)

        def toes(wedges: Wedges) -> Array:
            return np.column_stack([wedges.a, wedges.b])[wedges.stretch.toe_on_ground | hidden_too]

        most = _MOST_CELLS / float(np.median(cells)) if self.pyramid.is_blind else _MOST_PAIRS
        return self._estimate(toes, self.total, limit, most)

    def blocks(self, limit: float, min_hazard: int) -> Estimate:
        """The blocks of at least a class."""
        wedges = self.wedges(limit / 2)  # few wedges have more than one block
        if wedges.is_within:
            return wedges

        def measured(some: Wedges) -> Array:
            quiet = Feedback(is_cancelled=self.feedback.is_cancelled)
            blocks = wedge_blocks(self.pyramid.dem, self.joints, some, self.loads, feedback=quiet)
            return blocks.joints[blocks.stability.hazard >= min_hazard]

        return self._estimate(measured, wedges.count, limit, _MOST_BLOCKS)

    def _estimate(
        self, pairs_of: Callable[[Wedges], Array], size: int, limit: float, most: float
    ) -> Estimate:
        """``pairs_of`` gives the (n, 2) joints of each thing that is counted."""

        # With no pyramid, looking for toes in holes doubles the work. Without them the count errs low.
        hidden_too = not self.pyramid.is_blind

        def count(pairs: Array) -> Array:
            self.feedback.check()
            found = wedges_of_pairs(
                self.pyramid, self.joints, pairs[0], pairs[1], self.loads, self.min_hazard, hidden_too
            )
            return np.unique(pairs_of(found) @ (len(self.joints), 1), return_counts=True)[1]

        def draw(one_in: int, random: np.random.Generator) -> Array:
            pairs = self._sample(random.integers(one_in, size=len(self.joints)))
            some = (pairs[:, rows] for rows in batches(np.ones(pairs.shape[1]), 20_000))
            return np.concatenate([np.zeros(0), *in_threads(count, some)])

        return estimate(draw, size, limit, most)

    def _sample(self, group: Array) -> Array:
        """The (2, n) pairs within groups, neighbours together, so that a DEM in its file is read in one sweep."""
        parts = Candidates(self.joints, group) if self.pairs is None else [self.pairs]
        a, b = pairs = np.concatenate([np.empty((2, 0), np.intp), *map(np.array, parts)], axis=1)
        smaller = np.where(self.joints.radius[a] < self.joints.radius[b], a, b)
        row, col = self.pyramid.dem.nearest_node(self.joints.centre[smaller])
        keep = group[a] == group[b]
        if isinstance(self.pyramid.dem.heights, PagedHeights):
            # The few long lines there are each read across the whole file. Without them the count errs low.
            keep &= ~are_long(self.joints, self.pyramid.dem)[smaller]
        order = np.lexsort((col, row // 256))
        return pairs[:, order[keep[order]]]
