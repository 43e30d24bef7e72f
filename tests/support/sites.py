"""Small sites for the tests, as arrays and as files."""

import csv

import numpy as np
import rasterio
from rasterio.transform import Affine
from scipy.ndimage import gaussian_filter

from kusabi.structure.joints import Joints, Strength
from kusabi.terrain.dem import Dem

CRS, EAST, NORTH = "EPSG:32632", 500_000.0, 5_200_000.0


def normal(plane):
    """The upward normal of "dip direction/dip", written out apart from the engine's."""
    direction, dip = np.radians([float(part) for part in plane.split("/")])
    return np.array([np.sin(dip) * np.sin(direction), np.sin(dip) * np.cos(direction), np.cos(dip)])


def plane_height(plane, point, x, y):
    n = normal(plane)
    return point[2] - (n[0] * (x - point[0]) + n[1] * (y - point[1])) / n[2]


def joints_of(normals, centres, radius=np.inf, friction=30.0, cohesion=0.0):
    normals = np.array([normal(each) if isinstance(each, str) else each for each in normals])
    normals[np.abs(normals) < 1e-15] = 0

    def each(value):
        return np.broadcast_to(np.asarray(value, float), len(normals)).copy()

    centres = np.broadcast_to(np.asarray(centres, float), normals.shape).copy()
    ids = np.array([str(i + 1) for i in range(len(normals))], object)
    return Joints(
        ids, centres, normals, each(radius), Strength.mohr_coulomb(each(friction), each(cohesion), each(0))
    )


def rough_dem(random, shape=(14, 17), holes=0.0, cell=(1.0, 1.0), relief=3.0, smooth=1.2):
    z = gaussian_filter(random.normal(size=shape), smooth)
    z = z * relief / z.std() - np.arange(shape[0])[:, None] * cell[1] * random.uniform(0, 1.2)
    z[random.random(shape) < holes] = np.nan
    return Dem(z, *cell)


def random_joints(random, dem, count, radius=np.inf):
    rows, cols = dem.heights.shape
    row, col = random.uniform(0, rows - 1, count), random.uniform(0, cols - 1, count)
    z = np.nan_to_num(dem.heights[row.astype(int), col.astype(int)], nan=np.nanmean(dem.heights))
    normals = random.normal(size=(count, 3))
    normals *= (np.sign(normals[:, 2]) / np.linalg.norm(normals, axis=1))[:, None]
    centres = np.column_stack([col * dem.dx, -row * dem.dy, z + random.normal(0, 0.5, count)])
    return joints_of(normals, centres, radius, random.uniform(15, 45, count))


def write_raster(
    path, heights, cell=1.0, corner=(EAST, NORTH), crs=CRS, transform=None, nodata=-9999.0, **tags
):
    """``corner`` is the centre of the north-west cell."""
    dx, dy = np.broadcast_to(cell, 2)
    transform = transform or Affine(dx, 0, corner[0] - dx / 2, 0, -dy, corner[1] + dy / 2)
    bands = heights if heights.ndim == 3 else heights[None]
    path.parent.mkdir(parents=True, exist_ok=True)
    _, rows, cols = bands.shape
    with rasterio.open(
        path, "w", "GTiff", cols, rows, len(bands), crs, transform, bands.dtype, nodata
    ) as dataset:
        dataset.write(
            bands if nodata is None else np.where(np.isnan(bands), nodata, bands).astype(bands.dtype)
        )
        for name, value in tags.items():
            setattr(dataset, name, value)
    return path


def write_surface(path, surface, x=(-20, 20), y=(-10, 20), cell=0.25, **options):
    """A DEM of ``surface(x, y)``, with x and y counted from (EAST, NORTH)."""
    xs, ys = np.arange(x[0], x[1] + cell / 2, cell), np.arange(y[1], y[0] - cell / 2, -cell)
    return write_raster(path, surface(*np.meshgrid(xs, ys)), cell, (EAST + xs[0], NORTH + ys[0]), **options)


def bench(face="180/70", height=10.0):
    """A face through (0, 0, 100) that runs on downward, under a level top."""
    return lambda x, y: np.minimum(plane_height(face, (0, 0, 100), x, y), 100 + height)


def write_table(path, rows):
    with open(path, "w", newline="", encoding="utf-8") as file:
        table = csv.DictWriter(file, list(rows[0]))
        table.writeheader()
        table.writerows(rows)
    return path


def joint_row(plane, at=(0, 0, 100), **more):
    direction, dip = plane.split("/")
    return {"x": EAST + at[0], "y": NORTH + at[1], "z": at[2], "dip": dip, "dip_dir": direction, **more}


def write_wedge(folder, planes=("119/50", "241/50"), surface=None, **more):
    """DEM and JOINTS of one wedge. The default has 345.18 m3, and FS 1.6325 at 35 degrees."""
    return {
        "DEM": write_surface(folder / "dem.tif", surface or bench()),
        "JOINTS": write_table(folder / "joints.csv", [joint_row(plane, **more) for plane in planes]),
    }


def write_split_wedge(folder):
    """A wedge that fails dry, split down its keel into halves that each hold alone."""
    return {**write_wedge(folder, ("119/50", "241/50", "90/90")), "FRICTION": 22}
