"""From traces to key blocks: the search, each block's size and balance, and their nesting."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...basics.arrays import Array, Rows, batches, cross, norm
from ...basics.feedback import SILENT, Feedback
from ...basics.threads import in_threads
from ...mechanics.loads import Loads
from ...mechanics.stability import Stability, assess
from ...structure.face import Face
from ...structure.junctions import find_junctions
from ...structure.polylines import Polylines
from ...structure.traces import Traces
from ...terrain.dem import Dem
from .limits import excess_of, refuse_explosion
from .measuring import Measured, behind_face, under_ground
from .nesting import Sides, parents
from .network import Network
from .outlines import drawn_outlines
from .regions import Regions, Search, find_regions, forecast

# The paper's classes of mean side length, in metres.
SIZE_LIMITS = (2, 10, 30, 50, 70)
SIZE_CLASSES = np.array(["<2", "2-10", "10-30", "30-50", "50-70", ">70"], object)

_QUICK_JUNCTIONS = 100_000  # are found in a fraction of a second


@dataclass(frozen=True)
class Ground:
    """What the traces lie on: a DEM, or a plane face that ends in level ground at ``crest``."""

    surface: Dem | Face
    crest: float = np.inf


@dataclass(frozen=True)
class KeyBlocks(Rows):
    """Removable blocks that have the same number of joints."""

    regions: Regions
    measured: Measured
    stability: Stability


@dataclass(frozen=True)
class KeyBlockMap:
    """Every key block of a trace map."""

    network: Network
    groups: list[KeyBlocks]  # by the number of joints, from 3
    parent: Array  # for the blocks of all groups in order: a block, or -1
    off_ground: int  # junctions that were not used, since the DEM has no data there

    def outlines(self) -> Polylines:
        """Every block's ring, in the traces' coordinates: its region as drawn, or else its footprint."""
        drawn = [
            drawn_outlines(self.network, each.regions.traces, each.regions.corners) for each in self.groups
        ]
        rings = Polylines(
            np.concatenate([points for points, _ in drawn]), np.concatenate([sizes for _, sizes in drawn])
        )
        footprints = np.concatenate([each.measured.footprint for each in self.groups]).tolist()
        if any(ring is not None for ring in footprints):
            rings = Polylines.of(
                [own if ring is None else ring for own, ring in zip(rings.paths(), footprints)]
            )
        return rings.with_heights()


def key_blocks(
    traces: Traces,
    ground: Ground,
    search: Search,
    snap: float,
    loads: Loads,
    design_fs: float = 1.0,
    min_hazard: int = 1,
    with_solids: bool = False,
    share_of_limits: float = 1.0,
    feedback: Feedback = SILENT,
) -> KeyBlockMap:
    """Find, measure and balance every removable block. Those of ``min_hazard`` or more are nested."""
    surface = ground.surface
    if isinstance(surface, Face):
        search = replace(search, face=surface.normal)
    cell_area = surface.dx * surface.dy if isinstance(surface, Dem) else None

    def foresee(junctions: int) -> None:
        """Millions of junctions take long to find. If some of the traces close too much, all of them do."""
        one_in = (junctions / _QUICK_JUNCTIONS) ** 0.5
        if one_in < 2:
            return
        rows = np.flatnonzero(np.random.default_rng(0).random(len(traces)) < 1 / one_in)
        some = replace(traces, lines=traces.lines[rows], normal=traces.normal[rows])
        part = forecast(_network(some, surface, snap, feedback.stage(0, 0))[0], search)
        if excess_of(part, cell_area, share_of_limits)[0] > 1:
            refuse_explosion(part.scaled(len(traces) / len(rows)), search, cell_area, share_of_limits)

    network, off_ground = _network(traces, surface, snap, feedback.stage(0, 0.03), foresee)
    ahead = forecast(network, search)
    refuse_explosion(ahead, search, cell_area, share_of_limits)
    found = (
        ahead.regions
        if ahead.is_complete
        else find_regions(network, search, ahead.steps, feedback.stage(0.03, 0.25))
    )

    balancing, total = feedback.stage(0.25, 0.85), max(sum(map(len, found)), 1)

    def with_bodies(regions: Regions, progress: Feedback) -> tuple[Regions, Measured | None]:
        """Measuring under a DEM has threads of its own, and runs while the batch before is balanced."""
        if not isinstance(surface, Dem):
            return regions, None
        return regions, under_ground(
            surface, network.corners[regions.corners], regions, with_solids, progress
        )

    def balance(batch: tuple[Regions, Measured | None]) -> KeyBlocks:
        regions, measured = batch
        if measured is None:
            measured = behind_face(network.corners[regions.corners], regions, ground.crest, with_solids)
        return KeyBlocks(
            regions, measured, assess(measured.geometry, traces.strength[regions.traces], loads, design_fs)
        )

    groups, done = [], 0
    for regions in found:
        regions = regions[np.lexsort((*regions.corners.T[::-1], *regions.traces.T[::-1]))]
        spans = list(batches(np.ones(len(regions)), 4_000 if isinstance(surface, Dem) else 10_000)) or [
            slice(0, 0)
        ]
        work = (
            with_bodies(
                regions[rows], balancing.stage((done + rows.start) / total, (done + rows.stop) / total)
            )
            for rows in spans
        )
        parts = []
        for rows, part in zip(spans, in_threads(balance, work)):
            if isinstance(surface, Face):
                balancing.progress((done + rows.stop) / total)
            parts.append(part)
        groups.append(_distinct(KeyBlocks.join(parts)) if isinstance(surface, Dem) else KeyBlocks.join(parts))
        done += len(regions)
    return KeyBlockMap(
        network, groups, _nesting(network, groups, min_hazard, feedback.stage(0.85, 1)), off_ground
    )


def _network(
    traces: Traces,
    surface: Dem | Face,
    snap: float,
    feedback: Feedback,
    foresee: Callable[[int], None] | None = None,
) -> tuple[Network, int]:
    junctions = find_junctions(
        traces.lines, snap, surface if isinstance(surface, Dem) else None, feedback, foresee
    )
    if isinstance(surface, Face):
        return Network(traces.lines, junctions, surface.to_space(junctions.point), traces.normal, snap), 0
    if traces.draped:
        junctions.point[:, 2] = surface.bridge(junctions.point)
    known = junctions[~np.isnan(junctions.point[:, 2])]
    return Network(traces.lines, known, known.point, traces.normal, snap), len(junctions) - len(known)


def _distinct(blocks: KeyBlocks) -> KeyBlocks:
    """Traces that meet more than once can close several regions round one body. One stands for it."""
    regions, measured = blocks.regions, blocks.measured
    first: dict[object, int] = {}
    for row in np.argsort([ring is not None for ring in measured.footprint], kind="stable").tolist():
        planes = frozenset(map(tuple, np.round(regions.inward[row], 6).tolist()))
        name = -1 - row if measured.name[row] is None else measured.name[row]
        first.setdefault((planes, name, f"{measured.geometry.volume[row]:.4g}"), row)
    return blocks[np.sort(np.fromiter(first.values(), np.intp))]


def _nesting(network: Network, groups: list[KeyBlocks], min_hazard: int, feedback: Feedback) -> Array:
    sides, areas = [], []
    width = np.arange(len(groups) + 2)
    for group in groups:
        regions = group.regions
        count = regions.traces.shape[1]
        side = width % count
        slides_on = group.stability.motion.slides_on[:, side] & (width < count)
        slides_on[group.stability.hazard < min_hazard] = False
        start, end = regions.corners[:, side], regions.corners[:, (side + 1) % count]
        sides.append(Sides(regions.traces[:, side], start, end, regions.inward[:, side], slides_on))
        corners = network.corners[regions.corners] - network.corners[regions.corners[:, :1]]
        areas.append(norm(cross(corners[:, :-1], corners[:, 1:]).sum(axis=1)) / 2)
    return parents(network, Sides.join(sides), np.concatenate(areas), feedback)
