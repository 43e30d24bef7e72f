"""A block under the four loads: its factors of safety, yield coefficient, support and hazard."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, Rows, norm, unit
from ..basics.attitude import plane_axes
from ..structure.joints import Strength
from .balance import FALLING, Contacts, Motion, contacts_of, motion_under
from .loads import Loads, hazard_class, water_force
from .support import least_support
from .yielding import first_turn

# Written for a factor of safety or a ky that is this or more, or infinite: files hold no infinity.
UNLIMITED = 999.0

_LEVEL = np.array([1.0, 1.0, 0.0])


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
    way_out: Array  # (blocks, 3): the dry motion, or the way in which a stable block would yield
    fs: Array  # (blocks, 4), by load case
    ky: Array
    support: Array
    hazard: Array


def assess(blocks: Blocks, strength: Strength, loads: Loads, design_fs: float) -> Stability:
    """Balance each block. The strength's arrays are (blocks, joints)."""
    contacts = contacts_of(blocks.inward, blocks.area, strength, blocks.exits)
    resultants, fs, at_rest, way, ky = _load_cases(blocks, contacts, strength, loads)
    support = np.max([least_support(contacts, resultant, design_fs) for resultant in resultants], axis=0)
    way = np.where(norm(at_rest.direction)[:, None] > 0, at_rest.direction, way)
    return Stability(at_rest, way, np.minimum(fs, UNLIMITED), ky, support, hazard_class(fs < 1))


def factors_of_safety(blocks: Blocks, strength: Strength, loads: Loads) -> Array:
    """Only the (blocks, 4) factors, which is quicker."""
    return _load_cases(
        blocks,
        contacts_of(blocks.inward, blocks.area, strength, blocks.exits),
        strength,
        loads,
        with_ky=False,
    )[1]


def _load_cases(
    blocks: Blocks, contacts: Contacts, strength: Strength, loads: Loads, with_ky: bool = True
) -> tuple[list[Array], Array, Motion, Array, Array]:
    """Each case's resultant and factor; and the dry motion, the way that the quake acts along, and ky."""
    weight = loads.unit_weight * blocks.volume
    dry = weight[:, None] * [0.0, 0.0, -1.0] + loads.force
    water = water_force(loads, blocks.area, blocks.cover, blocks.height, strength.pressure)
    wet = dry + np.einsum("bk,bki->bi", water, blocks.inward)
    at_rest, soaked = motion_under(contacts, dry), motion_under(contacts, wet)

    way, ky = _yield(contacts, dry, weight, at_rest, with_ky)
    trends = [unit(way * _LEVEL)]
    if any(loads.force):
        # An anchor can turn the motion into the slope, but the quake still shakes the block out of it.
        trends.append(unit(motion_under(contacts, dry - loads.force).direction * _LEVEL))
        ky = np.minimum(ky, first_turn(contacts, dry, weight[:, None] * trends[1], np.zeros(len(ky), bool)))
    shaking = loads.kh * weight[:, None]
    quake = _worst(contacts, [dry + shaking * each for each in trends])
    # Water can turn the motion too.
    both = _worst(contacts, [wet + shaking * each for each in (*trends, unit(soaked.direction * _LEVEL))])
    # A quake also passes through rest: shaking never makes a block safer.
    fs = np.column_stack(
        [at_rest.fs, soaked.fs, np.minimum(quake[1], at_rest.fs), np.minimum(both[1], soaked.fs)]
    )
    return [dry, wet, quake[0], both[0]], fs, at_rest, way, ky


def _worst(contacts: Contacts, resultants: list[Array]) -> tuple[Array, Array]:
    """For each block, the resultant with the lowest factor of safety, and that factor."""
    fs = np.array([motion_under(contacts, each).fs for each in resultants])
    return np.array(resultants)[fs.argmin(axis=0), np.arange(len(contacts))], fs.min(axis=0)


def _yield(
    contacts: Contacts, load: Array, weight: Array, at_rest: Motion, with_ky: bool
) -> tuple[Array, Array]:
    """The way along whose trend the quake acts, and the seismic coefficient that gives FS = 1.

    That way is the motion. A block whose motion has no trend is tried along every way out
    that its joints leave it, off a joint, up its dip or along a line, and the weakest counts.
    """
    trend, fails = at_rest.direction * _LEVEL, at_rest.fs < 1
    moves = norm(trend) > 1e-9
    trend = unit(trend) * moves[:, None]
    sign = np.where(fails, -1.0, 1.0)
    ky = np.full(len(load), np.inf)
    rows = np.flatnonzero(moves & with_ky)
    ky[rows] = sign[rows] * first_turn(
        contacts[rows], load[rows], (sign * weight)[rows, None] * trend[rows], fails[rows]
    )
    ky[fails & (np.isinf(ky) | (at_rest.mode == FALLING))] = 0

    rows = np.flatnonzero(~moves & ~fails)
    still = contacts[rows]
    normals = still.inward.swapaxes(0, 1)
    lines = (*normals, *(plane_axes(each)[1] for each in normals), *(edge[2] for edge in still.edges()))
    tried, ways = [], []
    for way in (way for line in lines for way in (line, -line)):
        is_open = way.any(axis=1) & still.clears(way)
        tried.append(rows[is_open])
        ways.append(way[is_open])
    rows, way = np.concatenate([rows[:0], *tried]), np.concatenate([trend[:0], *ways])
    k = first_turn(contacts[rows], load[rows], weight[rows, None] * unit(way * _LEVEL), fails[rows])
    order = np.lexsort((k, rows))  # of equally weak ways, the first
    weakest = order[np.diff(rows[order], prepend=-1) > 0]
    ky[rows[weakest]], trend[rows[weakest]] = k[weakest], way[weakest]
    return trend, np.clip(ky, -UNLIMITED, UNLIMITED)
