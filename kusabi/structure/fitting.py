"""The plane that a trace lies in, and how well the trace fixes it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, Rows, dot, norm
from ..terrain.dem import Dem
from .polylines import Polylines

STRAIGHT, FOLLOWS_GROUND, NO_HEIGHTS = "too_straight", "follows_ground", "no_heights"

# No trace is drawn truer than this share of its spread, nor draped truer than this share of a cell.
_DRAWING_ERROR, _DRAPING_ERROR = 0.01, 0.05

# A line that wanders over even ground fits that ground perfectly, and says nothing of the joint.
_LEAST_ANGLE_TO_GROUND = 8.0


@dataclass(frozen=True)
class Fits(Rows):
    """A plane for each trace."""

    normal: Array  # (n, 3), upward; NaN where the trace is flagged
    error: Array  # degrees: how far the plane can turn about the trace and still hold it
    flag: Array  # empty, or why there is no plane

    @property
    def quality(self) -> Array:
        """From 0, for a trace that fixes nothing, to nearly 1."""
        return np.clip(1 - self.error / 45, 0, 1)


def fit_planes(
    lines: Polylines, trace: Array, count: int, dem: Dem | None, draped: bool, max_error: float
) -> Fits:
    """Least-squares planes through ``count`` traces, given the trace that each line is a part of.

    Every metre of line weighs the same, however closely it was digitised.
    """
    # Three points always fit a plane, so few points leave their own error unseen.
    spare = np.maximum(np.bincount(trace, lines.sizes, count) - 2, 1)
    if dem is not None and draped:
        lines = lines.densified(dem.cell / 2)
        lines = Polylines(np.column_stack([lines.points[:, :2], dem.height(lines.points)]), lines.sizes)
    known = ~np.isnan(lines.steps[:, 2])
    step, owner = lines.steps[known], trace[lines.line[lines.segments[known]]]
    middle, weight = lines.points[lines.segments[known]] + step / 2, norm(step)
    total = np.bincount(owner, weight, count)

    def mean(values: Array) -> Array:
        sums = np.zeros((count, *values.shape[1:]))
        np.add.at(sums, owner, (values.T * weight).T)
        return (sums.T / np.maximum(total, 1e-300)).T

    offset = middle - mean(middle)[owner]
    covariance = mean(offset[..., None] * offset[:, None] + step[..., None] * step[:, None] / 12)
    variance, axes = np.linalg.eigh(covariance)
    thickness, width, length = np.sqrt(np.maximum(variance, 0)).T
    draping = _DRAPING_ERROR * dem.cell if dem and draped else 0
    noise = np.maximum(_DRAWING_ERROR * (1 + 10 / spare) * length, draping)
    error = np.degrees(np.arctan2(thickness + noise, width))
    normal = axes[..., 0] * np.where(axes[:, 2:, 0] < 0, -1, 1)

    flag = np.where(error > max_error, STRAIGHT, "").astype(object)
    if dem is not None:
        ground = dem.normal(dem.facets(*dem.to_grid(middle)))
        angle = np.degrees(np.arccos(np.minimum(np.abs(dot(ground, normal[owner])), 1)))
        follows = (flag == "") & (mean(np.nan_to_num(angle, nan=90)) < _LEAST_ANGLE_TO_GROUND)
        flag[follows], error[follows] = FOLLOWS_GROUND, 90
    flag[total == 0], error[total == 0] = NO_HEIGHTS, 90
    normal[flag != ""] = np.nan
    return Fits(normal, error, flag)
