"""The paper's three ways to load and hold a slope."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...basics.arrays import Array, unit
from .elements import BASE, GROUND, LEFT, RIGHT, Mesh, displacements, loads, stiffness_matrix, stresses
from .profiles import Profile

_SHARP = np.sin(np.radians(15))  # the turn of the ground that makes a corner


@dataclass(frozen=True)
class State:
    """At the nodes of a mesh."""

    mesh: Mesh
    stress: Array  # (nodes, 3)
    moved: Array  # (nodes, 2)


def self_weight(
    mesh: Mesh, stiffness: Array, weight: float, kh: float = 0.0, left_fixed: bool = False
) -> State:
    """Condition I; or III, with the left side held vertically too. ``kh`` pushes towards the valley."""
    moved = _solved(mesh, stiffness, loads(mesh, weight * np.array([kh, -1])), left_fixed)
    return State(mesh, _free_surface(mesh, stresses(mesh, stiffness, moved)), moved)


def excavation(mesh: Mesh, stiffness: Array, weight: float, k0: float, kh: float = 0.0) -> State:
    """Condition II: a cut from level ground at the crest.

    The weight less what the initial stress carries is the paper's traction on the cut, by Gauss's theorem.
    """

    def initial(points: Array) -> Array:
        return weight * (points[..., 1:] - mesh.points[:, 1].max()) * (k0, 1, 0)

    moved = _solved(mesh, stiffness, loads(mesh, weight * np.array([kh, -1]), initial(mesh.gauss_points)))
    return State(mesh, _free_surface(mesh, initial(mesh.points) + stresses(mesh, stiffness, moved)), moved)


def since(before: State, original: Profile, after: State) -> State:
    """Condition II from any ground. Elastic stress forgets its history, so only the displacement changes.

    Fill is counted from the settlement of the ground that it stands on.
    """
    x, y = after.mesh.points.T
    settled = before.mesh.interpolate(before.moved, np.column_stack([x, np.minimum(y, original.ground(x))]))
    return replace(after, moved=after.moved - settled)


def _solved(mesh: Mesh, stiffness: Array, forces: Array, left_fixed: bool = False) -> Array:
    held = np.zeros(mesh.points.shape, bool)
    held[mesh.nodes_on(RIGHT), 0] = True
    held[mesh.nodes_on(LEFT)] = True, left_fixed
    held[mesh.nodes_on(BASE)] = True
    return displacements(stiffness_matrix(mesh, stiffness), forces, held)


def _free_surface(mesh: Mesh, stress: Array) -> Array:
    """Keep only the stress along the ground, and none at a sharp crest.

    The rest is error, which would show as tension.
    """
    nodes = mesh.nodes_on(GROUND)
    steps = unit(np.diff(mesh.points[nodes], axis=0))
    before, after = np.vstack([steps[:1], steps]), np.vstack([steps, steps[-1:]])
    change = np.arctan2(after[:, 1], after[:, 0]) - np.arctan2(before[:, 1], before[:, 0])
    turn = np.sin(np.clip(change, -1, 1))
    x, y = unit(before + after).T
    along = (stress[nodes] * np.column_stack([x * x, y * y, 2 * x * y])).sum(axis=1) * (turn > -_SHARP)
    stress[nodes[turn < _SHARP]] = (along[:, None] * np.column_stack([x * x, y * y, x * y]))[turn < _SHARP]
    return stress
