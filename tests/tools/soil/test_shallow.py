import geopandas
import numpy as np
import pandas
import pytest
import shapely

from support.hosts import shared
from support.sites import CRS, EAST, NORTH, write_raster, write_surface, write_table
from support.trace_maps import write_traces

# Soil depth, cohesion in t/m2, alpha, length and theta; then the water, the length, the width and the rain.
TABLE = [
    ((1, 0.2, 35, 50, 10), (0.79, 12, 4.4, 172)),
    ((1, 0.3, 40, 50, 10), (1.00, 18, 6.0, 217)),
    ((1, 0.3, 40, 150, 10), (0.87, 25, 5.6, 189)),
    ((1, 0.3, 40, 50, 5), (0.83, 20, 8.4, 256)),
    ((3, 1.0, 35, 50, 10), (2.84, 10, 16.4, 617)),
    ((3, 1.0, 35, 150, 10), (2.61, 11, 15.6, 567)),
    ((3, 1.0, 35, 50, 5), (2.37, 10, 22.8, 734)),
]


def test_the_table_of_the_method(host, tmp_path):
    cases = [given for given, _ in TABLE] + [(1, 0.1, 35, 50, 10), (1, 0.4, 35, 50, 10), (1, 0.2, 50, 50, 0)]
    rows = [dict(zip(("soil_depth", "cohesion (t/m2)", "alpha", "length", "theta"), case)) for case in cases]
    result = host.run(
        "shallow",
        HOLLOWS=write_table(tmp_path / "h.csv", rows),
        UNIT_WEIGHT=1.92 * 9.81,
        CURVE=True,
        CURVE_PLOT=True,
        DRAWING=True,
    )
    found, curve = result.layer(), result.layer("CURVE").query("id == '1'")
    assert (
        found.status.tolist() == ["fails"] * 7 + ["unstable_dry", "no_failure"]
        and "skipped row 10" in result.log
    )
    np.testing.assert_allclose(
        found[["water_m", "fail_len", "fail_wid"]][:7], [each[:3] for _, each in TABLE], atol=1e-9
    )
    np.testing.assert_allclose(found.rain_mm[:8], [*(each[3] for _, each in TABLE), 0], atol=0.6)
    assert found.len_min[0] < found.fail_len[0] < found.len_max[0] and pandas.isna(found.rain_mm[8])
    assert np.exp(np.interp(np.log(50), np.log(curve.rate), np.log(curve.hours))) == pytest.approx(
        found.hours[0]
    )


def valley(alpha=35, theta=10, length=80, bearing=0, noise=0.0, seed=0):
    """A V that rises from a level floor to a plateau, along the bearing."""

    def surface(x, y):
        turn, run = np.radians(bearing), length * np.cos(np.radians(alpha))
        up, aside = x * np.sin(turn) + y * np.cos(turn) + run / 2, x * np.cos(turn) - y * np.sin(turn)
        rise = np.tan(np.radians(alpha))
        sides = np.tan(np.radians(theta)) / np.cos(np.radians(alpha)) * np.abs(aside)
        return (
            100
            + np.clip(rise * up + sides, 0, rise * run)
            + np.random.default_rng(seed).normal(0, noise, x.shape)
        )

    return surface


def dem_of(path, surface, cell=1, half=70):
    return write_surface(path, surface, (-half, half), (-half, half), cell)


@pytest.mark.parametrize("seed", range(12))
def test_a_generated_valley_at_any_bearing(command, tmp_path, seed):
    random = np.random.default_rng(seed)
    alpha, theta, length = random.uniform(20, 45), random.uniform(5, 20), random.uniform(50, 130)
    surface = valley(
        alpha, theta, length, [0, 45, random.uniform(0, 360)][min(seed, 2)], [0, 0.1][seed % 2], seed
    )
    (found,) = command.layer(
        "hollows", DEM=dem_of(tmp_path / "dem.tif", surface, [1, 1, 2][seed % 3])
    ).itertuples()
    assert (found.alpha, found.theta) == pytest.approx((alpha, theta), abs=1)
    assert found.length == pytest.approx(length, rel=0.1) and found.quality > 0.7


def test_a_valley_from_edge_to_edge_with_pits_and_holes(host, tmp_path):
    y, x = np.mgrid[60:-1:-1, -50:51].astype(float)
    heights = 100 + y * np.tan(np.radians(30)) + np.abs(x) * np.tan(np.radians(8)) / np.cos(np.radians(30))
    heights[20, 50] -= 2
    heights[30:32, 49:52] = heights[:10, :20] = np.nan
    (found,) = host.layer("hollows", DEM=write_raster(tmp_path / "dem.tif", heights)).itertuples()
    assert (found.alpha, found.theta) == pytest.approx((30, 8), abs=0.2) and found.length == pytest.approx(
        60 / np.cos(np.radians(30)), rel=0.05
    )
    assert found.half_width == pytest.approx(
        3 + 30 * np.tan(np.radians(8)) / np.sin(np.radians(30)), rel=0.15
    )


@pytest.mark.parametrize(
    "surface",
    [
        valley(theta=0, bearing=20, noise=0.1),
        valley(theta=-10, bearing=70, noise=0.1),
        lambda x, y: 0 * x + 5,
    ],
)
def test_a_plane_a_ridge_and_a_flat_give_none(host, tmp_path, surface):
    result = host.run("hollows", DEM=dem_of(tmp_path / "dem.tif", surface, half=30))
    assert result.layer().empty and host.layer("shallow", HOLLOWS=result.paths["OUTPUT"]).empty


