"""Positions and heights as programs and surveyors write them."""

from pathlib import Path

import geopandas
import numpy as np
import pyproj
import pytest
import rasterio
import shapely
from rasterio.transform import Affine

CASES = Path(__file__).parent / "cases"
DEM = CASES / "cloudcompare-position" / "dem.asc"  # 8 m square, falling east from 200 m
PLACES = np.array([(500003.5, 5000005.5, 195), (500006.5, 5000002.5, 192)])
KOFU = (138 + 15 / 60 + 30.2 / 3600, 35 + 40 / 60 + 12.3 / 3600)


@pytest.fixture
def table(tmp_path):
    def write(text):
        (path := tmp_path / "joints.csv").write_text(text.replace(" | ", "\n") + "\n", "utf-8")
        return path

    return write


def places(result):
    layer = result.layer()
    return shapely.get_coordinates(layer.geometry, include_z=layer.has_z.all())


def near(expected, within=1e-6):
    return pytest.approx(np.array(expected, float), abs=within, rel=0)


def level_dem(path, centre, crs, cell=10.0, heights=None):
    heights = np.full((100, 100), 100.0) if heights is None else heights
    transform = Affine(cell, 0, centre[0] - 50 * cell, 0, -cell, centre[1] + 50 * cell)
    with rasterio.open(path, "w", "GTiff", 100, 100, 1, crs, transform, "float64") as file:
        file.write(heights, 1)
    return path


def moved(point, source, target):
    return pyproj.Transformer.from_crs(source, target, always_xy=True).transform(*point)


@pytest.mark.parametrize("given", [{}, {"DEM": DEM}, {"DEM": DEM, "X_FIELD": "Gx", "Y_FIELD": "Gy"}])
def test_compass_planes_stand_at_their_global_position_and_height(host, given):
    assert places(host.run("joints", JOINTS=DEM.with_name("cut_planes.csv"), **given)) == near(PLACES)


def test_compass_planes_on_a_dem_of_the_shifted_cloud(host, tmp_path):
    dem = level_dem(tmp_path / "local.tif", (0, 0), None, heights=np.full((100, 100), 194.0))
    result = host.run("joints", JOINTS=DEM.with_name("cut_planes.csv"), DEM=dem)
    assert places(result) == near(PLACES - (500_000, 5_000_000, 0))


@pytest.mark.parametrize(
    "text",
    [
        "Index; CenterX; CenterY; CenterZ; NormalX; NormalY; NormalZ; Dip dir.; Dip; Family ind.; "
        " | 0;{x};{y};{z};0.66;-0.38;0.64;120;50;1; ",
        "Index; CenterX; CenterY; CenterZ; GlobalCenterX; GlobalCenterY; GlobalCenterZ; Dip dir.; Dip; Geom; "
        " | 0;3.5;5.5;95;{x};{y};{z};120;50;POLYGON Z ((0 0 0,1 0 0,1 1 1,0 0 0)); ",
        "Name,Strike,Dip,Dip_Dir,Cx,Cy,Cz,Nx,Ny,Nz,Sample_Radius,RMS | a,30,50,120,{x},{y},{z},0.6,-0.3,0.6,1,0",
        "dip,dip_dir,X_pos,Y_pos,Z_pos | 50,120,{x},{y},{z}",
        "dip,dip_dir,UTM_East,UTM_North,Elev_masl | 50,120,{x},{y},{z}",
        "dip,dip_dir,E,N,H | 50,120,{x},{y},{z}",
    ],
)
def test_columns_that_go_together_are_a_position(host, table, text):
    path = table(text.format(**dict(zip("xyz", PLACES[0]))))
    assert places(host.run("joints", JOINTS=path, DEM=DEM)) == near(PLACES[:1])


def test_a_normal_is_no_position(host, table):
    path = table("dip,dip_dir,Nx,Ny,Nz | 50,120,0.66,-0.38,0.64")
    assert "no position" in host.refusal("wedges", JOINTS=path, DEM=DEM)


def test_heights_under_an_unknown_name_are_named(host, table):
    path = table("dip,dip_dir,a,b,c | 50,120,500003.5,5000005.5,195")
    assert "c may hold heights" in host.run("joints", JOINTS=path, DEM=DEM, X_FIELD="a", Y_FIELD="b").log
    assert places(host.run("joints", JOINTS=path, DEM=DEM, X_FIELD="a", Y_FIELD="b", Z_FIELD="c")) == near(
        PLACES[:1]
    )


def test_degrees_minutes_and_seconds(host):
    assert places(host.run("joints", JOINTS=CASES / "dms" / "joints.csv")) == near([KOFU])


