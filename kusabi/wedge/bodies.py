"""Which rock belongs to a wedge: the sides of its two joints, and the body on those sides."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, cross, dot, norm, unit
from ..structure.joints import Joints
from ..terrain.body import NO_CUTS, Body, rock_body
from ..terrain.dem import Dem
from .rims import rim_cuts
from .search import Wedges

# +1 is above a joint and -1 below it. Rock below both has no floor, unless one is vertical.
ABOVE_BOTH = (1, 1)
_ALL_SIDES = (ABOVE_BOTH, (1, -1), (-1, 1), (-1, -1))

# Sides that should not close are followed for this many times the size of the expected block.
_PATIENCE = 2.0


@dataclass(frozen=True)
class WedgeBody:
    """A body of rock, and the sides of the joints that it lies on."""

    sides: tuple[int, int]
    body: Body
    closed: bool
    expected: bool  # these are the sides on which the lie of the slope closes a wedge


def ground_normals(dem: Dem, wedges: Wedges) -> Array:
    """Outward normals at the toe's triangle, round the toe, and round the head: (n, 3, 3).

    "Round" is at the scale of the wedge, so that a rough surface does not decide.
    """
    stretch = wedges.stretch
    at_toe = dem.normal(stretch.facet)
    step = np.maximum(norm(stretch.toe - stretch.head) / 4, dem.cell / 2)[:, None]
    normals = [at_toe]
    for point in (stretch.toe, stretch.head):
        fall = [dem.height(point - step * axis) - dem.height(point + step * axis) for axis in np.eye(3)[:2]]
        broad = unit(np.column_stack([*fall, 2 * step[:, 0]]))
        local = dem.normal(dem.facets(*dem.to_grid(point))) if point is stretch.head else at_toe
        normals.append(np.nan_to_num(np.where(np.isnan(broad), local, broad)))
    return np.stack(normals, axis=1)


def expected_sides(joints: Joints, wedges: Wedges, normals: Array) -> Array:
    """The (n, 2) sides that close if the slope is a face with a straight crest behind it.

    The crest is where the ground at the toe meets the ground at the head, or, if those are much
    alike, a level line along the face. The block is where both joints rise towards that crest.
    """
    line = wedges.line.direction
    crest = cross(normals[:, 1], normals[:, 2])
    crest = np.where(norm(crest)[:, None] > 0.25, crest, cross(normals[:, 1], np.array([0.0, 0.0, 1.0])))
    towards = cross(crest, line)
    towards *= np.sign(towards[:, 2:])
    normal = joints.normal[np.column_stack([wedges.a, wedges.b])]
    flanks = cross(normal, line[:, None])
    rise = dot(flanks, towards[:, None])
    sides = np.where(dot(flanks[:, ::-1], normal) * rise[:, ::-1] < 0, -1, 1)
    # A joint along the crest closes on neither side.
    return np.where((np.abs(rise) > 1e-9).all(axis=1)[:, None], sides, 1)


def wedge_bodies(dem: Dem, pair: Joints, wedge: Wedges, expected: tuple[int, int]) -> list[WedgeBody]:
    """The bodies along one buried stretch. ``wedge`` is a single row.

    They are: every side that closes; the expected side even if it is cut off, unless it is an
    overhang and the rock above both joints closes; and that rock, cut off, if nothing closes.
    """
    measure = _Measurer(dem, pair, wedge)
    main = measure.closed_or_cut(expected)
    found = {} if main is None else {expected: WedgeBody(expected, *main, True)}
    if wedge.stretch.head_on_ground:  # else the line itself is cut off, and with it every side
        size = 0.0 if main is None else float(np.ptp(main[0].footprint[0][:, :2], axis=0).max())
        reach = _PATIENCE * max(size, float(norm(wedge.stretch.toe - wedge.stretch.head)), dem.cell)
        for sides in _ALL_SIDES:
            body = None if sides == expected else measure.whole(sides, reach)
            if body is not None and measure.is_closed(body):
                found[sides] = WedgeBody(sides, body, True, False)

    if expected != ABOVE_BOTH and not (main and main[1]):
        if ABOVE_BOTH in found:
            found.pop(expected, None)
        elif not any(each.closed for each in found.values()):
            above = measure.closed_or_cut(ABOVE_BOTH)
            if above is not None:
                found[ABOVE_BOTH] = WedgeBody(ABOVE_BOTH, *above, main is None)
    return list(found.values())


class _Measurer:
    """Measures the rock on any sides of one buried stretch."""

    def __init__(self, dem: Dem, pair: Joints, wedge: Wedges) -> None:
        self.dem, self.pair, self.wedge = dem, pair, wedge
        self.stretch = np.array([wedge.stretch.head, wedge.stretch.toe])
        self.has_rim = bool(np.isfinite(pair.radius).any())

    def is_closed(self, body: Body) -> bool:
        return body.whole and bool((body.spread <= self.pair.radius + 1e-5).all())

    def whole(self, sides: tuple[int, int], reach: float) -> Body | None:
        """The body as if the joints had no rims, given up once it must have passed them."""
        return self._body(sides, False, min(reach, 2 * float(self.pair.radius.max())))

    def closed_or_cut(self, sides: tuple[int, int]) -> tuple[Body, bool] | None:
        if self.wedge.stretch.head_on_ground or not self.has_rim:
            body = self.whole(sides, np.inf)
            if body is not None and (body.spread <= self.pair.radius + 1e-5).all():
                return body, body.whole
        body = self._body(sides, True, np.inf) if self.has_rim else None
        return None if body is None else (body, False)

    def _body(self, sides: tuple[int, int], within_rims: bool, reach: float) -> Body | None:
        line = self.wedge.line
        inward = self.pair.normal * np.array(sides)[:, None]
        flanks = cross(inward, line.direction)
        flanks *= np.sign(dot(flanks, inward[::-1]))[:, None]
        cuts = NO_CUTS
        if within_rims:
            ends = line.origin + np.array([[line.start], [line.end]]) * line.direction
            cuts = rim_cuts(self.pair, inward, flanks, ends)
        # Just off the line, which may itself run along the edge of a triangle outside the block.
        seed = self.stretch.mean(axis=0) + 1e-4 * self.dem.cell * flanks.sum(axis=0)
        margin = float(norm(self.stretch[1, :2] - self.stretch[0, :2])) / 4
        guess = np.concatenate([self.stretch - margin, self.stretch + margin])
        return rock_body(self.dem, inward, self.pair.centre, seed, guess, cuts, reach)
