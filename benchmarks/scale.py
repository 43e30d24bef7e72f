"""From one road cut to a prefecture. Name some of the parts below to run only those.

The large DEM and its results need 8 GB of room in the temporary folder.
"""

from __future__ import annotations

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import rasterio.shutil
import wedge_search
from commands import (
    EAST,
    NORTH,
    QgisProcess,
    command,
    in_qgis,
    program,
    write_dem,
    write_joints,
    write_record,
)
from measuring import in_own_process, report

import kusabi
from kusabi.basics.attitude import dip_and_direction

RADIUS, SPACING = 5, 10.0  # metres: of the discs, and between them


def unlimited(folder: Path) -> None:
    """1,000 unlimited joints on 2049 x 2049 cells, as a whole command."""
    dem, joints = wedge_search.site(1000)
    rows = np.column_stack([joints.centre + np.array([EAST, NORTH, 0]), *dip_and_direction(joints.normal)])
    np.savetxt(folder / "j.csv", rows, "%.6f", ",", header="x,y,z,dip,dip_dir", comments="")
    given = {
        "DEM": write_dem(folder / "d.tif", dem.nodes),
        "JOINTS": folder / "j.csv",
        "MIN_HAZARD": 4,
        "OUTPUT": folder / "w.gpkg",
    }
    ours, plugin, theirs = (
        command("wedges", given, 3),
        in_qgis("wedges", given, 3),
        in_own_process(wedge_search.embree, 1000)[0],
    )
    print(f"Command: {ours}. QGIS: {plugin}. Embree: {theirs}.")
    report("the command's time over Embree's", ours.seconds / theirs.seconds, 1)
    report("QGIS's time over the command's", plugin.seconds / ours.seconds, 2)


def discs(folder: Path) -> None:
    """10,000 and 100,000 discs at one density."""
    ground = wedge_search.mountainside(3162)
    for tool in ("wedges", "wedgeblocks"):
        timings = []
        for count in (10_000, 100_000):
            side = round(SPACING * count**0.5)
            given = {
                "DEM": write_dem(folder / "d.tif", ground[:side, :side]),
                "JOINTS": write_joints(folder / "j.csv", count, side),
            }
            timings.append(
                command(tool, {**given, "RADIUS": RADIUS, "OUTPUT": folder / f"{tool}{count}.gpkg"})
            )
            print(f"{tool}, {count:,} discs: {timings[-1]}.")
        report("time for ten times the discs", timings[1].seconds / timings[0].seconds, 12)
        report("memory for ten times the discs", timings[1].peak_gb / timings[0].peak_gb, 12)
    spread = command(
        "wedgeblocks", {**given, "RADIUS": RADIUS, "OUTPUT": folder / "far.gpkg", "SCHEDULER": "local"}
    )
    print(f"wedgeblocks, 100,000 discs, on a local Dask cluster: {spread.seconds:.1f} s.")


def saga(folder: Path) -> None:
    """Four modes and 1,000 joints on 16 million cells, beside WEDGEFAIL for one mode and one joint."""
    dem = write_dem(folder / "d.tif", wedge_search.mountainside(4000))
    given = {"DEM": dem, "JOINTS": write_joints(folder / "j.csv", 1000, 4000), "OUTPUT": folder / "s.tif"}
    ours = command("susceptibility", given, 3)
    words = [
        "-DEM",
        dem,
        "-fC",
        150,
        "-fD",
        35,
        "-fEmin",
        30,
        "-fEmax",
        30,
        "-METHOD",
        0,
        "-F",
        folder / "saga.tif",
    ]
    theirs = program(["saga_cmd", "ta_slope_stability", 4, *words], 3)
    print(f"Kusabi: {ours}. SAGA: {theirs}.")
    report("time over SAGA's", ours.seconds / theirs.seconds, 1)


