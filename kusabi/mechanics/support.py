"""The least force that brings a block to a factor of safety.

That force leads from the resultant to the nearest safe resultant. The safe ones of each mode are
a cone, for one joint, or a polyhedron, for two, so the nearest point of each has a closed form.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..basics.arrays import Array, cross, dot, norm, unit
from .balance import Contacts, motion_under
from .roughness import first_along


def least_support(contacts: Contacts, resultant: Array, design_fs: float) -> Array:
    """The size of an active force, in its best direction, for each block: kN."""
    support = np.zeros(len(contacts))
    weak = motion_under(contacts, resultant).fs < design_fs
    contacts, resultant = contacts[weak], resultant[weak]
    rough = contacts.roughness.jrc.any()
    support[weak] = (
        _on_rough_joints(contacts, resultant, design_fs)
        if rough
        else norm(_least_force(contacts, resultant, design_fs))
    )
    return support


def _on_rough_joints(contacts: Contacts, resultant: Array, design_fs: float) -> Array:
    """The least of the exact forces along the directions that are best for a few straight strength lines."""
    load, least = norm(resultant), norm(resultant)
    every = list(range(contacts.inward.shape[1]))
    pressed = contacts.roughness.tan_friction(contacts.tan_friction, load[:, None] / 2, every)
    for share in (0.0, 0.6, 0.85, 1.0):
        straight = replace(contacts, tan_friction=(1 - share) * contacts.tan_friction + share * pressed)
        way = unit(_least_force(straight, resultant, design_fs)) * load[:, None]

        def holds(rows: Array, part: Array, way: Array = way) -> Array:
            return motion_under(contacts[rows], resultant[rows] + part[:, None] * way[rows]).fs >= design_fs

        least = np.minimum(least, load * first_along(holds, len(load), np.linspace(0.1, 1, 10)))
    return least


def _least_force(contacts: Contacts, resultant: Array, design_fs: float) -> Array:
    least = -resultant  # holding the whole load always works
    for i in range(contacts.inward.shape[1]):
        least = _shorter(least, *_onto_one_joint(contacts, resultant, i, design_fs))
    for i, j, line, reactions in contacts.edges():
        friction = np.einsum("bk,bki->bi", contacts.tan_friction[:, [i, j]], reactions) / design_fs
        bond = (contacts.bond[:, i] + contacts.bond[:, j]) / design_fs
        for along in (line, -line):
            rows = np.flatnonzero(line.any(axis=1) & contacts.clears(along))
            for step in _onto_two_joints(
                resultant[rows], along[rows], reactions[rows], friction[rows], bond[rows]
            ):
                least[rows] = _shorter(least[rows], *step)
    return least


def _shorter(least: Array, force: Array, works: Array) -> Array:
    return np.where((works & (dot(force, force) < dot(least, least)))[:, None], force, least)


def _onto_one_joint(contacts: Contacts, resultant: Array, i: int, design_fs: float) -> tuple[Array, Array]:
    """A force, and whether it leads to a resultant in this mode."""
    normal = -dot(contacts.inward[:, i], resultant)
    shear = resultant + normal[:, None] * contacts.inward[:, i]
    driving, along = norm(shear), unit(shear)
    slope, bond = contacts.tan_friction[:, i] / design_fs, contacts.bond[:, i] / design_fs
    # The foot of the perpendicular on the line driving = slope * normal + bond, kept in contact.
    excess = np.maximum(driving - slope * normal - bond, 0)
    safe_normal = np.maximum(normal + excess * slope / (1 + slope**2), 0)
    safe_driving = np.minimum(driving, slope * safe_normal + bond)
    force = (safe_driving - driving)[:, None] * along - (safe_normal - normal)[:, None] * contacts.inward[
        :, i
    ]
    return force, contacts.clears(along)


def _onto_two_joints(
    resultant: Array, along: Array, reactions: Array, friction: Array, bond: Array
) -> Iterator[tuple[Array, Array]]:
    # Safe resultants R keep both contacts and do not slide: limits @ R + spare >= 0.
    limits = np.concatenate([reactions, (friction - along)[:, None]], axis=1)
    spare = np.column_stack([np.zeros((len(bond), 2)), bond]) / norm(limits)
    limits = unit(limits)
    margin = dot(limits, resultant[:, None]) + spare
    slack = 1e-9 * norm(resultant)
    for force in _steps_onto(limits, margin):
        safe = (margin + dot(limits, force[:, None])).min(axis=1) >= -slack
        yield force, safe & (dot(along, resultant + force) >= -slack)


def _steps_onto(limits: Array, margin: Array) -> Iterator[Array]:
    """The shortest step onto each of three planes, onto the line of each two, and onto their corner."""
    corner = np.zeros((len(limits), 3))
    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        a, b, need_a, need_b = limits[:, i], limits[:, j], -margin[:, i, None], -margin[:, j, None]
        yield a * need_a
        line = cross(a, b)
        yield (cross(b, line) * need_a + cross(line, a) * need_b) / np.maximum(dot(line, line), 1e-30)[
            :, None
        ]
        corner -= line * margin[:, k, None]
    volume = dot(limits[:, 0], cross(limits[:, 1], limits[:, 2]))
    yield corner / np.where(volume == 0, 1, volume)[:, None]
