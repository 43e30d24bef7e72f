import numpy as np
import pytest
from scipy.optimize import linprog

from kusabi.mechanics.cones import Cones
from kusabi.structure.joints import Strength
from support.oracles import balance


def random_cones(seed, count=300):
    """Most of the faces lean one way, so that many bodies can move."""
    random = np.random.default_rng(seed)
    body = np.repeat(np.arange(count), random.integers(1, 12, count))
    inward = random.normal(size=(len(body), 3)) + random.normal(size=(count, 3))[body]
    return random, Cones(body, inward / np.linalg.norm(inward, axis=1, keepdims=True), count)


@pytest.mark.parametrize("seed", range(3))
def test_factors_are_those_of_non_negative_least_squares(seed):
    random, cones = random_cones(seed)
    friction, cohesion, area = random.uniform((15, 0, 0.5), (45, 0.2, 3), (len(cones.body), 3)).T
    resultant = random.normal(size=(cones.count, 3))
    fs, motion = cones.factors(resultant, area, Strength.mohr_coulomb(friction, cohesion, 0 * area))
    modes = set()
    for body in range(cones.count):
        own = cones.body == body
        on, way, expected = balance(
            cones.inward[own], np.tan(np.radians(friction[own])), (cohesion * area)[own], resultant[body]
        )
        modes.add(len(on) if np.isfinite(expected) else None)
        assert fs[body] == pytest.approx(expected, rel=1e-6)
        assert motion[body] == pytest.approx(way, abs=1e-6)
    assert modes == {None, 0, 1, 2}


def test_a_body_is_removable_if_a_linear_program_finds_a_way_out():
    cones = random_cones(7, 200)[1]
    own = (cones.inward[cones.body == body] for body in range(cones.count))
    expected = [
        linprog(np.zeros(3), -each, -np.ones(len(each)), bounds=(None, None)).status == 0 for each in own
    ]
    assert min(expected.count(True), expected.count(False)) >= 15
    assert cones.removable().tolist() == expected
