"""Tables of attitudes as programs and geologists write them: what they say is used, or named in a warning."""

import geopandas
import numpy as np
import pytest
import rasterio

from support.sites import CRS, EAST, NORTH, write_raster, write_wedge

STEREONET = (
    "No.\tType\tStructure\tColor\tTrd/Strk\tPlg/Dip\tLongitude\tLatitude\tHoriz ± m\tElevation\tNotes | "
    "1\tP\tJoint\t000000000\t100\t55\t9.1001\t46.2001\t5\t0\t | "
    "2\tL\tother\t000000000\t160\t25\t9.1002\t46.2002\t5\t0\t | "
    "3\tP\tFault\t000000000\t340\t70\t9.1003\t46.2003\t5\t0\tstriae"
)
FOLIATIONS = "site,S0_dip,S0_dipdir,S1_dip,S1_dipdir | A,30,120,70,200 | B,35,125,72,210"


@pytest.fixture
def table(tmp_path):
    def write(text, name="joints.csv"):
        (tmp_path / name).write_text(text.replace(" | ", "\n"), encoding="utf-8")
        return tmp_path / name

    return write


def planes(result):
    found = result.layer()
    return " ".join(f"{round(a, 3) % 360:g}/{round(b, 3):g}" for a, b in zip(found.dip_dir, found.dip))


def warnings(result):
    return [line for line in result.log.splitlines() if "Warning" in line and "has no positions" not in line]


@pytest.mark.parametrize(
    ("text", "given", "expected"),
    [
        (
            "site,sense,strike,dip,dip_card,pitch,pitch_card | Q,N,52,68,N,70,E | Q,N,40,61,W,65,N | Q,N,33,74,E,80,S",
            {},
            "322/68 310/61 123/74",
        ),
        ("strike,dip,towards | 10,50,west | 100,60,North", {}, "280/50 10/60"),
        ("site,strike,dip,dq | x,10,50,W | x,100,60,S", {}, "280/50 190/60"),
        ("Direction;Pendage;Sens | 10;50;O | 45;60;SE", {}, "280/50 135/60"),
        ("strike,dip,rake,rake_dir,open | 10,50,20,N,no | 100,60,30,E,no", {}, "100/50 190/60"),
        (
            "Fallrichtung (Neugrad);Fallwinkel (Neugrad) | 120;50 | 200;80 | 310;35",
            {},
            "108/45 180/72 279/31.5",
        ),
        ("dip,dipdir | Neugrad,Neugrad | 50,120", {}, "108/45"),
        ("Dip (β),Dip direction (α) | 50,120", {}, "120/50"),
        ("Dip (from horizontal),Dip direction | 50,120", {}, "120/50"),
        ("strike_gon;dip_gon | 390,5;100", {}, "81.45/90"),
        ("x,y,dip,dipdir | m,m,gon,gon | 1,2,50,120", {}, "108/45"),
        ("Direction de pendage [grades],Pendage (°) | 100,50", {}, "90/50"),
        ("Fallrichtung [Grad],Fallwinkel [Grad] | 100,50", {}, "100/50"),
        ("dip (rad),dipdir (rad) | 0.7853982,3.1415927", {}, "180/45"),
        ("ID,Strike (Left),Dip,TYPE | 1,30,50,joint | 2,200,65,shear", {}, "300/50 110/65"),
        ("Strike (left-hand rule) (deg),Dip | 30,50", {}, "300/50"),
        ("Strike (L),Dip | 30,50", {}, "300/50"),
        ("Rumbo/Buzamiento | N30O/45SO", {}, "240/45"),
        ("StrikeLeft,Dip | 30,50", {}, "300/50"),
        ("id,Strike(left)/Dip | a,030/50", {}, "300/50"),
        ("Strike (Right),Dip (0-90) | 30,50", {}, "120/50"),
        ("Azimuth (dip direction),Dip | 30,50", {}, "30/50"),
        (FOLIATIONS, {"DIP_FIELD": "S1_dip", "DIP_DIR_FIELD": "S1_dipdir"}, "200/70 210/72"),
        (FOLIATIONS, {"DIP_FIELD": "S0_dip"}, "120/30 125/35"),
        ("S2 Strike,S2 Dip | 30,50", {}, "120/50"),
        ("joint_dip,joint_dip_dir,slope_dip,slope_dip_dir | 50,30,70,100", {}, "30/50"),
        ("Estación;Rumbo;Buzamiento | 1;N30O;45SO | 2;N20E;70NO | 3;N40E;20SE", {}, "240/45 290/70 130/20"),
        ("id,attitude | a,N30O 45SO | b,E-O 30N | c,N20E 70O", {}, "240/45 0/30 290/70"),
        ("Streichen;Fallwinkel;Richtung | 30;45;SO | 150;60;NO", {}, "120/45 60/60"),
        ("strike,dip | 30,45SO | 30,45NW", {}, "120/45 300/45"),
        ("Direção;Mergulho | N10L;45L | N10O;50O", {}, "100/45 260/50"),
        ("番号,走向傾斜 | 1,N30°E 45°S | 2,EW・30N | 3,N10W、55E", {}, "120/45 0/30 80/55"),
        (
            "番号,走向・傾斜 | 1,Ｎ３０゜Ｅ，４５゜ＮＷ | 2,NーS･20W | 3,走向N10W 傾斜55E | "
            "4,N30E（45SE） | 5,東西、南30度 | 6,N30E直立",
            {},
            "300/45 270/20 80/55 120/45 180/30 120/90",
        ),
    ],
)
def test_what_a_table_says_is_followed_with_no_warning(host, table, text, given, expected):
    result = host.run("joints", JOINTS=table(text), **given)
    assert planes(result) == expected and not warnings(result), result.log


