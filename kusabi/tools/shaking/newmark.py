"""Newmark's rigid block, which slides downslope whenever the ground's acceleration passes its ky."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...basics.arrays import Array
from ...basics.feedback import SILENT, Feedback
from ...mechanics.ground_motion import STANDARD_G, Record

MOST_EXACT = 20_000  # different values of ky. More are read off a curve through this many


def displacement(record: Record, ky: Array, feedback: Feedback = SILENT) -> Array:
    """The permanent slip in metres, for positive ky, integrated at the record's own step."""
    peak, slip = float(record.acceleration.max()), np.zeros(ky.shape)
    moves = ky < peak
    wanted = ky[moves]
    if len(wanted):
        nodes = np.unique(wanted)
        if len(nodes) > MOST_EXACT:
            nodes = np.union1d(
                np.geomspace(nodes[0], peak, MOST_EXACT // 2), np.linspace(nodes[0], peak, MOST_EXACT // 2)
            )
        slip[moves] = np.interp(wanted, nodes, _integrated(record, nodes, feedback))
    return slip


def curve_nodes(records: Sequence[Record]) -> Array:
    """Rising values of ky, so close that the displacement is linear between them. They do not depend on any raster."""
    peaks = [max(float(record.acceleration.max()), 1e-6) for record in records]
    count = MOST_EXACT // 2 - len(peaks)
    return np.unique([*peaks, *np.geomspace(1e-9, max(peaks), count), *np.linspace(1e-9, max(peaks), count)])


def _integrated(record: Record, ky: Array, feedback: Feedback) -> Array:
    """The trapezoidal rule, for rising values of ky at once. A block at rest has no relative acceleration.

    The weaker a block, the sooner it starts and the later it stops, so only a leading run is in motion.
    """
    step, count = record.step, len(record.acceleration)
    # In units that leave out the constants: the speed in g step / 2, and the sum of the speeds.
    speed, relative, total, moving = np.zeros(len(ky)), np.zeros(len(ky)), np.zeros(len(ky)), 0
    for i, (ground, exceeded) in enumerate(
        zip(record.acceleration.tolist(), np.searchsorted(ky, record.acceleration).tolist())
    ):
        if i % 2000 == 0:
            feedback.progress(i / count)
        moving = max(moving, exceeded)
        if not moving:
            continue
        v, before = speed[:moving], relative[:moving]
        now = ground - ky[:moving]
        faster = v + before + now
        goes_on = faster > 0
        # A block that stops within the step slides for only that part of it.
        total[:moving] += np.where(goes_on, v + faster, v * v / np.maximum(v - faster, 1e-300))
        v[:], before[:] = faster * goes_on, now * goes_on
        if not goes_on[-1]:
            moving = moving - int(goes_on[::-1].argmax()) if goes_on.any() else 0
    # A block that still moves at the end slides on until ky has stopped it.
    return STANDARD_G * step**2 / 4 * (total + speed**2 / (2 * ky))
