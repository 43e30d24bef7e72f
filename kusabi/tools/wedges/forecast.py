"""How many wedges a search would find, from the same search on a sample of its pairs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...basics.arrays import Array, batches
from ...basics.feedback import Feedback
from ...basics.sampling import Estimate, estimate
from ...basics.threads import in_threads
from ...basics.windows import tiles_of
from ...mechanics.loads import Loads
from ...structure.joints import Joints
from ...structure.pairs import Candidates
from ...terrain.dem import Dem
from ...terrain.paged import PagedHeights
from ...terrain.pyramid import Level, Pyramid, blind_pyramid
from .blocks import wedge_blocks
from .search import Wedges, wedges_of_pairs
from .tiles import are_long

# The largest samples, each about a second's work: pairs, cells along lines with no pyramid, and blocks.
_MOST_PAIRS, _MOST_CELLS, _MOST_BLOCKS = 1e6, 4e6, 1000
_MOST_OUTLINED = 500_000_000  # cells, which take some seconds to read
_COARSE = 8  # cells in the shortest piece of a line that an outline can rule out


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
        is_paged = isinstance(dem.heights, PagedHeights)
        if not is_paged or dem.heights.shape[0] * dem.heights.shape[1] > _MOST_OUTLINED:
            return self._estimate(toes, self.total, limit, most)
        # A small sample settles most runs. The rest need a large one, which is worth one reading of the file.
        found = self._estimate(toes, self.total, limit, most / 16)
        if found.is_past or found.is_within:
            return found
        outlined = replace(self, pyramid=outline(dem, self.feedback))
        return outlined._estimate(toes, self.total, limit, _MOST_PAIRS)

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


def outline(dem: Dem, feedback: Feedback) -> Pyramid:
    """A pyramid that knows the heights and holes of its coarse levels, and is blind to the rest."""
    # The least of the height, of its negative, and of -1 for a hole.
    least = np.empty((3, *(-(-count // _COARSE) for count in dem.heights.shape)), np.float32)
    for tile in tiles_of(dem.heights.shape, 128 * _COARSE):
        feedback.check()
        z = dem.heights[tile].astype(np.float32)
        z = np.pad(z, [(0, -count % _COARSE) for count in z.shape], "edge")
        place = tuple(slice(each.start // _COARSE, -(-each.stop // _COARSE)) for each in tile)
        kinds: list[Array] = [z, -z, -np.isnan(z).view(np.int8)]
        for slot, values in enumerate(kinds):
            for _ in range(2):
                values = np.fmin.reduce(values.reshape(-1, _COARSE, values.shape[1]), axis=1).T.copy()
            least[slot][place] = values
    least[:2] -= np.abs(least[:2]) * np.float32(3e-7)  # single precision must round outwards

    least, levels = _with_next(least), []  # a block's last nodes are the first of the next
    for level in reversed(blind_pyramid(dem).levels):
        if level.size < _COARSE:
            levels.append(level)
            continue
        wide = _with_next(least)
        rise = np.full((4, *wide.shape[1:]), level.rise.min())
        levels.append(Level(level.size, wide[0], -wide[1], rise, wide[2] < 0))
        least = wide[:, ::2, ::2]
    return Pyramid(dem, tuple(reversed(levels)), is_blind=True)


def _with_next(least: Array) -> Array:
    """The least over each block and its neighbours to the east and south."""
    wide = least.copy()
    wide[:, :-1] = np.fmin(wide[:, :-1], wide[:, 1:])
    wide[:, :, :-1] = np.fmin(wide[:, :, :-1], wide[:, :, 1:])
    return wide