@pytest.mark.parametrize(
    ("text", "given", "expected", "words"),
    [
        ("q,strike,dip | W,10,50 | N,100,60", {}, "280/50 10/60", "q holds points of the compass"),
        (
            "q,strike,dip | W,10,50 | N,100,60",
            {"CONVENTION": "right_hand"},
            "100/50 190/60",
            "in q are not used",
        ),
        ("strike,dip,q | 10,50,N | 100,60,E", {}, "100/50 190/60", "in q are not used"),
        (
            "Dip,Dip direction (magnetic) | 50,120",
            {},
            "120/50",
            "NORTH to magnetic, and give the DECLINATION",
        ),
        ("dip,dipdir_mag | 50,120", {}, "120/50", "NORTH to magnetic"),
        ("走向（磁北）,傾斜 | 30,50", {}, "120/50", "NORTH to magnetic"),
        ("dip,Strike (°M) | 50,30", {}, "120/50", "NORTH to magnetic"),
        ("dip,dipdir (true north) | 50,120", {}, "120/50", "Set NORTH to true"),
        ("# Azimuths from magnetic north | dip,dipdir | 50,120", {}, "120/50", "NORTH to magnetic"),
        ("Strike/Trend,Dip/Plunge | 30,50", {}, "120/50", "may hold lines"),
        ("dip,dipdir,declination | 50,120,-7.5", {}, "120/50", "declination is not used"),
        ("strike,dip,convention | 30,50,LHR", {}, "120/50", "CONVENTION to left_hand"),
        ("Strike (Left),Dip | 30,50", {"CONVENTION": "right_hand"}, "120/50", "header says left_hand"),
        ("Strike (British),Dip | 30,50", {}, "120/50", "'British' in Strike (British) is not understood"),
        ("dip,dipdir | 50,120 | 95,100 | 40,380", {}, "120/50 20/40", "as they do in gon"),
        ("dip,dipdir,dip2,dipdir2 | 50,120,60,200", {}, "120/50", "dip2 and dipdir2 are not used"),
        ("dip,dipdir,dipdir_corrected | 50,120,113", {}, "120/50", "dipdir_corrected is not used"),
        ("Geometry,dipdir,dip | plane,100,55 | line,160,25", {}, "100/55", "row 2: it is a line"),
        ("Struttura,dipdir,dip | K1,100,55 | asse di piega,20,5", {}, "100/55", "row 2: it is a line"),
        ("Estructura,dipdir,dip | J1,100,55 | eje de pliegue,20,5", {}, "100/55", "row 2: it is a line"),
        ("Data,dipdir,dip | J1,100,55 | lineation,20,5", {}, "100/55 20/5", "Data is lineation"),
        ("Type,dipdir,dip | S1,100,55 | L1,20,5", {}, "100/55 20/5", "Type is L1"),
        ("Strike,Dip,Weathering | 10,50,W | 20,60,W", {}, "100/50 110/60", "in Weathering are not used"),
        ("dip,strike | 50,120", {"DIP_DIR_FIELD": "strike"}, "120/50", "pick it with STRIKE_FIELD"),
        (
            "structure,strike,dip | fault with striae,30,50 | fold axis,40,10",
            {},
            "120/50",
            "row 2: it is a line",
        ),
    ],
)
def test_what_could_change_the_answer_is_named(host, table, text, given, expected, words):
    result = host.run("joints", JOINTS=table(text), **given)
    assert planes(result) == expected and any(words in line for line in warnings(result)), result.log


