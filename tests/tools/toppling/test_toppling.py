import numpy as np
import pandas
import pytest

from support.hosts import shared
from support.published import GOODMAN_BRAY
from support.sites import CRS, EAST, NORTH, write_surface, write_table
from support.trace_maps import write_traces


@pytest.fixture
def slope(tmp_path):
    rows = [{"height": height, "width": 10, "step": 1} for height in GOODMAN_BRAY]
    return {"COLUMNS": write_table(tmp_path / "columns.csv", rows), "BASE_DIP": 30, "UNIT_WEIGHT": 25}


def pulse(path, eta, length):
    time = np.arange(0, length + 1, 0.001)
    np.savetxt(
        path,
        np.column_stack([time, eta * (time < length - 1e-9)]),
        delimiter=",",
        header="time (s),acceleration (g)",
    )
    return [path]


def test_goodman_and_bray(host, slope):
    found = host.layer("toppling", **slope, FRICTION=np.degrees(np.arctan(0.7855)))
    assert found.column.tolist() == list(range(1, 17))
    assert found["mode"].tolist() == ["sliding"] * 3 + ["toppling"] * 10 + ["stable"] * 3
    assert (found.phi_limit[0], found.force[6], found.toe_force[0]) == pytest.approx(
        (38.151, 4837.0, 1.5), abs=0.05
    )
    assert (found.phi_limit[0], found.fs[0]) == pytest.approx(
        (38.151, 0.7855 / 0.78554), abs=5e-4
    ) and found.hazard[0] == 4


def test_the_asperity_angle_adds_to_the_side_friction(command, slope):
    rough, same, smooth = (
        command.layer("toppling", **slope, FRICTION=36, **given)
        for given in ({"ASPERITY": 6}, {"SIDE_FRICTION": 42}, {})
    )
    pandas.testing.assert_frame_equal(rough, same)
    assert rough.ky[0] > smooth.ky[0]


def test_a_record_gives_displacement_history_and_collapse(host, slope, tmp_path):
    given = {**slope, "FRICTION": 40, "HISTORY": True, "DRAWING": True, "PLOT": True}
    result = host.run("toppling", **given, RECORD=pulse(tmp_path / "short.csv", 0.1, 0.5))
    found, history = result.layer(), result.layer("HISTORY")
    assert (found.ky[0], found.collapse[0], found.hazard[0]) == (pytest.approx(0.05235, abs=1e-5), 0, 3)
    assert found.disp_cm[0] == history.disp_cm.iloc[-1] == pytest.approx(9.0, rel=0.005)
    assert (
        history.disp_cm.is_monotonic_increasing and found.mode_quake[15] == "stable" and found.rotation[8] > 0
    )
    assert host.layer("toppling", **given, RECORD=[tmp_path / "short.csv"], INVERT=True).disp_cm.max() == 0
    fallen = host.run(
        "toppling",
        **given,
        RECORD=[tmp_path / "short.csv", *pulse(tmp_path / "long.csv", -0.2, 3)],
        BOTH_POLARITIES=True,
    )
    summary = fallen.layer("SUMMARY").iloc[0]
    assert summary.collapse == 1 and pandas.isna(summary.disp_cm) and "contact_opens" in summary["flags"]
    assert "long.csv, inverted it collapses" in fallen.log
    assert (
        "unstable at rest"
        in host.run("toppling", **{**given, "FRICTION": 30}, RECORD=[tmp_path / "short.csv"]).log
    )


def test_a_passive_column(host, tmp_path):
    bar = write_table(tmp_path / "bar.csv", [{"height (mm)": 173.205, "width (mm)": 3.464}])
    assert host.layer("toppling", COLUMNS=bar, BASE_DIP=30, PASSIVE=True, FRICTION=6).ky[0] == pytest.approx(
        0.60433, abs=1e-5
    )


def test_sections_of_one_cliff_however_they_are_drawn(host, tmp_path):
    dem = write_surface(tmp_path / "dem.tif", lambda x, y: np.clip(2 * y, 0, 40), (-40, 40), (-20, 80), 1)
    lines = [
        [(0, -15), (0, 75)],
        [(9, 75), (9, -15)],
        [(-9, -90), (-9, 300)],
        [(20, -15), (30, -5), (30, 75)],
        [(0, -9), (20, -9)],
        [(500, 0), (500, 50)],
    ]
    sections = write_traces(
        tmp_path / "s.gpkg",
        np.array([np.array(line) + np.array([EAST, NORTH]) for line in lines], object),
        None,
        CRS,
    )
    result = host.run(
        "toppling",
        DEM=dem,
        SECTIONS=sections,
        JOINT_DIP=70,
        JOINT_DIP_DIR=0,
        SPACING=3,
        STEP_DIP=30,
        FRICTION=40,
        DRAWING=True,
    )
    summary, columns = result.layer("SUMMARY"), result.layer().query("section == '1'")
    assert summary.hazard.tolist() == [4, 4, 4, 4, 0] and summary.fs[:4].tolist() == pytest.approx(
        [summary.fs[0]] * 4, rel=0.02
    )
    assert summary.fs[1] == pytest.approx(summary.fs[0]) == summary.fs[2]
    assert "Section 3: 290 m of it lie off the DEM" in result.log and "skipped row 6" in result.log
    assert columns.geometry.bounds.miny.is_monotonic_increasing and "toppling" in set(columns["mode"])
    table = write_table(tmp_path / "c.csv", columns[["height", "width", "step"]].to_dict("records"))
    assert host.layer("toppling", COLUMNS=table, BASE_DIP=20, FRICTION=40).force.tolist() == pytest.approx(
        columns.force.tolist()
    )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"BASE_DIP": ""}, "needs BASE_DIP"),
        ({"FRICTION": 50}, "less than 90"),
        ({"COLUMNS": ""}, "either a DEM"),
        ({"PLOT": True}, "need a RECORD"),
    ],
)
def test_bad_input(host, slope, change, words):
    assert words in host.refusal(
        "toppling", **{name: value for name, value in {**slope, **change}.items() if value != ""}
    )


