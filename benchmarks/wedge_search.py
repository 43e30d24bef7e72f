"""The wedge search beside Embree: 2,000 unlimited joints over 2049 x 2049 cells, MIN_HAZARD 4.

Ours is the whole search: the pairs, the screen, the pyramid, every toe and the head of its stretch.
Embree is handed the finished triangles and the lines that pass the screen, builds its scene, and
casts them for their first hits only. Target: at most half of Embree's time, in under 1 GB.
"""

from __future__ import annotations

import numpy as np
from measuring import Timing, in_own_process, report, timed
from scipy.fft import irfft2, rfft2
from scipy.ndimage import fourier_gaussian

from kusabi.basics.arrays import Array
from kusabi.mechanics.loads import Loads
from kusabi.structure.joints import Joints, Strength
from kusabi.terrain.dem import Dem
from kusabi.tools.wedges.pairs import shared_lines
from kusabi.tools.wedges.search import find_wedges, free_directions

NODES, JOINTS = 2049, 2000
LOADS = Loads(26, 1, 0.2)


def mountainside(side: int) -> Array:
    """Rough ground of 1 m cells that falls south at 45 degrees."""
    random = np.random.default_rng(0)
    heights = np.arange(side, 0.0, -1)[:, None] + np.zeros(side)
    for size, relief in ((120, 40), (20, 4), (3, 0.3)):
        noise = irfft2(fourier_gaussian(rfft2(random.normal(size=heights.shape)), size, side), heights.shape)
        heights += noise * relief / noise.std()
    return heights


def site(count: int = JOINTS) -> tuple[Dem, Joints]:
    """Such a DEM, and joints of any attitude on it."""
    dem, random = Dem(mountainside(NODES), 1.0, 1.0), np.random.default_rng(1)
    plan = random.uniform(0, NODES - 1, (count, 2)) * (1, -1)
    normal = random.normal(size=(count, 3))
    normal *= (np.sign(normal[:, 2]) / np.linalg.norm(normal, axis=1))[:, None]
    strength = Strength.mohr_coulomb(np.full(count, 30.0), np.zeros(count), np.zeros(count))
    centre = np.column_stack([plan, dem.height(plan)])
    return dem, Joints(np.arange(count), centre, normal, np.full(count, np.inf), strength)


def ours() -> tuple[Timing, Array, Array]:
    dem, joints = site()
    timing, (wedges, _) = timed(lambda: find_wedges(dem, joints, LOADS, min_hazard=4))
    return timing, wedges.a * JOINTS + wedges.b, wedges.stretch.toe


def embree(count: int = JOINTS) -> tuple[Timing, Array, Array, int]:
    from embreex import mesh_construction, rtcore_scene

    dem, joints = site(count)
    row, col = np.indices(dem.heights.shape)
    vertices = np.stack([col, -row, dem.heights], axis=-1).reshape(-1, 3).astype(np.float32)
    node = (row * NODES + col)[:-1, :-1].reshape(-1, 1, 1)
    faces = (node + np.array([[0, NODES + 1, 1], [0, NODES, NODES + 1]])).reshape(-1, 3).astype(np.int32)
    a, b = np.triu_indices(count, 1)
    pair, direction, *_ = free_directions(joints, a, b, LOADS, 4)
    lines = shared_lines(joints, a[pair], b[pair], direction)
    origin = lines.at((dem.heights.max() + 1 - lines.origin[:, 2]) / direction[:, 2])
    origin32, direction32 = origin.astype(np.float32), direction.astype(np.float32)

    def build_and_cast() -> dict[str, Array]:
        scene = rtcore_scene.EmbreeScene()
        mesh_construction.TriangleMesh(scene, vertices, faces)
        return scene.run(origin32, direction32, output=1)

    timing, hits = timed(build_and_cast)
    corner = vertices[faces[hits["primID"]]]
    outward = np.cross(corner[:, 1] - corner[:, 0], corner[:, 2] - corner[:, 0])
    leaves = (hits["primID"] >= 0) & ((outward * direction).sum(axis=1) > 0)
    toes = origin + hits["tfar"][:, None] * direction
    return timing, (a[pair] * JOINTS + b[pair])[leaves], toes[leaves], len(pair)


def main() -> None:
    mine, pairs, toes = in_own_process(ours)
    theirs, their_pairs, their_toes, lines = in_own_process(embree)
    first = np.minimum(np.searchsorted(pairs, their_pairs), len(pairs) - 1)
    same = (pairs[first] == their_pairs) & (np.linalg.norm(toes[first] - their_toes, axis=1) < 0.1)
    print(f"{lines:,} steep lines; {len(pairs):,} wedges.")
    print(
        f"Of Embree's {len(same):,} first hits that are toes, {same.sum():,} are our first toe within 0.1 m."
    )
    print(f"Kusabi: {mine}. Embree: {theirs}.")
    report("time, as a share of Embree's", mine.seconds / theirs.seconds, 0.5)
    report("peak memory in GB", mine.peak_gb, 1.0)


if __name__ == "__main__":
    main()
