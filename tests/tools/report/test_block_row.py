import numpy as np
import pytest
from scipy.spatial import ConvexHull

import kusabi
from kusabi.tools.keyblocks.sketch import key_block_sketch
from kusabi.tools.report.block_row import factors_of, shape_of
from support.sites import normal, write_wedge


def test_a_wedge_is_sketched_with_its_own_corners(tmp_path):
    site = write_wedge(tmp_path).values()
    row, line = (tool(*site, friction=35).iloc[0].to_dict() for tool in (kusabi.wedgeblocks, kusabi.wedges))
    assert (row["planes"], row["face"][:5]) == (line["planes"], "180/6") and (
        line["planes"],
        line["face"],
    ) == ("119/50 241/50", "180/70")
    faces = shape_of({**row, "face": line["face"]}).faces  # a block's own is averaged over the crest
    assert ConvexHull(np.concatenate(faces)).volume == pytest.approx(345.18, rel=1e-3)
    assert faces[3][:, 2] == pytest.approx(10, abs=0.02)  # the bench's top
    assert factors_of(line)[0] == pytest.approx(1.6325, abs=1e-4) == factors_of(row)[0]
    assert np.abs(shape_of(line).faces[0] @ normal("119/50")).max() < 1e-9


@pytest.mark.parametrize("seed", range(6))
def test_normals_and_areas_give_back_a_pyramid(seed):
    random, count = np.random.default_rng(seed), 3 + seed % 4
    turn = (np.arange(count) + random.uniform(0, 0.4, count)) * 2 * np.pi / count
    base = np.column_stack([3 * np.cos(turn), 2 * np.sin(turn), np.zeros(count)])
    apex = np.array([*random.uniform(-1, 1, 2), -random.uniform(1, 6)])
    twice = np.cross(base - apex, np.roll(base, -1, axis=0) - apex)
    areas = np.linalg.norm(twice, axis=1) / 2
    faces = key_block_sketch(twice / (2 * areas[:, None]), areas)
    assert [
        np.linalg.norm(np.cross(face, np.roll(face, -1, axis=0)).sum(axis=0)) / 2 for face in faces[:-1]
    ] == pytest.approx(areas, rel=1e-3)
    assert ConvexHull(np.concatenate(faces)).volume == pytest.approx(
        ConvexHull([*base, apex]).volume, rel=1e-3
    )


@pytest.mark.parametrize(
    "change", [{"planes": None}, {"planes": "x"}, {"volume": 0.0}, {"code": "0102"}, {"face": ""}]
)
def test_an_edited_row_has_no_sketch(tmp_path, change):
    row = kusabi.wedgeblocks(*write_wedge(tmp_path).values()).iloc[0].to_dict()
    assert shape_of({**row, **change}) is None
