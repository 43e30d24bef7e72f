"""The blocks behind regions, where the face is a plane: convex polyhedra, all cut out at once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, cross, dot, norm, unit
from ...mechanics.stability import Blocks
from ...terrain.clipping import Pieces, clip_by_depth

# Each plane starts as a sheet this many times the region's size. The second is longer than any
# removable block, but costs digits, so it is only for the blocks that reach the rim of the first.
_SHEET, _VAST_SHEET = 1e4, 1e7


@dataclass(frozen=True)
class Polyhedra:
    """n blocks of k joints. Polygon b (k + 1) + i is block b's face on joint i, and the last is free."""

    faces: Pieces  # anticlockwise from outside
    area: Array  # (n, k)
    centre: Array  # (n, k, 3), of each joint's face
    depth: Array  # (n, k), of those centres behind the free face
    volume: Array
    height: Array  # from the lowest corner to the highest

    def ready(self, inward: Array, face: Array, crest: float | Array) -> Blocks:
        """For the force balance, where the face ends in level ground at the height ``crest``."""
        to_face = self.depth / np.maximum(face[:, 2:], 1e-6)
        cover = np.maximum(np.minimum(to_face, crest - self.centre[..., 2]), 0) * self.area
        free = np.zeros((len(inward), 1, 3))  # every motion of a removable block is out of the face
        return Blocks(self.volume, inward, self.area, cover, self.height, free)


def side_points(corners: Array) -> Array:
    """The middle of each side, through which its plane is taken to pass."""
    return (corners + np.roll(corners, -1, axis=1)) / 2


def polyhedra(corners: Array, inward: Array, face: Array) -> Polyhedra:
    """The blocks behind (n, k, 3) corners, given their joints' and their faces' normals."""
    middle = corners.mean(axis=1, keepdims=True)
    size = norm(corners - middle).max(axis=1, initial=0)
    return cut_by_face(side_points(corners), inward, middle, face, size)


def cut_by_face(points: Array, inward: Array, middle: Array, face: Array, size: Array) -> Polyhedra:
    """The same from a point on each joint, an (n, 1, 3) point on the free face, and a rough size."""
    count, sheets = len(inward), inward.shape[1] + 1
    normal = np.concatenate([inward, -face[:, None]], axis=1)
    point = np.concatenate([points - middle, np.zeros_like(middle)], axis=1)
    planes = np.concatenate([normal, -dot(normal, point)[..., None]], axis=2)
    faces = _cut_sheets(planes, point, _SHEET * size)
    block = faces.polygon // sheets
    long = np.bincount(block, norm(faces.points) > 0.9 * _SHEET * size[block], count) > 0
    if long.any():
        faces = _cut_sheets(planes, point, np.where(long, _VAST_SHEET, _SHEET) * size)

    fans = faces.fan_corners()
    polygon, triangles = faces.polygon[fans[:, 0]], faces.points[fans]
    each = norm(cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])) / 2
    area = np.bincount(polygon, each, count * sheets).reshape(count, sheets)
    moments = [np.bincount(polygon, each * along, count * sheets) for along in triangles.mean(axis=1).T]
    centre = np.stack(moments, axis=1).reshape(count, sheets, 3) / np.maximum(area, 1e-300)[..., None]
    volume = (area * planes[..., 3]).sum(axis=1) / 3

    block = faces.polygon // sheets
    top, bottom = np.zeros(count), np.zeros(count)
    np.maximum.at(top, block, faces.points[:, 2])
    np.minimum.at(bottom, block, faces.points[:, 2])
    faces = Pieces(faces.points + middle[block, 0], faces.polygon, faces.across)
    depth = -dot(centre[:, :-1], face[:, None])
    return Polyhedra(faces, area[:, :-1], centre[:, :-1] + middle, depth, volume, top - bottom)


def _cut_sheets(planes: Array, point: Array, radius: Array) -> Pieces:
    """A triangle round a point of each of (n, k, 4) planes, cut by the block's other planes."""
    normal = planes[..., :3]
    one = unit(cross(normal, np.eye(3)[np.abs(normal).argmin(axis=2)]))
    other = cross(one, normal)
    sheet = np.stack([2 * one, 1.8 * other - one, -1.8 * other - one], axis=2) * radius[:, None, None, None]
    corners = (point[:, :, None] + sheet).reshape(-1, 3, 3)
    faces = Pieces.of_triangles(corners, np.zeros(3 * len(corners), np.int8))
    for shift in range(1, planes.shape[1]):
        plane = np.roll(planes, -shift, axis=1).reshape(-1, 4)[faces.polygon]
        faces = clip_by_depth(faces, dot(faces.points, plane[:, :3]) + plane[:, 3])
    return faces
