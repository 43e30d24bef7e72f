"""The shape of a hollow about its axis: the two angles, the length and the half width."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, Rows, norm, unit
from ...basics.feedback import SILENT, Feedback
from ...terrain.outline import signed_area
from ...terrain.sections import Section, cut_section
from .axes import Relief

_SPUR = 2.0  # degrees: ground that falls away so much to both sides sheds its water elsewhere
_REACH = 25.0  # metres up from the foot, where the failure lies


@dataclass(frozen=True)
class Shape(Rows):
    """Measured hollows. All but the line are NaN for one that has too little data."""

    line: Array  # of objects: (n, 3) points from the foot up
    alpha: Array  # degrees
    theta: Array
    length: Array
    half_width: Array
    quality: Array  # the share of the cross sections' departure from a straight line that a V explains


def measure_hollows(
    relief: Relief, axes: list[Array], half_section: float, to_divide: bool, feedback: Feedback = SILENT
) -> Shape:
    """Measure (n, 2) axes that run from the foot up, carrying each on ``to_divide`` if asked."""
    dem = relief.dem
    feet, heads = (np.array([axis[end] for axis in axes]).reshape(-1, 2) for end in (0, -1))
    heading = unit(heads - feet)
    if to_divide:
        gradient = (dem.bridge(heads) - dem.bridge(feet)) / norm(heads - feet)
        spurs = relief.curvature_of(_SPUR)
        climbs = relief.climb(heads, heading, 0.4 * gradient, feedback.stage(0, 0.2), spurs)
        axes = [np.concatenate([axis, more[1:]]) for axis, more in zip(axes, climbs)]
    # The catchment lies between the flow lines that come down to either side of the foot.
    for _ in range(0 if to_divide else 12):  # a drawn axis may miss the bottom
        feet = relief.centred(feet)
    aside, gentle = heading[:, ::-1] * (relief.sigma, -relief.sigma), np.zeros(len(axes))
    right = relief.climb(feet + aside, heading, gentle, feedback.stage(0.2, 0.45))
    left = relief.climb(feet - aside, heading, gentle, feedback.stage(0.45, 0.7))

    lines, values = np.empty(len(axes), object), np.full((len(axes), 5), np.nan)
    for i, axis in enumerate(feedback.stage(0.7, 1).each(axes)):
        section = cut_section(dem, axis)
        lines[i] = np.column_stack([axis, np.nan_to_num(dem.bridge(axis))])
        if section is not None:
            alpha, theta, quality = _angles(relief, section, half_section)
            run = section.distance[-1]
            coarse = section.at(np.linspace(0, run, int(run / relief.sigma) + 2))
            length = norm(np.diff(coarse, axis=0)).sum()
            one, other = (
                line[: max(int(((line - axis[-1]) @ heading[i] <= 0).sum()), 1)]
                for line in (right[i], left[i])
            )
            area = abs(signed_area(np.concatenate([one, axis[-1:], other[::-1]])))
            # The V that was fitted drains to it.
            half_width = max(area / (2 * length * np.cos(alpha)), half_section)
            values[i] = np.degrees(alpha), np.degrees(theta), length, half_width, quality
    return Shape(lines, *values.T)


def _angles(relief: Relief, section: Section, half_section: float) -> tuple[float, float, float]:
    """alpha from the lowest reach, and theta and the quality from five cross sections of it."""
    reach = min(_REACH, float(section.distance[-1]))
    along = np.linspace(min(relief.sigma, reach / 5), reach, 51)  # the foot itself may lie on the floor
    points = section.at(along)
    alpha = float(np.arctan(np.polyfit(along, points[:, 2], 1)[0]))

    across = np.linspace(-half_section, half_section, 49)
    aside = unit(points[-1, :2] - points[0, :2])[::-1] * (1, -1)
    stations = points[9::9, None, :2] + across[:, None] * aside
    heights = relief.dem.height(stations.reshape(-1, 2)).reshape(5, -1)
    fits = []
    for height in heights:
        z, height = across[~np.isnan(height)], height[~np.isnan(height)]
        if min((z < 0).sum(), (z > 0).sum()) < 8:
            continue
        # height = c0 + c1 z + c2 |z - z0|, for the best of some bottoms z0. c1 takes out any tilt.
        straight = np.linalg.qr(np.column_stack([np.ones(len(z)), z]))[0]
        vees = np.abs(z[:, None] - np.linspace(-1, 1, 13) * min(relief.sigma, half_section / 4))
        rest, vees = (each - straight @ (straight.T @ each) for each in (height, vees))
        c2 = rest @ vees / (vees**2).sum(axis=0)
        explained = c2 * (rest @ vees) / max(rest @ rest, 1e-12)
        fits.append((c2[explained.argmax()], explained.max()))
    c2, quality = np.median(fits, axis=0) if fits else (np.nan, np.nan)
    return alpha, float(np.arctan(c2 * np.cos(alpha))), float(quality)
