import doctest
import inspect
import logging
import runpy
import subprocess
import sys
import tempfile

import geopandas
import pandas
import pytest

import kusabi
from support.hosts import ROOT
from support.sites import CRS, write_wedge


def test_a_function_takes_paths_or_frames_and_returns_a_frame(tmp_path, caplog):
    dem, path = write_wedge(tmp_path).values()
    table = pandas.read_csv(path)
    points = geopandas.points_from_xy(table.x, table.y, table.z, crs=CRS)
    frame = geopandas.GeoDataFrame(table[["dip", "dip_dir"]], geometry=points)
    with caplog.at_level(logging.INFO, "kusabi"):
        for joints in (path, str(path), table, frame):
            blocks = kusabi.wedgeblocks(dem, joints, friction=35, water="hoekbray")
            assert blocks.fs_dry[0] == pytest.approx(1.6325, rel=1e-4) and blocks.crs == CRS
    assert blocks.attrs["parameters"]["WATER"] == "hoekbray"
    assert blocks.attrs["summary"][-1] == caplog.messages[-1]
    assert kusabi.zones(blocks, dem).values.max() == blocks.hazard[0]
    assert sorted(each.name for each in tmp_path.iterdir()) == ["dem.tif", "joints.csv"]


def test_the_one_step_function_returns_every_result(tmp_path):
    results = kusabi.hazardmap(*write_wedge(tmp_path).values(), tmp_path / "out")
    assert len(results["wedgeblocks"]) == len(geopandas.read_file(tmp_path / "out" / "wedgeblocks.gpkg")) == 1
    assert results["hazard"].values.max() == 3


def test_progress_cancel_and_errors(tmp_path):
    site, shares = write_wedge(tmp_path).values(), []
    kusabi.wedgeblocks(*site, progress=shares.append)
    assert shares == sorted(shares) and shares[-1] == 1
    with pytest.raises(kusabi.Cancelled):
        kusabi.wedgeblocks(*site, tmp_path / "blocks.gpkg", cancel=lambda: True)
    assert not (tmp_path / "blocks.gpkg").exists()
    with pytest.raises(kusabi.InputError, match="FRICTION"):
        kusabi.wedges(*site, friction=-1)
    with pytest.raises(TypeError, match="frction"):
        kusabi.wedges(*site, frction=30)


@pytest.mark.parametrize("name", kusabi.TOOLS)
def test_every_argument_has_help(name):
    function = getattr(kusabi, name)
    assert all(f"\n{argument} : " in function.__doc__ for argument in inspect.signature(function).parameters)


@pytest.mark.parametrize("name", kusabi.TOOLS)
def test_help_on_the_command_line_loads_nothing_heavy(name):
    words = [sys.executable, "-X", "importtime", "-m", "kusabi", name, "--help"]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    assert "--output" in done.stdout and "numpy" not in done.stderr


@pytest.mark.parametrize("name", kusabi.TOOLS)
def test_the_example_in_the_docstring_runs(name, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    example = doctest.DocTestParser().get_doctest(getattr(kusabi, name).__doc__, {}, name, None, None)
    assert (
        f"kusabi.{name}(" in "".join(each.source for each in example.examples) and example.examples[-1].want
    )
    assert not doctest.DocTestRunner().run(example).failed


def test_the_signatures_are_up_to_date():
    generated = runpy.run_path(ROOT / "scripts" / "stubs.py")["stubs"]()
    assert (ROOT / "kusabi" / "__init__.pyi").read_text(encoding="utf-8") == generated, "run make docs"
