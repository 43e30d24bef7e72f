"""Which rock belongs to a wedge: the sides of its two joints, and the body on those sides."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, cross, dot, norm, unit
from ...structure.joints import Joints
from ...terrain.body import NO_CUTS, Body, rock_body
from ...terrain.dem import Dem
from .cuts import foot_cut, rim_cuts
from .search import Wedges

# +1 is above a joint and -1 below it. Rock below both has no floor, unless one is vertical.
ABOVE_BOTH = (1, 1)
_ALL_SIDES = (ABOVE_BOTH, (1, -1), (-1, 1), (-1, -1))

# Either side of a joint steeper than 80 degrees counts as above it.
_UPRIGHT = np.cos(np.radians(80))

# Rock under an overhang that should not close is followed for this many times the size of the
# expected block, and for this many cells at least.
_PATIENCE, _LEAST_PATIENCE = 2.0, 200


@dataclass(frozen=True)
class WedgeBody:
    """A body of rock, and the sides of the joints that it lies on."""

    sides: tuple[int, int]
    body: Body
    closed: bool
    expected: bool  # these are the sides on which the lie of the slope closes a wedge

    @property
    def standing(self) -> tuple[bool, bool, float]:
        """Of two measures of one body, from different stretches, the higher is kept."""
        return self.closed, self.expected, float(f"{self.body.volume:.6g}")


def ground_normals(dem: Dem, wedges: Wedges) -> Array:
    """Outward normals at the toe's triangle, round the toe, and round the head: (n, 3, 3).

    "Round" is at the scale of the wedge, so that a rough surface does not decide.
    """
    stretch = wedges.stretch
    at_toe = np.where(stretch.toe_on_ground[:, None], dem.normal(stretch.facet), wedges.line.direction)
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
    return np.where(np.abs(rise).min(axis=1, keepdims=True) > 1e-9, sides, 1)


def wedge_bodies(
    dem: Dem, pair: Joints, wedge: Wedges, expected: tuple[int, int], face: Array
) -> list[WedgeBody]:
    """The bodies along one buried stretch. ``wedge`` is one row, ``face`` the normal round its toe.

    They are: every side that closes; the expected side even if it is cut off, unless it is an
    overhang and the rock above both joints closes; and that rock, as a slab, if nothing closes.
    """
    measure = _Measurer(dem, pair, wedge)
    upright = pair.normal[:, 2] < _UPRIGHT
    above = [sides for sides in _ALL_SIDES if all(side > 0 or steep for side, steep in zip(sides, upright))]
    main = measure.closed_or_cut(expected)
    found = {} if main is None else {expected: WedgeBody(expected, *main, True)}
    if wedge.stretch.head_on_ground and wedge.stretch.toe_on_ground:  # else every side is cut off
        size = 0.0 if main is None else float(np.ptp(main[0].footprint[0][:, :2], axis=0).max())
        patience = max(_PATIENCE * size, _LEAST_PATIENCE * dem.cell)
        for sides in (each for each in _ALL_SIDES if each != expected):
            body = measure.whole(sides, np.inf if sides in above else patience, to_edge=False)
            if body is not None and body.whole and measure.within_rims(body):
                found[sides] = WedgeBody(sides, body, True, False)

    if expected not in above and ABOVE_BOTH in found and not (main and main[1]):
        found.pop(expected, None)
    if not any(each.closed for each in found.values()):
        for sides in above:
            if sides != expected and (slab := measure.cut(sides, face)):
                found[sides] = WedgeBody(sides, slab, False, main is None)
    for sides in _ALL_SIDES:  # a line along the data's edge has rock on one side only
        if not found and (other := measure.closed_or_cut(sides)):
            found[sides] = WedgeBody(sides, *other, True)
    return list(found.values())


class _Measurer:
    """Measures the rock on any sides of one buried stretch."""

    def __init__(self, dem: Dem, pair: Joints, wedge: Wedges) -> None:
        self.dem, self.pair, self.wedge = dem, pair, wedge
        self.stretch = np.array([wedge.stretch.head, wedge.stretch.toe])
        self.span = 2 * float(pair.radius.max())  # no part of a face on a disc is further from the line
        self.has_rim = bool(np.isfinite(pair.radius).any())

    def within_rims(self, body: Body) -> bool:
        return bool((body.spread <= self.pair.radius + 1e-5).all())

    def closed_or_cut(self, sides: tuple[int, int]) -> tuple[Body, bool] | None:
        """The body, and whether it is closed."""
        if self.wedge.stretch.head_on_ground or not self.has_rim:
            body = self.whole(sides, np.inf)
            if body is not None and self.within_rims(body):
                return body, body.whole
        body = self.cut(sides) if self.has_rim else None
        return None if body is None else (body, False)

    def whole(self, sides: tuple[int, int], reach: float, to_edge: bool = True) -> Body | None:
        """The body as if the joints had no rims, given up once it must have passed them."""
        return self._body(*self._corner(sides), NO_CUTS, min(reach, self.span), to_edge)

    def cut(self, sides: tuple[int, int], face: Array | None = None) -> Body | None:
        """The body within the rims and, if its normal is given, behind the foot of the face.

        A slab that does not close runs on below the foot of the slope, where it cannot move.
        """
        line, (inward, flanks) = self.wedge.line, self._corner(sides)
        cuts = [NO_CUTS]
        if self.has_rim:
            ends = line.origin + np.array([[line.start], [line.end]]) * line.direction
            cuts.append(rim_cuts(self.pair, inward, flanks, ends))
        if face is not None and face @ line.direction > 0:
            cuts.append(foot_cut(self.dem, face, self.stretch[1], self.span))
        return self._body(inward, flanks, np.concatenate(cuts), np.inf)

    def _corner(self, sides: tuple[int, int]) -> tuple[Array, Array]:
        """The normals into the block, and the directions from the line across its two faces."""
        inward = self.pair.normal * np.array(sides)[:, None]
        flanks = cross(inward, self.wedge.line.direction)
        return inward, flanks * np.sign(dot(flanks, inward[::-1]))[:, None]

    def _body(
        self, inward: Array, flanks: Array, cuts: Array, reach: float, to_edge: bool = True
    ) -> Body | None:
        # Just off the line, which may itself run along the edge of a triangle outside the block.
        seed = self.stretch.mean(axis=0) + 1e-4 * self.dem.cell * flanks.sum(axis=0)
        margin = float(norm(self.stretch[1, :2] - self.stretch[0, :2])) / 4
        guess = np.concatenate([self.stretch - margin, self.stretch + margin])
        body = rock_body(self.dem, inward, self.pair.centre, seed[None], guess, cuts, reach, to_edge=to_edge)
        return body if body is not None and body.footprint else None
