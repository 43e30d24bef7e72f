"""A block under the four loads: its factors of safety, yield coefficient, support and hazard."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Rows, norm, unit
from ..structure.joints import Strength
from .balance import FALLING, STABLE, Contacts, Motion, motion_under
from .loads import Loads, hazard_class, water_force
from .support import least_support

# Written for a factor of safety or a ky that is this or more, or infinite: files hold no infinity.
UNLIMITED = 999.0

_LEVEL = np.array([1.0, 1.0, 0.0])
_TILTS = np.append(np.arange(2.5, 90, 2.5), np.degrees(np.arctan(UNLIMITED)))


@dataclass(frozen=True)
class Blocks(Rows):
    """The geometry of blocks that all have the same number of joints."""

    volume: Array
    inward: Array  # (blocks, joints, 3)
    area: Array  # (blocks, joints)
    cover: Array  # (blocks, joints), the depth below ground integrated over each joint
    height: Array  # the H of the Hoek and Bray water model
    exits: Array  # as in Contacts


@dataclass(frozen=True)
class Stability(Rows):
    """The verdict on each block."""

    motion: Motion  # dry
    fs: Array  # (blocks, 4), by load case
    ky: Array
    support: Array
    hazard: Array


def assess(blocks: Blocks, strength: Strength, loads: Loads, design_fs: float) -> Stability:
    """Balance each block. The strength's arrays are (blocks, joints)."""
    contacts = Contacts(
        blocks.inward, np.tan(np.radians(strength.friction)), strength.cohesion * blocks.area, blocks.exits
    )
    weight = loads.unit_weight * blocks.volume
    dry = weight[:, None] * [0.0, 0.0, -1.0] + loads.force
    water = water_force(loads, blocks.area, blocks.cover, blocks.height, strength.pressure)
    wet = dry + np.einsum("bk,bki->bi", water, blocks.inward)
    at_rest, soaked = motion_under(contacts, dry), motion_under(contacts, wet)

    shaking = loads.kh * weight[:, None]
    trend, ky = _yield(contacts, dry, weight, at_rest)
    quake = dry + shaking * trend
    # Water can turn the motion, so the quake is also tried along the wet trend.
    both = _worse(contacts, wet + shaking * trend, wet + shaking * unit(soaked.direction * _LEVEL))
    shaken = [motion_under(contacts, resultant).fs for resultant in (quake, both)]
    # A quake also passes through rest: shaking never makes a block safer.
    fs = np.column_stack(
        [at_rest.fs, soaked.fs, np.minimum(shaken[0], at_rest.fs), np.minimum(shaken[1], soaked.fs)]
    )
    support = np.max([least_support(contacts, r, design_fs) for r in (dry, wet, quake, both)], axis=0)
    return Stability(at_rest, np.minimum(fs, UNLIMITED), ky, support, hazard_class(fs < 1))


def _worse(contacts: Contacts, one: Array, other: Array) -> Array:
    return np.where((motion_under(contacts, other).fs < motion_under(contacts, one).fs)[:, None], other, one)


def _yield(contacts: Contacts, load: Array, weight: Array, at_rest: Motion) -> tuple[Array, Array]:
    """The level direction of the quake, and the seismic coefficient that gives FS = 1 along it.

    The direction is the trend of the motion. A block that has none is tried along every joint's
    dip and every edge, both ways, and the weakest counts.
    """
    trend = at_rest.direction * _LEVEL
    moves = norm(trend) > 1e-9
    trend = unit(trend) * moves[:, None]
    ky = np.where(at_rest.fs < 1, 0.0, UNLIMITED)
    rows = np.flatnonzero(moves & (at_rest.mode != FALLING))
    ky[rows] = _coefficient(
        contacts[rows], load[rows], weight[rows, None] * trend[rows], at_rest.fs[rows] < 1
    )

    rows = np.flatnonzero((at_rest.mode == STABLE) | (~moves & (at_rest.fs >= 1)))
    if len(rows):
        still = contacts[rows]
        ways = np.stack([*still.inward.swapaxes(0, 1), *(edge[2] for edge in still.edges())], axis=1)
        ways = unit(np.concatenate([ways, -ways], axis=1) * _LEVEL)
        each = np.repeat(rows, ways.shape[1])
        push = weight[each, None] * ways.reshape(-1, 3)
        tried = _coefficient(contacts[each], load[each], push, np.zeros(len(each), bool)).reshape(
            len(rows), -1
        )
        ky[rows], trend[rows] = tried.min(axis=1), ways[np.arange(len(rows)), tried.argmin(axis=1)]
    return trend, ky


def _coefficient(contacts: Contacts, load: Array, push: Array, fails: Array) -> Array:
    """The k nearest to zero at which FS = 1 under ``load + k * push``; negative if it fails now.

    The mode can change on the way, so the root is bracketed by a scan and then bisected.
    """
    sign = np.where(fails, -1.0, 1.0)

    def has_turned(rows: Array, tilt: Array | float) -> Array:
        k = sign[rows] * np.tan(np.radians(tilt))
        return (motion_under(contacts[rows], load[rows] + k[:, None] * push[rows]).fs < 1) != fails[rows]

    low, high = np.zeros(len(load)), np.full(len(load), np.nan)
    rows = np.arange(len(load))
    for tilt in _TILTS:
        if not len(rows):
            break
        turned = has_turned(rows, tilt)
        high[rows[turned]] = tilt
        rows = rows[~turned]
        low[rows] = tilt
    rows = np.flatnonzero(~np.isnan(high))
    for _ in range(30):
        middle = (low[rows] + high[rows]) / 2
        turned = has_turned(rows, middle)
        high[rows[turned]], low[rows[~turned]] = middle[turned], middle[~turned]
    return np.where(np.isnan(high), np.where(fails, 0.0, UNLIMITED), sign * np.tan(np.radians(high)))
