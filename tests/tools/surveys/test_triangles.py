import numpy as np
import pytest

from kusabi.terrain import triangles
from support.sites import EAST, NORTH, bench, plane_height, write_raster, write_surface


def test_a_plane_gives_its_attitude_and_area(host, tmp_path):
    dem = write_surface(
        tmp_path / "dem.tif", lambda x, y: plane_height("247/38", (0, 0, 50), x, y), (0, 8), (0, 6), 2
    )
    found = host.layer("triangles", DEM=dem)
    assert len(found) == 24
    np.testing.assert_allclose(
        found[["dip", "dip_dir", "area"]], [[38, 247, 2 / np.cos(np.radians(38))]] * 24
    )


def test_squares_split_north_west_to_south_east_and_need_three_nodes(host, tmp_path):
    (triangle,) = host.layer(
        "triangles", DEM=write_raster(tmp_path / "a.tif", np.array([[1, 2], [np.nan, 4]]))
    ).geometry
    assert set(triangle.exterior.coords) == {(EAST, NORTH, 1), (EAST + 1, NORTH, 2), (EAST + 1, NORTH - 1, 4)}
    other = write_raster(tmp_path / "b.tif", np.array([[np.nan, 2], [3, 4]]))
    assert "no three neighbouring cells" in host.refusal("triangles", DEM=other)


def test_min_slope_and_extent(host, tmp_path):
    dem = write_surface(tmp_path / "dem.tif", bench("180/45", 4), cell=1)
    found = host.layer(
        "triangles", DEM=dem, MIN_SLOPE=45, EXTENT=f"{EAST - 2},{EAST + 3},{NORTH},{NORTH + 10}"
    )
    assert len(found) == 2 * 5 * 4
    assert found.total_bounds.tolist() == [EAST - 2, NORTH, EAST + 3, NORTH + 4]


@pytest.mark.parametrize("least", [0, 10])
def test_too_many_triangles_are_refused(command, tmp_path, monkeypatch, least):
    monkeypatch.setattr(triangles, "MAX_TRIANGLES", 100)
    assert "EXTENT" in command.refusal(
        "triangles", DEM=write_surface(tmp_path / "dem.tif", bench()), MIN_SLOPE=least
    )
