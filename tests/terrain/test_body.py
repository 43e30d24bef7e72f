import numpy as np
import pytest
import shapely

from kusabi.mechanics.balance import TWO_JOINTS
from kusabi.mechanics.loads import Loads
from kusabi.terrain import flood
from kusabi.terrain.body import NO_CUTS, rock_body
from kusabi.terrain.dem import Dem
from kusabi.tools.wedges import bodies
from kusabi.tools.wedges.blocks import wedge_blocks
from kusabi.tools.wedges.search import find_wedges
from support.oracles import body_by_columns
from support.sites import joints_of, normal, random_joints, rough_dem

LOADS = Loads(26, 1, 0.2)


def blocks_of(dem, joints):
    wedges = find_wedges(dem, joints, LOADS)[0]
    return wedges, wedge_blocks(dem, joints, wedges, LOADS)


def polygon(rings):
    return shapely.Polygon(rings[0][:, :2], [ring[:, :2] for ring in rings[1:]])


@pytest.mark.parametrize("seed", range(6))
def test_bodies_equal_a_sum_of_thin_columns(seed, monkeypatch):
    monkeypatch.setattr(bodies, "foot_cut", lambda *_: NO_CUTS)  # the columns know only joints and ground
    random = np.random.default_rng(seed)
    dem = rough_dem(random, (24, 24), holes=0.01 * (seed % 2), smooth=2.5, cell=(1, 1 + seed % 3 / 4))
    joints = random_joints(random, dem, 14)
    blocks = blocks_of(dem, joints)[1]
    # Columns resolve neither slivers nor nearly vertical faces.
    shapes = [polygon(rings) for rings in blocks.footprint]
    stout = [shape.area > 0.02 * shape.length**2 for shape in shapes]
    rows = np.flatnonzero(stout & (np.abs(blocks.geometry.inward[..., 2]).min(axis=1) > 0.25))[:8]
    assert len(rows) >= 3
    for row in rows:
        block, shape = blocks.geometry[row], shapes[row]
        seed_point = shape.representative_point().coords[0]
        box = (shape.buffer(0.1 * shape.area**0.5) & shapely.box(0, -23 * dem.dy, 23, 0)).bounds
        volume, areas, covers, plan = body_by_columns(
            dem, block.inward, joints.centre[blocks.joints[row]], seed_point, box
        )
        assert block.volume == pytest.approx(volume, rel=2e-3)
        assert shape.area == pytest.approx(plan, rel=2e-3)
        assert block.area == pytest.approx(areas, abs=3e-3 * areas.sum())
        assert block.cover == pytest.approx(covers, abs=3e-3 * covers.sum())


@pytest.mark.parametrize("seed", range(8))
def test_every_wedge_gets_a_valid_block(seed):
    random = np.random.default_rng(seed)
    dem = rough_dem(random, (20, 20), holes=[0, 0.1][seed % 2])
    joints = random_joints(random, dem, 22, [np.inf, 7.0][seed // 2 % 2])
    if seed >= 4:  # everything through nodes, along edges, vertical or level
        dem = Dem(np.round(dem.heights), 1, 1)
        planes = [f"{random.integers(8) * 45}/{random.choice([0, 45, 45, 90])}" for _ in range(22)]
        joints = joints_of(planes, np.round(joints.centre), joints.radius)
    wedges, blocks = blocks_of(dem, joints)
    shapes = np.array([polygon(rings) for rings in blocks.footprint])
    assert shapely.is_valid(shapely.transform(shapes, lambda xy: xy + np.array([5e5, 9e6]))).all()
    assert np.isfinite(blocks.stability.fs).all() and (blocks.geometry.volume > 0).all()
    for a, b, head, toe in zip(wedges.a, wedges.b, wedges.stretch.head, wedges.stretch.toe):
        own = shapes[(blocks.joints == (a, b)).all(axis=1)]
        assert shapely.distance(own, shapely.Point((head + toe)[:2] / 2)).min() < 1e-3
    assert len(
        {(*pair, *code, shape.wkb) for pair, code, shape in zip(blocks.joints, blocks.below, shapes)}
    ) == len(shapes)


def test_a_block_on_two_joints_has_the_factor_of_the_screen():
    random = np.random.default_rng(0)
    dem = rough_dem(random, (30, 30))
    wedges, blocks = blocks_of(dem, random_joints(random, dem, 30))
    screen = {(w.a, w.b): w.screen for w in wedges if not w.screen.one_plane}
    checked = 0
    for block in blocks[(blocks.stability.motion.mode == TWO_JOINTS) & ~blocks.below.any(axis=1)]:
        angles = screen[tuple(block.joints)]
        expected = np.tan(np.radians(angles.phi[0])) / np.tan(np.radians(angles.plunge))
        assert block.stability.fs[0] == pytest.approx(min(expected, 999))
        checked += 1
    assert checked > 20


def test_a_pyramid_under_level_ground_has_its_closed_form():
    """Four joints at 45 degrees from an apex 3 m down, which lies under a node."""
    inward = np.array([normal(f"{direction}/45") for direction in (0, 90, 180, 270)])
    apex = np.array([10.0, -10, -3])
    body = rock_body(
        Dem(np.zeros((21, 21)), 1, 1), inward, np.tile(apex, (4, 1)), apex[None] / (1, 1, 2), apex[None]
    )
    assert body.whole and body.volume == pytest.approx(6 * 6 * 3 / 3, rel=1e-5)
    assert body.area == pytest.approx([9 * 2**0.5] * 4, rel=1e-5)
    assert body.cover == pytest.approx(
        body.area * 1.0, rel=1e-5
    )  # a face's centre is a third of the way down


def test_the_cost_follows_the_block_not_the_dem(monkeypatch):
    def nodes_visited(size):
        y = -np.arange(size)[:, None] + np.zeros(size) + size // 2
        dem = Dem(np.clip(2.75 * y, -10, 10), 1, 1)
        visited, window = [], flood._window
        with monkeypatch.context() as patch:
            patch.setattr(flood, "_window", lambda *given: visited.append(window(*given)) or visited[-1])
            blocks = blocks_of(dem, joints_of(["119/50", "241/50"], (size // 2, -(size // 2), 0)))[1]
        assert blocks.closed.tolist() == [True]
        return sum(nodes.size for nodes in visited)

    assert nodes_visited(2400) == nodes_visited(1600)
