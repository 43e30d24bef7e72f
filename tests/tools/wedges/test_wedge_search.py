from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from kusabi.basics.errors import LimitError
from kusabi.mechanics.loads import Loads
from kusabi.structure import pairs
from kusabi.terrain import daylight
from kusabi.terrain.dem import Dem
from kusabi.tools.wedges import search
from kusabi.tools.wedges.search import find_wedges
from support.oracles import every_triangle_search
from support.sites import joints_of, random_joints, rough_dem

LOADS = Loads(26, 1, 0.25)


def rows_of(wedges):
    s = wedges.stretch
    return np.column_stack([wedges.a, wedges.b, wedges.updip, wedges.hazard, s.head_on_ground, s.toe, s.head])


def assert_same(found, expected):
    found, expected = (np.array(rows, float).reshape(-1, 11) for rows in (found, expected))
    ordered = (rows[np.lexsort(np.round(rows + 0.00031, 3).T[::-1])] for rows in (found, expected))
    np.testing.assert_allclose(*ordered, atol=1e-6, rtol=0)


@pytest.mark.parametrize("seed", range(24))
def test_equals_the_every_triangle_search(seed):
    random = np.random.default_rng(seed)
    shape = [(14, 17), (2, 40), (33, 9), (16, 16)][seed % 4]
    dem = rough_dem(random, shape, holes=[0, 0.03, 0.2][seed % 3], cell=(1.0, [1.0, 1.7][seed % 2]))
    radius = np.where(random.random(26) < seed % 5 / 4, random.uniform(3, 14, 26), np.inf)
    joints = random_joints(random, dem, 26, radius)
    expected = every_triangle_search(dem, joints, LOADS)
    assert expected
    assert_same(rows_of(find_wedges(dem, joints, LOADS)[0]), expected)


@pytest.mark.parametrize("seed", range(16))
def test_lines_through_nodes_along_edges_and_in_the_surface(seed):
    """Whole-number heights, and flat, vertical, parallel and repeated joints through the nodes."""
    random = np.random.default_rng(seed)
    dem = rough_dem(random, (9, 10), holes=0.08 * (seed % 2), relief=1.5)
    dem = Dem(np.round(dem.heights), 1.0, 1.0)
    normals = np.array(
        [
            (0, 0, 1),
            (1, 0, 0),
            (0, 1, 0),
            (1, 1, 0),
            (1, -1, 0),
            (0, -1, 1),
            (1, 0, 1),
            (-1, 0, 1),
            (1, -1, 1),
            (0, -1, 2),
        ]
        * 2
    )
    nodes = np.argwhere(~np.isnan(dem.heights))
    row, col = nodes[random.choice(len(nodes), len(normals))].T
    centres = np.column_stack([col, -row, dem.heights[row, col]])
    centres[-1] = centres[9]
    joints = joints_of(normals / np.linalg.norm(normals, axis=1)[:, None], centres, friction=31)
    wedges, _ = find_wedges(dem, joints, LOADS)
    assert (np.abs(wedges.stretch.toe - np.round(wedges.stretch.toe)).max(axis=1) < 1e-9).any()
    assert np.isfinite(wedges.screen.phi).all()
    assert_same(rows_of(wedges), every_triangle_search(dem, joints, LOADS))


def test_batches_do_not_change_the_result(monkeypatch):
    random = np.random.default_rng(1)
    dem = rough_dem(random, (70, 50), holes=0.02)
    joints = random_joints(random, dem, 80, np.where(random.random(80) < 0.5, 20, np.inf))
    expected = rows_of(find_wedges(dem, joints, LOADS)[0])
    monkeypatch.setattr(pairs, "BATCH", 300)
    monkeypatch.setattr(daylight, "_MOST_PIECES", 50)
    np.testing.assert_array_equal(rows_of(find_wedges(dem, joints, LOADS)[0]), expected)


@pytest.mark.parametrize("least", [2, 3, 4])
def test_min_hazard_only_filters(least):
    random = np.random.default_rng(2)
    dem = rough_dem(random, (40, 40))
    joints = random_joints(random, dem, 50)
    every = find_wedges(dem, joints, LOADS)[0]
    assert_same(rows_of(find_wedges(dem, joints, LOADS, least)[0]), rows_of(every[every.hazard >= least]))


@pytest.mark.parametrize("turn", ["half turn", "mirror in the diagonal"])
def test_the_answer_turns_with_the_site(turn):
    """These are the moves that map the triangles onto themselves."""
    random = np.random.default_rng(3)
    dem = rough_dem(random, (20, 20), holes=0.03)
    joints = random_joints(random, dem, 40, 15)
    if turn == "half turn":
        heights, matrix, shift = dem.heights[::-1, ::-1], np.diag([-1, -1, 1]), (19, -19, 0)
    else:
        heights, matrix, shift = dem.heights.T, np.array([[0, -1, 0], [-1, 0, 0], [0, 0, 1]]), (0, 0, 0)
    turned = replace(joints, centre=joints.centre @ matrix + shift, normal=joints.normal @ matrix)
    expected = rows_of(find_wedges(dem, joints, LOADS)[0])
    expected[:, 5:] = (expected[:, 5:].reshape(-1, 3) @ matrix + shift).reshape(-1, 6)
    assert_same(rows_of(find_wedges(Dem(heights.copy(), 1, 1), turned, LOADS)[0]), expected)


def test_candidates_are_exactly_the_pairs_that_can_meet():
    random = np.random.default_rng(4)
    radius = np.where(random.random(150) < 0.03, np.inf, random.lognormal(0, 1, 150))
    joints = joints_of(["0/0"] * 150, random.uniform(0, 30, (150, 3)), radius)
    found = [pair for a, b in pairs.Candidates(joints) for pair in zip(a, b)]
    apart = np.linalg.norm(joints.centre[:, None] - joints.centre, axis=2)
    assert sorted(found) == [
        (a, b) for a, b in combinations(range(150), 2) if apart[a, b] <= radius[a] + radius[b]
    ]


@pytest.mark.parametrize("limit", ["MAX_PAIRS", "MAX_WEDGES"])
def test_past_a_limit_the_way_out_is_named(monkeypatch, limit):
    random = np.random.default_rng(5)
    dem = rough_dem(random)
    monkeypatch.setattr(search, limit, 3)
    with pytest.raises(LimitError, match="RADIUS"):
        find_wedges(dem, random_joints(random, dem, 30), LOADS)
