import runpy

import numpy as np
import pandas
import pytest
from scipy.interpolate import LinearNDInterpolator

from support.hosts import ROOT, shared
from support.sites import CRS, EAST, NORTH, write_surface
from support.trace_maps import write_traces

# Stresses are then in units of 1000 kPa, and displacements in units of 1 cm.
ROCK = {"UNIT_WEIGHT": 25, "POISSON": 1 / 3, "YOUNG": 4000, "COHESION": 300, "ELEMENT_SIZE": 2}
REFERENCE = {**ROCK, "HEIGHT": 40, "ANGLE": 45, "VALLEY_WIDTH": 120, "BACK": 120, "DEPTH": 80}
LAYERS = {"YOUNG": 20000, "YOUNG_ACROSS": 4000, "POISSON": 0.25, "POISSON_ACROSS": 0.1, "SHEAR_MODULUS": 1600}


def at(nodes, fields, x, y):
    return LinearNDInterpolator(nodes.get_coordinates(), nodes[fields.split()])(x, y)


def lines(path, *ends, **columns):
    return write_traces(path, [[(EAST, NORTH + a), (EAST, NORTH + b)] for a, b in ends], None, CRS, **columns)


def ground(path, surface):
    return write_surface(path, lambda x, y: surface(y), (-4, 4), (-80, 120), 2)


def cliff(y):
    """It looks south."""
    return 500 + np.clip(y, 0, 40)


def test_the_reference_model_in_real_units(host):
    done = host.run("stress", **REFERENCE, MESH=True, DRAWING=True)
    nodes, toe = done.layer(), done.layer("SUMMARY").iloc[0]
    assert at(nodes, "sxx syy sxy", -30, 20) == pytest.approx([-172, -319, 127], rel=0.01)
    assert at(nodes, "ux uy", -40, 40) == pytest.approx([-0.00154, -0.0262], rel=0.01)
    assert (toe.tau, toe.toe_dist, toe.crest_uy) == pytest.approx((186, 4, -0.0262), rel=0.03)
    assert nodes.tau[nodes.at_toe == 1].max() > 2 * toe.tau
    assert (nodes.p1 + nodes.p3).tolist() == pytest.approx((-nodes.sxx - nodes.syy).tolist(), abs=1e-6)
    zones = done.layer("ZONES")
    assert zones.is_valid.all() and zones.geometry.area.tolist() == pytest.approx(zones["area"].tolist())
    assert zones["area"][zones.kind == "rock"].item() == pytest.approx(220 * 80 + 120 * 40 + 800)


def test_the_zones_hold_just_the_nodes_that_fail(command):
    done = command.run("stress", **{**REFERENCE, "ANGLE": 90, "COHESION": 150, "TENSILE": 10})
    nodes, zones = done.layer(), done.layer("ZONES")
    assert set(zones.kind) == {"rock", "tension", "shear", "cracking"}
    inside = nodes.intersects(zones[zones.kind.isin(["shear", "cracking"])].union_all().buffer(1e-6))
    assert (inside == (nodes.fs < 1)).all() and inside.any()


def test_qgis_opens_the_mesh(command, qgis):
    mesh = command.run("stress", **REFERENCE, MESH=True).paths["MESH"]
    values = qgis.call("mesh_values", mesh, -30, 20)
    assert [values[name] for name in ("sxx", "syy", "sxy")] == pytest.approx([-172, -319, 127], rel=0.01)
    assert qgis.call("opened", mesh)["shown"] == "fs"
    temporary = dict.fromkeys(("OUTPUT", "MESH"), "TEMPORARY_OUTPUT")
    loaded = qgis.call("run_as_dialog", "kusabi:stress", {**REFERENCE, **temporary}, ["OUTPUT"])
    assert loaded["Mesh"]["shown"] == "fs" and "local factor under 1" in loaded["Stresses"]["legend"]


def test_a_section_of_a_dem_drawn_either_way_is_the_ideal_slope(host, tmp_path):
    sections = lines(tmp_path / "s.gpkg", (-40, 100), (100, -40))
    given = {**ROCK, "COHESION": 20, "FRICTION": 35}
    done = host.run("stress", DEM=ground(tmp_path / "d.tif", cliff), SECTIONS=sections, **given)
    ideal = host.run("stress", HEIGHT=40, ANGLE=45, **given)
    summary, nodes = done.layer("SUMMARY"), done.layer()
    assert summary.toe_at.tolist() == pytest.approx([40, 100]) and (summary.toe_z == 500).all()
    assert summary.tau.tolist() == pytest.approx([ideal.layer("SUMMARY").tau[0]] * 2, rel=0.01)
    assert at(nodes, "sxx syy sxy", -30, 20) == pytest.approx(
        at(ideal.layer(), "sxx syy sxy", -30, 20), rel=0.01
    )
    assert nodes[nodes.section == "2"].geometry.y.max() < nodes[nodes.section == "1"].geometry.y.min()
    stretches = done.layer("STRETCHES")
    one, other = (stretches[stretches.section == name].union_all() for name in "12")
    assert stretches.crs == CRS and one.hausdorff_distance(other) < 1e-3
    assert one.bounds[1] < NORTH < one.bounds[3]


