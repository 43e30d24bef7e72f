import numpy as np
import pytest

from support.sites import normal, write_table
from support.trace_maps import face_axes, trace, write_traces


def sets(path, planes, **columns):
    rows = [dict(zip(("dip_dir", "dip"), plane.split("/"))) for plane in planes]
    return write_table(
        path, [{**row, **{name: values[i] for name, values in columns.items()}} for i, row in enumerate(rows)]
    )


def test_the_pyramids_of_the_papers_example(host, tmp_path):
    found = host.layer(
        "setblocks",
        SETS=sets(tmp_path / "s.csv", ["120/30", "40/75", "200/45", "310/40"]),
        FACE_DIP=60,
        FACE_DIP_DIR=180,
    )
    assert found.code.tolist() == ["0001", "0101", "0111"] and (found.volume > 0).all()


@pytest.mark.parametrize(
    ("face", "code", "slides_on", "fs"), [((85, 60), "001", "1 2", 0.36), ((80, 250), "110", "3", 0.40)]
)
def test_the_pyramids_of_hoek(host, tmp_path, face, code, slides_on, fs):
    path = sets(tmp_path / "s.csv", ["36/70", "144/85", "262/55"])
    (block,) = host.layer("setblocks", SETS=path, FACE_DIP=face[0], FACE_DIP_DIR=face[1]).itertuples()
    assert (block.code, block.slides_on, block.fs) == (code, slides_on, pytest.approx(fs, abs=0.005))


def test_the_mean_block_is_half_the_largest_that_no_joint_cuts(command, tmp_path):
    planes, spacing, face = (
        ["65/40", "120/40", "300/85"],
        [0.8, 2.0, 3.0],
        {"FACE_DIP": 45, "FACE_DIP_DIR": 105},
    )
    loads = {"COHESION": 0.3, "SATURATION": 0.4}
    (mean,) = command.layer(
        "setblocks", SETS=sets(tmp_path / "s.csv", planes, spacing=spacing), **face, **loads
    ).itertuples()
    normals, outward = np.array([normal(plane) for plane in planes]), normal("105/45")
    corners = np.array([np.cross(normals[i - 1], normals[i - 2]) for i in range(3)])
    corners /= (corners @ outward)[:, None]
    corners *= 0.5 * min(spacing / np.abs((corners * normals).sum(axis=1)))
    lines = [
        trace("105/45", plane, face_axes("105/45") @ corners[i - 1], 50) for i, plane in enumerate(planes)
    ]
    (drawn,) = command.layer(
        "keyblocks", TRACES=write_traces(tmp_path / "t.gpkg", lines, planes), **face, **loads
    ).itertuples()
    for name in ("size", "volume", "fs_dry", "fs_wet", "support"):
        assert getattr(mean, name) == pytest.approx(getattr(drawn, name), rel=1e-5)


def test_the_safe_cut_of_two_sets_is_where_their_line_daylights(host, tmp_path):
    given = {
        "SETS": sets(tmp_path / "s.csv", ["119/50", "241/50"]),
        "FACE_DIP": 70,
        "FACE_DIP_DIR": 180,
        "SWEEP": True,
        "SWEEP_PLOT": True,
    }
    result = host.run("setblocks", **given, FRICTION=20)
    cuts, tan_plunge = (
        result.layer("SWEEP").set_index("dip_dir"),
        np.tan(np.radians(50)) * np.cos(np.radians(61)),
    )
    for direction in range(130, 231, 10):
        daylights = np.degrees(np.arctan(tan_plunge / np.cos(np.radians(direction - 180))))
        assert daylights - 0.5 <= cuts.safe_dip[direction] <= daylights and cuts.cause[direction] == "00"
    assert result.layer().empty and (cuts.face_dry == 90).all() and cuts.safe_dip[0] == 90
    held = host.run("setblocks", **given, FRICTION=28).layer("SWEEP").set_index("dip_dir")
    assert (held.safe_dip[180], held.safe_quake[180]) == (90, 30)
    assert (held.safe_dip[120], held.cause[120]) == (50, "set 1")


def test_the_sweep_agrees_with_the_table(command, tmp_path):
    path = sets(tmp_path / "s.csv", ["120/30", "40/75", "200/45", "310/40"])
    cuts = command.run("setblocks", SETS=path, FACE_DIP=60, FACE_DIP_DIR=0, SWEEP=True, SWEEP_STEP=40).layer(
        "SWEEP"
    )
    assert (cuts.face_dry < 90).sum() > 3 and (cuts.safe_dip <= cuts.face_dry).all()
    for cut in cuts.itertuples():
        for dip in {cut.face_dry, min(cut.face_dry + 0.5, 90)}:
            blocks = command.layer(
                "setblocks", SETS=path, FACE_DIP=dip, FACE_DIP_DIR=cut.dip_dir, SWEEP_STEP=90
            )
            assert (blocks.fs < 1).any() == (dip > cut.face_dry)


def test_a_table_of_single_joints_is_sent_to_sets(host, tmp_path):
    path = sets(tmp_path / "s.csv", [f"{10 * i}/50" for i in range(20)])
    assert "run the tool sets first" in host.refusal("setblocks", SETS=path, FACE_DIP=60, FACE_DIP_DIR=0)


def test_with_cohesion_a_close_fourth_set_does_not_hide_a_large_block(command, tmp_path):
    planes, given = (
        ["130/60", "230/60", "0/30", "20/85"],
        {"FACE_DIP": 75, "FACE_DIP_DIR": 180, "FRICTION": 25, "COHESION": 1},
    )
    three, four = (
        command.layer("setblocks", SETS=sets(tmp_path / "s.csv", planes[:n], spacing=[3, 3, 3, 0.2]), **given)
        for n in (3, 4)
    )
    assert four.fs.min() == pytest.approx(three.fs.min()) and three.fs.min() < 1
