"""Where straight lines come out of the ground: a descent of the pyramid, all lines together."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, Rows
from .dem import EDGE_TOLERANCE, Dem, Facets
from .pyramid import Level, Pyramid

# A point is buried when it has more cover than this, in metres. Rounding then cannot decide the
# fate of a line that runs through a node, along an edge or in the surface.
MIN_COVER = 1e-7

# A buried stretch shorter than this, in metres, is a line that only touches the rock.
MIN_LENGTH = 1e-6

_MOST_PIECES = 60_000  # in one array operation: bounds the memory, and fits the processor's cache


@dataclass(frozen=True)
class Rays(Rows):
    """The points ``origin + t * direction`` from ``start`` to ``end``, which may be infinite."""

    origin: Array  # (n, 3)
    direction: Array  # (n, 3), unit
    start: Array
    end: Array

    def at(self, t: Array) -> Array:
        """One point on each ray."""
        return self.origin + t[:, None] * self.direction

    def reversed(self) -> Rays:
        """The same points in the other order, with t negated."""
        return Rays(self.origin, -self.direction, -self.end, -self.start)


@dataclass(frozen=True)
class Stretches(Rows):
    """Buried stretches of rays that end where the ray leaves the ground, at the toe."""

    ray: Array
    head: Array  # (n, 3), where the stretch starts
    toe: Array  # (n, 3)
    head_on_ground: Array  # false where the ray's start, or the data's edge, cuts the stretch
    toe_on_ground: Array  # false where the toe is hidden in a hole; its rim then stands for it
    facet: Facets  # the triangle at the toe


@dataclass(frozen=True)
class _Tracks(Rows):
    """Rays on the grid. A unit of s crosses one column, or one row where that comes sooner.

    Whole values of s lie on grid lines.
    """

    ray: Array
    u: Array
    v: Array
    z: Array
    t: Array
    du: Array
    dv: Array
    dz: Array
    dt: Array
    last: Array  # the s at which the ray ends or leaves the DEM


_Test = Callable[[Level, Array, _Tracks, Array, Array], Array]


def buried_stretches(pyramid: Pyramid, rays: Rays, hidden_too: bool = False) -> Stretches:
    """Every stretch of every ray that is under ground and ends by coming out of it.

    ``hidden_too`` adds those that must come out within a hole in the data.
    """
    ray, toe, facet = _exits(pyramid, rays)
    seen = np.ones(len(ray), bool)
    if hidden_too and pyramid.has_holes:
        more, rim = _hidden_exits(pyramid, rays)
        facet = Facets.join([facet, pyramid.dem.facets(*pyramid.dem.to_grid(rays[more].at(rim)))])
        ray, toe = np.concatenate([ray, more]), np.concatenate([toe, rim])
        order = np.lexsort((toe, ray))
        ray, toe, facet, seen = ray[order], toe[order], facet[order], order < len(seen)
    own = rays[ray]

    # Look back from each toe, as far as the toe before it.
    follows = np.zeros(len(ray), bool)
    follows[1:] = ray[1:] == ray[:-1]
    over_dem = np.maximum(own.start, _span_over_dem(pyramid.dem, own)[0])
    head = np.where(follows, np.roll(toe, 1), over_dem)
    stretch, entry, _ = _exits(pyramid, Rays(own.origin, own.direction, head, toe).reversed())
    behind = -entry < toe[stretch] - MIN_LENGTH
    on_ground = follows.copy()
    on_ground[stretch[behind]] = True
    np.maximum.at(head, stretch[behind], -entry[behind])

    if pyramid.has_holes:
        stretch, _, gap_end = _gaps(pyramid, Rays(own.origin, own.direction, head, toe))
        cuts = (gap_end > head[stretch] + MIN_LENGTH) & (gap_end < toe[stretch] + MIN_LENGTH)
        on_ground[stretch[cuts]] = False
        np.maximum.at(head, stretch[cuts], gap_end[cuts])
    return Stretches(ray, own.at(head), own.at(toe), on_ground, seen, facet)[toe - head > MIN_LENGTH]


def _exits(pyramid: Pyramid, rays: Rays) -> tuple[Array, Array, Facets]:
    """The ray, the t and the triangle of each point where a ray leaves the rock, in order."""
    tracks = _tracks(pyramid, rays)
    found = []
    for track, s in _descend(pyramid, tracks, _may_exit):
        track, s0, s1, facet = _over_triangles(pyramid.dem, tracks, track, s)
        rate = tracks.dz[track] - facet.du * tracks.du[track] - facet.dv * tracks.dv[track]
        u, v = tracks.u[track] + s0 * tracks.du[track], tracks.v[track] + s0 * tracks.dv[track]
        cover = facet.height(u, v) - tracks.z[track] - s0 * tracks.dz[track]
        out = np.flatnonzero((cover > MIN_COVER) & (cover - rate * (s1 - s0) <= MIN_COVER))
        track, s = track[out], np.minimum(s0[out] + cover[out] / rate[out], s1[out])
        found.append((tracks.ray[track], tracks.t[track] + s * tracks.dt[track], facet[out]))
    ray, t = (np.concatenate([part[k] for part in found]) for k in (0, 1))
    order = np.lexsort((t, ray))
    order = order[((t >= rays.start[ray] - MIN_LENGTH) & (t <= rays.end[ray] + MIN_LENGTH))[order]]
    return ray[order], t[order], Facets.join([part[2] for part in found])[order]


def _gaps(pyramid: Pyramid, rays: Rays) -> tuple[Array, Array, Array]:
    """The ray, and the first and last t, of the pieces of rays over no triangle but near some."""

    def near_a_rim(level: Level, block: Array, *_: object) -> Array:
        return level.has_hole.take(block) & ~np.isnan(level.lowest.take(block))

    tracks = _tracks(pyramid, rays, clip_height=False)
    ray, span = [], []
    for track, s in _descend(pyramid, tracks, near_a_rim):
        track, s0, s1, facet = _over_triangles(pyramid.dem, tracks, track, s)
        gap = np.isnan(facet.du + facet.dv)
        ray.append(tracks.ray[track[gap]])
        span.append(tracks.t[track[gap]] + np.array([s0[gap], s1[gap]]) * tracks.dt[track[gap]])
    start, end = np.concatenate(span, axis=1)
    return np.concatenate(ray), start, end


def _hidden_exits(pyramid: Pyramid, rays: Rays) -> tuple[Array, Array]:
    """The ray and the t of each rim where a ray passes into a hole buried, to leave it in the air."""
    ray, start, end = _gaps(pyramid, rays)
    order = np.lexsort((start, ray))
    ray, t = np.repeat(ray[order], 2), np.column_stack([start, end])[order].ravel()
    points = rays[ray].at(t)
    cover = pyramid.dem.height(points) - points[:, 2]
    rim = np.flatnonzero(~np.isnan(cover) & (t >= rays.start[ray]) & (t <= rays.end[ray]))
    enters, leaves = rim[:-1], rim[1:]
    hidden = (
        (enters % 2 == 0)
        & (ray[enters] == ray[leaves])
        & (cover[enters] > MIN_COVER)
        & (cover[leaves] <= MIN_COVER)
    )
    return ray[enters[hidden]], t[enters[hidden]]


def _span(origin: Array, step: Array, low: float, high: float) -> tuple[Array, Array]:
    """The range of t in which ``origin + t * step`` lies between two bounds."""
    step = np.where(step == 0, 1e-300, step)
    with np.errstate(over="ignore"):
        a, b = (low - origin) / step, (high - origin) / step
    return np.minimum(a, b), np.maximum(a, b)


def _span_over_dem(dem: Dem, rays: Rays) -> tuple[Array, Array]:
    rows, cols = dem.heights.shape
    (u, v), (du, dv) = dem.to_grid(rays.origin), dem.to_grid(rays.direction)
    u0, u1 = _span(u, du, -EDGE_TOLERANCE, cols - 1 + EDGE_TOLERANCE)
    v0, v1 = _span(v, dv, -EDGE_TOLERANCE, rows - 1 + EDGE_TOLERANCE)
    return np.maximum(u0, v0), np.minimum(u1, v1)


def _tracks(pyramid: Pyramid, rays: Rays, clip_height: bool = True) -> _Tracks:
    """Cut rays to the DEM's box. Vertical rays go too: the terrain has no overhang to leave by."""
    start, end = _span_over_dem(pyramid.dem, rays)
    start, end = np.maximum(start, rays.start - MIN_LENGTH), np.minimum(end, rays.end + MIN_LENGTH)
    if clip_height:
        top = pyramid.levels[0]
        low, high = float(top.lowest[0, 0]) - 1e-3, float(top.highest[0, 0]) + 1e-3
        z0, z1 = _span(rays.origin[:, 2], rays.direction[:, 2], low, high)
        start, end = np.maximum(start, z0), np.minimum(end, z1)
    ray = np.flatnonzero((start < end) & (np.abs(rays.direction[:, 2]) < 1 - 1e-14))
    origin, direction, start, end = rays.origin[ray], rays.direction[ray], start[ray], end[ray]

    (u, v), (du, dv) = pyramid.dem.to_grid(origin), pyramid.dem.to_grid(direction)
    by_column = np.abs(du) >= np.abs(dv)
    speed = np.where(by_column, du, dv)
    dt = 1 / np.abs(speed)
    first = ((np.where(by_column, u, v) + start * speed) * np.sign(speed)) % 1
    t = start - first * dt
    z, dz = origin[:, 2] + t * direction[:, 2], direction[:, 2] * dt
    return _Tracks(ray, u + t * du, v + t * dv, z, t, du * dt, dv * dt, dz, dt, (end - t) / dt)


