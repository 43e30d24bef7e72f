"""Finding hollows: flow lines that keep to the bottom of concave contours.

Flow is followed on the smoothed gradient, not from cell to cell. A gentle V turns the flow by only a
few degrees, which eight directions cannot see, and pits and small holes do not stop it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ...basics.arrays import Array, dot, norm, unit
from ...basics.feedback import SILENT, Feedback
from ...basics.threads import abandonable
from ...terrain.dem import Dem

_DIVIDE = np.tan(np.radians(5))  # ground gentler than this is a crest or a floor
_BREAK = 0.5  # of the gradient so far: a break of slope
_SHARED = 6  # steps at their heads, where hollows on two sides of a saddle may touch
_LONGEST_CLIMB = 1000.0  # metres, from a hollow to its divide


@dataclass(frozen=True)
class Relief:
    """A DEM's smoothed gradient, and its curvature along the contours, which is positive in a hollow."""

    dem: Dem
    sigma: float  # of the smoothing, metres
    east: Array
    north: Array
    curvature: Array

    @classmethod
    def of(cls, dem: Dem, smoothing: float) -> Relief:
        """The gradient is smoothed, not the heights, so that a plane stays one up to the data's edge."""
        sigma = max(0.6 * smoothing, 1.2 * dem.cell)
        cells = sigma / dem.dy, sigma / dem.dx

        def smoothed(values: Array) -> Array:
            known = ndimage.gaussian_filter((~np.isnan(values)).astype(np.float32), cells, mode="constant")
            blurred = ndimage.gaussian_filter(
                np.nan_to_num(values).astype(np.float32), cells, mode="constant"
            )
            return blurred / np.maximum(known, 1e-6)

        south, east = map(smoothed, np.gradient(dem.nodes, dem.dy, dem.dx))
        (east_s, east_e), (south_s, south_e) = (np.gradient(each, dem.dy, dem.dx) for each in (east, south))
        bend = east_e * south**2 - (east_s + south_e) * east * south + south_s * east**2
        return cls(dem, sigma, east, -south, bend / np.maximum(east**2 + south**2, 1e-12))

    @property
    def step(self) -> float:
        """The length of a step along a flow line."""
        return self.sigma / 3

    def curvature_of(self, theta: float) -> float:
        """What the smoothing leaves of a V whose sides rise at so many degrees."""
        return float(2 * np.tan(np.radians(theta)) / (self.sigma * np.sqrt(2 * np.pi)))

    def at(self, values: Array, points: Array) -> Array:
        """One of the fields, at (n, 2) points."""
        return ndimage.map_coordinates(values, self.dem.to_grid(points)[::-1], order=1, mode="nearest")

    def gradient(self, points: Array) -> Array:
        """(n, 2), uphill."""
        return np.column_stack([self.at(self.east, points), self.at(self.north, points)])

    def centred(self, points: Array) -> Array:
        """Points moved along the contour towards its sharpest bend."""
        aside = unit(self.gradient(points))[:, ::-1] * (self.sigma / 2, -self.sigma / 2)
        left, right = (np.maximum(self.at(self.curvature, points + way * aside), 1e-9) for way in (-1, 1))
        return points + aside * np.clip(np.log(right / left), -0.6, 0.6)[:, None]

    def follow(
        self,
        starts: Array,
        steps: int,
        advance: Callable[[Array, Array], tuple[Array, Array]],
        feedback: Feedback,
    ) -> list[Array]:
        """Paths from all starts together. ``advance`` gives the next points of some rows, and which go on."""
        rows, points = np.arange(len(starts)), starts
        owners, trail = [rows], [points]
        for done in range(steps):
            feedback.progress(done / steps)
            if not len(rows):
                break
            points, goes_on = advance(rows, points)
            goes_on &= ~np.isnan(self.dem.bridge(points))
            rows, points = rows[goes_on], points[goes_on]
            owners.append(rows)
            trail.append(points)
        owner = np.concatenate(owners)
        by_owner = np.concatenate(trail)[np.argsort(owner, kind="stable")]
        return np.split(by_owner, np.cumsum(np.bincount(owner)))[: len(starts)]

    def climb(
        self, starts: Array, heading: Array, least: Array, feedback: Feedback, spur: float = np.inf
    ) -> list[Array]:
        """Flow lines uphill, for as long as the ground rises along the heading by at least so much.

        They also end where the contours bend outwards more sharply than ``spur``.
        """

        def advance(rows: Array, points: Array) -> tuple[Array, Array]:
            onward = points + self.step * unit(self.gradient(points))
            rises = dot(self.gradient(onward), heading[rows]) > np.maximum(least[rows], _DIVIDE)
            return onward, rises & (self.at(self.curvature, onward) > -spur)

        return self.follow(starts, int(_LONGEST_CLIMB / self.step), advance, feedback)


