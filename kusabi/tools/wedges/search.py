"""The search for wedges: pairs, then orientation, then the descent to the ground."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, Rows, cross, norm
from ...basics.errors import LimitError
from ...basics.feedback import SILENT, Feedback
from ...basics.threads import in_threads
from ...mechanics.balance import ZERO
from ...mechanics.loads import Loads, hazard_class
from ...structure.joints import Joints
from ...structure.pairs import Candidates
from ...terrain.daylight import Rays, Stretches, buried_stretches
from ...terrain.dem import Dem
from ...terrain.pyramid import Pyramid, build_pyramid
from .pairs import shared_lines
from .screen import Screen, screen

MAX_PAIRS = 500_000_000
MAX_WEDGES = 5_000_000
_WAY_OUT = "Give the joints a RADIUS, choose a smaller EXTENT or raise MIN_HAZARD."


@dataclass(frozen=True)
class Wedges(Rows):
    """Buried stretches of lines of intersection that end in a toe."""

    a: Array  # the two joints, a before b
    b: Array
    line: Rays  # the pair's whole line within its discs, pointing out at the toe
    stretch: Stretches
    screen: Screen
    updip: Array
    hazard: Array


def find_wedges(dem: Dem, joints: Joints, loads: Loads, min_hazard: int = 1) -> tuple[Wedges, int]:
    """The wedges of at least a class among all pairs, and the pairs tried."""
    total = count_pairs(joints)
    pyramid = build_pyramid(dem)
    return wedges_among(pyramid, joints, Candidates(joints), total, loads, min_hazard, False, SILENT)


def count_pairs(joints: Joints) -> int:
    """About how many there are, if that is within the limit."""
    total = Candidates(joints).estimate
    if total > MAX_PAIRS:
        raise LimitError(
            f"These joints make about {total:,} pairs, and the limit is {MAX_PAIRS:,}. "
            "Give the joints a RADIUS, or a smaller one, or split them by area."
        )
    return total


def refuse_too_many_wedges(count: int, how: str = "At least") -> None:
    """Stop past the limit."""
    if count > MAX_WEDGES:
        raise LimitError(f"{how} {count:,} wedges daylight, and the limit is {MAX_WEDGES:,}. {_WAY_OUT}")


def wedges_among(
    pyramid: Pyramid,
    joints: Joints,
    batches: Iterable[tuple[Array, Array]],
    total: int,
    loads: Loads,
    min_hazard: int,
    hidden_too: bool,
    feedback: Feedback,
    refuse: Callable[[int], None] = refuse_too_many_wedges,
) -> tuple[Wedges, int]:
    """The wedges of batches that hold about ``total`` pairs, and how many they did hold.

    ``hidden_too`` adds those whose toe lies in a hole in the data. ``refuse`` hears the count as it grows.
    """

    def search(batch: tuple[Array, Array]) -> tuple[Wedges, int]:
        return wedges_of_pairs(pyramid, joints, *batch, loads, min_hazard, hidden_too), len(batch[0])

    nothing = np.empty(0, np.intp)
    parts, tried, found = [search((nothing, nothing))[0]], 0, 0
    for part, count in in_threads(search, batches):
        parts.append(part)
        tried, found = tried + count, found + len(part)
        refuse(found)
        feedback.progress(min(tried / max(total, 1), 1))
    return in_order(parts), tried


def in_order(parts: list[Wedges]) -> Wedges:
    """As one table, by their joints."""
    wedges = Wedges.join(parts)
    return wedges[np.lexsort((wedges.updip, wedges.b, wedges.a))]


def wedges_of_pairs(
    pyramid: Pyramid, joints: Joints, a: Array, b: Array, loads: Loads, min_hazard: int, hidden_too: bool
) -> Wedges:
    """The wedges of one batch."""
    pair, direction, angles, updip, hazard = free_directions(joints, a, b, loads, min_hazard)
    rays = shared_lines(joints, a[pair], b[pair], direction)
    stretch = buried_stretches(pyramid, rays, hidden_too)
    ray = stretch.ray
    return Wedges(a[pair[ray]], b[pair[ray]], rays[ray], stretch, angles[ray], updip[ray], hazard[ray])


def free_directions(
    joints: Joints, a: Array, b: Array, loads: Loads, min_hazard: int
) -> tuple[Array, Array, Screen, Array, Array]:
    """The ways along their lines in which pairs would reach the class, should they daylight.

    Each is its pair, its unit direction, its angles, whether it is up-dip, and its class.
    """
    normal_a, normal_b = joints.normal[a], joints.normal[b]
    line = cross(normal_a, normal_b)
    # Parallel joints have no line, and a vertical line cannot leave a DEM.
    pair = np.flatnonzero(norm(line[:, :2]) > ZERO)
    line = line[pair]
    line *= (np.where(line[:, 2] > 0, -1, 1) / norm(line))[:, None]
    level = line[:, 2] > -1e-12
    line[level, 2] = 0

    tan_friction = np.tan(np.radians(joints.strength.friction))
    angles = screen(normal_a[pair], normal_b[pair], tan_friction[a[pair]], tan_friction[b[pair]], line, loads)
    down_dip, up_dip = hazard_class(angles.fails_down_dip()), hazard_class(angles.fails_up_dip())
    # A level line has no up-dip end: it is as free one way as the other.
    backwards = np.where(level, down_dip, np.where(up_dip > 1, up_dip, 0))
    down, up = (np.flatnonzero(hazard >= max(min_hazard, 1)) for hazard in (down_dip, backwards))
    rows = np.concatenate([down, up])
    updip = np.concatenate([np.zeros(len(down), bool), ~level[up]])
    hazard = np.concatenate([down_dip[down], backwards[up]])
    return pair[rows], np.concatenate([line[down], -line[up]]), angles[rows], updip, hazard
