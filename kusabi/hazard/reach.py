"""Where fallen rock can arrive, by the energy line: a cone of one angle below each source."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..feedback import SILENT, Feedback
from ..terrain.dem import Dem

_AROUND = [(row, col) for row in (-1, 0, 1) for col in (-1, 0, 1) if row or col]


def reach_classes(dem: Dem, sources: Array, start: Array, angle: float, feedback: Feedback = SILENT) -> Array:
    """The worst class that reaches each node, from the sources' classes and starting heights."""
    reached, classes = np.zeros(sources.shape, np.uint8), np.unique(sources[sources > 0]).tolist()
    for done, value in enumerate(classes):
        stage = feedback.stage(done / len(classes), (done + 1) / len(classes))
        reached[
            _under_cones(dem, np.where(sources == value, start, np.nan), np.tan(np.radians(angle)), stage)
        ] = value
    return reached


def _under_cones(dem: Dem, start: Array, gradient: float, feedback: Feedback) -> Array:
    """The nodes that some source's cone covers, and that rock can get to without leaving a cone.

    Each node holds the source whose cone is highest over it, and offers it to its neighbours. So the
    distances are true ones, not sums of steps. The highest go first, and few are visited twice.
    """
    # A gap in the data is no wall. A rim that nothing can enter saves checking the edges.
    lowest = np.nanmin(dem.heights)
    ground = np.pad(np.nan_to_num(dem.heights, nan=lowest), 1, constant_values=np.inf).ravel() - 1e-9
    line = np.pad(np.nan_to_num(start, nan=-np.inf), 1, constant_values=-np.inf).ravel()
    cols = start.shape[1] + 2
    waiting = np.flatnonzero(np.isfinite(line))
    waiting = waiting[np.argsort(-line[waiting], kind="stable")]
    depths, top = -line[waiting], line.copy()
    source = np.zeros(len(line), np.intp)
    source[waiting] = waiting

    steps = np.array([row * cols + col for row, col in _AROUND])
    front, taken = waiting[:0], 0
    while len(front) or taken < len(waiting):
        highest = max(line[front].max(initial=-np.inf), -depths[taken] if taken < len(waiting) else -np.inf)
        feedback.progress(float(np.clip((-depths[0] - highest) / max(-depths[0] - lowest, 1e-9), 0, 1)))
        level = highest - 3 * gradient * dem.cell
        more = int(np.searchsorted(depths, -level, side="right"))
        due = line[front] >= level
        now, front, taken = np.concatenate([front[due], waiting[taken:more]]), front[~due], more

        node, origin = (now[:, None] + steps).ravel(), np.repeat(source[now], len(steps))
        distance = np.hypot((node // cols - origin // cols) * dem.dy, (node % cols - origin % cols) * dem.dx)
        height = top[origin] - gradient * distance
        better = np.flatnonzero((height > line[node] + 1e-9) & (height >= ground[node]))
        better = better[np.argsort(height[better], kind="stable")]  # the highest is written last
        line[node[better]], source[node[better]] = height[better], origin[better]
        front = np.union1d(front, node[better])
    return np.isfinite(line).reshape(-1, cols)[1:-1, 1:-1]
