"""Whole runs, from files to files, in either host and each in a process of its own."""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import rasterio
from measuring import Timing
from rasterio.transform import Affine

sys.path += [str(Path(__file__).parents[1] / "tests" / each) for each in ("", "in_qgis")]

from support.hosts import QgisProcess, command_words

EAST, NORTH = 400_000.0, 5_300_000.0


def program(words: Sequence[object], runs: int = 1) -> Timing:
    """The best time of a program, and its peak memory."""
    timings = []
    for _ in range(runs):
        with tempfile.NamedTemporaryFile("r") as report:
            start = time.perf_counter()
            # A child of this process would count this one's memory as its own.
            subprocess.run(
                ["/usr/bin/time", "-f%M", "-o", report.name, *map(str, words)],
                check=True,
                stdout=subprocess.DEVNULL,
            )
            timings.append(Timing(time.perf_counter() - start, int(report.read()) * 1024 / 1e9))
    return min(timings, key=lambda timing: timing.seconds)


def command(tool: str, given: Mapping[str, object], runs: int = 1) -> Timing:
    """A tool on the command line."""
    return program([sys.executable, "-m", "kusabi", *command_words(tool, given)], runs)


def in_qgis(tool: str, given: Mapping[str, object], runs: int = 1) -> Timing:
    """The first run of a tool in a QGIS that has just started. The memory is all of that process's."""
    timings = []
    for _ in range(runs):
        with tempfile.TemporaryDirectory() as home:
            qgis, start = QgisProcess(Path(home)), time.perf_counter()
            reply, seconds = qgis.call("run", f"kusabi:{tool}", given), time.perf_counter() - start
            peak = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{qgis.process.pid}/status").read_text())[0]
            qgis.close()
        if "error" in reply:
            raise SystemExit(reply["error"])
        timings.append(Timing(seconds, int(peak) * 1024 / 1e9))
    return min(timings, key=lambda timing: timing.seconds)


def write_dem(path: Path, cells: np.ndarray, repeats: int = 1) -> Path:
    """A tiled GeoTIFF of 1 m cells. Each repeat is mirrored, so that the ground runs on."""
    side, place = len(cells) * repeats, Affine(1, 0, EAST - 0.5, 0, -1, NORTH + 0.5)
    with rasterio.open(
        path, "w", "GTiff", side, side, 1, "EPSG:32632", place, "float32", -9999, tiled=True
    ) as dataset:
        for row, col in np.ndindex(repeats, repeats):
            window = tuple((each * len(cells), (each + 1) * len(cells)) for each in (row, col))
            dataset.write(cells[:: (-1) ** row, :: (-1) ** col].astype(np.float32), 1, window=window)
    return path


def write_joints(path: Path, count: int, side: float, seed: int = 0) -> Path:
    """Joints of any attitude, scattered over the north-west part of such a DEM."""
    random = np.random.default_rng(seed)
    plan = random.uniform(0, side - 1, (count, 2)) * (1, -1) + (EAST, NORTH)
    rows = np.column_stack([plan, np.degrees(np.arccos(random.random(count))), random.uniform(0, 360, count)])
    np.savetxt(path, rows, "%.2f", ",", header="x,y,dip,dip_dir", comments="")
    return path


def write_record(path: Path) -> Path:
    """Twenty seconds of shaking."""
    time = np.arange(2000) / 100
    motion = 0.6 * np.sin(9 * time) * np.sin(2.3 * time) * np.exp(-((time - 8) ** 2) / 30)
    np.savetxt(path, np.column_stack([time, motion]), "%.5f", ",", header="time,acc (g)", comments="")
    return path