@pytest.mark.parametrize(
    ("header", "cells", "signs"),
    [
        ("Latitude,Longitude", "35°40'12.3\"S,138°15'30.2\"W", (-1, -1)),
        ("GPS_Lat,GPS_Lon", "N 35 40.205,E 138 15.50333", (1, 1)),
        ("緯度,経度", "北緯35度40分12.3秒,東経138度15分30.2秒", (1, 1)),
        ("latitud,longitud", "35º40´12.3´´S,138º15´30.2´´O", (-1, -1)),
        ("lat,lon", "-35:40:12.3,138d15m30.2s", (1, -1)),
        ("x,y", "35°40'12.3\"N,138°15'30.2\"E", (1, 1)),
        ("緯度,経度", "354012.3,1381530.2", (1, 1)),
        ("lat,lat_ref,lon,lon_ref", "3540.205,S,13815.50333,E", (1, -1)),
        ("lat (dd.mmss),lon (dd.mmss)", "35.40123,138.15302", (1, 1)),
        ("lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec", "35,40,12.3,-138,15,30.2", (-1, 1)),
        ("緯度(度),緯度(分),緯度(秒),経度(度),経度(分),経度(秒)", "35,40,12.3,138,15,30.2", (1, 1)),
        ("Lat (N),Long (W)", "35.6700833,138.2583889", (-1, 1)),
    ],
)
def test_the_ways_to_write_degrees(host, table, header, cells, signs):
    result = host.run("joints", JOINTS=table(f"dip,dip_dir,{header} | 50,120,{cells}"))
    assert places(result) == near([np.multiply(KOFU, signs)]) and result.layer().crs.is_geographic


@pytest.mark.parametrize("cells", ["354012.3,1381530.2", "35.40123,138.15302", "35.6700833,138.2583889"])
def test_degrees_on_a_dem_whatever_crs_other_tables_have(host, table, tmp_path, cells):
    centre = moved(KOFU, 4326, 6676)
    dem = level_dem(tmp_path / "dem.tif", centre, "EPSG:6676")
    result = host.run(
        "joints", JOINTS=table(f"dip,dip_dir,lat,lon | 50,120,{cells}"), DEM=dem, CRS="EPSG:6676"
    )
    assert places(result) == near([(*centre, 100)], 0.02) and "If they are metres" not in result.log


def test_metres_under_the_names_of_degrees_stay_metres(host, table):
    path = table("dip,dip_dir,緯度,経度 | 50,120,-21050.0,-11930.0")
    assert places(host.run("joints", JOINTS=path, CRS="EPSG:6675")) == near([(-11930, -21050)])


def test_an_impossible_angle_is_skipped_by_name(host, table):
    path = table("dip,dip_dir,lat,lon | 50,120,35°40',138°15' | 50,120,35°70',138°15'")
    assert "skipped row 2: lat is 35°70'" in host.run("joints", JOINTS=path).log


def test_a_japanese_surveyors_x_is_north(host):
    given = {"JOINTS": CASES / "japanese-xy" / "joints.csv", "CRS": "EPSG:6675"}
    result = host.run("joints", **given)
    assert places(result)[0] == near((-11930, -21050)) and "Say which is which" in result.log
    result = host.run("joints", **given, X_FIELD="X座標", Y_FIELD="Y座標")
    assert places(result)[0] == near((-21050, -11930)) and "Say which" not in result.log


@pytest.mark.parametrize("header", ["X座標,Y座標", "X(m),Y(m)"])
@pytest.mark.parametrize("cells", ["-21050,-11930", "-11930,-21050"])
def test_a_dem_settles_which_is_north(host, table, tmp_path, header, cells):
    dem = level_dem(tmp_path / "dem.tif", (-11930, -21050), "EPSG:6675")
    result = host.run("joints", JOINTS=table(f"dip,dip_dir,{header} | 50,120,{cells}"), DEM=dem)
    assert places(result) == near([(-11930, -21050, 100)]) and "Say which" not in result.log


@pytest.mark.parametrize(
    ("header", "is_doubted"), [("X,Y", True), ("x,y", False), ("Easting,Northing", False)]
)
def test_only_a_surveyors_letters_are_doubted(host, table, header, is_doubted):
    result = host.run("joints", JOINTS=table(f"dip,dip_dir,{header} | 50,120,-210,-119"), CRS="EPSG:6677")
    assert places(result) == near([(-210, -119)]) and ("Say which" in result.log) == is_doubted


def test_a_gauss_krueger_grid_shows_its_own_order(host, table):
    path = table("dip,dip_dir,X,Y | 50,120,5400000,3510000")
    assert places(host.run("joints", JOINTS=path, CRS="EPSG:31467")) == near([(3510000, 5400000)])


