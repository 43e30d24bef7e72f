"""The cut: closed forms, invariants, and manifold3d."""

from dataclasses import replace

import numpy as np
import pytest

from kusabi.terrain.mesh import Mesh
from kusabi.tools.blocks.sheets import INSET
from support.rock import blocks_of, box, cliff, cut, cut_by_manifold, random_rock
from support.sites import joints_of

WEDGE = ["135/54.7356", "225/54.7356"]
KINDS = [(seed, whole) for seed in range(6) for whole in (False, True)]
UP, EAST, NORTH = np.eye(3)[[2, 0, 1]]


def volumes(mesh, joints, seed=0, least=1e-2):
    fabric = cut(mesh, joints, seed)[1]
    return fabric.volume[blocks_of(fabric, least)]


def cube(centre, side, radius):
    """Six discs."""
    normals = np.repeat(np.eye(3), 2, axis=0)
    return normals, centre + normals * np.tile([-side / 2, side / 2], 3)[:, None], np.full(6, radius)


def together(*cubes):
    return joints_of(*map(np.concatenate, zip(*cubes)))


def test_the_wedge_in_a_vertical_face():
    rock, fabric = cut(cliff(), joints_of(WEDGE, (0, 0, 0)))
    (block,) = blocks_of(fabric)
    assert fabric.volume[block] == pytest.approx(1000 / 3, rel=2e-5)
    assert rock.parts.centroid[block] == pytest.approx((0, 2.5, 7.5), abs=1e-4)
    assert fabric.area[fabric.firsts[block] : fabric.firsts[block + 1]] == pytest.approx(
        [50 * 3**0.5] * 2, rel=2e-5
    )


@pytest.mark.parametrize(("radius", "count"), [(14.14, 0), (14.15, 1)])
def test_discs_are_true_circles(radius, count):
    assert len(volumes(cliff(), joints_of(WEDGE, (0, 0, 0), radius))) == count


def test_a_joint_that_ends_in_a_block_changes_nothing():
    centres = [(0, 0, 0), (0, 0, 0), (0, 2, 10), (0, 2, 7), (3, 2, 5)]
    rock, fabric = cut(cliff(), joints_of([*WEDGE, "90/80", "10/20", "0/85"], centres, [50, 50, 1.5, 1, 1.5]))
    (block,) = blocks_of(fabric)
    assert fabric.volume[block] == pytest.approx(1000 / 3, rel=2e-5)
    assert sorted(fabric.side[fabric.firsts[block] : fabric.firsts[block + 1]] >> 1) == sorted(
        rock.cut.sheets.members[:2]
    )


def test_inclusions_are_taken_out_of_their_hosts():
    middle = np.array([0, 15, 0])
    joints = together(cube(middle, 10, 7.2), cube(middle + 0.3, 4, 2.9), cube(middle + 0.5, 1, 0.75))
    assert volumes(cliff(), joints) == pytest.approx([1000 - 64, 64 - 1, 1], rel=2e-5)


def test_coplanar_discs_close_a_block_together():
    normals, centres, radii = cube(np.array([0, 15, 0]), 4, 3)
    quarters = centres[5] + np.array([(x, y, 0) for x in (-1, 1) for y in (-1, 1)])

    def lidded(radius):
        return together(
            (normals[:5], centres[:5], radii[:5]), (np.tile(UP, (4, 1)), quarters, np.full(4, radius))
        )

    assert volumes(cliff(), lidded(1.42)) == pytest.approx([64], rel=2e-5)
    assert len(volumes(cliff(), lidded(1.41))) == 0


def test_a_window_in_a_ring_of_coplanar_discs_leaks():
    normals, centres, radii = cube(np.array([0, 15, 0]), 4, 3)
    ring = centres[5] + np.array([(x, y, 0) for x in (-2, 2) for y in (-2, 2)])
    for radius, expected in ((2.8, []), (2.85, [64])):
        joints = together(
            (normals[:5], centres[:5], radii[:5]), (np.tile(UP, (4, 1)), ring, np.full(4, radius))
        )
        assert volumes(cliff(), joints) == pytest.approx(expected, rel=2e-5)


