from dataclasses import replace

import numpy as np
import pytest

from kusabi.mechanics.balance import MODES, Contacts, motion_under
from kusabi.mechanics.loads import Loads
from kusabi.mechanics.roughness import Roughness
from kusabi.mechanics.stability import Blocks, assess
from kusabi.mechanics.support import least_support
from kusabi.mechanics.yielding import first_turn
from kusabi.structure.joints import Strength
from support.oracles import balance
from support.sites import normal

DOWN = np.array([[0.0, 0, -1]])


def tan(degrees):
    return np.tan(np.radians(degrees))


def directions(random, *shape):
    vectors = random.normal(size=(*shape, 3))
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def random_contacts(random, count, joints):
    bond = random.uniform(0, 0.2, (count, joints)) * (random.random((count, 1)) < 0.5)
    friction = tan(random.uniform(10, 45, (count, joints)))
    return Contacts(
        directions(random, count, joints),
        friction,
        bond,
        np.zeros((count, 1, 3)),
        Roughness(0 * bond, 0 * bond),
    )


def one_block(inward, friction=30.0, cohesion=0.0, design_fs=1.0, loads=None):
    """A block of 10 m3 with faces of 5 m2 under 1 m of cover."""
    each = np.ones((1, len(inward)))
    blocks = Blocks(
        np.array([10.0]), np.array([inward]), 5 * each, 5 * each, np.array([3.0]), np.zeros((1, 1, 3))
    )
    strength = Strength.mohr_coulomb(friction * each, cohesion * each, 2 * each)
    return assess(blocks, strength, loads or Loads(26, 0, 0), design_fs)[0]


@pytest.mark.parametrize("joints", [2, 3, 4, 6])
def test_the_balance_equals_a_least_squares_solution(joints):
    random = np.random.default_rng(joints)
    contacts, resultant = random_contacts(random, 400, joints), directions(random, 400)
    for block, force, motion in zip(contacts, resultant, motion_under(contacts, resultant)):
        on, direction, fs = balance(block.inward, block.tan_friction, block.bond, force)
        assert tuple(np.flatnonzero(motion.slides_on)) == on
        assert motion.direction == pytest.approx(direction, abs=1e-7)
        assert motion.fs == pytest.approx(fs)


@pytest.mark.parametrize("joints", [2, 3, 4])
def test_the_support_is_enough_and_nothing_less_is(joints):
    random = np.random.default_rng(joints)
    contacts, resultant = random_contacts(random, 30, joints), directions(random, 30)
    ways = directions(random, 20_000)
    support = least_support(contacts, resultant, 1.3)
    assert (support > 0).sum() > 10
    for row in np.flatnonzero(support):
        copies = contacts[np.full(len(ways), row)]
        assert motion_under(copies, resultant[row] + 0.999 * support[row] * ways).fs.max() < 1.3
        assert motion_under(copies, resultant[row] + 1.04 * support[row] * ways).fs.max() >= 1.3


@pytest.mark.parametrize(("dip", "cohesion"), [(20, 0), (40, 0), (40, 25)])
def test_one_joint_has_its_closed_forms(dip, cohesion):
    block = one_block([normal(f"180/{dip}"), normal("180/85")], 30, cohesion, 1.5, Loads(26, 0, 0.1))
    sin, cos, bond = np.sin(np.radians(dip)), np.cos(np.radians(dip)), cohesion * 5 / 260
    assert MODES[block.motion.mode] == "one_joint"
    assert block.fs[0] == pytest.approx((cos * tan(30) + bond) / sin)
    holding, driving = (cos - 0.1 * sin) * tan(30) + bond, sin + 0.1 * cos
    assert block.fs[2] == pytest.approx(holding / driving)
    assert block.ky == pytest.approx((cos * tan(30) + bond - sin) / (cos + sin * tan(30)), abs=1e-8)
    assert block.support == pytest.approx(260 * (1.5 * driving - holding) / np.hypot(1.5, tan(30)))


@pytest.mark.parametrize(
    ("water", "pressure"), [("overburden", 0.5 * 9.81), ("hoekbray", 0.5 * 9.81 * 3 / 6), ("uniform", 2)]
)
def test_water_lifts_the_floor_and_pushes_from_the_crack(water, pressure):
    block = one_block([normal("180/20"), normal("180/90")], loads=Loads(26, 0.5, 0, water))
    sin, cos, force = np.sin(np.radians(20)), np.cos(np.radians(20)), 5 * pressure
    assert block.fs[1] == pytest.approx(
        (260 * cos - force - force * sin) * tan(30) / (260 * sin + force * cos)
    )


def test_a_block_under_two_roofs_falls_and_needs_its_weight_held():
    block = one_block([-normal("90/20"), -normal("270/20")])
    assert (MODES[block.motion.mode], block.fs.tolist(), block.ky, block.hazard) == ("falling", [0] * 4, 0, 4)
    assert block.support == pytest.approx(260)


def test_a_block_on_a_level_floor_is_stable_until_the_quake_beats_friction():
    block = one_block([normal("0/0"), normal("180/80")], loads=Loads(26, 0, 0.7))
    assert (MODES[block.motion.mode], block.fs[0], block.hazard) == ("stable", 999, 3)
    assert block.ky == pytest.approx(tan(30))
    assert block.fs[2] == pytest.approx(tan(30) / 0.7)


def test_a_slab_between_parallel_walls_slides_on_its_floor():
    block = one_block([normal("180/40"), normal("90/90"), -normal("90/90"), -normal("180/40")])
    assert block.motion.slides_on.tolist() == [True, False, False, False]
    assert block.fs[0] == pytest.approx(tan(30) / tan(40))


def test_a_motion_into_the_face_is_no_motion():
    contacts = Contacts(
        np.array([[normal("0/40"), normal("0/80")]]),
        np.ones((1, 2)),
        np.zeros((1, 2)),
        normal("180/60")[None, None],
        Roughness(np.zeros((1, 2)), np.zeros((1, 2))),
    )
    assert motion_under(contacts, DOWN).fs[0] == np.inf


@pytest.mark.parametrize("joints", [2, 3, 4])
@pytest.mark.parametrize("exits", [0, 2])
def test_the_yield_coefficient_is_where_a_scan_first_turns(joints, exits):
    random = np.random.default_rng(joints)
    contacts, load, push = (
        random_contacts(random, 600, joints),
        directions(random, 600),
        directions(random, 600),
    )
    if exits:  # of blocks that hold, since one that fails is not sought to jam in its face
        contacts = replace(contacts, exits=directions(random, 600, exits))
        contacts, load, push = (each[motion_under(contacts, load).fs >= 1] for each in (contacts, load, push))
    fails = motion_under(contacts, load).fs < 1
    scan = np.linspace(0, 4, 801)
    turned = np.array([(motion_under(contacts, load + k * push).fs < 1) != fails for k in scan])
    expected = np.where(turned.any(axis=0), scan[turned.argmax(axis=0)], np.inf)
    found = first_turn(contacts, load, push, fails)
    # A turn can be briefer than the scan's step, so one that the scan misses is checked directly.
    assert (found <= expected + 1e-9).all()
    finite = np.isfinite(found)
    after = motion_under(
        contacts[finite], load[finite] + (found[finite, None] * (1 + 1e-6) + 1e-7) * push[finite]
    )
    assert finite.sum() > 100 and ((after.fs < 1) != fails[finite]).all()