def find_axes(
    relief: Relief,
    min_theta: float,
    min_slope: float,
    lengths: tuple[float, float],
    feedback: Feedback = SILENT,
) -> list[Array]:
    """The (n, 2) axes of hollows, from the foot up. Angles are in degrees, and ``lengths`` bound the concave part."""
    gentlest = np.tan(np.radians(min_slope))
    least = relief.curvature_of(min_theta)
    heads = abandonable(lambda: _heads(relief, least, gentlest), feedback.check)
    usual = norm(relief.gradient(heads))

    def advance(rows: Array, points: Array) -> tuple[Array, Array]:
        down = -unit(relief.gradient(points))
        onward = relief.centred(points + relief.step * down)
        gradient = -dot(relief.gradient(onward), down)
        usual[rows] += (gradient - usual[rows]) / 25
        steep = gradient > np.maximum(gentlest, _BREAK * usual[rows])
        return onward, steep & (relief.at(relief.curvature, onward) > least / 2)

    paths = relief.follow(heads, int(lengths[1] / relief.step), advance, feedback.stage(0, 0.8))
    shortest = int(lengths[0] / relief.step)
    axes = [path[::-1] for path in _first_order(paths, relief.sigma, shortest, feedback.stage(0.8, 1))]
    # A running mean takes the wobble out, which would lengthen the axis and so flatten it.
    padded = (np.pad(axis, ((3, 3), (0, 0)), "reflect", reflect_type="odd") for axis in axes)
    return [ndimage.uniform_filter1d(axis, 7, axis=0)[3:-3] for axis in padded]


def _heads(relief: Relief, least: float, gentlest: float) -> Array:
    """Where to start: the upper ends of the bottoms of concave ground, and a little below them.

    A crest blurs the flow beside it, so the highest start alone may go astray.
    """
    dem = relief.dem
    steep = np.hypot(relief.east, relief.north) > gentlest
    row, col = np.nonzero((relief.curvature > least) & steep & ~np.isnan(dem.nodes))
    points = np.column_stack([col * dem.dx, -row * dem.dy])
    aside = unit(relief.gradient(points))[:, ::-1] * (dem.cell, -dem.cell)
    beside = np.maximum(*(relief.at(relief.curvature, points + way * aside) for way in (-1, 1)))
    points = points[relief.curvature[row, col] >= beside]
    up = unit(relief.gradient(points))
    above = relief.centred(points + relief.sigma * up)
    goes_on = (relief.at(relief.curvature, above) > least) & (dot(relief.gradient(above), up) > gentlest)
    tops = points[~goes_on | np.isnan(dem.bridge(above))]
    tops = tops[np.argsort(-dem.bridge(tops), kind="stable")]
    heads, starts = tops[np.unique(np.floor(tops / relief.sigma), axis=0, return_index=True)[1]], []
    for _ in range(3):
        for _ in range(3):
            heads = relief.centred(heads)
        starts.append(heads)
        heads = heads - relief.sigma * unit(relief.gradient(heads))
    heads = np.concatenate(starts)
    return heads[~np.isnan(dem.bridge(heads))]


def _first_order(paths: list[Array], width: float, shortest: int, feedback: Feedback) -> list[Array]:
    """Each path down to where it meets another. Below that is a channel, not a hollow."""
    owner: dict[tuple[int, ...], tuple[int, int]] = {}
    ends: dict[int, int] = {}
    long_enough = (i for i, path in enumerate(paths) if len(path) > shortest)
    for index in feedback.each(sorted(long_enough, key=lambda i: -len(paths[i]))):
        cells = list(map(tuple, np.floor(paths[index] / (width / 2)).astype(int).tolist()))
        end = next((i for i, cell in enumerate(cells) if i >= _SHARED and cell in owner), len(cells))
        if end <= max(shortest, _SHARED):
            continue
        if end < len(cells):
            other, place = owner[cells[end]]
            ends[other] = min(ends[other], place) if place > shortest else ends[other]
        ends[index] = end
        for place, (x, y) in enumerate(cells[:end]):
            for cell in ((x + i, y + j) for i in (-1, 0, 1) for j in (-1, 0, 1)):
                owner.setdefault(cell, (index, place))
    return [paths[index][:end] for index, end in sorted(ends.items())]
