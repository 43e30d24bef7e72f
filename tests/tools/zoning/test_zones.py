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


@pytest.mark.parametrize("tile", [{}, {"TILE_SIZE": 16}])
def test_what_joints_bound_is_told_from_what_needs_longer_joints(host, tmp_path, tile):
    def strips(name, spans, **columns):
        return layer(tmp_path / name, [box(a - 0.2, -20.2, b + 0.2, -10.8) for a, b in spans], **columns)

    layers = [
        strips("wedges.gpkg", [(1, 20)], hazard=[4], closed=[0], fs_dry=[0.5]),
        strips("failures.shp", [(2, 4), (14, 17), (24, 25)], hazard=[4, 3, 2], failure=[1, 2, 3], waves=1),
        strips("edge.gpkg", [(20, 21), (4, 4)], hazard=[3, 2], piece=[1, 2], blocks=1),
        strips("own.gpkg", [(28, 28)], hazard=[4]),
    ]
    dem = write_raster(tmp_path / "dem.tif", np.zeros((32, 32)))
    zones = host.run("zones", BLOCKS=layers, DEM=dem, **tile).layer("ZONES")
    assert zones.groupby(["hazard", "bounded"])["area"].sum().to_dict() == {
        (4, 4): 30,
        (4, 3): 40,
        (4, 0): 120,
        (4, -1): 20,
        (3, -1): 10,
        (2, 2): 20,
        (0, 0): 32 * 32 - 240,
    }
    assert len(zones.query("bounded == 3")) == 1


def test_without_the_block_model_nothing_is_assessed(qgis, host, tmp_path, dem):
    wedges = layer(tmp_path / "a.gpkg", [box(1, -3, 3, -1)], hazard=[4], closed=[0], fs_dry=[0.5])
    result = host.run("zones", BLOCKS=[wedges], DEM=dem)
    assert set(result.layer("ZONES").bounded) == {-1}
    assert qgis.call("opened", result.paths["ZONES"])["legend"][0] == "4: fails dry"
    none = layer(tmp_path / "b.gpkg", [], **dict.fromkeys(("hazard", "failure", "waves"), np.array([], int)))
    assert set(host.run("zones", BLOCKS=[wedges, none], DEM=dem).layer("ZONES").bounded) == {0}


def test_locked_rock_at_the_edge_is_not_called_analysed(host, tmp_path):
    edge = layer(tmp_path / "a.gpkg", [box(0, 0, 2, 2), box(8, 8, 10, 10)], hazard=[4, 0], piece=1, blocks=1)
    wide = layer(tmp_path / "b.gpkg", [box(0, 0, 1, 10), box(0, 0, 10, 1)], hazard=[1, 1])
    assert set(host.run("zones", BLOCKS=[edge, wide], CELL_SIZE=0.5).raster().compressed()) == {1, 4}
