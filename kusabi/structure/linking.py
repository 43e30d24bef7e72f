"""Joining the pieces in which one joint's trace was drawn. Apart, they would close no region."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.spatial import cKDTree

from ..basics.arrays import Array, dot, norm, unit
from .joints import Strength
from .polylines import Polylines
from .traces import Traces

# Pieces continue each other within 30 degrees, and are one joint within 5.
_IN_LINE, SAME_ATTITUDE = np.cos(np.radians(30)), np.cos(np.radians(5))

# Pieces of one id may step aside by this share of their length together.
_SIDESTEP = 0.01


def linked_traces(pieces: Traces, touching: float) -> Traces:
    """Join pieces into traces, each with the attitude of its longest piece and the strength of its weakest.

    Pieces of one id are joined where they touch, overlap, or line up across a gap no longer than the
    two together. Others must meet end to end, in line and with one attitude. Repeats are dropped.
    """
    flat = Polylines(np.nan_to_num(pieces.lines.points) * (1, 1, 0), pieces.lines.sizes)
    # End 2 i is the start of piece i, and 2 i + 1 its finish. Each points outward along its last third.
    ends = flat.points[np.column_stack([flat.first, flat.last]).ravel()]
    inset = np.maximum(flat.sizes // 3, 1)
    outward = unit(ends - flat.points[np.column_stack([flat.first + inset, flat.last - inset]).ravel()])
    a, b = _candidates(pieces.ids, ends, touching)
    gap, lengths = ends[b] - ends[a], flat.lengths
    size, facing, together = norm(gap), -dot(outward[a], outward[b]), lengths[a // 2] + lengths[b // 2]
    alike = np.abs(dot(pieces.normal[a // 2], pieces.normal[b // 2])) > SAME_ATTITUDE

    same = alike & (size <= touching) & (norm(ends[a ^ 1] - ends[b ^ 1]) <= touching)
    same &= np.abs(lengths[a // 2] - lengths[b // 2]) <= touching
    repeats = set(np.maximum(a, b)[same & (facing < -_IN_LINE)] // 2)

    along = unit(outward[a] - outward[b])
    ahead = dot(gap, along)
    aside = norm(gap - ahead[:, None] * along) <= np.maximum(_SIDESTEP * together, touching)
    overlaps = aside & (facing > _IN_LINE) & (ahead > -np.minimum(lengths[a // 2], lengths[b // 2]))
    lines_up = np.minimum(dot(unit(gap), outward[a]), -dot(unit(gap), outward[b])) > _IN_LINE
    of_one_id = ((size <= touching) & (facing > -_IN_LINE)) | ((overlaps | lines_up) & (size <= together))
    fits = np.where(pieces.ids[a // 2] == pieces.ids[b // 2], of_one_id, alike & (facing > _IN_LINE))
    is_ring = norm(ends[::2] - ends[1::2]) <= touching
    fits &= ~is_ring[a // 2] & ~is_ring[b // 2]
    if not (fits.any() or repeats):
        return pieces
    order = np.flatnonzero(fits)[np.argsort(size[fits], kind="stable")]
    chains = list(_chains(len(pieces), zip(a[order].tolist(), b[order].tolist()), repeats))
    return _joined(pieces, chains, lengths, outward)


def _candidates(ids: Array, ends: Array, touching: float) -> tuple[Array, Array]:
    """Pairs of ends: those that touch, and near ones of the same id."""
    pairs = [cKDTree(ends).query_pairs(touching, output_type="ndarray")]
    ends_of: dict[str, list[int]] = {}
    for end, name in enumerate(np.repeat(ids, 2).tolist()):
        ends_of.setdefault(name, []).append(end)
    for own in (np.array(each) for each in ends_of.values() if len(each) > 2):
        nearest = cKDTree(ends[own]).query(ends[own], min(len(own), 12))[1]
        pairs.append(np.column_stack([np.repeat(own, nearest.shape[1]), own[nearest.ravel()]]))
    a, b = np.concatenate(pairs).T
    return a[a // 2 != b // 2], b[a // 2 != b // 2]


def _chains(count: int, links: Iterator[tuple[int, int]], dropped: set[int]) -> Iterator[list[int]]:
    """Make each link whose ends are still free. A chain is the end by which it enters each piece."""
    partner: dict[int, int] = {}
    far_end = {end: end ^ 1 for end in range(2 * count) if end // 2 not in dropped}
    for one, other in links:
        if one in far_end and other in far_end and other != far_end[one]:
            partner[one], partner[other] = other, one
            head, tail = far_end.pop(one), far_end.pop(other)
            far_end[head], far_end[tail] = tail, head
    for head in (end for end, other in far_end.items() if end < other):
        chain = [head]
        while chain[-1] ^ 1 in partner:
            chain.append(partner[chain[-1] ^ 1])
        yield chain


def _joined(pieces: Traces, chains: list[list[int]], lengths: Array, outward: Array) -> Traces:
    paths, lines, names = pieces.lines.paths(), [], []
    for chain in chains:
        parts = [paths[end // 2][:: -1 if end % 2 else 1] for end in chain]
        for i, end in enumerate(chain[:-1]):
            # Where pieces overlap, the next one starts at its first point beyond the end of this one.
            beyond = (parts[i + 1] - parts[i][-1])[:, :2] @ outward[end ^ 1, :2] > 0
            in_line = -outward[end ^ 1] @ outward[chain[i + 1]] > _IN_LINE
            parts[i + 1] = parts[i + 1][beyond.argmax() if in_line else 0 :]
        lines.append(np.concatenate(parts))
        names.append("+".join(dict.fromkeys(pieces.ids[end // 2] for end in sorted(chain))))
    rows, starts = np.concatenate(chains) // 2, np.cumsum([0, *map(len, chains[:-1])])
    longest = np.array([max(chain, key=lambda end: lengths[end // 2]) // 2 for chain in chains])
    own = pieces.strength[rows]
    least = {name: np.minimum.reduceat(values, starts) for name, values in vars(own).items()}
    weakest = Strength(**{**least, "pressure": np.maximum.reduceat(own.pressure, starts)})
    normal, source = pieces.normal[longest], pieces.source[longest]
    return Traces(Polylines.of(lines), np.array(names, object), normal, source, weakest, pieces.draped)