def test_fieldmove_on_a_dem_in_another_grid(host, table):
    folder = CASES / "lat-lon-ignored"
    expected = [moved(each, 32610, 2913) for each in ((500003, 5000005), (500005, 5000003))]
    by_zone = table("x,y,zone,dip,dip_dir | 500003,5000005,10T,50,120 | 500005,5000003,10T,65,200")
    for path in (folder / "plane.csv", by_zone):
        assert places(host.run("joints", JOINTS=path, DEM=folder / "dem.tif"))[:, :2] == near(expected, 5)


def test_utm_of_another_datum_is_not_taken_for_the_dems(host, table, tmp_path):
    utm, older = (moved((9.2, 45.9), 4326, code) for code in (32632, 23032))
    assert np.hypot(*np.subtract(utm, older)) > 150
    path = table(f"x,y,latitude,longitude,dip,dip_dir | {utm[0]},{utm[1]},45.9,9.2,50,120")
    result = host.run("joints", JOINTS=path, DEM=level_dem(tmp_path / "dem.tif", older, "EPSG:23032"))
    assert places(result)[0, :2] == near(older, 10)


def test_two_positions_that_disagree_are_named(host, table, tmp_path):
    x, y = moved(KOFU, 4326, 32654)
    rows = (f"{x + east},{y},{KOFU[1]},{KOFU[0]},50,120" for east in (0, 300))
    path = table(" | ".join(("x,y,lat,lon,dip,dip_dir", *rows)))
    result = host.run("joints", JOINTS=path, DEM=level_dem(tmp_path / "dem.tif", (x, y), "EPSG:32654"))
    assert "in row 2, lon and lat give another place" in result.log


def test_a_height_that_the_gps_did_not_measure_is_the_dems(host):
    result = host.run("joints", JOINTS=CASES / "stray-height" / "plane.csv", DEM=DEM)
    assert (
        places(result)[:, 2] == near((198, 195, 196.2), 0.05) and "row 3: the GPS had no height" in result.log
    )


def test_stray_heights_are_named_and_kept(host, table):
    heights = (197, 1970, 196, 19.7, 198)
    path = table(" | ".join(("x,y,z,dip,dip_dir", *(f"500003.5,5000005,{z},50,120" for z in heights))))
    result = host.run("joints", JOINTS=path, DEM=DEM)
    assert (
        "row 2: the height is 1773 m above" in result.log and "row 4: the height is 178 m below" in result.log
    )
    assert places(result)[:, 2] == near(heights)


def test_a_joint_on_a_cliff_is_no_stray(host, tmp_path):
    dem = level_dem(tmp_path / "dem.tif", (0, 0), None, 1, np.tile(np.repeat([0.0, 80], 50), (100, 1)))
    points = shapely.points([(-9, 0, 0.1), (9, 0, 80), (-0.6, 0, 60)])
    joints = geopandas.GeoDataFrame({"dip": [50] * 3, "dip_dir": 120}, geometry=points, crs="EPSG:32632")
    joints.to_file(tmp_path / "joints.gpkg")
    assert "the height is" not in host.run("joints", JOINTS=tmp_path / "joints.gpkg", DEM=dem).log


def test_one_geopackage_as_both_dem_and_joints(host, tmp_path):
    path, transform = tmp_path / "site.gpkg", Affine(1, 0, 500_000, 0, -1, 5_000_008)
    with rasterio.open(path, "w", "GPKG", 8, 8, 1, "EPSG:32632", transform, "float32") as file:
        file.write(np.full((8, 8), 194, "float32"), 1)
    joints = geopandas.GeoDataFrame(
        {"dip": [50, 65], "dip_dir": 120}, geometry=shapely.points(PLACES), crs=32632
    )
    joints.to_file(path, layer="joints")
    for _ in range(12):  # QGIS looks through its layers in the order of their random ids
        assert places(host.run("joints", JOINTS=path, DEM=path)) == near(PLACES)


@pytest.mark.parametrize("row", ["1381530.2,354012.3", "354012.3,1381530.2"])
def test_packed_degrees_under_x_and_y_with_a_geographic_crs(host, tmp_path, row):
    (path := tmp_path / "joints.csv").write_text(f"X,Y,dip,dip_dir\n{row},45,120\n")
    result = host.run("joints", JOINTS=path, CRS="EPSG:6668")
    point = result.layer().geometry[0]
    assert (point.x, point.y) == pytest.approx((138.258389, 35.670083), abs=1e-6)
    assert "read as packed degrees" in result.log