def test_a_repeated_joint_makes_no_leaf():
    assert volumes(cliff(), joints_of(WEDGE * 2, (0, 0, 0)), least=1e-9) == pytest.approx(
        [1000 / 3], rel=2e-5
    )


def test_a_grid_of_unlimited_joints_gives_its_cubes():
    steps = [(axis, step) for axis in np.eye(3) for step in range(-2, 3)]
    joints = joints_of([axis for axis, _ in steps], [axis * step for axis, step in steps])
    assert volumes(box((-3, -3, -3), (3, 3, 2), [UP]), joints) == pytest.approx([1] * 64, abs=1e-4)


@pytest.mark.parametrize(("seed", "whole"), KINDS)
def test_the_parts_fill_the_solid_and_each_is_closed(seed, whole):
    solid, joints = random_rock(seed, whole=whole)
    rock, fabric = cut(solid, joints)
    mesh, touches = rock.cut.mesh, rock.touches
    assert len(blocks_of(fabric)) > 5
    assert rock.parts.volume.sum() == pytest.approx(
        np.linalg.det(mesh.points[mesh.triangles]).sum() / 6, rel=1e-12
    )
    assert min(rock.parts.volume.min(), touches.area.min()) > -1e-9

    total, ground = np.zeros((len(fabric), 3)), rock.cut.on_ground
    vectors = rock.cut.sheets.normal[touches.sheet] * touches.area[:, None]
    np.add.at(total, touches.below, vectors)
    np.add.at(total, touches.above, -vectors)
    np.add.at(total, ground.part, np.cross(rock.cut.points[ground.tail], rock.cut.points[ground.head]) / 2)
    assert np.abs(total).max() < 1e-8


@pytest.mark.parametrize(("seed", "whole"), KINDS)
def test_seed_order_and_origin_change_nothing(seed, whole):
    (points, *rest), joints = random_rock(seed, whole=whole)
    expected, shift = volumes((points, *rest), joints), np.array([7.0, -3.0, 11.0])
    for found in (
        volumes((points, *rest), joints, seed=5),
        volumes((points, *rest), joints[np.random.default_rng(1).permutation(len(joints))]),
        volumes((points + shift, *rest), replace(joints, centre=joints.centre + shift)),
    ):
        assert found == pytest.approx(expected, abs=2e-4)


@pytest.mark.parametrize(("seed", "whole"), KINDS[:6])
def test_one_more_joint_never_merges_parts(seed, whole):
    solid, joints = random_rock(seed, whole=whole)
    mesh = Mesh.of(*solid, INSET)
    parts = [cut(mesh, joints[:count])[0].parts.volume for count in range(len(joints) - 6, len(joints) + 1)]
    for before, after in zip(parts, parts[1:]):
        # If each part is only ever split, the largest few together can only shrink.
        before, after = (np.cumsum(np.sort(each)[::-1]) for each in (before, after))
        shared = min(len(before), len(after))
        assert (after[:shared] <= before[:shared] + 1e-3).all()
    assert len(parts[-1]) > len(parts[0])


@pytest.mark.parametrize(("seed", "unlimited"), [(0, 0), (1, 0), (2, 3), (3, 3), (4, 0)])
def test_parts_over_a_cubic_metre_are_those_of_manifold3d(seed, unlimited):
    solid, joints = random_rock(seed, count=45)
    joints.radius[:unlimited] = np.inf
    found = np.sort(cut(solid, joints)[0].parts.volume)[::-1]
    count = (found > 1).sum()
    assert count > 10
    assert found[: count + 1] == pytest.approx(cut_by_manifold(*solid[:2], joints)[: count + 1], rel=0.005)
