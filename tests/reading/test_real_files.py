"""The real files. Expected values are read from them here in another, plainer way."""

import geopandas
import numpy as np
import pandas
import pytest
import rasterio
import shapely

from support.hosts import shared
from support.sites import write_table


def read(name, **options):
    return pandas.read_csv(shared(name), **options)


def from_letters(strike, dip, letters):
    towards = np.array(
        [[text.count("e") - text.count("w"), text.count("n") - text.count("s")] for text in letters]
    )
    right = np.radians(strike + 90)
    return dip, strike + 90 * np.sign(np.sin(right) * towards[:, 0] + np.cos(right) * towards[:, 1])


def quadrants():
    rows = read("joint_tables/strike_dipquadrant_fractures.txt", sep=" ", header=None, dtype=str)
    strike = np.array([float(text.strip("new")) * (-1 if text.endswith("w") else 1) for text in rows[0]])
    return from_letters(strike, rows[1].str[:2].astype(float), rows[1].str[2:])


def letters():
    rows = read("joint_tables/structr_strike_dip_letter.csv")
    return from_letters(rows.Strike.to_numpy(), rows.Dip, rows.Dip_direction.str.lower())


def poles():
    trend, plunge = np.loadtxt(shared("joint_tables/poles_trend_plunge.txt")).T
    return 90 - plunge, trend + 180


def columns(name, dip, direction, **options):
    return lambda: (
        (geopandas.read_file(shared(name)) if name.endswith("shp") else read(name, **options))[
            [dip, direction]
        ]
        .to_numpy()
        .T
    )


TABLES = {
    "joint_tables/dip_dipdir_noheader.txt": columns(
        "joint_tables/dip_dipdir_noheader.txt", 0, 1, header=None
    ),
    "joint_tables/openstereo_tocher.txt": columns(
        "joint_tables/openstereo_tocher.txt", "dip", "dip direction"
    ),
    "joint_tables/poles_trend_plunge.txt": poles,
    "joint_tables/strabospot_DUMMYVALUES.xlsx": lambda: ([50, 45], [210, 213]),
    "joint_tables/strike_dipquadrant_fractures.txt": quadrants,
    "joint_tables/structr_dipdir_dip.csv": columns("joint_tables/structr_dipdir_dip.csv", "dip", "dipdir"),
    "joint_tables/structr_strike_dip_letter.csv": letters,
    "joint_tables/test_data_S.shp": columns("joint_tables/test_data_S.shp", "DIP", "DIPDIR"),
    "lastoni/joints.csv": columns("lastoni/joints.csv", "Dip", "DipDirection"),
    "lastoni/joints.xlsx": columns("lastoni/joints.csv", "Dip", "DipDirection"),
    "mt_alpi/attitudes.shp": columns("mt_alpi/attitudes.shp", "dip_ang", "dip_dir"),
}


@pytest.mark.parametrize("name", TABLES)
def test_tables(host, name):
    found = host.layer("joints", JOINTS=shared(name), CONVENTION="poles" if "poles" in name else "auto")
    dip, direction = TABLES[name]()
    np.testing.assert_allclose(found.dip, dip, atol=1e-4)
    np.testing.assert_allclose((found.dip_dir - np.array(direction) + 180) % 360, 180, atol=1e-4)


@pytest.mark.parametrize(
    ("tool", "parameter", "name", "cause"),
    [
        ("joints", "JOINTS", "joint_tables/poles_trend_plunge.txt", "CONVENTION to poles"),
        ("joints", "JOINTS", "lastoni/cloud.txt", "point cloud"),
        ("joints", "JOINTS", "timpa/faults.shp", "TRACES"),
        ("triangles", "DEM", "tirol/fluchthorn.tif", "tagged as degrees"),
    ],
)
def test_refusals(host, tool, parameter, name, cause):
    assert cause in host.refusal(tool, **{parameter: shared(name)})


@pytest.mark.parametrize(
    ("name", "least", "note"),
    [
        ("tirol/avaGar.asc", 65, "local metres"),
        ("zion/srtm.tif", 60, "warped"),
        ("mt_alpi/malpi_aster_w4u3.tif", 70, "1,233 cells are exactly zero"),
        ("timpa/tsl_tinitaly_10m_crop.tif", 65, "4.7 degrees from true north"),
    ],
)
def test_dems_give_the_same_triangles_in_both_hosts(command, plugin, name, least, note):
    ours, theirs = (host.run("triangles", DEM=shared(name), MIN_SLOPE=least) for host in (command, plugin))
    assert note in ours.log and note in theirs.log and len(ours.layer()) > 20
    pandas.testing.assert_frame_equal(
        *(each.layer().drop(columns="geometry") for each in (ours, theirs)), rtol=1e-4
    )


def test_zion_has_the_slopes_of_its_own_cells(command):
    with rasterio.open(shared("zion/srtm.tif")) as dem:
        z, (dx, dy) = (
            dem.read(1).astype(float),
            np.array(dem.res) * (111_320 * np.cos(np.radians(37.32)), 110_980),
        )
    own = np.degrees(np.arctan(np.hypot(np.diff(z, axis=1)[:-1] / dx, np.diff(z, axis=0)[:, 1:] / dy)))
    steep = command.layer("triangles", DEM=shared("zion/srtm.tif"), MIN_SLOPE=45)
    assert len(steep) == pytest.approx(2 * (own >= 45).sum(), rel=0.15)


def test_mt_alpi_and_timpa_run(host):
    result = host.run(
        "wedges", DEM=shared("mt_alpi/malpi_aster_w4u3.tif"), JOINTS=shared("mt_alpi/attitudes.shp"), NODATA=0
    )
    assert "11 read, 11 used" in result.log and len(result.layer())
    result = host.run(
        "tracefit", DEM=shared("timpa/tsl_tinitaly_10m_crop.tif"), TRACES=shared("timpa/faults.shp")
    )
    assert "off the DEM" in result.log and 10 < result.layer().dip.notna().sum() < 200


def test_oso_gives_the_same_wedges_in_feet_and_in_metres(host, tmp_path):
    random = np.random.default_rng(0)
    with rasterio.open(shared("oso/metres.tif")) as dem:
        steep = np.argwhere(np.hypot(*np.gradient(dem.read(1, masked=True).filled(np.nan), dem.res[0])) > 1.2)
    cells, planes = (
        steep[random.choice(len(steep), 120)] + random.random((120, 2)),
        random.uniform((30, 0), (88, 360), (120, 2)),
    )
    found = []
    for name in ("metres", "feet"):
        with rasterio.open(shared(f"oso/{name}.tif")) as dem:
            rows = [
                dict(zip(("x", "y", "dip", "dip_dir"), (*(dem.xy(*cell, offset="ul")), *plane)))
                for cell, plane in zip(cells, planes)
            ]
        blocks = host.layer(
            "wedgeblocks",
            DEM=shared(f"oso/{name}.tif"),
            JOINTS=write_table(tmp_path / "j.csv", rows),
            RADIUS=30,
        )
        assert shapely.is_valid(blocks.geometry.array).all()
        found.append(blocks[["joint_a", "joint_b", "code", "closed", "mode", "hazard", "volume", "fs_dry"]])
    assert len(found[0]) > 30
    pandas.testing.assert_frame_equal(*found, rtol=0.005, atol=0.01)