@pytest.mark.parametrize(("dip_dir", "beta", "ux"), [(180, 30, -0.0185), (0, 150, 0.0157)])
def test_bedding_is_given_as_a_geologist_gives_it(command, tmp_path, dip_dir, beta, ux):
    bedding, dem = {"BEDDING_DIP": 30, "BEDDING_DIP_DIR": dip_dir}, ground(tmp_path / "d.tif", cliff)
    for given in (
        {"HEIGHT": 40, "ANGLE": 45, "FACE_DIP_DIR": 180, **bedding},
        {"DEM": dem, "SECTIONS": lines(tmp_path / "a.gpkg", (-40, 100), (100, -40)), **bedding},
        {"DEM": dem, "SECTIONS": lines(tmp_path / "b.gpkg", (-40, 100), dip=[30], dip_dir=[dip_dir])},
    ):
        done = command.run("stress", **{**ROCK, **LAYERS}, **given)
        summary = done.layer("SUMMARY")
        assert np.allclose(summary.beta, beta) and np.allclose(summary.crest_ux, ux, rtol=0.01)
        assert f"dips 30 degrees {'towards the valley' if beta < 90 else 'into the hill'}" in done.log


def test_the_toe_can_be_placed(command, tmp_path):
    given = {"DEM": ground(tmp_path / "d.tif", cliff), "SECTIONS": lines(tmp_path / "s.gpkg", (-40, 100))}
    assert command.run("stress", **given, **ROCK, TOE_AT=50).layer("SUMMARY").toe_z[0] == pytest.approx(510)


def test_a_cut_from_an_original_dem(host, tmp_path):
    given = {**ROCK, "CONDITION": "excavation", "SECTIONS": lines(tmp_path / "s.gpkg", (-40, 100))}
    cut, level = ground(tmp_path / "cut.tif", cliff), ground(tmp_path / "level.tif", lambda y: 540 + 0 * y)
    papers, from_level, untouched = (
        host.layer("stress", DEM=cut, **given, **more)
        for more in ({}, {"ORIGINAL_DEM": level}, {"ORIGINAL_DEM": cut})
    )
    for field in ("ux", "uy", "sxx"):
        assert from_level[field].tolist() == pytest.approx(papers[field].tolist(), abs=1e-6)
    assert papers.uy.max() > 0.01 and untouched.uy.abs().max() < 1e-9


def test_a_quake_shears_level_ground_as_in_the_closed_form(command, tmp_path):
    flat = ground(tmp_path / "d.tif", lambda y: 500 + 0 * y)
    nodes = command.layer(
        "stress",
        DEM=flat,
        SECTIONS=lines(tmp_path / "s.gpkg", (-40, 60)),
        **{**ROCK, "ELEMENT_SIZE": 1},
        KH=0.2,
        DEPTH=20,
        BACK=400,
    )
    assert at(nodes, "sxy syy", 0, -10) == pytest.approx([0.2 * 250, -250], rel=1e-3)
    assert at(nodes, "ux", 0, 0) == pytest.approx(0.2 * 25 * 20**2 / (2 * 1.5e6), rel=1e-3)


def test_k0_is_the_stress_far_behind_the_cut(command):
    nodes = command.layer("stress", **{**REFERENCE, "BACK": 2000}, CONDITION="excavation", K0=2)
    assert at(nodes, "sxx syy", -1800, 0) == pytest.approx([-2000, -1000], rel=1e-3)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"POISSON": 0.5}, "not positive definite"),
        ({**LAYERS, "POISSON_ACROSS": 0.3}, "must be under 0.274"),
        ({"BEDDING_DIP": 30}, "needs YOUNG_ACROSS"),
        (LAYERS, "no bedding"),
        ({**LAYERS, "BEDDING_DIP": 30, "BEDDING_DIP_DIR": 90}, "FACE_DIP_DIR"),
        ({"K0": 1}, "CONDITION"),
        ({"ELEMENT_SIZE": 0.001}, "larger ELEMENT_SIZE"),
        ({"ELEMENT_SIZE": 30}, "too coarse"),
        ({"DEPTH": 1}, "greater DEPTH"),
    ],
)
def test_bad_input(host, given, words):
    assert words in host.refusal("stress", **{**REFERENCE, **given})


def test_alpine_sections(command, plugin, tmp_path):
    across = [[(167380, 353760), (167720, 353100)], [(168500, 352600), (168700, 352830), (169250, 352850)]]
    given = {
        "DEM": shared("tirol/avaMal.tif"),
        "SECTIONS": write_traces(tmp_path / "s.gpkg", across, None, "EPSG:31287"),
    }
    ours, theirs = (
        host.run("stress", **given, COHESION=500, FRICTION=40).layer("SUMMARY") for host in (command, plugin)
    )
    pandas.testing.assert_frame_equal(
        ours[["height", "toe_at", "tau"]], theirs[["height", "toe_at", "tau"]], rtol=0.01
    )
    assert len(ours) == 2 and (ours.tau > 0).all()


def test_the_docs_hold_the_three_series():
    tables = "\n".join(runpy.run_path(ROOT / "scripts" / "stress_series.py")["tables"]())
    assert tables in (ROOT / "docs" / "stress.md").read_text(encoding="utf-8")


def test_a_cliff_behind_the_main_slope_is_noticed_and_can_be_chosen(command, tmp_path):
    ridge = ground(tmp_path / "d.tif", lambda y: np.interp(y, [-70, 60, 80, 84], [99, 130, 130, 100]))
    given = {
        **ROCK,
        **LAYERS,
        "BEDDING_DIP": 30,
        "BEDDING_DIP_DIR": 0,
        "DEM": ridge,
        "SECTIONS": lines(tmp_path / "s.gpkg", (-80, 120)),
    }
    assert "steeper face" in command.run("stress", **given).log
    done = command.run("stress", **given, TOE_AT=164)
    assert "steeper face" not in done.log and done.layer("SUMMARY").beta[0] == pytest.approx(30)
