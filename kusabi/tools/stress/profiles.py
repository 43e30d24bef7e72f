"""The outline of the rock: the paper's ideal slope, or a section of a DEM."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...basics.arrays import Array, norm, unit
from ...terrain.sections import Section

_BREAK = 0.02  # of the height: the least hollow under the slope's chord that is taken for its toe


@dataclass(frozen=True)
class Profile:
    """The ground from left to right, with the toe at the origin. It may be vertical, but does not overhang."""

    points: Array  # (n, 2)
    height: float  # H, the scale of the slope
    near: tuple[float, float]  # the range of x that is of interest
    base: float = 0.0

    @classmethod
    def ideal(cls, height: float, angle: float) -> Profile:
        """A plane face."""
        run = height / np.tan(np.radians(angle)) if angle < 90 else 0.0
        return cls(np.array([(-run, height), (0, 0)]), height, (-run - 1.5 * height, height))

    def widened(self, back: float, ahead: float, depth: float) -> Profile:
        """With level ground added at each end, over a base so far below the lowest point."""
        (left, top), (right, floor) = self.points[0], self.points[-1]
        points = np.vstack([(left - back, top), self.points, (right + ahead, floor)])
        points = points[np.append(True, norm(np.diff(points, axis=0)) > 1e-6 * self.height)]
        near = max(self.near[0], points[0, 0]), min(self.near[1], points[-1, 0])
        return Profile(points, self.height, near, float(points[:, 1].min() - depth))

    @property
    def outline(self) -> Array:
        """The corners of the rock, clockwise from the upper left."""
        return np.vstack([self.points, (self.points[-1, 0], self.base), (self.points[0, 0], self.base)])

    def ground(self, x: Array) -> Array:
        """Its height."""
        return np.interp(x, *self.points.T)

    def along(self, distance: Array) -> Array:
        """Points at distances along the ground from the toe, which are negative uphill. Past its ends it is level."""
        walked = np.append(0, np.cumsum(norm(np.diff(self.points, axis=0))))
        walked -= walked[norm(self.points).argmin()]
        beyond = distance - np.clip(distance, walked[0], walked[-1])
        x, y = (np.interp(distance, walked, self.points[:, axis]) for axis in (0, 1))
        return np.column_stack([x + beyond, y])

    def probe(self, distance: float) -> Array:
        """The point so far from the toe, on the line that halves the rock's angle there."""
        up, out = unit(self.along(np.array([-distance, distance])))
        return distance * unit((out - up)[::-1] * (1, -1))

    def simplified(self, tolerance: float) -> Profile:
        """Without the points that lie so near a straight line (Douglas and Peucker). The toe stays."""
        points, toe = self.points, int(norm(self.points).argmin())
        kept, spans = {0, toe, len(points) - 1}, [(0, toe), (toe, len(points) - 1)]
        while spans:
            first, last = spans.pop()
            across = unit(points[last] - points[first])[::-1] * (1, -1)
            off = np.abs((points[first : last + 1] - points[first]) @ across)
            if off.max() > tolerance:
                kept.add(middle := first + int(off.argmax()))
                spans += [(first, middle), (middle, last)]
        return replace(self, points=points[sorted(kept)])


@dataclass(frozen=True)
class Placing:
    """How section coordinates lie on a line of the map."""

    section: Section
    toe: float  # its distance along the line
    way: int  # 1 if the line is drawn towards the valley, else -1
    level: float  # of the toe

    @classmethod
    def of(cls, section: Section, toe_at: float | None = None) -> Placing:
        """The main slope runs from the highest point to the lowest. Its toe lies deepest under their chord."""
        slope, height = section.uphill(), section.height
        if toe_at is not None:  # the hill is then on its higher side
            index = int(np.abs(section.distance - toe_at).argmin())
            beside = np.ptp(height) * np.array([0.1, 0.25, 0.5])
            behind, ahead = section.at(toe_at - beside)[:, 2].sum(), section.at(toe_at + beside)[:, 2].sum()
            way = 1 if behind >= ahead else -1
            return cls(section, float(section.distance[index]), way, float(height[index]))
        top = int(slope.height.argmax())
        run, rise = slope.distance[: top + 1], slope.height[: top + 1] - slope.height[0]
        under = rise[-1] * run / max(run[-1], 1e-9) - rise
        floor = np.flatnonzero(rise <= 1e-6 * rise[-1])[-1]
        toe = int(under.argmax()) if under.max() > _BREAK * rise[-1] else floor
        way = 1 if np.array_equal(slope.points[-1], section.points[0]) else -1
        index = len(slope.points) - 1 - toe if way > 0 else len(height) - len(slope.points) + toe
        return cls(section, float(section.distance[index]), way, float(height[index]))

    @property
    def valley(self) -> float:
        """The azimuth of x."""
        return (self.section.azimuth + 180 * (self.way < 0)) % 360

    @property
    def steeper_at(self) -> float | None:
        """Where the line has a face that is much steeper than the slope above the toe, if it has one."""
        span, along = float(np.ptp(self.section.height)) / 2, self.section.distance
        starts = np.linspace(0, along[-1], 400)
        drop = np.abs(self.section.at(starts + span)[:, 2] - self.section.at(starts)[:, 2])
        x = self.way * (starts + span / 2 - self.toe)
        own = drop[(x <= 0) & (x >= -4 * span)].max(initial=0)
        return float(starts[drop.argmax()] + span / 2) if drop.max() > max(1.5 * own, 0.5 * span) else None

    def distance(self, x: Array) -> Array:
        """Along the line as it was drawn."""
        return self.toe + self.way * x

    def profile(self) -> Profile:
        """The section's ground. A nearly level one takes its scale from its length."""
        section = self.section
        x, y = self.way * (section.distance - self.toe), section.height - self.level
        points = np.column_stack([x, y])[:: self.way]
        height = max(float(np.ptp(section.height)), float(section.distance[-1]) / 20)
        return Profile(points, height, (points[0, 0], points[-1, 0]))
