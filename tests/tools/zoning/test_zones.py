import geopandas
import numpy as np
import pytest
from shapely import LineString, box

from support.sites import CRS, EAST, NORTH, write_raster


def layer(path, shapes, crs=CRS, **columns):
    geopandas.GeoDataFrame(columns, geometry=shapes, crs=CRS).translate(EAST, NORTH).pipe(
        lambda moved: geopandas.GeoDataFrame(columns, geometry=moved).to_crs(crs)
    ).to_file(path)
    return path


@pytest.fixture
def dem(tmp_path):
    heights = np.zeros((10, 10))
    heights[:, 8:] = np.nan
    return write_raster(tmp_path / "dem.tif", heights)


def test_the_worst_class_is_on_top_and_no_block_is_too_small(host, tmp_path, dem):
    worst = layer(tmp_path / "a.gpkg", [box(1.8, -3.2, 3.2, -1.8), box(6.1, -6.2, 6.2, -6.1)], hazard=[4, 3])
    milder = layer(
        tmp_path / "b.gpkg",
        [box(0.8, -4.2, 4.2, -0.8), LineString([(0, -8), (3, -8)])],
        "EPSG:4326",
        hazard=[2, 1],
    )
    result = host.run("zones", BLOCKS=[worst, milder], DEM=dem)
    expected = np.zeros((10, 10))
    expected[1:5, 1:5], expected[2:4, 2:4], expected[6, 6], expected[8, :4], expected[:, 8:] = 2, 4, 3, 1, 255
    np.testing.assert_array_equal(result.raster().filled(255), expected)
    zones = result.layer("ZONES").sort_values("hazard")
    assert zones["area"].tolist() == zones.area.tolist() == [59, 4, 12, 1, 4]


def test_with_no_dem_nothing_outside_a_block_is_called_safe(host, tmp_path):
    blocks = layer(tmp_path / "a.gpkg", [box(0, 0, 1.9, 1.9), box(8.1, 8.1, 10, 10)], hazard=[4, 1])
    cells = host.run("zones", BLOCKS=[blocks], CELL_SIZE=0.5).raster()
    assert cells.shape == (20, 20) and set(cells.compressed()) == {1, 4} and cells.mask[10, 10]
    assert "CELL_SIZE" in host.refusal("zones", BLOCKS=[blocks])


def test_a_mapped_area_and_a_finer_grid(host, tmp_path, dem):
    blocks = layer(tmp_path / "a.gpkg", [box(5.1, -5.9, 5.9, -5.1)], hazard=[4])
    area = layer(tmp_path / "area.gpkg", [box(-0.5, -2.5, 9.5, 0.5)])
    cells = host.run("zones", BLOCKS=[blocks], DEM=dem, AREA=area, CELL_SIZE=0.5).raster()
    assert ((cells == 0).sum(), (cells == 4).sum(), cells.count()) == (6 * 16, 4, 6 * 16 + 4)


def test_no_blocks_is_nothing_found(host, tmp_path, dem):
    result = host.run("zones", BLOCKS=[layer(tmp_path / "none.gpkg", [], hazard=np.array([], int))], DEM=dem)
    assert result.raster().max() == 0 and "empty" in result.log


@pytest.mark.parametrize(
    ("columns", "shift", "message"),
    [
        ({"class": [4]}, 0, "no column hazard"),
        ({"hazard": [7]}, 0, "row 1: hazard must be"),
        ({"hazard": [4]}, 900, "CRS"),
    ],
)
def test_bad_blocks_are_refused(host, tmp_path, dem, columns, shift, message):
    blocks = layer(tmp_path / "a.gpkg", [box(shift, -3, shift + 3, 0)], **columns)
    assert message in host.refusal("zones", BLOCKS=[blocks], DEM=dem)
