import numpy as np
import pandas
import pytest
import rasterio

import kusabi
from kusabi.mechanics.ground_motion import Record
from kusabi.tools.shaking import newmark
from support.hosts import shared
from support.sites import write_raster, write_wedge

TIME = np.arange(2000) * 0.01
SHAKE = 0.4 * np.sin(7 * TIME + 0.6) * np.cos(1.9 * TIME) * np.sin(np.pi * TIME / 20) ** 2
GAL = SHAKE * 980.665


def written(path, text, encoding="utf-8"):
    path.write_text(text, encoding=encoding)
    return path


def lines(*columns, between=","):
    return "\n".join(between.join(f"{value:.8g}" for value in row) for row in zip(*columns))


def wrapped(values, count, form):
    return "\n".join(
        "".join(format(value, form) for value in values[i : i + count]) for i in range(0, len(values), count)
    )


@pytest.fixture
def record(tmp_path):
    return written(tmp_path / "shake.csv", "# Time (s),Acceleration (g's)\n" + lines(TIME, SHAKE))


def slip(ky, acceleration=SHAKE):
    return 100 * newmark.displacement(Record("", 0.01, acceleration), np.array([ky], float))[0]


def reference_rows():
    return pandas.read_csv(shared("../reference/slammer_rigid.csv")).itertuples()


def test_the_results_of_slammer():
    for row in reference_rows():
        for invert, expected in ((False, row.normal_cm), (True, row.inverse_cm)):
            found = kusabi.newmark(
                shared(f"quakes/{row.file}"), row.ky_g, pga=row.target_pga_g, invert=invert
            ).disp_cm[0]
            assert found == (
                pytest.approx(expected, rel=0.02) if expected > 0.5 else pytest.approx(expected, abs=0.02)
            ), row


def test_halving_a_fine_step_changes_a_result_by_under_one_percent():
    for row in reference_rows():
        if row.normal_cm > 0.5:
            given = {"record": shared(f"quakes/{row.file}"), "ky": row.ky_g, "pga": row.target_pga_g}
            one, half = (kusabi.newmark(**given, max_step=step).disp_cm[0] for step in (0.002, 0.001))
            assert one == pytest.approx(half, rel=0.01), row


def test_a_rectangular_pulse_also_if_the_record_ends_with_it():
    expected = 100 * 9.80665 * (0.5 - 0.2) * 0.5 * 2**2 / (2 * 0.2)
    pulse = np.append(0, np.full(200, 0.5))
    assert [
        slip(0.2, each) for each in (np.append(pulse, np.zeros(900)), np.append(pulse, 0))
    ] == pytest.approx([expected] * 2, rel=0.005)


def test_many_values_equal_each_on_its_own(monkeypatch):
    ky = np.random.default_rng(0).uniform(0.005, 0.5, 5000)
    every = 100 * newmark.displacement(Record("", 0.01, SHAKE), ky)
    assert every[:40] == pytest.approx([slip(each) for each in ky[:40]], abs=1e-9)
    monkeypatch.setattr(newmark, "MOST_EXACT", 4000)
    assert 100 * newmark.displacement(Record("", 0.01, SHAKE), ky) == pytest.approx(
        every, rel=0.002, abs=0.002
    )


KNET = """Origin Time       2016/04/14 21:26:00
Lat.              32.742
Long.             130.808
Depth. (km)       11
Mag.              6.5
Station Code      XYZ001
Station Lat.      32.7
Station Long.     130.7
Station Height(m) 20
Record Time       2016/04/14 21:26:35
Sampling Freq(Hz) 100Hz
Duration Time(s)  20
Dir.              E-W
Scale Factor      7845(gal)/8223790
Max. Acc. (gal)   392.266
Last Correction   2016/04/14 21:26:20
Memo.
"""
FORMATS = {
    "gal": ("time;acc (cm/s2)\n" + lines(TIME, GAL, between=";").replace(".", ","), {}),
    "bare": (lines(TIME + 3, GAL / 100, between="   "), {"RECORD_UNIT": "m/s2"}),
    "bare and scaled": (lines(TIME, GAL, between="\t"), {"PGA": np.abs(SHAKE).max()}),
    "old AT2": (
        "PEER\nKOBE 01/16/95, 090\nACCELERATION TIME HISTORY IN UNITS OF G\n2000    0.0100    NPTS, DT\n"
        + wrapped(SHAKE, 5, "15.6E"),
        {},
    ),
    "new AT2": (
        "PEER\n1, 7/29/2008, 360\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS=  2000, DT=   .0100 SEC\n"
        + wrapped(SHAKE, 5, " .7E"),
        {},
    ),
    "JMA": (
        "SITE CODE= 9CF熊本,32.7,130.8\n LAT.= 32.6\n SAMPLING RATE= 100Hz\n UNIT  = gal(cm/s/s)\nINITIAL "
        "TIME = 2016 04 14 21 26 20\n NS,EW,UD\n" + lines(GAL / 2, GAL, 2 * GAL),
        {},
    ),
    "K-NET": (
        KNET + wrapped(np.rint(GAL * 8223790 / 7845).astype(int) - 12345, 8, "9d"),
        {},
    ),
}


@pytest.mark.parametrize("form", FORMATS)
def test_every_format_gives_the_same_motion(host, tmp_path, form):
    text, given = FORMATS[form]
    path = written(tmp_path / "record.txt", text, "shift_jis")
    assert host.layer("newmark", RECORD=[path], KY=0.1, **given).disp_cm[0] == pytest.approx(
        slip(0.1), rel=1e-3
    )
    if form == "JMA":
        assert host.layer("newmark", RECORD=[path], KY=0.1, COMPONENT="ns").disp_cm[0] == pytest.approx(
            slip(0.1, SHAKE / 2)
        )


