"""Sets of blocks that can move together, though none of them may be able to alone.

In any one direction, a block can move if no chain of the blocks that it would push ends in fixed rock. Each connected
set of such blocks is a group. The directions come from the joints of each bare block, which are followed locally, and
from an even spread, which is followed through all the rock.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, Rows, cross, distinct, dot, firsts_of, is_among, norm, sums, unit
from ...basics.attitude import line_direction
from ...basics.feedback import SILENT
from ...basics.graphs import components
from ...mechanics.balance import ZERO
from .corners import later_pairs
from .fabric import Fabric

MOST_LOCAL = (
    48  # blocks that a local search follows. A direction that needs more is followed through all the rock
)
AT_ONCE = 64  # directions, one to each bit of a word
_MOST_STEPS = 60  # of a path to fixed rock
_SEEDS = 20_000  # directions that are followed locally together


@dataclass(frozen=True)
class Members(Rows):
    """The blocks of some groups, by group and then by block. Groups are numbered from 0, and may overlap."""

    group: Array
    part: Array

    def where(self, keep: Array) -> Members:
        """The groups of a mask."""
        return Members((np.cumsum(keep) - 1)[self.group[keep[self.group]]], self.part[keep[self.group]])

    def worth_trying(self, changed: Array) -> Members:
        """Each once: those of several blocks, of which one has changed."""
        if not len(self):
            return self
        firsts, sizes = firsts_of(self.group), np.bincount(self.group)
        mixed = (self.part.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
        names = np.add.reduceat((mixed ^ mixed >> np.uint64(29)) * mixed, firsts)
        is_first = np.zeros(len(firsts), bool)
        is_first[np.unique(names, return_index=True)[1]] = True
        return self.where(is_first & (sizes > 1) & np.logical_or.reduceat(changed[self.part], firsts))


def even_spread(least_plunge: float) -> Array:
    """Directions from straight down to a plunge, on a spiral that gives each the same share of the sphere."""
    step = np.arange(AT_ONCE)
    down = 1 - (1 - np.sin(np.radians(least_plunge))) * step / AT_ONCE
    return line_direction(137.508 * step, np.degrees(np.arcsin(down)))


def groups_along(fabric: Fabric, directions: Array, gone: Array) -> Members:
    """The groups of up to 64 directions, wherever they are."""
    bit = np.uint64(1) << np.arange(len(directions), dtype=np.uint64)
    pushes = np.bitwise_or.reduce(bit * (fabric.inward @ directions.T < -ZERO), axis=1)
    blocks = np.flatnonzero(~fabric.is_fixed & ~gone)
    stuck = np.where(fabric.is_fixed, bit.sum(), np.uint64(0))
    waiting = blocks
    while len(waiting):
        row, contact = fabric.contacts(waiting, gone)
        firsts, other = firsts_of(row), fabric.other[contact]
        own, now = (
            waiting[row[firsts]],
            np.bitwise_or.reduceat(pushes[fabric.side[contact]] & stuck[other], firsts),
        )
        is_new, beside = now != stuck[own], np.zeros(len(fabric), bool)
        stuck[own] = now
        beside[other[np.repeat(is_new, np.diff(firsts, append=len(row)))]] = True
        waiting = np.flatnonzero(beside & (stuck != bit.sum()))

    free = ~stuck & bit.sum()
    blocks = blocks[free[blocks] > 0]
    row, contact = fabric.contacts(blocks, gone)
    one, other = blocks[row], fabric.other[contact]
    shared = np.where(one < other, free[one] & free[other], np.uint64(0))
    links = np.flatnonzero(shared)
    link, way = np.nonzero(np.unpackbits(shared[links].astype("<u8").view(np.uint8).reshape(-1, 8), axis=1))
    ends = way * len(fabric) + np.stack([one[links[link]], other[links[link]]])
    nodes = distinct(ends.ravel())
    return _connected(nodes % len(fabric), *np.searchsorted(nodes, ends))


def _connected(part: Array, one: Array, other: Array) -> Members:
    group = components(one, other, len(part))
    order = np.argsort(group, kind="stable")
    return Members(group[order], part[order])


@dataclass(frozen=True)
class Seeds(Rows):
    """Directions in which a block's own joints could guide a group."""

    part: Array
    direction: Array
    breadth: Array  # the lesser area, in all, of the sheets that give it


def seeds_of(fabric: Fabric, parts: Array, gone: Array, least_plunge: float) -> Seeds:
    """Down each joint of some blocks, and along the line of each two, where that is steep enough."""
    row, contact = fabric.contacts(parts, gone)
    outward = sums(row, fabric.inward[fabric.side[contact]] * fabric.area[contact, None], len(parts))
    row, side = np.divmod(distinct(row * len(fabric.inward) + fabric.side[contact]), len(fabric.inward))
    inward, breadth = fabric.inward[side], sums(fabric.side >> 1, fabric.area, len(fabric.inward))[side >> 1]
    one, other = map(np.concatenate, zip(*later_pairs(row, SILENT)))
    lines = unit(cross(inward[one], inward[other]))
    dips = unit(inward * inward[:, 2:] - (0, 0, 1)) * (inward[:, 2:] > -ZERO)
    own = np.concatenate([row, row[one], row[one]])
    seeds = Seeds(
        parts[own],
        np.concatenate([dips, lines, -lines]),
        np.concatenate([breadth, *[np.minimum(breadth[one], breadth[other])] * 2]),
    )
    # A group comes out through the free side of some block on its joints, so that block's seed is enough.
    # The product is nothing, but for rounding, for a block that slides along all its contacts.
    leaves = dot(seeds.direction, outward[own]) > -1e-4 * norm(outward[own])
    return seeds[
        leaves & (-seeds.direction[:, 2] >= np.sin(np.radians(least_plunge))) & (norm(seeds.direction) > 0.5)
    ]