@pytest.mark.parametrize(
    ("text", "words", "advice", "expected"),
    [
        (
            FOLIATIONS,
            "DIP_FIELD S1_dip with DIP_DIR_FIELD S1_dipdir",
            {"DIP_FIELD": "S1_dip"},
            "200/70 210/72",
        ),
        (
            "strike,dip | 45,120 | 60,210",
            "DIP_FIELD strike with STRIKE_FIELD dip",
            {"DIP_FIELD": "strike", "STRIKE_FIELD": "dip"},
            "210/45 300/60",
        ),
        ("a,b,c | x,30,50", "STRIKE_FIELD for a strike", {"DIP_FIELD": "c", "STRIKE_FIELD": "b"}, "120/50"),
    ],
)
def test_following_a_refusal_gives_the_right_planes(host, table, text, words, advice, expected):
    assert words in host.refusal("joints", JOINTS=table(text))
    assert planes(host.run("joints", JOINTS=table(text), **advice)) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("strike,dip | N30O,45SO", "west (oeste, ouest) or east (Ost)"),
        ("dip,dipdir (gon) | 50,120", "dip may be in degrees or in gon"),
        ("dip (grad),dipdir (grad) | 50,120", "may be in degrees or in gon"),
    ],
)
def test_what_is_open_is_refused(host, table, text, words):
    assert words in host.refusal("joints", JOINTS=table(text))


@pytest.mark.parametrize("label", ["J", "Set "])
def test_spaces_within_names_do_not_split_a_table(host, table, label):
    header = ",".join(f"{label}{i} {angle}" for i in (1, 2) for angle in ("Dip", "Dip Direction"))
    path = table(f"site,{header} | A,30,120,70,200")
    assert "has 2 planes in each row" in host.refusal("joints", JOINTS=path)
    assert planes(host.run("joints", JOINTS=path, DIP_FIELD=f"{label}2 Dip")) == "200/70"


def test_a_magnetic_header_is_content_with_its_declination(host, table):
    path = table(f"x,y,Dip,Dip direction (magnetic) | {EAST},{NORTH},50,120")
    result = host.run("joints", JOINTS=path, CRS=CRS, NORTH="magnetic", DECLINATION=-7)
    assert planes(result) == "113/50" and not warnings(result)


@pytest.mark.parametrize("pick", [None, "STRIKE_FIELD", "DIP_DIR_FIELD"])
def test_stereonet_and_strabospot(host, table, pick):
    given = {"DIP_FIELD": "Plg/Dip", pick: "Trd/Strk"} if pick else {}
    result = host.run("joints", JOINTS=table(STEREONET, "export.txt"), **given)
    assert planes(result) == "190/55 70/70"
    assert result.layer("SKIPPED").reason.tolist() == ["it is a line, not a plane (Type is L)"]


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
@pytest.mark.parametrize("suffix", [".gpkg", ".shp"])
def test_gems_orientation_points(host, tmp_path, suffix):
    kinds = ["bedding", "mineral lineation", "joint", "minor fold axis", "axial plane of fold", "slickenline"]
    columns = {
        "Type": kinds,
        "Azimuth": range(10, 70, 10),
        "Inclination": 50,
        "IdentityConfidence": "certain",
    }
    points = geopandas.points_from_xy([EAST] * 6, [NORTH] * 6)
    geopandas.GeoDataFrame(columns, geometry=points, crs=CRS).to_file(tmp_path / f"points{suffix}")
    result = host.run("joints", JOINTS=tmp_path / f"points{suffix}")
    assert planes(result) == "100/50 120/50 140/50" and result.layer("SKIPPED").row.tolist() == [
        "2",
        "4",
        "6",
    ]


@pytest.fixture
def counted(table):
    """A table with quantities, and one with each row written that many times."""
    rows = [("35,90", 9), ("70,200", 1), ("38,95", 3), ("60,30", 4), ("64,150", 2), ("66,24", 5)]
    return (
        table(
            " | ".join(["Dip,Dip Direction,Quantity", *(f"{row},{n}" for row, n in rows), "5,5,0"]), "a.csv"
        ),
        table(" | ".join(["Dip,Dip Direction", *(row for row, n in rows for _ in range(n))]), "b.csv"),
    )


def test_a_quantity_counts_as_repeated_rows_in_susceptibility(host, tmp_path, counted):
    dem = write_raster(tmp_path / "dem.tif", np.tile(100 - 2.0 * np.arange(5), (5, 1)))
    shares = []
    for joints in counted:
        result = host.run("susceptibility", DEM=dem, JOINTS=joints, OUTPUT=joints.with_suffix(".tif"))
        with rasterio.open(result.paths["OUTPUT"]) as raster:
            shares.append(raster.read()[:, 2, 2])
    assert shares[0] == pytest.approx(shares[1], abs=1e-6)
    assert shares[0][0] == pytest.approx(12 / 24) and shares[0][1] > 0


def test_a_quantity_counts_as_repeated_rows_in_sets(host, counted):
    weighting = {"TERZAGHI": "scanline", "SCAN_TREND": 60, "SET_COUNT": 2}
    own, repeated = (
        host.layer("sets", JOINTS=joints, **weighting).select_dtypes("number") for joints in counted
    )
    np.testing.assert_allclose(own, repeated, rtol=1e-6)


def test_other_tools_say_that_a_quantity_is_not_used(host, tmp_path):
    site = write_wedge(tmp_path, Quantity=3)
    assert "Quantity is not used" in host.run("wedges", **site).log
    assert host.layer("joints", **site).Quantity.tolist() == [3, 3]