def _may_exit(level: Level, block: Array, tracks: _Tracks, track: Array, s: Array) -> Array:
    """Whether pieces pass through their block's heights, where the ground can fall faster."""
    dz = tracks.dz[track]
    z0 = tracks.z[track] + s * dz
    z1 = z0 + level.size * dz
    possible = np.minimum(z0, z1) <= level.highest.take(block)
    possible &= np.maximum(z0, z1) + 2 * MIN_COVER >= level.lowest.take(block)
    near = np.flatnonzero(possible)
    block, track = block[near], track[near]
    du, dv, blocks = tracks.du[track], tracks.dv[track], level.lowest.size
    along_u = np.abs(du) * level.rise.take(block + (du < 0) * blocks)
    along_v = np.abs(dv) * level.rise.take(block + (2 + (dv < 0)) * blocks)
    possible[near] = dz[near] >= along_u + along_v
    return possible


def _descend(pyramid: Pyramid, tracks: _Tracks, test: _Test) -> Iterator[tuple[Array, Array]]:
    """Halve the pieces that pass the test, level by level, and yield those one cell long.

    A piece is its track and the s at which it starts.
    """
    depth_of = len(pyramid.levels) - np.ceil(np.log2(np.maximum(tracks.last, 2))).astype(int)
    starting = {depth: np.flatnonzero(depth_of == depth) for depth in range(len(pyramid.levels))}
    work = [(0, np.empty(0, np.intp), np.empty(0))]
    while work:
        depth, track, s = work.pop()
        if depth in starting:
            new = starting.pop(depth)
            track, s = np.concatenate([track, new]), np.concatenate([s, np.zeros(len(new))])
        if len(track) > _MOST_PIECES:
            half = len(track) // 2
            work += [(depth, track[:half], s[:half]), (depth, track[half:], s[half:])]
            continue
        if depth == len(pyramid.levels):
            yield track, s
            continue
        level = pyramid.levels[depth]
        rows, cols = level.lowest.shape
        col = _block_of(tracks.u[track], tracks.du[track], s, level.size, cols)
        row = _block_of(tracks.v[track], tracks.dv[track], s, level.size, rows)
        keep = np.flatnonzero(test(level, row * cols + col, tracks, track, s))
        track, s = track[keep], s[keep]
        middle = s + level.size // 2
        more = np.flatnonzero(middle < tracks.last[track])
        work.append((depth + 1, np.concatenate([track, track[more]]), np.concatenate([s, middle[more]])))


