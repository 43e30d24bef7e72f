"""The time to a refusal, as a whole command, for each limit. Give words of some cases' names to run only those."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from commands import EAST, NORTH, command_words, write_dem, write_joints, write_record
from measuring import report
from wedge_search import mountainside

TARGET, PATIENCE = 5, 60  # seconds
Case = tuple[str, str, dict[str, object]]


def blank(path: Path, side: int) -> Path:
    """A raster of any size that takes no room."""
    path.write_text(
        f'<VRTDataset rasterXSize="{side}" rasterYSize="{side}"><SRS>EPSG:32632</SRS>'
        f'<GeoTransform>{EAST},1,0,{NORTH},0,-1</GeoTransform><VRTRasterBand dataType="Float32" band="1"/></VRTDataset>'
    )
    return path


def write_traces(path: Path, count: int, side: float = 1000) -> Path:
    """Straight traces between random points of a square, of which 23 % of the pairs cross."""
    random = np.random.default_rng(0)
    ends = random.uniform(0, side, (count, 2, 2)) * (1, -1) + (EAST, NORTH)
    rows = (
        f'"LINESTRING ({a[0]} {a[1]}, {b[0]} {b[1]})",{random.uniform(20, 90):.1f},{random.uniform(0, 360):.1f}\n'
        for a, b in ends
    )
    path.write_text("WKT,dip,dip_dir\n" + "".join(rows))
    return path


def estimated(folder: Path) -> Iterator[Case]:
    """The limits on what only the work itself counts exactly."""
    ground = mountainside(2049)
    small, large = write_dem(folder / "small.tif", ground), write_dem(folder / "large.tif", ground, 4)

    def joints(count: int, radius: float = 0, dem: Path = small) -> dict[str, object]:
        path = write_joints(folder / f"{dem.stem}{count}.csv", count, 2049 if dem is small else 8196)
        return {"DEM": dem, "JOINTS": path, **({"RADIUS": radius} if radius else {})}

    for tools, unlimited, discs, tiled in (
        (["wedges"], (8200, 25_000), (26_000, 40_000), (68_000, 110_000)),
        (["wedgeblocks", "hazardmap"], (2600, 9000), (8800, 20_000), (22_000, 40_000)),
    ):
        for tool in tools:
            for i, how in enumerate(("just past", "far past")):
                yield f"{tool}, unlimited, {how}", tool, joints(unlimited[i])
                yield f"{tool}, discs, {how}", tool, joints(discs[i], 400)
                if tool != "hazardmap":
                    yield f"{tool}, tiles, {how}", tool, joints(tiled[i], 600, large)
    yield "wedges, unlimited, 67 million cells", "wedges", joints(25_000, 0, large)
    for name, count in (
        ("junctions, just past", 6900),
        ("junctions, far past", 20_000),
        ("chains, few", 900),
        ("chains, many", 6000),
    ):
        yield name, "keyblocks", {"DEM": small, "TRACES": write_traces(folder / f"t{count}.csv", count)}
    yield "junctions, hazardmap", "hazardmap", {**joints(1000, 5), "TRACES": folder / "t6900.csv"}
    yield "triangles, all", "triangles", {"DEM": large}
    yield "triangles, steep", "triangles", {"DEM": large, "MIN_SLOPE": 50}
    for tool in ("wedges", "wedgeblocks"):
        yield f"trials, {tool}", tool, {**joints(30_000, 15), "FRICTION_SD": 3, "SAMPLES": 1_000_000}
    yield "pairs", "wedges", joints(40_000)


def known(folder: Path) -> Iterator[Case]:
    """The limits on sizes that the input gives."""
    vast, wide = blank(folder / "vast.vrt", 4_000_000), blank(folder / "wide.vrt", 20_000)
    dem, joints = write_dem(folder / "d.tif", mountainside(200)), write_joints(folder / "j.csv", 20, 200)
    tif, record = {"OUTPUT": folder / "out.tif"}, [write_record(folder / "r.csv")]
    ring = [[EAST, NORTH], [EAST + 9, NORTH], [EAST, NORTH - 9], [EAST, NORTH]]
    feature = {
        "type": "Feature",
        "properties": {"hazard": 4},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }
    crs, areas = {"type": "name", "properties": {"name": "EPSG:32632"}}, folder / "areas.geojson"
    areas.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": [feature] * 256}))
    with open(folder / "long.csv", "wb") as file:
        file.truncate(201_000_000)
    (folder / "columns.csv").write_text("height,width\n" + "5,1\n" * 5001)
    yield "size: in tiles", "susceptibility", {"DEM": vast, "JOINTS": joints, **tif}
    yield "size: in tiles, newmark", "newmark", {"KY_MAP": vast, "RECORD": record, **tif}
    yield "size: held whole", "hazardmap", {"DEM": wide, "JOINTS": joints}
    yield "size: a result", "susceptibility", {"DEM": wide, "JOINTS": joints, "OUTPUT": folder / "out.img"}
    yield "size: hollows", "hollows", {"DEM": wide}
    yield "size: reach", "reach", {"DEM": wide, "SOURCES": [areas], **tif}
    yield "size: CELL_SIZE", "zones", {"DEM": dem, "BLOCKS": [areas], "CELL_SIZE": 0.001, **tif}
    yield (
        "size: CELL_SIZE, hazardmap",
        "hazardmap",
        {"DEM": dem, "JOINTS": write_joints(folder / "k.csv", 200, 200), "CELL_SIZE": 0.001},
    )
    yield "size: text", "joints", {"JOINTS": folder / "long.csv"}
    yield "size: columns", "toppling", {"COLUMNS": folder / "columns.csv", "BASE_DIP": 30}
    for size in (0.05, 0.004):
        yield f"size: unknowns, {size} m", "stress", {"HEIGHT": 50, "ANGLE": 60, "ELEMENT_SIZE": size}
    yield "size: sets", "setblocks", {"SETS": joints, "FACE_DIP": 60, "FACE_DIP_DIR": 180}
    yield "size: domains", "susceptibility", {"DEM": dem, "JOINTS": joints, "DOMAINS": areas, **tif}


def refusal(tool: str, given: dict[str, object]) -> tuple[float, str]:
    """How long the command ran, and its last words."""
    start = time.perf_counter()
    try:
        words = [sys.executable, "-m", "kusabi", *command_words(tool, given)]
        done = subprocess.run(words, capture_output=True, text=True, timeout=PATIENCE, check=False)
    except subprocess.TimeoutExpired:
        return np.inf, "It was stopped."
    if not done.returncode:
        return np.inf, "It was not refused."
    return time.perf_counter() - start, done.stderr.strip().splitlines()[-1]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for cases in (estimated, known):
            for name, tool, given in cases(Path(scratch)):
                if any(word in name for word in sys.argv[1:] or [""]):
                    output = Path(scratch, "out" if tool == "hazardmap" else "out.gpkg")
                    seconds, message = refusal(tool, {"OUTPUT": output, **given})
                    report(f"{name}: seconds", seconds, TARGET)
                    print(f"    {message}", flush=True)