@pytest.mark.parametrize("record", ["Kobe_1995_TAK-090.csv", "Q4149CF2.csv"])
def test_alpine_sections_under_real_records(command, plugin, tmp_path, record):
    lines = [
        [(167480, 353560), (167620, 353300)],
        [(168600, 352700), (168700, 352830), (168950, 352850)],
        [(168900, 350150), (169150, 350100)],
    ]
    given = {
        "DEM": shared("tirol/avaMal.tif"),
        "SECTIONS": write_traces(tmp_path / "s.gpkg", lines, None, "EPSG:31287"),
    }
    given.update(JOINT_DIP=70, SPACING=8, FRICTION=42, RECORD=[shared(f"quakes/{record}")])
    ours, theirs = (host.layer("toppling", **given) for host in (command, plugin))
    pandas.testing.assert_frame_equal(
        ours.drop(columns="geometry"), theirs.drop(columns="geometry"), rtol=1e-4, atol=1e-4
    )
    assert ours.section.nunique() == 3 and (ours.ky > 0).any()


def on_a_profile(host, tmp_path, xs, zs, end=100, **given):
    dem = write_surface(tmp_path / "p.tif", lambda x, y: np.interp(x, xs, zs), (0, 100), (-5, 5), 1)
    line = write_traces(tmp_path / f"l{end}.gpkg", [[(EAST, NORTH), (EAST + end, NORTH)]], None, CRS)
    return host.run("toppling", DEM=dem, SECTIONS=line, SUMMARY=True, **given).layer("SUMMARY").iloc[0]


def test_the_search_is_no_safer_than_any_of_its_rows(command, tmp_path):
    benches = [0, 5, 11, 23, 34, 100], [100, 100, 108, 108, 126, 126]
    given = {"JOINT_DIP": 70, "SPACING": 4, "FRICTION": 40}
    found = on_a_profile(command, tmp_path, *benches, **given)
    for toe in (5, 23):
        one = on_a_profile(command, tmp_path, *benches, **given, TOE_AT=toe, STEP_DIP=20)
        assert found.ky <= one.ky and found.fs <= one.fs and found.hazard >= one.hazard
    assert found.hazard == 3


def test_a_cliff_that_fails_is_never_classed_as_safe(command, tmp_path):
    cliff = [0, 20, 30, 100], [100, 100, 120, 120]
    for toe in (19, 500):
        assert on_a_profile(command, tmp_path, *cliff, JOINT_DIP=70, SPACING=2, TOE_AT=toe).hazard == 4
    slabs = [
        on_a_profile(
            command, tmp_path, *cliff, JOINT_DIP=dip, JOINT_DIP_DIR=270, SPACING=2, FRICTION=friction
        )
        for dip, friction in ((45, 25), (35, 40), (20, 40), (70, 40))
    ]
    assert ["plane_slides" in each["flags"] for each in slabs] == [True, True, False, False]
    assert [each.hazard for each in slabs[:2]] == [4, 3]
    ridge = [0, 10, 13, 60, 100], [0, 0, 15, 14, -0.5]
    both = on_a_profile(command, tmp_path, *ridge, JOINT_DIP=70, JOINT_DIP_DIR=90, SPACING=2)
    assert both.hazard == 0 and "other_slope" in both["flags"]


def test_a_column_that_starts_outside_the_group_is_not_called_stable(command, tmp_path):
    rows = [{"height": 30, "width": 12, "step": 30}, {"height": 2, "width": 0.82, "step": 0}]
    found = command.layer(
        "toppling",
        COLUMNS=write_table(tmp_path / "c.csv", rows),
        BASE_DIP=10,
        FRICTION=40,
        RECORD=pulse(tmp_path / "r.csv", 0.3, 0.3),
    )
    assert found.mode_quake.tolist() == ["toppling", "not_followed"] and np.isnan(found.disp_cm[1])
