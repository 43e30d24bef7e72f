import re
from itertools import product

import numpy as np
import pandas
import pytest
import shapely

import kusabi
from kusabi.structure.junctions import find_junctions
from kusabi.structure.polylines import Polylines
from kusabi.tools.keyblocks import limits, regions
from kusabi.tools.keyblocks.removability import removable
from support.oracles import balance
from support.sites import normal
from support.trace_maps import codes_of, every_combination, random_map, trace_frame


def key_blocks(face, planes, lines, **given):
    dip_dir, dip = face.split("/")
    return kusabi.keyblocks(
        trace_frame(lines, planes), face_dip=dip, face_dip_dir=dip_dir, **{"snap": 0, **given}
    )


@pytest.mark.parametrize("seed", range(10))
def test_equals_every_combination(seed):
    random = np.random.default_rng(seed)
    face, sides = ["105/45", "200/90", "310/70"][seed % 3], [4, 4, 3, 6, 5][seed % 5]
    planes, lines = random_map(
        random, face, 18 if sides < 5 else 12, length=(15, 40), sets=[None, 4][seed % 2]
    )
    expected, found = (
        every_combination(face, planes, lines, sides),
        key_blocks(face, planes, lines, max_sides=sides),
    )
    assert len(found) == len(expected) > 5 and set(codes_of(found)) == set(expected)
    for key, block in zip(codes_of(found), found.itertuples()):
        volume, size, polygon, cycle, inward = expected[key]
        assert (block.volume, block.size) == pytest.approx((volume, size), rel=1e-4)
        assert block.geometry.symmetric_difference(polygon).area < 1e-8
        on, _, fs = balance(
            inward, np.full(len(cycle), np.tan(np.radians(30))), np.zeros(len(cycle)), np.array([0, 0, -1.0])
        )
        assert block.fs_dry == pytest.approx(min(fs, 999))
        assert seed % 2 or set(block.slides_on.split()) == {str(cycle[i] + 1) for i in on}


@pytest.mark.parametrize("seed", range(3))
def test_a_parent_is_the_smallest_holder_that_shares_a_sliding_joint(seed):
    planes, lines = random_map(np.random.default_rng(seed), "180/75", 26, length=(15, 40))
    found = key_blocks("180/75", planes, lines, min_hazard=[1, 4, 1][seed], max_sides=[4, 4, 5][seed])
    assert found.id.tolist() == list(range(1, len(found) + 1)) and (found.parent > 0).sum() > 10
    grown, area, slides = found.buffer(1e-7), found.area, [set(each.split()) for each in found.slides_on]
    for row, block in enumerate(found.itertuples()):
        holders = [
            i for i in np.flatnonzero(grown.contains(block.geometry)) if i != row and slides[i] & slides[row]
        ]
        assert block.parent - 1 == min(holders, key=area.get, default=-1)


def test_a_size_range_only_filters_and_batches_change_nothing(monkeypatch):
    planes, lines = random_map(np.random.default_rng(0), "180/70", 40)
    every = key_blocks("180/70", planes, lines, max_sides=5)
    monkeypatch.setattr(regions, "BATCH", 500)
    pandas.testing.assert_frame_equal(key_blocks("180/70", planes, lines, max_sides=5), every)
    some = key_blocks("180/70", planes, lines, max_sides=5, min_size=2, max_size=4)
    assert len(some) > 10 and codes_of(some) == codes_of(every[every["size"].between(2, 4)])


def test_an_explosion_is_refused_with_sizes_that_work(monkeypatch):
    planes, lines = random_map(np.random.default_rng(0), "180/70", 90)
    count = len(key_blocks("180/70", planes, lines))
    monkeypatch.setattr(regions, "BATCH", 20_000)
    monkeypatch.setattr(limits, "MAX_BLOCKS_ON_FACE", count // 5)
    with pytest.raises(kusabi.LimitError, match="RADIUS") as caught:
        key_blocks("180/70", planes, lines)
    assert float(
        re.search(r"about ([\d,]+) removable", str(caught.value))[1].replace(",", "")
    ) == pytest.approx(count, rel=0.15)
    for name in ("MAX_SIZE", "MIN_SIZE"):
        size = re.search(name + r" of about (\S+) m", str(caught.value))[1]
        assert count / 25 < len(key_blocks("180/70", planes, lines, **{name.lower(): size})) < count / 5


def removable_codes(normals, face):
    signs = np.array(list(product((1, -1), repeat=len(normals))))
    found = removable(signs[..., None] * normals, np.tile(face, (len(signs), 1)))
    return ["".join("0" if sign > 0 else "1" for sign in row) for row in signs[found]]


def test_the_removable_pyramids_of_the_papers_example():
    normals = np.array([normal(plane) for plane in ("120/30", "40/75", "200/45", "310/40")])
    assert removable_codes(normals, normal("180/60")) == ["0001", "0101", "0111"]


@pytest.mark.parametrize("count", range(3, 9))
def test_the_number_of_removable_pyramids_in_general_position(count):
    normals = np.random.default_rng(count).normal(size=(count + 1, 3))
    normals /= np.linalg.norm(normals, axis=1)[:, None]
    assert len(removable_codes(normals[1:], normals[0])) == (count**2 - 3 * count + 2) / 2


@pytest.mark.parametrize("seed", range(4))
def test_junctions_equal_shapelys_on_wandering_lines(seed):
    random = np.random.default_rng(seed)
    paths = [
        np.cumsum(random.normal(0, random.uniform(0.3, 6), (random.integers(2, 30), 3)), axis=0)
        for _ in range(40)
    ]
    found, lines = find_junctions(Polylines.of(paths)), [shapely.LineString(path[:, :2]) for path in paths]
    expected = [
        (i, j, *point)
        for i in range(40)
        for j in range(i + 1, 40)
        for point in shapely.get_coordinates(lines[i] & lines[j])
    ]
    np.testing.assert_allclose(
        sorted(np.column_stack([found.lines, found.point[:, :2]]).tolist()), sorted(expected), atol=1e-9
    )
