"""The key block search: beside Shapely on a real map, as the map grows, and at the paper's size.

Ours is everything from the traces to nested blocks with their factors of safety. Shapely nodes and
polygonises the same lines, which finds the smallest faces only. The real map is the Pontrelli
quarry's, if ../shared/data has it. It has no dips, so its joints get seeded ones.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np
from measuring import Timing, in_own_process, report, timed, traced_peak

from kusabi.basics.arrays import cross, unit
from kusabi.basics.attitude import plane_normal
from kusabi.mechanics.loads import Loads
from kusabi.structure.face import Face
from kusabi.structure.joints import Joints, Strength
from kusabi.structure.outcrop import traces_on_face
from kusabi.structure.polylines import Polylines
from kusabi.structure.traces import Traces
from kusabi.tools.keyblocks.blocks import Ground, key_blocks
from kusabi.tools.keyblocks.regions import Search

DATA = Path(__file__).parents[2] / "shared" / "data" / "traces"
FACE = Face(45, 105)


def strength(count: int) -> Strength:
    return Strength.mohr_coulomb(np.full(count, 45.0), np.zeros(count), np.zeros(count))


def search(lines: Polylines, normal: np.ndarray) -> int:
    count = len(lines)
    traces = Traces(lines, np.arange(count), normal, np.zeros(count), strength(count))
    return len(key_blocks(traces, Ground(FACE), Search(), 0.02, Loads(26, 1, 0.2)).parent)


def pontrelli() -> tuple[Timing, int, Timing, int]:
    import geopandas
    import shapely

    shapes = np.concatenate(
        [geopandas.read_file(path).geometry.array for path in sorted(DATA.glob("pontrelli_?.shp"))]
    )
    points = shapely.get_coordinates(shapes)
    lines = Polylines(
        np.column_stack([points - points.min(axis=0), np.zeros(len(points))]),
        shapely.get_num_coordinates(shapes),
    )
    along = FACE.to_space(lines.points[lines.last] - lines.points[lines.first])
    normal = unit(cross(along, np.random.default_rng(0).normal(size=along.shape)))
    normal *= np.sign(normal[:, 2:])
    mine = timed(lambda: search(Polylines(lines.points, lines.sizes), normal))
    return *mine, *timed(lambda: len(shapely.polygonize([shapely.union_all(shapes)]).geoms))


def discs(count: int, width: float, height: float, radius: float) -> tuple[Polylines, np.ndarray]:
    """The traces of discs in four scattered sets, within one radius of the face."""
    random = np.random.default_rng(0)
    sets = plane_normal([38, 80, 65, 75], [90, 310, 155, 20])
    normal = unit(sets[np.arange(count) % 4] + random.normal(0, 0.2, (count, 3)))
    centre = FACE.to_space(random.random((count, 2)) * (width, height)) - np.outer(
        random.random(count) * radius, FACE.normal
    )
    joints = Joints(
        np.arange(count), centre, normal * np.sign(normal[:, 2:]), np.full(count, radius), strength(count)
    )
    row, lines = traces_on_face(joints, FACE, width, height)
    return lines, joints.normal[row]


def grown(times: int) -> tuple[Timing, int, float]:
    side = 500 * times**0.5
    traces = discs(10_000 * times, side, side, 8)
    return *timed(lambda: search(*traces)), traced_peak(lambda: search(*traces))


def paper() -> tuple[Timing, int, int]:
    traces = discs(622, 220, 210, 50)
    return *timed(lambda: search(*traces)), len(traces[0])


def main() -> None:
    if DATA.exists():
        mine, blocks, theirs, faces = in_own_process(pontrelli)
        print(
            f"Pontrelli. Kusabi: {blocks:,} blocks in {mine.seconds:.3f} s. "
            f"Shapely: {faces:,} faces in {theirs.seconds:.3f} s."
        )
        report("time, as a multiple of Shapely's", mine.seconds / theirs.seconds, 10)
    else:
        print("Pontrelli: not run, since the real data is absent.")
    small, large = in_own_process(grown, 1), in_own_process(grown, 10)
    for name, (timing, blocks, peak) in (("10,000", small), ("100,000", large)):
        print(
            f"{name} discs: {blocks:,} blocks in {timing.seconds:.2f} s, with arrays of {peak:.3f} GB at most."
        )
    report("time for ten times the area", large[0].seconds / small[0].seconds, 12)
    report("memory for ten times the area", large[2] / small[2], 12)
    timing, blocks, traces = in_own_process(paper)
    print(f"622 discs of 50 m at a 220 x 210 m cut: {traces} traces, {blocks:,} blocks, {timing}.")


if __name__ == "__main__":
    main()
