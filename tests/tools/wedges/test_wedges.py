import numpy as np
import pytest

from support.published import SUMI_JOINTS, SUMI_WEDGES
from support.sites import (
    EAST,
    NORTH,
    bench,
    joint_row,
    normal,
    plane_height,
    write_surface,
    write_table,
    write_wedge,
)

SUMI = {"FRICTION": 23, "UNIT_WEIGHT": 2.696 * 9.81, "KH": 0.2}


def sumi_wedges(host, folder, face, **given):
    """The paper's joints in a plane cut that looks north-east. Its real surface is not published."""
    dem = write_surface(
        folder / "cut.tif", lambda x, y: plane_height(face, (60, 75, 255), x, y), (-40, 160), (-40, 160), 1
    )
    joints = write_table(
        folder / "k.csv", [joint_row(plane, at, id=name) for name, (plane, at) in SUMI_JOINTS.items()]
    )
    found = host.layer("wedges", DEM=dem, JOINTS=joints, **{**SUMI, **given})
    return found[found.updip == 0].set_index(["joint_a", "joint_b"])


def test_the_angles_of_sumi_and_yashima(host, tmp_path):
    found = sumi_wedges(host, tmp_path, "40/75")
    for pair, (angles, _, _) in SUMI_WEDGES.items():
        row = found.loc[pair]
        ours = row.plunge, row.opening, row.phi_dry, row.phi_quake, row.phi_wet, max(row.phi_both, 0)
        assert ours == pytest.approx(angles, abs=0.15), pair


def test_the_verdicts_of_sumi_and_yashima(host, tmp_path):
    found = sumi_wedges(host, tmp_path, "50/60")
    for pair, (_, meets_cut, (dry, quake, wet)) in SUMI_WEDGES.items():
        assert (pair in found.index) == meets_cut
        if meets_cut:
            row = found.loc[pair]
            assert (row.plunge > row.phi_dry, row.plunge > row.phi_quake) == (dry, quake), pair
            if pair == ("K13", "K14"):  # printed as 30.4 against 30.4
                assert row.plunge == pytest.approx(row.phi_wet, abs=0.15)
            else:
                assert (row.plunge > row.phi_wet, row.hazard) == (wet, 4 if dry else 3), pair


def test_the_line_runs_from_the_top_to_the_toe(host, tmp_path):
    result = host.run("wedges", **write_wedge(tmp_path), FRICTION=35)
    (wedge,) = result.layer().itertuples()
    plunge = np.arctan(np.tan(np.radians(50)) * np.cos(np.radians(61)))
    expected = [(EAST, NORTH + 10 / np.tan(plunge), 110), (EAST, NORTH, 100)]
    np.testing.assert_allclose(wedge.geometry.coords, expected, atol=1e-6, rtol=0)
    assert (wedge.joint_a, wedge.joint_b, wedge.one_plane, wedge.updip) == ("1", "2", 0, 0)
    assert (wedge.trend, wedge.plunge) == pytest.approx((180, np.degrees(plunge)))
    *_, joints, pairs, wedges = result.log.partition("Results: ")[0].strip().splitlines()
    assert joints == "Joints: 2 read, 2 used, 0 skipped."
    assert pairs.startswith("Pairs tried: 1,") and "class 3 (fails wet or in a quake): 1;" in wedges


@pytest.mark.parametrize(
    ("given", "hazard"),
    [
        ({"FRICTION": 20}, 4),
        ({"FRICTION": 30, "SATURATION": 0}, 3),
        ({"FRICTION": 30, "KH": 0}, 3),
        ({"FRICTION": 38, "SATURATION": 0.5}, 2),
        ({"FRICTION": 45, "SATURATION": 0}, 1),
    ],
)
def test_the_class_is_the_mildest_load_that_fails(command, tmp_path, given, hazard):
    site = write_wedge(tmp_path)
    assert command.layer("wedges", **site, **given).hazard.tolist() == [hazard]
    assert len(command.layer("wedges", **site, **given, MIN_HAZARD=4)) == (hazard == 4)


def test_a_quake_detaches_a_steep_wedge_that_friction_would_hold(command, tmp_path):
    site = write_wedge(tmp_path, ("100/88", "260/88"), bench("180/85"))
    calm, shaken = (
        command.layer("wedges", **site, FRICTION=80, SATURATION=0, KH=kh).iloc[0] for kh in (0.15, 0.202)
    )
    assert (calm.hazard, calm.detaches) == (1, 0)
    assert shaken.plunge > 90 - np.degrees(np.arctan(0.202))
    assert (shaken.hazard, shaken.detaches) == (3, 1)


def test_a_quake_drives_a_wedge_up_a_line_that_dips_into_the_face(command, tmp_path):
    site = write_wedge(tmp_path, ("70/12", "290/12"))
    assert len(command.layer("wedges", **site, FRICTION=15, SATURATION=0, KH=0.2)) == 0
    (wedge,) = command.layer("wedges", **site, FRICTION=15, SATURATION=0, KH=0.4).itertuples()
    assert (wedge.updip, wedge.hazard, wedge.trend) == pytest.approx((1, 3, 0))
    assert wedge.geometry.coords[-1] == pytest.approx((EAST, NORTH, 100), abs=1e-6)
    (block,) = command.layer("wedgeblocks", **site, FRICTION=15, SATURATION=0, KH=0.4).itertuples()
    assert (block.mode, block.hazard, block.closed) == ("stable", 3, 0)
    assert block.ky == pytest.approx(np.tan(np.radians(wedge.phi_dry + wedge.plunge)))


def test_the_toe_must_lie_in_both_discs_and_a_column_beats_the_parameter(host, tmp_path):
    up_the_line = np.cross(normal("241/50"), normal("119/50"))
    at = (0, 0, 100) + 5 * up_the_line / np.linalg.norm(up_the_line) * np.sign(up_the_line[2])
    site = write_wedge(tmp_path, at=at)
    assert len(host.layer("wedges", **site, RADIUS=4.99)) == 0
    assert host.layer("wedges", **site, RADIUS=6).length.size == 1
    site = write_wedge(tmp_path, at=at, radius=6, friction=20)
    wedge = host.layer("wedges", **site, RADIUS=1, FRICTION=60).iloc[0]
    assert (wedge["length"], wedge.hazard) == (pytest.approx(11), 4)


def test_joints_with_no_height_are_laid_on_the_dem(host, tmp_path):
    result = host.run("wedges", **write_wedge(tmp_path, z=""))
    assert result.layer().geometry[0].coords[-1] == pytest.approx((EAST, NORTH, 100), abs=1e-6)
    assert "2 joints have no height" in result.log
