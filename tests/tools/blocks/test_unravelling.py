"""What goes: closed forms, and a plain search of every set of blocks."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from kusabi.tools.blocks.bodies import bodies_of
from support.oracles import balance
from support.rock import DRY, blocks_of, box, cliff, cut, fate_of, random_rock
from support.sites import joints_of

WEDGE = ["135/54.7356", "225/54.7356"]


def factor(fabric, parts):
    bodies = bodies_of(fabric, np.zeros(len(parts), int), np.sort(parts), np.zeros(len(fabric), bool), DRY)[0]
    return bodies.factors(bodies.volume[:, None] * (0, 0, -26.0))[0].item()


def test_a_split_wedge_goes_only_as_a_group():
    whole = cut(cliff(), joints_of(WEDGE, (0, 0, 0)))[1]
    assert factor(whole, blocks_of(whole)) == pytest.approx(0.7071, abs=5e-5)
    split = cut(cliff(), joints_of([*WEDGE, "90/90"], (0, 0, 0)))[1]
    halves = blocks_of(split)
    assert [factor(split, [each]) for each in halves] == pytest.approx([1.1154] * 2, abs=5e-5)
    assert factor(split, halves) == pytest.approx(0.7071, abs=5e-5)
    fate = fate_of(split)
    assert (fate.hazard[halves].tolist(), fate.wave[halves].tolist()) == ([4, 4], [1, 1])
    assert fate.in_group[halves].all()
    assert not fate_of(split, with_groups=False).hazard[halves].any()


@pytest.mark.parametrize("seed", range(0, 60, 5))
def test_a_split_wedge_goes_whichever_way_its_ties_fall(seed):
    """No direction of the even spread frees these halves together."""
    fabric = cut(cliff(), joints_of(["119/50", "241/50", "90/90"], (0, 0, 0), friction=22), seed)[1]
    assert fate_of(fabric).hazard[blocks_of(fabric)].tolist() == [4, 4]


def test_the_corner_of_a_roof_box_falls_first():
    east, north, up = np.eye(3)
    sides = [(east, (-3, 0, 2)), (east, (3, 0, 2)), (north, (0, -3, 2)), (north, (0, 3, 2)), (up, (0, 0, 4))]
    corner = [(east, (1, 2, 1)), (north, (2, 1, 1)), (up, (2, 2, 2))]
    joints = joints_of(*zip(*sides, *corner), [5] * 5 + [1.5] * 3)
    fabric = cut(box((-20, -20, 0), (20, 20, 15), [-up]), joints)[1]
    blocks = blocks_of(fabric)
    assert fabric.volume[blocks] == pytest.approx([136, 8], rel=2e-5)
    assert fate_of(fabric, with_groups=False).wave[blocks].tolist() == [2, 1]


def plain_factor(fabric, members, gone):
    """Dry and with no cohesion, by non-negative least squares."""
    own = [
        contact
        for part in members
        for contact in range(fabric.firsts[part], fabric.firsts[part + 1])
        if fabric.other[contact] not in members and not gone[fabric.other[contact]]
    ]
    sides = np.unique(fabric.side[own])
    beside = np.concatenate([fabric.other[fabric.firsts[part] : fabric.firsts[part + 1]] for part in members])
    if not (fabric.is_bare[list(members)].any() or gone[beside].any()):
        return np.inf  # a buried crumb, whose faces are too small to count as contacts
    if not len(sides):
        return 0.0
    tangent = np.tan(np.radians(fabric.strength.friction[sides >> 1]))
    return balance(fabric.inward[sides], tangent, np.zeros(len(sides)), np.array([0, 0, -1.0]))[2]


def connected_sets(fabric, gone, most):
    blocks = np.flatnonzero(~fabric.is_fixed & ~gone).tolist()
    beside = {
        part: set(fabric.other[fabric.firsts[part] : fabric.firsts[part + 1]].tolist()) & set(blocks)
        for part in blocks
    }
    sets = {frozenset([part]) for part in blocks}
    for _ in range(most):
        yield from sets
        sets = {each | {other} for each in sets for part in each for other in beside[part] - each}


@pytest.mark.parametrize("seed", range(8))
def test_single_blocks_go_in_the_rounds_of_a_plain_search(seed):
    fabric = cut(*random_rock(seed, count=60))[1]
    wave = np.zeros(len(fabric), int)
    while going := [
        part
        for part in np.flatnonzero(~fabric.is_fixed & (wave == 0))
        if plain_factor(fabric, [part], wave > 0) < 1
    ]:
        wave[going] = wave.max() + 1
    assert wave.any()
    assert fate_of(fabric, with_groups=False).wave.tolist() == wave.tolist()


@pytest.mark.parametrize("whole", [False, True])
def test_groups_leave_no_small_set_that_would_fail(whole):
    by_groups, missed = 0.0, []
    for seed in range(10):
        fabric = cut(*random_rock(seed, count=42, whole=whole))[1]
        gone = fate_of(fabric).hazard == 4
        singly = fate_of(fabric, with_groups=False).hazard == 4
        assert (gone >= singly).all()
        by_groups += fabric.volume[gone & ~singly].sum()
        missed += [
            (seed, each) for each in connected_sets(fabric, gone, 3) if plain_factor(fabric, each, gone) < 1
        ]
    assert by_groups > 1 or whole  # these few whole-number models need no group, but must lack none
    assert not missed


def test_no_group_goes_where_every_set_holds():
    """Small models, in which every set can be tried."""
    verdicts = []
    for seed in range(60):
        fabric = cut(*random_rock(seed, count=20))[1]
        blocks, nothing = np.flatnonzero(~fabric.is_fixed).tolist(), np.zeros(len(fabric), bool)
        if 2 <= len(blocks) <= 9:
            sets = (each for size in range(len(blocks)) for each in combinations(blocks, size + 1))
            verdicts.append(any(plain_factor(fabric, each, nothing) < 1 for each in sets))
            assert (fate_of(fabric).hazard == 4).any() == verdicts[-1], seed
    assert min(verdicts.count(True), verdicts.count(False)) >= 3


@pytest.mark.parametrize("seed", range(3))
def test_a_harsher_load_takes_all_that_a_milder_one_does(seed):
    fabric = cut(*random_rock(seed, count=60))[1]
    dry, wet, quake, both = fate_of(fabric, replace(DRY, water="hoekbray", saturation=1, kh=0.2)).gone.T
    assert (wet >= dry).all() and (quake >= dry).all() and (both >= wet | quake).all()
    assert both.sum() > dry.sum()