def are_stopped(fabric: Fabric, seeds: Seeds, gone: Array) -> Array:
    """Which seeds surely cannot move. Of the blocks that each pushes, only that nearest to fixed rock is followed."""
    is_stopped, seed, part = np.zeros(len(seeds), bool), np.arange(len(seeds)), seeds.part
    for _ in range(_MOST_STEPS):
        if not len(seed):
            break
        row, contact = fabric.contacts(part, gone)
        entry = dot(fabric.inward.take(fabric.side[contact], 0), seeds.direction.take(seed[row], 0))
        pushes = np.flatnonzero(entry < -ZERO)
        row, other = row[pushes], fabric.other[contact[pushes]]
        # A block that is pushed squarely most likely pushes another.
        order = np.argsort(row + (fabric.steps[other] + 1 + entry[pushes]) / (len(fabric) + 2))
        best = order[firsts_of(row[order])]
        seed, part = seed[row[best]], other[best]
        is_stopped[seed[fabric.is_fixed[part]]] = True
        seed, part = seed[~fabric.is_fixed[part]], part[~fabric.is_fixed[part]]
    return is_stopped


@dataclass(frozen=True)
class Local:
    """What the search from some seeds has found."""

    members: Members
    outgrown: Seeds
    seen: Array  # (2, n): a seed's block, and a block whose change could change the result


def groups_round(fabric: Fabric, seeds: Seeds, gone: Array) -> Iterator[Local]:
    """The group of each seed's block in the seed's direction, a batch at a time."""
    count = len(fabric)
    for some in (seeds[start : start + _SEEDS] for start in range(0, len(seeds), _SEEDS)):
        # A node is a block in one seed's direction.
        tried = fresh = np.arange(len(some)) * count + some.part
        moving, seen, is_outgrown = fresh[:0], [fresh], np.zeros(len(some), bool)
        while len(fresh):
            found, passed, unsettled = _pushed(fabric, some.direction, fresh, moving, gone)
            seen.append(passed)
            moving = distinct(np.concatenate([moving, found]))
            is_outgrown[unsettled // count] = True
            is_outgrown |= np.bincount(moving // count, minlength=len(some)) > MOST_LOCAL
            seed, part = np.divmod(found[~is_outgrown[found // count]], count)
            row, contact = fabric.contacts(part, gone)
            fresh = distinct(
                (seed[row] * count + fabric.other[contact])[~fabric.is_fixed[fabric.other[contact]]]
            )
            fresh = fresh[~is_among(fresh, tried) & ~is_among(fresh, moving)]
            tried = np.sort(np.concatenate([tried, fresh]))
        seed, part = np.divmod(np.concatenate(seen), count)
        watched = np.stack(np.divmod(distinct(some.part[seed] * count + part), count))
        seed, part = np.divmod(moving, count)
        yield Local(Members(np.cumsum(np.diff(seed, prepend=-1) > 0) - 1, part), some[is_outgrown], watched)


def _pushed(
    fabric: Fabric, directions: Array, roots: Array, moving: Array, gone: Array
) -> tuple[Array, Array, Array]:
    """Follow what some nodes push, until that ends in fixed rock, in the open, or in nodes that are known to move.

    The results are the nodes that move, the nodes that stop a root, and the roots that push too many to tell.
    """
    count, (seed, part) = len(fabric), np.divmod(roots, len(fabric))
    is_alive, is_long = np.ones(len(roots), bool), np.zeros(len(roots), bool)
    reached = front = np.arange(len(roots)) * count + part
    passed = [roots]
    while len(front):
        root, part = np.divmod(front, count)
        row, contact = fabric.contacts(part, gone)
        root = root[row]
        pushes = np.flatnonzero(
            dot(fabric.inward.take(fabric.side[contact], 0), directions.take(seed[root], 0)) < -ZERO
        )
        root, other = root[pushes], fabric.other[contact[pushes]]
        is_alive[root[fabric.is_fixed[other]]] = False
        kept = np.flatnonzero(is_alive[root])
        root, other = root[kept], other[kept]
        front = distinct((root * count + other)[~is_among(seed[root] * count + other, moving)])
        reached = reached[is_alive[reached // count]]
        front = front[~is_among(front, reached)]
        passed.append(seed[front // count] * count + front % count)
        reached = np.sort(np.concatenate([reached, front]))
        is_long |= np.bincount(reached // count, minlength=len(roots)) > MOST_LOCAL
        is_alive &= ~is_long
        front = front[is_alive[front // count]]
    root, part = np.divmod(reached[is_alive[reached // count]], count)
    return distinct(seed[root] * count + part), np.concatenate(passed), roots[is_long]
