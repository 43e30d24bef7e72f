"""A damaged or odd input is named as such, and its text stays text."""

import os
import re
import subprocess
import sys
import zipfile

import geopandas
import numpy as np
import pytest

import kusabi
from support.hosts import command_words
from support.sites import CRS, joint_row, write_raster, write_table, write_wedge


@pytest.mark.parametrize("part", [".dbf", ".shp", ".shx", ".fgb", ".gpkg", ".sqlite", ".geojson", ".gml"])
def test_a_truncated_layer_is_never_read_in_part(host, tmp_path, part):
    table = write_table(tmp_path / "table.csv", [joint_row(f"{i}/50", (i, 0, 100)) for i in range(300)])
    path = tmp_path / f"joints{'.shp' if part in ('.dbf', '.shx') else part}"
    kusabi.joints(table, path, crs=CRS)
    data = path.with_suffix(part).read_bytes()
    path.with_suffix(part).write_bytes(data[: len(data) * 3 // 5])
    assert re.search(r"damaged|cannot be read|cannot open|not load", host.refusal("joints", JOINTS=path))


@pytest.mark.parametrize("suffix", [".geojsonl", ".geojsons"])
def test_a_truncated_sequence_of_features_is_noticed(host, tmp_path, suffix):
    points = geopandas.points_from_xy(np.linspace(9, 9.1, 30), np.full(30, 46))
    frame = geopandas.GeoDataFrame({"dip": [50] * 30, "dip_dir": range(30)}, geometry=points, crs=4326)
    frame.to_file(path := tmp_path / f"joints{suffix}", driver="GeoJSONSeq")
    assert len(host.layer("joints", JOINTS=path)) == 30
    (cut := path.with_stem("cut")).write_bytes(path.read_bytes()[:-40])
    assert re.search(r"damaged|cannot be read", host.refusal("joints", JOINTS=cut))


def test_a_truncated_geotiff_on_a_cluster_is_named(command, tmp_path):
    site = write_wedge(tmp_path)
    dem = write_raster(tmp_path / "cut.tif", np.random.default_rng(0).random((300, 300)))
    dem.write_bytes(dem.read_bytes()[:400_000])
    given = {**site, "DEM": dem, "TILE_SIZE": 64, "SCHEDULER": "local"}
    assert "cut.tif cannot be read" in command.refusal("susceptibility", **given)


def test_a_console_that_lacks_a_letter_still_gets_the_message(tmp_path):
    (table := tmp_path / "joints.csv").write_text("傾斜,傾斜方位\n50,120\n", "utf-8")
    words = command_words("joints", {"JOINTS": table, "OUTPUT": tmp_path / "節理.csv"})
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([sys.executable, "-m", "kusabi", *words], env=environment, capture_output=True)
    assert done.returncode == 0 and b"the dip in \\u50be\\u659c" in done.stdout


@pytest.mark.parametrize("suffix", [".gpkg", ".shp"])
def test_a_cell_is_no_html_in_the_information_panel(host, qgis, tmp_path, suffix):
    rows = [joint_row("119/50"), {**joint_row("241/50"), "dip": "<h1>a&b"}]
    path = tmp_path / f"joints{suffix}"
    host.run("joints", JOINTS=write_table(tmp_path / "table.csv", rows), CRS=CRS, OUTPUT=path)
    panel = qgis.call("information", path)
    assert "dip is &lt;h1&gt;a&amp;b" in panel and "<h1>a" not in panel
    host.run("report", RESULTS=[path], OUTPUT=tmp_path / "report.html")
    assert "dip is &lt;h1&gt;a&amp;b" in (tmp_path / "report.html").read_text("utf-8")


def test_a_truncated_part_of_a_zipped_shapefile_is_noticed(host, tmp_path):
    points = geopandas.points_from_xy(np.arange(300) + 500_000, np.full(300, 5_000_000))
    frame = geopandas.GeoDataFrame({"dip": [50] * 300, "dip_dir": range(300)}, geometry=points, crs=CRS)
    frame.to_file(tmp_path / "joints.shp")
    os.truncate(table := tmp_path / "joints.dbf", table.stat().st_size * 3 // 5)
    with zipfile.ZipFile(path := tmp_path / "field.zip", "w") as archive:
        for each in tmp_path.glob("joints.*"):
            archive.write(each, each.name)
    assert re.search(r"damaged|cannot be read", host.refusal("joints", JOINTS=path))