def large(folder: Path) -> None:
    """400 million cells: a tiled GeoTIFF on the command line, and a VRT of it in QGIS."""
    ground = wedge_search.mountainside(4000)
    dem, few = write_dem(folder / "d.tif", ground, 5), write_joints(folder / "few.csv", 1000, 20_000)
    ky = write_dem(folder / "ky.tif", np.tan(np.radians(60) - np.arctan(np.hypot(*np.gradient(ground)))), 5)
    joints = {"JOINTS": write_joints(folder / "j.csv", 100_000, 20_000), "RADIUS": 15}
    for host, ending in ((command, ".tif"), (in_qgis, ".vrt")):
        for path in (dem, ky) if ending == ".vrt" else ():
            rasterio.shutil.copy(path, path.with_suffix(ending), driver="VRT")
        on_dem, blocks, raster = {"DEM": dem.with_suffix(ending)}, folder / "blocks.gpkg", folder / "r.tif"
        for tool, given in {
            "susceptibility": {**on_dem, "JOINTS": few, "OUTPUT": raster},
            "newmark": {
                "RECORD": [write_record(folder / "r.csv")],
                "KY_MAP": ky.with_suffix(ending),
                "OUTPUT": raster,
            },
            "wedges": {**on_dem, **joints, "OUTPUT": folder / "w.gpkg"},
            "wedgeblocks": {**on_dem, **joints, "OUTPUT": blocks},
            "zones": {**on_dem, "BLOCKS": [blocks], "OUTPUT": raster, "ZONES": folder / "z.gpkg"},
        }.items():
            raster.unlink(missing_ok=True)
            timing = host(tool, given)
            report(f"{tool}, {host.__name__}, {timing.seconds:.0f} s: peak memory in GB", timing.peak_gb, 2)


def cancelling(folder: Path) -> None:
    """The longest wait between two looks at the cancel button, and the longest that progress stands still."""
    dem, record = write_dem(folder / "d.tif", wedge_search.mountainside(5000)), write_record(folder / "r.csv")
    few, many = write_joints(folder / "few.csv", 1500, 5000), write_joints(folder / "many.csv", 20_000, 2000)
    blocks, part = folder / "wedgeblocks.gpkg", {"extent": (EAST, EAST + 2500, NORTH - 2500, NORTH)}
    for name, given in {
        "wedges": {"dem": dem, "joints": few},
        "wedgeblocks": {"dem": dem, "joints": many, "radius": RADIUS},
        "susceptibility": {"dem": dem, "joints": few},
        "newmark": {
            "record": record,
            "ky_map": write_dem(folder / "ky.tif", np.random.default_rng(0).random((1000, 1000)), 5),
        },
        "zones": {"blocks": blocks, "dem": dem, "zones": folder / "z.gpkg"},
        "reach": {"dem": dem, "sources": blocks, **part},
        "hollows": {"dem": dem, **part},
        "stress": {"height": 50, "angle": 60, "cohesion": 500, "element_size": 0.3},
    }.items():
        looks, moves = [time.perf_counter()], {-1: time.perf_counter()}
        output = folder / (
            name + (".tif" if name in ("susceptibility", "newmark", "zones", "reach") else ".gpkg")
        )
        getattr(kusabi, name)(
            **given,
            output=output,
            cancel=lambda looks=looks: looks.append(time.perf_counter()),
            progress=lambda share, moves=moves: moves.setdefault(int(100 * share), time.perf_counter()),
        )
        still = np.diff(list(moves.values())).max()
        report(
            f"{name}, {looks[-1] - looks[0]:.0f} s, progress still for {still:.1f} s: longest wait in s",
            np.diff(looks).max(),
            2,
        )


def starting(folder: Path) -> None:
    """Loading the plugin, and the command's help."""
    qgis = QgisProcess(folder)
    report("seconds to load the plugin, the first time", qgis.call("seconds_to_load"), 0.2)
    qgis.close()
    report("seconds for kusabi --help", program([sys.executable, "-m", "kusabi", "--help"], 5).seconds, 0.2)


if __name__ == "__main__":
    for part in (unlimited, discs, saga, large, cancelling, starting):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            print(part.__doc__, flush=True)
            with tempfile.TemporaryDirectory() as scratch:
                part(Path(scratch))
