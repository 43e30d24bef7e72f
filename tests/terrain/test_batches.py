import numpy as np
import pytest
import shapely

from kusabi.basics.arrays import dot, unit
from kusabi.basics.errors import Cancelled
from kusabi.basics.feedback import Feedback
from kusabi.terrain import bounds, flood
from kusabi.terrain.body import rock_bodies
from kusabi.terrain.bounds import EVERYWHERE
from kusabi.terrain.dem import Dem
from kusabi.terrain.outline import rings_of, rings_of_each
from kusabi.terrain.paged import PagedHeights
from support.bodies import body_by_triangles
from support.sites import rough_dem


def random_blocks(seed, count):
    """A DEM, and joints and cuts round points under it. The first windows are too small for most."""
    random, joints = np.random.default_rng(seed), 2 + seed % 5
    dem = rough_dem(random, (16, 19), holes=0.03 * (seed % 2), cell=(1, 1 + seed % 3 / 4))
    seeds = random.uniform(1, 14, (count, 1, 3)) * (1, -1, 0)
    seeds[:, 0, 2] = np.nan_to_num(dem.height(seeds[:, 0])) - 0.3
    inward = unit(random.normal(size=(count, joints, 3)))
    inward[:, 0, 2] = np.abs(inward[:, 0, 2])
    points = seeds - inward * random.uniform(0.5, 5, (count, joints, 1))
    ways = unit(random.normal(size=(count, 3, 3)) * (1, 1, 0))
    cuts = np.dstack([ways, random.uniform(1, 8, (count, 3)) - dot(ways, seeds)])
    cuts[random.random((count, 3)) < 0.5] = EVERYWHERE
    return dem, (inward, points, seeds, seeds, cuts)


@pytest.mark.parametrize("seed", range(10))
def test_a_batch_equals_every_triangle_clipped_in_turn(seed, monkeypatch):
    monkeypatch.setattr(bounds, "_SHRINK", np.zeros(64))  # random planes have no ties to break
    dem, given = random_blocks(seed, 12)
    bodies = rock_bodies(dem, *given, with_spread=True)
    assert sum(body is not None for body in bodies) >= 8
    for body, inward, points, seeds, _, cuts in zip(bodies, *given):
        expected = body_by_triangles(dem, inward, points, seeds[0], cuts)
        assert (body is None) == (expected is None)
        if body is not None:
            for value, plain in zip((body.volume, body.area, body.cover, body.spread), expected):
                assert value == pytest.approx(plain, rel=1e-9, abs=1e-9)
            outer, *holes = rings_of_each([body.edges])[0]
            assert body.whole == expected[4]
            assert (shapely.Polygon(outer, holes) ^ expected[5]).area < 1e-4


@pytest.mark.parametrize("seed", range(4))
def test_a_body_does_not_depend_on_its_batch_or_on_where_the_heights_are(seed, monkeypatch):
    dem, given = random_blocks(seed, 60)
    together = rock_bodies(dem, *given)
    monkeypatch.setattr(flood, "MOSAIC", 1)
    paged = Dem(PagedHeights(dem.heights.__getitem__, dem.heights.shape), dem.dx, dem.dy)
    for one, other in zip(together, rock_bodies(paged, *given)):
        np.testing.assert_equal(one and vars(one), other and vars(other))


@pytest.mark.parametrize("seed", range(4))
def test_a_surface_holds_the_volume_that_is_summed_without_it(seed):
    dem, (*given, _) = random_blocks(seed + 1, 200)
    pairs = zip(rock_bodies(dem, *given), rock_bodies(dem, *given, with_surface=True))
    closed = [(body, solid) for body, solid in pairs if body and body.whole]
    assert len(closed) >= 3
    for body, solid in closed:
        assert solid.volume == pytest.approx(body.volume, rel=1e-9)
        assert np.linalg.det(solid.surface - solid.surface[0, 0]).sum() / 6 == pytest.approx(
            body.volume, rel=1e-5
        )


def test_rings_joined_together_equal_those_joined_alone():
    dem, given = random_blocks(1, 300)
    # Two squares that touch at a corner, where two edges start.
    square = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], float)
    touching = np.hstack([[each, np.roll(each, -1, axis=0)] for each in (square, 2 * square + (1, 1, 0))])
    areas = [touching, *(body.edges for body in rock_bodies(dem, *given) if body)]
    rings = rings_of_each(areas)
    assert sum(len(each) > 1 for each in rings) > 20
    np.testing.assert_equal(rings, [rings_of(*edges) for edges in areas])


def test_a_batch_reports_progress_and_can_be_cancelled(monkeypatch):
    monkeypatch.setattr(flood, "MOSAIC", 2000)
    (dem, given), shares = random_blocks(0, 100), []
    rock_bodies(dem, *given, feedback=Feedback(on_progress=shares.append))
    assert len(set(shares)) > 10 and shares == sorted(shares) and shares[-1] == 1
    with pytest.raises(Cancelled):
        rock_bodies(dem, *given, feedback=Feedback(is_cancelled=lambda: True))
