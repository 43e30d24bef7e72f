"""The checks of the method, in the paper's tonnes and metres."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from kusabi.tools.soil.circles import Circles, Hollow, pore_force, safety_factors
from kusabi.tools.soil.failure import first_failure, trial_circles
from kusabi.tools.soil.rainfall import Runoff
from support import stepwise

T = 9.81
RUNOFF = Runoff(50, 0.001, 0.6)


def hollow(depth=1, cohesion=0.2, alpha=35, length=50, theta=10, toe=6):
    return Hollow(*np.radians([alpha, theta]), length, depth, cohesion * T, np.radians(30), 1.92 * T, toe)


def test_one_circle():
    circle = Circles.of(hollow(), np.array([10.0]))
    c = circle[0]
    assert (c.radius, c.area, c.x, c.y) == pytest.approx((50.5, 3.67998, 5.18572, 0.54503), abs=1e-5)
    assert (c.driving / T, c.friction / T, 0.2 * c.arc_moment, c.side / T) == pytest.approx(
        (46.4927, 31.1294, 20.3344, 36.9642), abs=1e-4
    )
    forces = [pore_force(hollow(), circle, np.array([h]), h / 50)[0, 0] / T for h in (0.8, 1.2, 1.3)]
    assert forces == pytest.approx([2.00947, 3.00852, 3.03334], abs=1e-5)
    assert safety_factors(hollow(), circle, 0.8)[0, 9] == pytest.approx(1.00301, abs=1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_the_integrals_agree_with_quadrature(seed):
    random = np.random.default_rng(seed)
    own = hollow(depth=random.uniform(0.5, 3), toe=random.uniform(4, 9), length=150)
    circle = Circles.of(own, random.uniform(10, 100, 1))
    c, water = circle[0], own.depth * random.uniform(0.1, 1.3)
    level = water * random.uniform(0.2, 1)
    assert pore_force(own, circle, np.array([level]), water / 150)[0, 0] == pytest.approx(
        stepwise.pore_force(own, c.radius, c.length, level, water / 150), rel=1e-5
    )

    def moment(weight):
        def strip(x):
            top, bottom = own.depth * min(x / own.toe, 1), c.radius - np.sqrt(c.radius**2 - x**2)
            return (top - bottom) * weight(x, (top + bottom) / 2)

        return quad(strip, 0, c.length, points=[own.toe])[0] / c.area

    assert [moment(each) for each in (lambda x, y: 1, lambda x, y: x, lambda x, y: y)] == pytest.approx(
        [1, c.x, c.y], rel=1e-5
    )


@pytest.mark.parametrize(
    ("depth", "limits"),
    [(0.5, (0.064, 0.208)), (1, (0.154, 0.426)), (2, (0.443, 0.894)), (3, (0.836, 1.460))],
)
def test_the_range_of_cohesion(depth, limits):
    found = first_failure(hollow(depth))
    assert (found.c_min / T, found.c_max / T) == pytest.approx(limits, abs=6e-4)


@pytest.mark.parametrize("seed", range(8))
def test_bisection_equals_the_stepwise_search(seed):
    random = np.random.default_rng(seed)
    own = hollow(
        random.uniform(0.5, 1.5), 0, random.uniform(20, 45), 30, random.uniform(5, 25), random.uniform(4, 8)
    )
    limits = first_failure(own)
    own = replace(
        own, cohesion=max(limits.c_min, 0) + random.uniform(0.05, 0.8) * (limits.c_max - max(limits.c_min, 0))
    )
    found, expected = first_failure(own), stepwise.stepwise_search(own, trial_circles(own))
    assert (
        found.status == "no_failure"
        if expected is None
        else (found.water, found.length, found.width) == pytest.approx(expected)
    )


def test_the_rain_for_a_metre_of_water():
    assert [50 * RUNOFF.hours(hollow(theta=theta), 1, np.array(50)) for theta in (10, 5)] == pytest.approx(
        [217.4, 308.6], abs=0.06
    )


@pytest.mark.parametrize(("half_width", "length"), [(50, 50), (8, 150), (90, 30)])
def test_the_rain_solves_the_kinematic_wave(half_width, length):
    runoff, own = Runoff(half_width, 0.001, 0.6), hollow(length=length)
    rate = runoff.least_rate(own, 1) * np.array([0.99, 1.001, 1.1, 1.5, 3, 10, 100])
    t = runoff.hours(own, 1, rate) * 3600

    def arrived(t):
        return (
            rate
            / 3.6e6
            * np.where(
                t <= half_width / 0.001,
                0.001 * np.maximum(t, 0) ** 2,
                half_width * (2 * t - half_width / 0.001),
            )
        )

    np.testing.assert_allclose(
        arrived(t) - arrived(t - length / 0.001), [np.nan] + [0.6 / np.tan(own.theta)] * 6
    )


def failures(depth, **changes):
    """Those of every slope and cohesion that the paper tried, by (alpha, cohesion)."""
    every = {
        (a, c): first_failure(hollow(depth, c / 10, a, **changes))
        for a in range(20, 46, 5)
        for c in range(1, 17)
    }
    return {key: found for key, found in every.items() if found.status == "fails"}


@pytest.mark.parametrize(("depth", "cohesions", "shape"), [(1, (1, 4), (0.25, 1)), (3, (4, 14), (1, 1.7))])
def test_the_trends_of_the_paper(depth, cohesions, shape):
    usual, longer, flatter = failures(depth), failures(depth, length=150), failures(depth, theta=5)
    assert (min(c for _, c in usual), max(c for _, c in usual)) == cohesions
    assert all(shape[0] < found.width / found.length < shape[1] for found in usual.values())
    gentle, steep = (
        np.mean([(f.length, f.width) for (a, _), f in usual.items() if a == alpha], axis=0)
        for alpha in (20, 45)
    )
    assert (steep - gentle).argmax() == (0 if depth == 1 else 1)

    def ratios(other):
        return np.array(
            [(other[k].length / f.length, other[k].width / f.width) for k, f in usual.items() if k in other]
        )

    assert (ratios(longer)[:, 0].max() > 1.3) == (depth == 1) and 0.85 < ratios(longer)[:, 1].min() <= ratios(
        longer
    )[:, 1].max() <= 1
    assert (np.abs(ratios(flatter) - (1.09, 1.42)) < 0.1).all()
