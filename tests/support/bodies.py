"""The rock between joints and the ground, the plain way: one body, and every triangle in turn."""

from itertools import combinations

import numpy as np
import shapely


def _clipped(polygon, half_spaces):
    for half_space in half_spaces:
        depth = [half_space[:3] @ point + half_space[3] for point in polygon]
        kept = []
        for a, b, p, q in zip(polygon, polygon[1:] + polygon[:1], depth, depth[1:] + depth[:1]):
            kept += [a] * int(p > 0)
            if (p > 0) != (q > 0):
                kept.append(a + p / (p - q) * (b - a))
        polygon = kept
    return polygon


def body_by_triangles(dem, inward, points, seed, cuts):
    """Volume, areas, covers, spreads, whether it is whole, and its footprint. None if the seed has no ground."""
    planes = np.column_stack([inward, -(inward * points).sum(axis=1)])
    above = planes / planes[:, 2:3]
    floors, roofs = np.flatnonzero(inward[:, 2] > 0), np.flatnonzero(inward[:, 2] < 0)
    limits = [*above[floors], *(above[f] - above[r] for f in floors for r in roofs), *cuts]

    def corners(nodes):
        return [np.array([c * dem.dx, -r * dem.dy, dem.heights[r, c]]) for r, c in nodes]

    triangles = [
        nodes
        for r, c in np.ndindex(dem.heights.shape[0] - 1, dem.heights.shape[1] - 1)
        for nodes in (((r, c), (r + 1, c + 1), (r, c + 1)), ((r, c), (r + 1, c), (r + 1, c + 1)))
        if not any(np.isnan(dem.heights[node]) for node in nodes)
    ]
    beside = {}
    for nodes in triangles:
        for edge in combinations(sorted(nodes), 2):
            beside.setdefault(edge, []).append(nodes)
    found = [t for t in triangles if shapely.Polygon(corners(t)).contains(shapely.Point(seed[:2]))]
    if not found:
        return None
    whole = True
    for nodes in found:
        for edge in combinations(sorted(nodes), 2):
            if _clipped(corners(edge), limits):
                whole &= len(beside[edge]) == 2
                found += [each for each in beside[edge] if each not in found]

    ground = [piece for nodes in found if (piece := _clipped(corners(nodes), limits))]
    area, cover, spread = np.zeros((3, len(planes)))
    for k in range(len(planes)):
        own = [above[f] - above[k] for f in floors if f != k]
        if k in roofs:
            own = [above[k], *(above[k] - above[r] for r in roofs if r != k)]
        for piece in (_clipped(each, own) for each in ground):
            depth = [above[k, :3] @ point + above[k, 3] for point in piece]
            face = [point - (0, 0, below) for point, below in zip(piece, depth)]
            spread[k] = max([spread[k], *(np.linalg.norm(point - points[k]) for point in face)])
            for i in range(1, len(face) - 1):
                part = np.linalg.norm(np.cross(face[i] - face[0], face[i + 1] - face[0])) / 2
                area[k] += part
                cover[k] += part * (depth[0] + depth[i] + depth[i + 1]) / 3
    footprint = shapely.union_all([shapely.Polygon(piece).buffer(1e-9) for piece in ground])
    return cover @ inward[:, 2], area, cover, spread, whole, footprint
