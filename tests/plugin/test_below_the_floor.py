"""What the plugin says where Python or a library is too old."""

import subprocess
import sys
from pathlib import Path

import pytest

from kusabi.basics.floor import shortfall
from support.hosts import ROOT
from support.sites import write_wedge

# Those that pyenv keeps beside this one, if it is pyenv's.
OLD_PYTHONS = sorted(Path(sys.base_prefix).parent.glob("3.[678].*/bin/python"))


@pytest.mark.parametrize(
    ("module", "version", "needed"), [("numpy", "1.19.5", "NumPy 1.20"), ("scipy", "1.4.1", "SciPy 1.5")]
)
def test_a_tool_names_the_library_that_is_too_old(qgis, tmp_path, module, version, needed):
    given = {**write_wedge(tmp_path), "OUTPUT": tmp_path / "wedges.gpkg"}
    error = qgis.call("with_version", module, version, "run", "kusabi:wedges", given)["error"]
    assert f"needs {needed} or later" in error and f"has {version}." in error
    assert f"update python3-{module}" in error and "Traceback" not in error
    assert not given["OUTPUT"].exists()


def test_with_an_old_matplotlib_only_the_pictures_are_left_out(qgis, tmp_path):
    given = {**write_wedge(tmp_path), "OUTPUT": tmp_path / "out"}
    reply = qgis.call("with_version", "matplotlib", "3.1.2", "run", "kusabi:hazardmap", given)
    warning = "Warning: MAP is not drawn. Kusabi needs Matplotlib 3.3 or later, and this Python has 3.1.2."
    assert warning in reply["log"]
    assert {"HAZARD", "REPORT"} <= set(reply["results"]) and not list(given["OUTPUT"].glob("*.png"))
    assert "Matplotlib is missing or too old" in (given["OUTPUT"] / "report.html").read_text(encoding="utf-8")


def test_the_inspector_shows_what_it_can_and_names_the_library(qgis, command, tmp_path):
    blocks = command.run("wedgeblocks", **write_wedge(tmp_path)).paths["OUTPUT"]
    text, pictures = qgis.call("inspected", blocks)
    assert "Factor of safety" in text and min(pictures) > 100
    same, (message, second) = qgis.call("with_version", "matplotlib", "3.1.2", "inspected", blocks)
    assert same == text and "Matplotlib 3.3" in message and "3.1.2" in message and not second
    text, pictures = qgis.call("with_version", "numpy", "1.17.4", "inspected", blocks)
    assert "NumPy 1.20" in text and "1.17.4" in text and not any(pictures)


def test_the_window_says_that_python_is_too_old(qgis):
    raised, shown = qgis.call("load_on_python", [3, 8, 10])
    assert raised == shown and "needs Python 3.9 or later, and this QGIS has 3.8.10." in shown
    assert qgis.call("load_on_python", [3, 9, 0]) == []


@pytest.mark.parametrize("python", OLD_PYTHONS, ids=lambda path: path.parents[1].name)
def test_a_true_old_python_gets_as_far_as_the_message(python, tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts" / "package.py", "--into", tmp_path], check=True)
    script = "import kusabi_qgis; kusabi_qgis.classFactory(None)"
    done = subprocess.run([python, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.stderr.splitlines()[-1].startswith(
        f"ImportError: Kusabi needs Python 3.9 or later, and this QGIS has {python.parents[1].name}."
    )


@pytest.mark.parametrize(
    ("version", "will_do"),
    [
        ("1.9.3", False),
        ("1.19.5", False),
        ("1.20.0rc1", True),
        ("1.100.0", True),
        ("2.0.0", True),
        ("0+unknown", True),
    ],
)
def test_versions_are_compared_as_numbers(monkeypatch, version, will_do):
    monkeypatch.setattr("numpy.__version__", version)
    assert (shortfall("SciPy", "NumPy") == "") is will_do


def test_a_library_that_is_broken_is_not_called_missing(monkeypatch, tmp_path):
    (tmp_path / "matplotlib.py").write_text("import a_part_of_it")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "matplotlib", raising=False)
    assert "cannot be loaded (No module named 'a_part_of_it')" in shortfall("Matplotlib")