def _block_of(origin: Array, step: Array, s: Array, size: int, count: int) -> Array:
    least = origin + s * step + np.minimum(step, 0) * size
    return np.clip((least * (1 / size)).astype(np.intp), 0, count - 1)


def _over_triangles(dem: Dem, tracks: _Tracks, track: Array, s: Array) -> tuple[Array, Array, Array, Facets]:
    """Split pieces one cell long at the triangles' edges: track, first s, last s, triangle."""
    du, dv = tracks.du[track], tracks.dv[track]
    u, v = tracks.u[track] + s * du, tracks.v[track] + s * dv
    by_column = np.abs(du) >= np.abs(dv)
    # A piece crosses at most one grid line of the other kind, and two diagonals.
    grid, _ = _next_whole(np.where(by_column, v, u), np.where(by_column, dv, du))
    diagonal, period = _next_whole(u - v, du - dv)
    second = diagonal + period
    cuts = np.empty((5, len(s)))
    cuts[0], cuts[4] = 0, 1
    cuts[1], cuts[3] = np.minimum(grid, diagonal), np.maximum(grid, second)
    cuts[2] = np.minimum(np.maximum(grid, diagonal), second)
    np.minimum(cuts, 1, out=cuts)

    part, piece = np.nonzero(cuts[1:] - cuts[:-1] > 1e-12)
    start, end = cuts[part, piece], cuts[part + 1, piece]
    middle = (start + end) / 2
    facet = dem.facets(u[piece] + middle * du[piece], v[piece] + middle * dv[piece])
    return track[piece], s[piece] + start, s[piece] + end, facet


def _next_whole(value: Array, step: Array) -> tuple[Array, Array]:
    """When ``value + s * step`` next reaches a whole number, and how often after that."""
    period = 1 / np.maximum(np.abs(step), 1e-30)
    ahead = np.where(step < 0, -value, value)
    return (np.floor(ahead) + 1 - ahead) * period, period
