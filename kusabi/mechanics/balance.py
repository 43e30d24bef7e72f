"""How a rigid block moves under a resultant, and its factor of safety (Goodman and Shi 1985)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..basics.arrays import Array, Rows, cross, dot, norm, unit
from ..structure.joints import Strength
from .roughness import Roughness

MODES = np.array(["stable", "falling", "one_joint", "two_joints"], object)
STABLE, FALLING, ONE_JOINT, TWO_JOINTS = range(4)

# A cosine this close to zero is zero: parallel joints, and motion along a wall, are ordinary.
ZERO = 1e-9


@dataclass(frozen=True)
class Contacts(Rows):
    """The joints round some blocks, all of which have the same number of them."""

    inward: Array  # (blocks, joints, 3), unit normals into the block
    tan_friction: Array  # (blocks, joints)
    bond: Array  # (blocks, joints), cohesion times area, kN
    exits: Array  # (blocks, any, 3): a motion must point out of one. All zero frees every motion
    roughness: Roughness

    def holding(self, normal: Array, joints: list[int]) -> Array:
        """The strength of some joints together, given their (blocks, joints) normal forces: kN."""
        normal, tan_friction = np.maximum(normal, 0), self.tan_friction[:, joints]
        if self.roughness.jrc.any():
            tan_friction = self.roughness.tan_friction(self.tan_friction, normal, joints)
        return dot(normal, tan_friction) + self.bond[:, joints].sum(axis=1)

    def lets_out(self, motion: Array) -> Array:
        """Whether a motion of each block points out of its face."""
        outward = (dot(self.exits, motion[:, None]) > 0).any(axis=1)
        return np.asarray(outward | ~self.exits.any(axis=(1, 2)))

    def clears(self, motion: Array) -> Array:
        """Whether a unit motion of each block enters none of its joints, and can get out."""
        return (dot(self.inward, motion[:, None]) >= -ZERO).all(axis=1) & self.lets_out(motion)

    def edges(self) -> Iterator[tuple[int, int, Array, Array]]:
        """For each pair of joints: the two, their unit line, and their (blocks, 2, 3) reactions.

        A reaction is a vector whose product with the resultant is the force on that joint.
        The line is zero for parallel joints.
        """
        for i, j in combinations(range(self.inward.shape[1]), 2):
            vi, vj = self.inward[:, i], self.inward[:, j]
            line = cross(vi, vj)
            sine = norm(line)[:, None]
            scale = np.where(sine > ZERO, 1 / np.maximum(sine, ZERO), 0)
            line = line * scale
            yield i, j, line, np.stack([cross(line, vj) * scale, cross(vi, line) * scale], axis=1)


@dataclass(frozen=True)
class Motion(Rows):
    """How each block would move."""

    mode: Array  # an index into MODES
    slides_on: Array  # (blocks, joints), true where it keeps contact
    direction: Array  # (blocks, 3), unit; zero when stable
    fs: Array  # infinite when stable


def motion_under(contacts: Contacts, resultant: Array) -> Motion:
    """The mode and factor of safety of each block under its (blocks, 3) resultant, in kN.

    On the border between two modes the one with the lower factor, then the simpler one, holds.
    """
    count, joints, _ = contacts.inward.shape
    motion = Motion(
        np.full(count, STABLE), np.zeros((count, joints), bool), np.zeros((count, 3)), np.full(count, np.inf)
    )
    small = ZERO * norm(resultant)

    def consider(mode: int, on: list[int], possible: Array, direction: Array, fs: Array) -> None:
        rows = np.flatnonzero(possible & (fs < motion.fs * (1 - ZERO)))
        motion.mode[rows], motion.direction[rows], motion.fs[rows] = mode, direction[rows], fs[rows]
        motion.slides_on[rows] = [k in on for k in range(joints)]

    pressing = -dot(contacts.inward, resultant[:, None])
    along = unit(resultant)
    free = (pressing < -small[:, None]).all(axis=1) & contacts.lets_out(along)
    consider(FALLING, [], free, along, np.zeros(count))

    for i in range(joints):
        shear = resultant + pressing[:, i, None] * contacts.inward[:, i]
        driving, along = norm(shear), unit(shear)
        holding = contacts.holding(pressing[:, [i]], [i])
        possible = (pressing[:, i] >= -small) & (driving > small) & contacts.clears(along)
        consider(ONE_JOINT, [i], possible, along, holding / np.maximum(driving, 1e-200))

    for i, j, line, reactions in contacts.edges():
        driving = dot(line, resultant)
        along, driving = line * np.sign(driving)[:, None], np.abs(driving)
        normal = dot(reactions, resultant[:, None])
        holding = contacts.holding(normal, [i, j])
        possible = (normal.min(axis=1) >= -small) & (driving > small) & contacts.clears(along)
        consider(TWO_JOINTS, [i, j], possible, along, holding / np.maximum(driving, 1e-200))
    return motion


def contacts_of(inward: Array, area: Array, strength: Strength, exits: Array) -> Contacts:
    """From the (blocks, joints) faces and their strength."""
    roughness = Roughness(strength.jrc, strength.jcs * area)
    return Contacts(inward, np.tan(np.radians(strength.friction)), strength.cohesion * area, exits, roughness)