@pytest.mark.parametrize(
    ("name", "facts"),
    [
        ("NIS090.AT2", "4,096 samples of 0.01 s"),
        ("RSN8883_14383980_13849360.AT2", "16,396 samples of 0.005 s"),
        ("Q4149CF2.csv", "JMA CSV"),
    ],
)
def test_real_records(host, name, facts):
    result = host.run("newmark", RECORD=[shared(f"quakes/{name}")], KY=0.05)
    assert facts in result.log and 0.01 < result.layer().disp_cm[0] < 200


@pytest.mark.parametrize(
    ("text", "given", "words"),
    [
        (lines(TIME, SHAKE), {}, "Set RECORD_UNIT"),
        (lines(TIME, GAL), {"RECORD_UNIT": "g"}, "would peak at"),
        (lines(np.delete(TIME, 700), SHAKE), {"RECORD_UNIT": "g"}, "uneven time steps: from 6.99 to 7.01"),
        (lines(SHAKE), {}, "needs columns of time"),
        (lines(TIME, SHAKE) + "\n20,oops", {}, "line 2001"),
        (FORMATS["new AT2"][0].rpartition("\n")[0], {}, "Download it again"),
        (lines(TIME, SHAKE, SHAKE), {"PGA": 1}, "COMPONENT"),
    ],
    ids=range(7),
)
def test_bad_records(host, tmp_path, text, given, words):
    assert words in host.refusal("newmark", RECORD=[written(tmp_path / "record.txt", text)], KY=0.1, **given)


def test_several_records_and_both_polarities_give_a_median_and_a_range(host, record, tmp_path):
    weak = written(tmp_path / "weak.csv", "t,a (g)\n" + lines(TIME, 0.6 * SHAKE))
    found = host.layer("newmark", RECORD=[record, weak], KY=0.1, BOTH_POLARITIES=True).iloc[0]
    each = [slip(0.1, scale * SHAKE) for scale in (1, -1, 0.6, -0.6)]
    assert (found.disp_min, found.disp_cm, found.disp_max) == pytest.approx(
        (min(each), np.median(each), max(each))
    )


@pytest.mark.parametrize("parameter", ["KY", "KY_MAP"])
def test_each_block_gets_its_centimetres(host, qgis, record, tmp_path, parameter):
    blocks = host.run(
        "wedgeblocks", **write_wedge(tmp_path, ("119/50", "241/50", "200/70", "265/60")), FRICTION=33
    )
    result = host.run("newmark", RECORD=[record], **{parameter: blocks.paths["OUTPUT"]})
    before, found = blocks.layer(), result.layer()
    pandas.testing.assert_frame_equal(found[before.columns], before)
    assert {"moves", "unstable"} <= set(found.status) and (
        found.disp_cm.isna() == (found.status == "unstable")
    ).all()
    assert found.disp_cm.dropna().tolist() == pytest.approx(
        [slip(ky) for ky in before.ky if ky > 0], abs=1e-4
    )
    assert "unstable at rest" in qgis.call("opened", result.paths["OUTPUT"])["legend"]


def test_a_raster_of_ky(host, qgis, record, tmp_path):
    ky = write_raster(tmp_path / "ky.tif", np.array([[0.1, 0.9], [-0.1, np.nan]]))
    path = host.run("newmark", RECORD=[record], KY=ky, OUTPUT=tmp_path / "cm.tif").paths["OUTPUT"]
    with rasterio.open(path) as raster:
        assert raster.read(1, masked=True).ravel().tolist() == [pytest.approx(slip(0.1)), 0, np.inf, None]
    assert "is a raster here" in host.refusal("newmark", RECORD=[record], KY_MAP=ky)
    (layer,) = qgis.call(
        "run_as_dialog",
        "kusabi:newmark",
        {"RECORD": [record], "KY_MAP": ky, "OUTPUT": "TEMPORARY_OUTPUT"},
        ["OUTPUT"],
    ).values()
    assert "unstable at rest" in layer["legend"]


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        ("# PGA = 604 gal\ntime (s),acc (g)", 1),
        ("# 1 g = 9.81 m/s2\ntime (s),acc (g)", 1),
        ("time (ms),acc (g)", 1000),
    ],
)
def test_a_header_is_read_for_the_units_of_its_columns(tmp_path, header, scale):
    path = written(tmp_path / "r.csv", f"{header}\n{lines(TIME * scale, SHAKE)}")
    assert kusabi.newmark(path, 0.1).disp_cm[0] == pytest.approx(slip(0.1))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("# in g, or in cm/s2\ntime (s),a,b\n" + lines(TIME, SHAKE, GAL), "RECORD_UNIT"),
        ("time (s),velocity (cm/s)\n" + lines(TIME, SHAKE, GAL), "not an acceleration"),
        ("sample,acc (g)\n" + lines(TIME * 100, SHAKE), "under a second"),
        (
            "Sampling Freq(Hz) 100Hz\nDuration Time(s) 10\nScale Factor 1(gal)/2" + "\n" * 15 + "1 2 3",
            "too few",
        ),
    ],
    ids=["two units", "velocity", "index", "cut short"],
)
def test_a_record_in_doubt_is_refused(tmp_path, text, words):
    with pytest.raises(kusabi.InputError, match=words):
        kusabi.newmark(written(tmp_path / "r.txt", text), 0.1, component="first")