def test_a_drawn_axis_gives_an_outline_that_zones_takes(host, tmp_path):
    dem, run = dem_of(tmp_path / "dem.tif", valley(length=50), 0.5), 50 * np.cos(np.radians(35))
    axis = write_traces(
        tmp_path / "a.gpkg",
        [[(EAST, NORTH + run / 2 + 0.3), (EAST, NORTH - run / 2)]],
        None,
        CRS,
        cohesion=[0.2 * 9.81],
    )
    hollows = host.run("hollows", DEM=dem, AXES=axis).paths["OUTPUT"]
    result = host.run("shallow", HOLLOWS=hollows)
    (found,) = result.layer().itertuples()
    assert (found.fail_len, found.fail_wid, found.water_m) == pytest.approx((12, 4.4, 0.79), abs=0.011)
    expected = shapely.box(
        EAST - 2.2, NORTH - run / 2, EAST + 2.2, NORTH - run / 2 + 12 * np.cos(np.radians(35))
    )
    assert found.geometry.symmetric_difference(expected).area < 0.1
    given = {"BLOCKS": [result.paths["OUTPUT"]], "DEM": dem}
    assert [
        host.run("zones", **given, DESIGN_RAIN=found.rain_mm + more).raster().max() for more in (-1, 1)
    ] == [1, 3]
    assert "DESIGN_RAIN" in host.refusal("zones", **given)


def test_soil_comes_from_a_column_then_a_raster_then_a_zone_then_the_number(host, tmp_path):
    lines = [[(EAST + x, NORTH), (EAST + x, NORTH + 40)] for x in (0, 10, 20, 30)]
    hollows = write_traces(
        tmp_path / "h.gpkg",
        lines,
        None,
        CRS,
        alpha=[60.0] * 4,
        theta=[10] * 4,
        length=[50] * 4,
        cohesion=[1, None, None, None],
    )
    zones = geopandas.GeoDataFrame(
        {"c": [3], "Phi": [33]}, geometry=[shapely.box(EAST - 5, NORTH - 5, EAST + 25, NORTH + 5)], crs=CRS
    )
    zones.to_crs("EPSG:4326").to_file(tmp_path / "z.gpkg")
    given = {
        "SOIL_ZONES": tmp_path / "z.gpkg",
        "COHESION_FIELD": "c",
        "COHESION_RASTER": write_raster(tmp_path / "c.tif", np.full((2, 2), 2.0), 10),
    }
    found = host.layer(
        "shallow",
        HOLLOWS=hollows,
        COHESION=4,
        SOIL_DEPTH=write_raster(tmp_path / "d.tif", np.full((9, 9), 3.0), 10),
        VERTICAL_DEPTH=True,
        **given,
    )
    np.testing.assert_allclose(
        found[["cohesion", "friction", "soil_depth"]].T, [[1, 2, 3, 4], [33, 33, 33, 30], [1.5] * 4]
    )
    assert all("alpha" in flags for flags in found["flags"])


def test_medellin_with_its_soil_zones(command, plugin):
    found = []
    for host in (command, plugin):
        hollows = host.run(
            "hollows", DEM=shared("medellin/dem.tif"), EXTENT="426400,427400,684100,685100"
        ).paths["OUTPUT"]
        found.append(
            host.layer(
                "shallow", HOLLOWS=hollows, SOIL_ZONES=shared("medellin/geology.geojson"), SOIL_DEPTH=4
            )
        )
    assert len(found[0]) > 30 and found[0].cohesion.min() > 0 and (found[0].status == "fails").any()
    pandas.testing.assert_frame_equal(
        *(each.drop(columns="geometry") for each in found), rtol=1e-3, atol=1e-3
    )


@pytest.mark.parametrize("cell", [0.5, 1, 2])
def test_hollows_on_both_sides_of_a_saddle(command, tmp_path, cell):
    def surface(x, y):
        return 100 - 0.8 * np.abs(0.6 * x + 0.8 * y) + 0.25 * np.abs(0.8 * x - 0.6 * y)

    found = command.layer("hollows", DEM=dem_of(tmp_path / "dem.tif", surface, cell, 50))
    assert found.alpha.tolist() == pytest.approx([np.degrees(np.arctan(0.8))] * 2, abs=0.5)


def test_an_axis_drawn_beside_the_bottom_keeps_its_catchment(command, tmp_path):
    dem = write_surface(tmp_path / "v.tif", lambda x, y: 0.7 * y + 0.3 * np.abs(x), (-90, 90), (-20, 130), 1)
    axes = write_traces(
        tmp_path / "a.gpkg", [[(EAST + x, NORTH), (EAST + x, NORTH + 100)] for x in (0, 4, -6)], None, CRS
    )
    widths = command.layer("hollows", DEM=dem, AXES=axes).half_width
    assert widths[0] > 20 and widths.tolist() == pytest.approx([widths[0]] * 3, rel=0.05)


def test_columns_of_a_table_can_be_picked_and_are_not_passed_over_in_silence(command, tmp_path):
    table = write_table(tmp_path / "t.csv", [{"alpha": 35, "theta": 10, "length": 11, "c": 2, "D": 2.5}])
    done = command.run("shallow", HOLLOWS=table, SOIL_DEPTH_FIELD="D", COHESION=8)
    row = done.layer().iloc[0]
    assert row.soil_depth == 2.5 and not row.water_m > 5 and "c is not used" in done.log
