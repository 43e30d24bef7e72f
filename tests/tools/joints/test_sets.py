import numpy as np
import pytest
from scipy.stats import vonmises_fisher

from kusabi.figures.stereonet import project
from kusabi.structure.fisher import hemisphere, pole_density
from kusabi.tools.joints.clustering import find_sets
from support.hosts import shared
from support.sites import normal, write_table
from support.trace_maps import region_of, write_traces


def sample(random, plane, k, count):
    return vonmises_fisher(normal(plane), k).rvs(count, random_state=random)


def table_of(path, poles, **columns):
    poles = poles * np.sign(poles[:, 2:])
    dip, direction = np.degrees(np.arccos(poles[:, 2])), np.degrees(np.arctan2(*poles.T[:2])) % 360
    return write_table(
        path, [dict(zip(["dip", "dip_dir", *columns], row)) for row in zip(dip, direction, *columns.values())]
    )


def angle_to(found, plane):
    return np.degrees(
        np.arccos([abs(normal(f"{a}/{b}") @ normal(plane)) for a, b in zip(found.dip_dir, found.dip)])
    )


def test_the_two_sets_of_lastoni(host):
    result = host.run("sets", JOINTS=shared("lastoni/joints.csv"))
    found, joints = result.layer(), result.layer("CLASSIFIED")
    assert len(found) == 2 and angle_to(found, "259/71")[0] < 6 and angle_to(found, "7/83")[1] < 6
    labelled = joints.dropna(subset="old_Set")
    assert (labelled["set"] == labelled.old_Set).mean() > 0.95


@pytest.mark.parametrize("seed", range(5))
def test_fisher_samples_in_a_random_background(command, tmp_path, seed):
    random, sets = np.random.default_rng(seed), [("10/89", 30, 900), ("120/40", 80, 600), ("250/55", 15, 400)]
    noise = random.normal(size=(300, 3))
    poles = np.vstack(
        [*(sample(random, *each) for each in sets), noise / np.linalg.norm(noise, axis=1)[:, None]]
    )
    result = command.run("sets", JOINTS=table_of(tmp_path / "j.csv", poles), STEREONET="")
    found = result.layer()
    assert found["set"].tolist() == [1, 2, 3]
    for row, (plane, k, count) in enumerate(sets):
        assert angle_to(found, plane)[row] < 1.7 * found.cone95[row] < 4
        assert (found.fisher_k[row], found["count"][row]) == pytest.approx((k, count), rel=0.2)
    assert np.bincount(result.layer("CLASSIFIED")["set"])[1:].tolist() == found["count"].tolist()
    assert (
        found.share.tolist() == pytest.approx(found["count"] / len(poles)) and 0.85 < found.share.sum() < 0.95
    )


def test_the_cones_hold_what_they_say():
    random, inside = np.random.default_rng(0), []
    for _ in range(200):
        poles = sample(random, "120/80", 40, 30)
        sets = find_sets(poles, np.ones(30), 1)[0]
        angles = np.degrees(
            np.arccos(np.abs(np.vstack([normal("120/80"), sample(random, "120/80", 40, 50)]) @ sets.mean[0]))
        )
        inside.append((angles[0] < sets.cone95[0], (angles[1:] < sets.spread95[0]).mean()))
    assert np.mean(inside, axis=0) == pytest.approx([0.95, 0.95], abs=0.05)


def test_random_joints_make_no_set_unless_a_count_is_given(host, tmp_path):
    poles = np.random.default_rng(0).normal(size=(300, 3))
    joints = table_of(tmp_path / "j.csv", poles / np.linalg.norm(poles, axis=1)[:, None])
    assert (
        host.layer("sets", JOINTS=joints).empty and len(host.layer("sets", JOINTS=joints, SET_COUNT=3)) == 3
    )


@pytest.mark.parametrize("survey", ["scanline", "face"])
def test_terzaghi_weights_undo_the_bias_of_a_survey(command, tmp_path, survey):
    random = np.random.default_rng(0)
    poles = np.vstack([sample(random, plane, 100, 3000) for plane in ("0/5", "90/65")])
    seen = (
        np.abs(poles[:, 2])
        if survey == "scanline"
        else np.linalg.norm(np.cross(poles, normal("90/90")), axis=1)
    )
    joints = table_of(tmp_path / "j.csv", poles[random.random(len(poles)) < seen])
    given = {
        "TERZAGHI": survey,
        "SCAN_TREND": 0,
        "SCAN_PLUNGE": 90,
        "FACE_DIP": 90,
        "FACE_DIP_DIR": 90,
        "STEREONET": "",
    }
    assert command.layer("sets", JOINTS=joints, STEREONET="").share[0] > 0.65
    weighted = command.layer("sets", JOINTS=joints, **given)
    assert (
        weighted.share.tolist() == pytest.approx([0.5, 0.5], abs=0.03)
        and angle_to(weighted, "90/65").min() < 0.7
    )
    assert "direction of the survey" in command.refusal("sets", JOINTS=joints, TERZAGHI=survey)


def test_faults_apart(host, tmp_path):
    random = np.random.default_rng(0)
    poles = np.vstack([sample(random, "120/40", 50, 60), sample(random, "125/45", 50, 20)])
    joints = table_of(tmp_path / "j.csv", poles, fault=[0] * 60 + [1] * 20)
    assert host.layer("sets", JOINTS=joints).kind.tolist() == ["joint"]
    result = host.run("sets", JOINTS=joints, SPLIT_FAULTS=True)
    assert result.layer().kind.tolist() == ["joint", "fault"]
    assert set(result.layer("CLASSIFIED").query("fault == 1")["set"]) <= {0, 2}


def test_the_net_is_equal_area_and_of_the_lower_hemisphere():
    places = project(hemisphere(4000))
    assert (np.linalg.norm(places, axis=1) < 0.5).mean() == pytest.approx(0.25, abs=0.002)
    assert project(normal("90/90")) == pytest.approx((-1, 0)) and project(normal("0/60")) == pytest.approx(
        (0, -(0.5**0.5))
    )
    poles = sample(np.random.default_rng(0), "10/85", 20, 50)
    assert pole_density(hemisphere(4000), poles, np.arange(50.0), 40).mean() == pytest.approx(1, abs=0.005)


def test_the_stereonet_counts_the_joints_of_dangerous_blocks(host, tmp_path):
    planes, face = ["65/40", "120/40", "300/85"], {"FACE_DIP": 45, "FACE_DIP_DIR": 105}
    traces = write_traces(
        tmp_path / "t.gpkg", [*region_of("105/45", planes, "001"), [(90, 0), (99, 0)]], [*planes, "105/80"]
    )
    blocks = host.run("keyblocks", TRACES=traces, **face).paths["OUTPUT"]
    result = host.run("sets", JOINTS=traces, BLOCKS=blocks, **face, STEREONET=tmp_path / "net.svg")
    drawing = (tmp_path / "net.svg").read_text(encoding="utf-8")
    assert "Dangerous blocks: 1, bounded by 3 joints" in result.log
    assert "The 3 joints that bound" in drawing and "flexural toppling" in drawing
