"""Where fallen rock can arrive, by the energy line: a cone of one angle below each source."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from ...basics.arrays import Array
from ...basics.feedback import SILENT, Feedback
from ...terrain.dem import Dem

_AROUND = [(row, col) for row in (-1, 0, 1) for col in (-1, 0, 1) if row or col]


def reach_classes(dem: Dem, sources: Array, start: Array, angle: float, feedback: Feedback = SILENT) -> Array:
    """The worst class that reaches each node, from the sources' classes and starting heights."""
    reached, classes = np.zeros(sources.shape, np.uint8), np.unique(sources[sources > 0]).tolist()
    lowest = np.nanmin(dem.nodes)
    for done, value in enumerate(classes):
        stage = feedback.step(done, len(classes))
        gradient = np.tan(np.radians(angle))
        # A gap in the data is no wall.
        over = _envelope(dem, np.where(sources == value, start, np.nan), gradient, stage) - np.nan_to_num(
            dem.nodes, nan=lowest
        )
        # A narrow cone can pass between the nodes, so the way to a node may run a little under the ground.
        labels, _ = ndimage.label(over >= -0.5 * gradient * min(dem.dx, dem.dy), np.ones((3, 3)))
        reached[np.isin(labels, labels[sources == value]) & (over >= -1e-9)] = value
    return reached


def _envelope(dem: Dem, start: Array, gradient: float, feedback: Feedback) -> Array:
    """The height of the highest cone over each node, down to just below the lowest ground.

    Each node holds the source whose cone is highest over it, and offers it to its neighbours. So the
    distances are true ones, not sums of steps. The highest go first, and few are visited twice.
    """
    lowest = np.nanmin(dem.nodes) - gradient * dem.cell
    # A rim that nothing can beat saves checking the edges.
    line = np.pad(np.nan_to_num(start, nan=-np.inf), 1, constant_values=np.inf).ravel()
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
        better = np.flatnonzero((height > line[node] + 1e-9) & (height >= lowest))
        better = better[np.argsort(height[better], kind="stable")]  # the highest is written last
        line[node[better]], source[node[better]] = height[better], origin[better]
        front = np.union1d(front, node[better])
    return line.reshape(-1, cols)[1:-1, 1:-1]
