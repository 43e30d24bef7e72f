"""The block model on a benched cut, beside manifold3d. Name some of the parts below to run only those."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import geopandas
import numpy as np
from benched_cut import benched_cut, cut_by_manifold, scattered_joints, write_site
from commands import command, command_words, in_qgis
from measuring import report

import kusabi


def site(
    folder: Path, area: float = 1.0, count: int = 622, radius: float = 50.0, depth: float = 1.0
) -> dict[str, object]:
    """The inputs and outputs of a run."""
    dem = benched_cut(area)
    paths = write_site(folder, dem, scattered_joints(dem, count, radius, depth=depth))
    outputs = {name: folder / f"{name.lower()}.gpkg" for name in ("OUTPUT", "FAILURES", "CUT_OFF")}
    return {**dict(zip(("DEM", "JOINTS"), paths)), **outputs}


def paper(folder: Path) -> None:
    """622 discs of 50 m: whole commands against manifold3d's cut alone, with 32 sides."""
    for depth, where in ((1.0, "in the rock"), (0.0, "on the ground")):
        dem, given = benched_cut(), site(folder, depth=depth)
        cuts = [cut_by_manifold(dem, scattered_joints(dem, depth=depth)) for _ in range(2)]
        theirs = min(cuts, key=lambda each: each.wall_seconds)
        ours, plugin = command("blocks", given, 3), in_qgis("blocks", given)
        whole = command(
            "hazardmap", {"DEM": given["DEM"], "JOINTS": given["JOINTS"], "OUTPUT": folder / "map"}, 2
        )
        if not all((folder / "map" / name).exists() for name in ("keyblocks.gpkg", "blocks.gpkg")):
            raise SystemExit("hazardmap skipped a part")
        print(f" Centres {where}. manifold3d: {theirs.wall_seconds:.2f} s, {theirs.cpu_seconds:.2f} s of CPU")
        print(f"  blocks: {ours}; in QGIS: {plugin}; hazardmap: {whole}")
        report("blocks / manifold3d", ours.seconds / theirs.wall_seconds, 0.5)
        report("hazardmap / manifold3d", whole.seconds / theirs.wall_seconds, 1.5)


def agreement(folder: Path) -> None:
    """The blocks of over 1 m3 from 200 discs of 50 m on a third of the area, against manifold3d with 512 sides."""
    dem, given = benched_cut(0.32), site(folder, 0.32)
    ours = kusabi.blocks(given["DEM"], given["JOINTS"], min_hazard=0, min_volume=1)["volume"].to_numpy()
    theirs = cut_by_manifold(dem, scattered_joints(dem), 512).volumes
    miss = np.abs(theirs[None] / ours[:, None] - 1).min(axis=1)
    print(f"  {len(ours):,} blocks; median difference {100 * np.median(miss):.4f} %")
    report("largest difference, %", 100 * miss.max(), 0.5)


def many(folder: Path) -> None:
    """10,000 discs of 12 m."""
    given = site(folder, count=10_000, radius=12)
    ours = command("blocks", given)
    print(f"  {ours}; {len(geopandas.read_file(given['FAILURES'], layer='failures')):,} failures")
    report("GB", ours.peak_gb, 2)


def area(folder: Path) -> None:
    """Ten times the area, with 2,500 discs of 12 m to each 520 x 400 m."""
    small, large = (command("blocks", site(folder, each, 2500, 12), runs) for each, runs in ((1, 3), (10, 1)))
    print(f"  {small}; then {large}")
    report("time, ten times the area / once", large.seconds / small.seconds, 12)


def refusal(folder: Path) -> None:
    """Past the limit on corners."""
    for count, radius in ((10_000, 20), (10_000, 50), (100_000, 12)):
        words = [
            sys.executable,
            "-m",
            "kusabi",
            *command_words("blocks", site(folder, count=count, radius=radius)),
        ]
        start = time.perf_counter()
        done = subprocess.run(words, capture_output=True, text=True, check=False)
        if "the limit for the block model" not in done.stderr:
            raise SystemExit(f"not refused: {done.stderr}")
        report(f"seconds for {count:,} discs of {radius} m", time.perf_counter() - start, 5)


if __name__ == "__main__":
    parts = (paper, agreement, many, area, refusal)
    for part in (each for each in parts if each.__name__ in sys.argv[1:] or len(sys.argv) == 1):
        print(part.__doc__, flush=True)
        with tempfile.TemporaryDirectory() as name:
            part(Path(name))
