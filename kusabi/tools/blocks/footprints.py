"""The outlines in plan of blocks and masses, from their floors."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array
from ...basics.feedback import Feedback
from ...basics.forms import Form
from ...basics.shapes import Shapes, parts_of
from ...basics.threads import in_threads
from ...running.host import Host
from ...terrain.outline import signed_area
from .faces import are_stars

_MARGIN = 1e-5  # metres, by which footprints grow, so that floors which only touch are one


def footprints_of(host: Host, floors: Shapes, centroid: Array, feedback: Feedback) -> Shapes:
    """Each feature's floors as one polygon. A leaf of rock that stands on edge has none, and gets a dot."""
    ring, owner = (
        np.repeat(np.arange(len(floors.path_sizes)), floors.path_sizes),
        np.repeat(np.arange(len(centroid)), floors.path_counts),
    )
    following = np.arange(len(ring)) + 1
    following[np.cumsum(floors.path_sizes) - 1] -= floors.path_sizes
    is_plain = are_stars(owner[ring], floors.points, floors.points[following], len(centroid))
    rest = np.flatnonzero(~is_plain)
    rings, shapes = [], list(floors[rest].wkb(Form.SOLIDS))
    dot_at, starts = 1e-3 * np.array([(-1, -1, 0), (1, -1, 0), (0, 1, 0)]), range(0, len(shapes), 50)
    united = in_threads(lambda start: host.unite(shapes[start : start + 50], _MARGIN), starts)
    for start, some in zip(feedback.each(starts), united):
        for row, wkb in zip(rest[start : start + 50], some):
            parts = parts_of(wkb)
            largest = max(parts, key=lambda part: abs(signed_area(part.paths[0])), default=None)
            rings.append(largest.paths if largest else [centroid[row] + dot_at])
    outlines = Shapes.join([floors.where(is_plain), Shapes.of_paths(rings)])[
        np.argsort(np.argsort(~is_plain, kind="stable"))
    ]
    return outlines.moved(np.nan_to_num(outlines.points) * (1, 1, 0))
