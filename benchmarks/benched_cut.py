"""A benched cut with its joints, at the size of the key-block paper, and manifold3d's time to cut it."""

from __future__ import annotations

import csv
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import rasterio
from manifold3d import Manifold, Mesh64, OpType
from rasterio.transform import Affine
from scipy.ndimage import gaussian_filter

from kusabi.basics.arrays import Array, unit
from kusabi.basics.attitude import dip_and_direction, plane_axes, plane_normal
from kusabi.terrain.dem import Dem

WIDTH, DEPTH, CELL = 520.0, 400.0, 1.44
CRS, WEST, NORTH = "EPSG:32633", 400_000.0, 5_300_000.0
THICKNESS = 1e-4  # of a disc, in metres

# Dip, dip direction and share: two sets that make wedges, a steep one behind them, and bedding.
# The rest of the joints lie at random.
_SETS = ((55, 125, 0.24), (60, 235, 0.24), (80, 0, 0.2), (25, 175, 0.17))


@dataclass(frozen=True)
class Discs:
    """Joints, in the DEM's local metres."""

    centre: Array
    normal: Array
    radius: Array


@dataclass(frozen=True)
class Cutting:
    """What manifold3d took, and the volume of each part, the largest first."""

    cpu_seconds: float
    wall_seconds: float
    volumes: Array


def benched_cut(area: float = 1.0, seed: int = 0) -> Dem:
    """Benches of 15 m that face south. At an area of 1 they cover 520 x 400 m with 200,000 triangles."""
    generator = np.random.default_rng(seed)
    rows, cols = (round(side * area**0.5 / CELL) + 1 for side in (DEPTH, WIDTH))
    x, y = np.meshgrid(np.arange(cols) * CELL, np.arange(rows)[::-1] * CELL)
    run, berm = 15 / np.tan(np.radians(65)), 9.0
    benches, across = np.divmod(y + 12 * np.sin(x / 70), run + berm)
    noise = gaussian_filter(generator.normal(size=x.shape), 2.0)
    heights = 500 + 15 * (benches + np.minimum(across / run, 1)) + 0.25 * noise / noise.std()
    # As a GeoTIFF holds them, so that the arrays and the files are the same site.
    return Dem(heights.astype(np.float32).astype(float), CELL, CELL)


def scattered_joints(
    dem: Dem, count: int = 622, radius: float = 50.0, seed: int = 0, depth: float = 1.0
) -> Discs:
    """Discs in the rock near the ground. The count is for 520 x 400 m, and grows with the DEM's area.

    Centres lie down to ``depth`` radii below the ground. At 0, as if surveyed, the discs cut as many blocks,
    but have three times the wedges and seven times the closed regions.
    """
    generator = np.random.default_rng([seed, 1])
    extent = (np.array(dem.heights.shape[::-1]) - 1) * (dem.dx, -dem.dy)
    count = round(count * round(abs(extent.prod()) / (WIDTH * DEPTH), 2))
    plan = generator.random((count, 2)) * extent
    centre = np.column_stack([plan, dem.height(plan) - generator.uniform(0, depth * radius, count)])
    dips, directions, shares = np.array(_SETS).T
    member = np.searchsorted(np.cumsum(shares), generator.random(count))
    means = np.vstack([plane_normal(dips, directions), np.zeros(3)])
    normal = unit(means[member] + generator.normal(0, 0.12, (count, 3)))
    return Discs(centre, np.where(normal[:, 2:] < 0, -normal, normal), np.full(count, float(radius)))


def write_site(folder: Path, dem: Dem, discs: Discs) -> tuple[Path, Path]:
    """Write benched_cut.tif and joints.csv, and return their paths."""
    folder.mkdir(parents=True, exist_ok=True)
    raster, table = folder / "benched_cut.tif", folder / "joints.csv"
    rows, cols = dem.heights.shape
    transform = Affine(dem.dx, 0, WEST - dem.dx / 2, 0, -dem.dy, NORTH + dem.dy / 2)
    with rasterio.open(raster, "w", "GTiff", cols, rows, 1, CRS, transform, "float32") as file:
        file.write(dem.nodes.astype(np.float32), 1)
    numbers = np.column_stack(
        [discs.centre + np.array([WEST, NORTH, 0]), *dip_and_direction(discs.normal), discs.radius]
    )
    with table.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["id", "x", "y", "z", "dip", "dip_dir", "radius"])
        writer.writerows([f"J{i + 1}", *row] for i, row in enumerate(numbers.tolist()))
    return raster, table


def closed_mesh(dem: Dem, base: float) -> tuple[Array, Array]:
    """The vertices and outward triangles of a DEM without holes, closed by sides and a level base."""
    row, col = np.indices(dem.heights.shape)
    top = np.column_stack([col.ravel() * dem.dx, -row.ravel() * dem.dy, dem.nodes.ravel()])
    node = np.arange(len(top)).reshape(row.shape)
    # Anticlockwise from above, starting at the north-west corner.
    rim = np.concatenate([node[:-1, 0], node[-1, :-1], node[:0:-1, -1], node[0, :0:-1]])
    floor = np.vstack([top[rim], top.mean(axis=0)])
    floor[:, 2] = base
    foot, hub = len(top) + np.arange(len(rim)), np.full(len(rim), len(top) + len(rim))
    triangles = (
        (node[:-1, :-1], node[1:, 1:], node[:-1, 1:]),
        (node[:-1, :-1], node[1:, :-1], node[1:, 1:]),
        (rim, foot, np.roll(foot, -1)),
        (rim, np.roll(foot, -1), np.roll(rim, -1)),
        (foot, hub, np.roll(foot, -1)),
    )
    return np.vstack([top, floor]), np.vstack([np.stack(each, -1).reshape(-1, 3) for each in triangles])


def cut_by_manifold(dem: Dem, discs: Discs, sides: int = 32) -> Cutting:
    """Subtract thin discs from the solid and take it apart. Only that is timed, not building the solid."""
    base = min(dem.nodes.min(), (discs.centre[:, 2] - discs.radius).min()) - 1
    vertices, triangles = closed_mesh(dem, base)
    solid = Manifold(Mesh64(vertices, triangles.astype(np.uint64)))
    placings = np.stack([*plane_axes(discs.normal), discs.normal, discs.centre], axis=-1)
    cpu, wall = time.process_time(), time.perf_counter()
    # A cylinder starts in single precision, at which the union of such thin discs silently erases them.
    plates = [
        Manifold.cylinder(THICKNESS, radius, radius, sides, center=True)
        .with_precision(1e-12)
        .transform(placing)
        for radius, placing in zip(discs.radius, placings)
    ]
    parts = Manifold.batch_boolean([solid, *plates], OpType.Subtract).decompose()
    volumes = np.sort([part.volume() for part in parts])[::-1]
    return Cutting(time.process_time() - cpu, time.perf_counter() - wall, volumes)
