"""Rock to cut, as a mesh, and manifold3d's cut of it."""

import numpy as np
from scipy.spatial import ConvexHull

from kusabi.basics.feedback import SILENT
from kusabi.mechanics.loads import Loads
from kusabi.terrain.mesh import BASE, GROUND, SIDE, Mesh, solid_under
from kusabi.tools.blocks.fabric import fabric_of
from kusabi.tools.blocks.parts import cut_rock
from kusabi.tools.blocks.sheets import INSET
from kusabi.tools.blocks.unravelling import unravel

from .sites import joints_of, rough_dem

DRY = Loads(26.0, 0.0, 0.0)


def box(low, high, free):
    """``free`` are the outward directions of its real faces. The others hold it, and the first of those is its base."""
    points = np.array(
        [(x, y, z) for x in (low[0], high[0]) for y in (low[1], high[1]) for z in (low[2], high[2])], float
    )
    hull = ConvexHull(points)
    a, b, c = points[hull.simplices].swapaxes(0, 1)
    outward = hull.equations[:, :3]
    triangles = np.where(
        (np.cross(b - a, c - a) * outward).sum(axis=1)[:, None] > 0, hull.simplices, hull.simplices[:, ::-1]
    )
    is_free = (outward @ np.transpose(free)).max(axis=1) > 0.5
    kind = np.where(is_free, GROUND, np.where(outward @ outward[~is_free][0] > 0.5, BASE, SIDE))
    return Mesh.of(points, triangles, kind, INSET)


def cliff():
    """A vertical south face, with a level top 10 m above the origin."""
    return box((-30, 0, -10), (30, 30, 10), [(0, -1, 0), (0, 0, 1)])


def random_rock(seed, count=40, radius=(3, 9), whole=False, shape=(15, 17)):
    """A rough slope about the origin, and discs in it. ``whole`` puts them all on whole numbers, which makes ties."""
    random = np.random.default_rng(seed)
    dem = rough_dem(random, shape, relief=2.0, smooth=2.0)
    heights = np.round(dem.heights) if whole else dem.heights
    points, triangles, kind = solid_under(type(dem)(heights, 1.0, 1.0), np.floor(heights.min()) - 14)
    middle = np.round([shape[1] / 2, -shape[0] / 2, heights.mean()])
    centres = (
        points[random.integers(0, heights.size, count)]
        - middle
        - random.uniform(0, 3, (count, 1)) * (0, 0, 1)
    )
    normals = random.integers(-1, 2, (count, 3)) if whole else random.normal(size=(count, 3))
    normals = np.where(normals.any(axis=1, keepdims=True), normals, (0, 0, 1))
    normals = normals * np.where(normals[:, 2:] < 0, -1, 1) / np.linalg.norm(normals, axis=1, keepdims=True)
    radii = random.uniform(*radius, count)
    joints = joints_of(
        normals,
        np.round(centres) if whole else centres,
        np.round(radii) if whole else radii,
        random.uniform(20, 40, count),
    )
    return (points - middle, triangles, kind), joints


def cut(mesh, joints, seed=0):
    """The rock and its fabric, with no water."""
    rock = cut_rock(mesh if isinstance(mesh, Mesh) else Mesh.of(*mesh, INSET), joints, SILENT, seed)
    return rock, fabric_of(rock, joints, np.zeros(len(rock.touches)))


def fate_of(fabric, loads=DRY, with_groups=True):
    return unravel(fabric, loads, with_groups, SILENT)


def blocks_of(fabric, least=1e-3):
    """The parts that are free of the data's edge, the largest first."""
    parts = np.flatnonzero(~fabric.is_fixed & (fabric.volume > least))
    return parts[np.argsort(-fabric.volume[parts])]


def cut_by_manifold(points, triangles, joints, sides=512):
    """The volume of each part, the largest first, with the cavities in it taken off."""
    from manifold3d import Manifold, Mesh64, OpType

    plates = []
    for centre, normal, radius in zip(joints.centre, joints.normal, np.minimum(joints.radius, 200)):
        across = np.cross(normal, (0.36, 0.48, 0.8))
        across /= np.linalg.norm(across)
        # At its first precision, manifold3d silently erases so thin a disc.
        plate = Manifold.cylinder(1e-4, radius, radius, sides, center=True).with_precision(1e-12)
        plates.append(plate.transform(np.column_stack([across, np.cross(normal, across), normal, centre])))
    solid = Manifold(Mesh64(np.ascontiguousarray(points), np.ascontiguousarray(triangles, np.uint64)))
    return np.sort(
        [part.volume() for part in Manifold.batch_boolean([solid, *plates], OpType.Subtract).decompose()]
    )[::-1]
