"""The seismic coefficient at which a block yields.

Along the ray of resultants ``load + k * push`` each mode holds over one interval of k, and within
it the margin of safety is linear or quadratic in k. So the first k at which the verdict turns has
a closed form, whatever modes the block passes through on the way.
"""

from __future__ import annotations

import numpy as np

from ..basics.arrays import Array, dot, norm, unit
from .balance import ZERO, Contacts, motion_under
from .roughness import first_along


def first_turn(contacts: Contacts, load: Array, push: Array, fails: Array) -> Array:
    """The least k >= 0 at which a block that holds fails, or one that ``fails`` holds; else inf."""
    if contacts.roughness.jrc.any():

        def has_turned(rows: Array, k: Array) -> Array:
            return (motion_under(contacts[rows], load[rows] + k[:, None] * push[rows]).fs < 1) != fails[rows]

        return first_along(has_turned, len(load), np.tan(np.radians([*range(3, 90, 3), 89.9])))
    ray = np.stack([load, push], axis=1)  # any linear quantity is then (at k = 0, rate)
    size = norm(ray)
    pressing = -np.einsum("bki,bci->bkc", contacts.inward, ray)

    least = np.full(len(load), np.inf)
    # The motion may turn out of the face only after it has begun, so each exit bounds the intervals too.
    for way_out in (
        (contacts.exits * ~fails[:, None, None]).swapaxes(0, 1) if contacts.exits.any() else [0 * load]
    ):
        first, last = _interval(
            np.concatenate([-pressing, dot(ray, way_out[:, None])[:, None]], axis=1), size
        )
        # A ray along a wedge's line is free of both joints at one k, which rounding must not decide on.
        free = (first <= last + ZERO) & ~fails & (pressing.min(axis=2) < -ZERO * size[:, :1]).all(axis=1)
        least = np.minimum(least, np.where(free & contacts.lets_out(_just_past(ray, first)), first, np.inf))
        for i in range(contacts.inward.shape[1]):
            least = np.minimum(least, _on_one_joint(contacts, i, ray, pressing[:, i], size, fails, way_out))

    for i, j, line, reactions in contacts.edges():
        for along in (line, -line):
            rows = np.flatnonzero(line.any(axis=1) & contacts.clears(along))
            normal = np.einsum("bki,bci->bkc", reactions[rows], ray[rows])
            driving = dot(ray[rows], along[rows, None])
            excess = driving - np.einsum("bk,bkc->bc", contacts.tan_friction[rows][:, [i, j]], normal)
            excess[:, 0] -= contacts.bond[rows, i] + contacts.bond[rows, j]
            excess[fails[rows]] *= -1
            limits = np.concatenate([normal, driving[:, None], excess[:, None]], axis=1)
            first, last = _interval(limits, size[rows])
            moves = driving.max(axis=1) > ZERO * size[rows, 0]
            least[rows] = np.minimum(least[rows], np.where(moves & (first <= last + ZERO), first, np.inf))
    return least


def _interval(limits: Array, size: Array) -> tuple[Array, Array]:
    """The range of k >= 0 over which all (blocks, any, 2) linear quantities are 0 or more."""
    start, rate = np.moveaxis(np.where(np.abs(limits) > ZERO * size[:, None], limits, 0), 2, 0)
    root = -start / np.where(rate == 0, 1, rate)
    first = np.where(rate > 0, root, 0).max(axis=1, initial=0)
    last = np.where(rate < 0, root, np.where((rate == 0) & (start < 0), -1, np.inf)).min(axis=1)
    return first, last


def _just_past(ray: Array, k: Array) -> Array:
    return unit(ray[:, 0] + (k + 1e-6)[:, None] * ray[:, 1])


def _on_one_joint(
    contacts: Contacts, i: int, ray: Array, normal: Array, size: Array, fails: Array, way_out: Array
) -> Array:
    shear = ray + normal[..., None] * contacts.inward[:, i, None]
    clearance = np.einsum("bki,bci->bkc", np.concatenate([contacts.inward, way_out[:, None]], axis=1), shear)
    first, last = _interval(np.concatenate([normal[:, None], clearance], axis=1), size)
    holding = normal * contacts.tan_friction[:, i, None]
    holding[:, 0] += contacts.bond[:, i]

    # Shear squared less holding squared is a t^2 + 2 b t + c, with t counted from the first k.
    shear_0, holding_0 = shear[:, 0] + first[:, None] * shear[:, 1], holding[:, 0] + first * holding[:, 1]
    sign = np.where(fails, -1, 1)
    a = sign * (dot(shear[:, 1], shear[:, 1]) - holding[:, 1] ** 2)
    b = sign * (dot(shear_0, shear[:, 1]) - holding_0 * holding[:, 1])
    c = sign * (dot(shear_0, shear_0) - holding_0**2)
    square = b * b - a * c
    spread = np.sqrt(np.maximum(square, 0))
    with np.errstate(divide="ignore", invalid="ignore"):
        rising = np.where(b > 0, -c / (b + spread), np.where(a > 0, (spread - b) / a, np.inf))
    k = first + np.where(c > 0, 0, np.where(square >= -ZERO * b * b, rising, np.inf))
    found = (k <= last + ZERO) & np.isfinite(k)
    return np.where(found & (fails | contacts.lets_out(_just_past(shear, np.where(found, k, 0)))), k, np.inf)
