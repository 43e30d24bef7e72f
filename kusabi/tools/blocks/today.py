"""Each block by itself, as it stands today: the same balance as that of wedges and key blocks."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...basics.arrays import Array, cross, distinct, dot, norm, sums, unit
from ...basics.feedback import Feedback
from ...mechanics.balance import FALLING, MODES, STABLE, ZERO
from ...mechanics.loads import CASES
from ...mechanics.probability import Conditions, refuse_too_many_trials
from ...mechanics.stability import UNLIMITED, Blocks, assess
from ...writing.block_columns import block_columns, chance_columns, probability_columns
from .bodies import Bodies, bodies_of, removable
from .fabric import Fabric

_MOST_FACES = 6  # of a block that is balanced as it is. The work grows with the cube of their number


def verdicts(
    fabric: Fabric, parts: Array, names: Array, under: Conditions, feedback: Feedback
) -> dict[str, Array]:
    """The columns of the balance for some blocks. ``names`` are those of the sheets."""
    count, nothing = len(parts), np.zeros(len(fabric), bool)
    is_free = np.zeros(count, bool)
    is_free[fabric.is_bare[parts]] = removable(fabric, parts[fabric.is_bare[parts]], nothing)
    limit = np.where(is_free, 0, UNLIMITED)  # one that is free, and has no contact to balance it on, falls
    columns = {
        "removable": is_free,
        "mode": MODES[np.where(is_free, FALLING, STABLE)],
        "slides_on": np.full(count, "", object),
        **{name: np.full(count, np.nan) for name in ("trend", "plunge")},
        **{name: limit.copy() for name in (*(f"fs_{case}" for case in CASES), "ky")},
        "support": np.zeros(count),
        **(chance_columns(np.zeros((count, len(CASES))), under.scatter) if under.scatter else {}),
    }
    free = np.flatnonzero(is_free)
    if under.scatter:
        refuse_too_many_trials(len(free), under.scatter)
    bodies, contact = bodies_of(fabric, np.arange(len(free)), parts[free], nothing, under.loads)
    sheet, pressure, kept = fabric.side[contact] >> 1, *_essential(bodies)
    faces = kept[np.lexsort((sheet[kept], bodies.cones.body[kept]))]
    outward = unit(sums(bodies.cones.body, bodies.cones.inward * bodies.area[:, None], len(free)))
    sizes = np.bincount(bodies.cones.body[faces], minlength=len(free))
    # The water is already in the pressures, whatever its model.
    under, kinds = (
        replace(under, loads=replace(under.loads, water="uniform")),
        distinct(sizes[sizes > 0]).tolist(),
    )
    for done, size in enumerate(kinds):
        step, rows = feedback.step(done, len(kinds)), np.flatnonzero(sizes == size)
        step.progress(0)
        own = faces[(np.cumsum(sizes) - sizes)[rows, None] + np.arange(size)]
        none, strength = np.zeros(own.shape), replace(bodies.strength[own], pressure=pressure[own])
        blocks = Blocks(
            bodies.volume[rows],
            bodies.cones.inward[own],
            bodies.area[own],
            none,
            none[:, 0],
            np.zeros((len(rows), 1, 3)),
        )
        found = block_columns(
            names[sheet[own]], none > 0, assess(blocks, strength, under.loads, under.design_fs)
        )
        found.update(probability_columns(blocks, outward[rows, None], strength, under, step))
        for name in columns.keys() & found.keys():
            columns[name][free[rows]] = found[name]
    return columns


def _essential(bodies: Bodies) -> tuple[Array, Array]:
    """New pressures, and the faces to keep. A face that no possible motion runs along adds only its water.

    That is handed to the others, as the pressures on them that push in the same way.
    """
    cones, pressure = bodies.cones, bodies.strength.pressure.copy()
    sizes, is_kept = np.bincount(cones.body, minlength=cones.count), np.ones(len(cones.body), bool)
    for size in distinct(sizes[sizes > _MOST_FACES]).tolist():
        one, other = np.triu_indices(size, 1)
        for own in np.array_split(
            alike := (np.cumsum(sizes) - sizes)[sizes == size, None] + np.arange(size),
            len(alike) * size**3 // 4_000_000 + 1,
        ):
            inward = cones.inward[own]
            lines = unit(cross(inward[:, one], inward[:, other]))
            entry = lines @ inward.swapaxes(1, 2)
            is_edge = ((entry.min(axis=2) >= -ZERO) | (entry.max(axis=2) <= ZERO)) & (norm(lines) > 0.5)
            is_kept[own] = keep = (is_edge[..., None] & (np.abs(entry) <= ZERO)).any(axis=1) | ~is_edge.any(
                axis=1
            )[:, None]
            push = np.einsum("bk,bki->bi", pressure[own] * bodies.area[own] * ~keep, inward)
            pressure[own] += (
                dot(np.linalg.pinv((inward * keep[..., None]).swapaxes(1, 2)), push[:, None])
                / bodies.area[own]
            )
    return pressure, np.flatnonzero(is_kept)
