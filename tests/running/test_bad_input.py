import geopandas
import pytest
import shapely

from support.sites import CRS, joint_row, write_table, write_wedge


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"FRICTION": 95}, ["FRICTION", "95", "0 to 89"]),
        ({"FRICTION": "steep"}, ["FRICTION", "steep"]),
        ({"KH": "nan"}, ["KH"]),
        ({"SATURATION": -0.1}, ["SATURATION", "0 to 1"]),
        ({"UNIT_WEIGHT": 2600}, ["UNIT_WEIGHT", "kN/m3"]),
        ({"MIN_HAZARD": 2.5}, ["MIN_HAZARD", "whole"]),
        ({"WATER": "tide"}, ["WATER", "hoekbray"]),
        ({"WATER": "uniform"}, ["WATER_PRESSURE"]),
        ({"BAND": 2}, ["BAND", "1 band"]),
        ({"EXTENT": "0,5,0,5"}, ["EXTENT", "spans x 499979"]),
        ({"DIP_FIELD": "tilt"}, ["no column tilt", "dip_dir"]),
        ({"DEM": "nowhere.tif"}, ["nowhere.tif"]),
        ({"JOINTS": "nowhere.gpkg"}, ["nowhere.gpkg"]),
    ],
)
def test_a_bad_parameter(host, tmp_path, given, words):
    message = host.refusal("hazardmap", **{**write_wedge(tmp_path), **given})
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"x": 10, "y": 20}, ["None of the joints", "CRS"]),
        ({"dip": 120}, ["row 1", "120"]),
        ({"friction": 300}, ["rows 1, 2", "friction is 300", "0 to 89"]),
        ({"radius": "big"}, ["radius is big"]),
    ],
)
def test_bad_joints(host, tmp_path, change, words):
    message = host.refusal("hazardmap", **write_wedge(tmp_path, **change))
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("missing", "remedy"), [("dip", "DIP_FIELD"), ("dip_dir", "DIP_DIR_FIELD"), ("y", "Y_FIELD")]
)
def test_a_missing_field(host, tmp_path, missing, remedy):
    site = write_wedge(tmp_path)
    rows = [
        {("other" if key == missing else key): value for key, value in joint_row(p).items()}
        for p in ("119/50", "241/50")
    ]
    write_table(site["JOINTS"], rows)
    assert remedy in host.refusal("wedges", **site)
    assert len(host.layer("wedges", **site, **{remedy: "other"})) == 1


def test_an_empty_layer_and_one_of_lines(host, tmp_path):
    site, frame = (
        write_wedge(tmp_path),
        geopandas.GeoDataFrame({"dip": [5], "dip_dir": [5]}, geometry=[shapely.box(0, 0, 1, 1)], crs=CRS),
    )
    frame[:0].to_file(tmp_path / "empty.gpkg")
    frame.to_file(tmp_path / "areas.gpkg")
    assert "is empty" in host.refusal("wedges", DEM=site["DEM"], JOINTS=tmp_path / "empty.gpkg")
    assert "must be points" in host.refusal("wedges", DEM=site["DEM"], JOINTS=tmp_path / "areas.gpkg")


def test_a_bad_row_is_skipped_named_and_counted(host, tmp_path):
    result = host.run("wedges", **write_wedge(tmp_path, ("119/50", "200/", "241/50")))
    assert result.layer()[["joint_a", "joint_b"]].to_numpy().tolist() == [["1", "3"]]
    assert "skipped row 2" in result.log and "3 read, 2 used, 1 skipped" in result.log


def test_a_result_never_replaces_its_input(host, tmp_path):
    site = write_wedge(tmp_path)
    before = site["JOINTS"].read_bytes()
    assert "replace the input" in host.refusal("wedges", **site, OUTPUT=site["JOINTS"])
    assert site["JOINTS"].read_bytes() == before
