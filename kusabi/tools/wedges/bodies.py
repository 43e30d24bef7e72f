"""Which rock belongs to a wedge: the sides of its two joints, and the body on those sides."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, cross, dot, norm, unit
from ...basics.feedback import Feedback
from ...structure.joints import Joints
from ...terrain.body import NO_CUTS, Body, rock_bodies
from ...terrain.bounds import EVERYWHERE
from ...terrain.dem import Dem
from ...terrain.outline import rings_of
from .cuts import foot_cut, rim_cuts
from .search import Wedges

# +1 is above a joint and -1 below it. Rock below both has no floor, unless one is vertical.
_ALL_SIDES = ((1, 1), (1, -1), (-1, 1), (-1, -1))
_SIDES, _ABOVE_BOTH = np.array(_ALL_SIDES), _ALL_SIDES.index((1, 1))
_Key = tuple[int, int]  # a wedge's row, and a place in _ALL_SIDES

_SPECK = 1e-3  # m2 in plan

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
    dem: Dem, joints: Joints, wedges: Wedges, expected: Array, faces: Array, feedback: Feedback
) -> list[list[WedgeBody]]:
    """The bodies along each buried stretch, given its expected sides and the normal round its toe.

    They are: every side that closes; the expected side even if it is cut off, unless it is an
    overhang and the rock above both joints closes; and that rock, as a slab, if nothing closes.
    """
    measure, rows = _Measurer(dem, joints, wedges), np.arange(len(wedges))
    is_expected = (expected[:, None] == _SIDES).all(axis=2)
    is_above = ((_SIDES > 0) | (measure.pairs.normal[:, None, :, 2] < _UPRIGHT)).all(axis=2)
    found: list[dict[int, WedgeBody]] = [{} for _ in rows]  # by their place in _ALL_SIDES

    own = is_expected.argmax(axis=1)
    mains, size = measure.closed_or_cut(rows, own, feedback.stage(0, 0.45)), np.zeros(len(rows))
    for (row, side), (body, closed) in mains.items():
        found[row][side] = WedgeBody(_ALL_SIDES[side], body, closed, True)
        size[row] = np.ptp(body.edges[0, :, :2], axis=0).max()

    # Unless both ends of the stretch are on the ground, every side is cut off.
    tried, sides = np.nonzero(
        ~is_expected & (wedges.stretch.head_on_ground & wedges.stretch.toe_on_ground)[:, None]
    )
    patience = np.maximum(_PATIENCE * size, _LEAST_PATIENCE * dem.cell)
    reach = np.where(is_above[tried, sides], np.inf, patience[tried])
    for (row, side), body in measure.whole(tried, sides, reach, False, feedback.stage(0.45, 0.75)).items():
        if body.whole:
            found[row][side] = WedgeBody(_ALL_SIDES[side], body, True, False)

    for row, side in zip(*(each.tolist() for each in np.nonzero(is_expected & ~is_above))):
        if _ABOVE_BOTH in found[row] and side in found[row] and not found[row][side].closed:
            del found[row][side]
    is_open = np.array([not any(each.closed for each in bodies.values()) for bodies in found], bool)
    tried, sides = np.nonzero(is_open[:, None] & is_above & ~is_expected)
    for (row, side), body in measure.cut(tried, sides, faces, feedback.stage(0.75, 1)).items():
        found[row][side] = WedgeBody(_ALL_SIDES[side], body, False, (row, own[row]) not in mains)

    for other in range(len(_ALL_SIDES)):  # a line along the data's edge has rock on one side only
        rows = rows[[not found[row] for row in rows]]
        last = measure.closed_or_cut(rows, np.full(len(rows), other), feedback.stage(1, 1))
        for (row, side), (body, closed) in last.items():
            found[row][side] = WedgeBody(_ALL_SIDES[side], body, closed, True)
    return [list(bodies.values()) for bodies in found]


class _Measurer:
    """Measures the rock on any sides of buried stretches.

    A method takes rows of the wedges, each with a place in ``_ALL_SIDES``, and returns what it finds under those two.
    """

    def __init__(self, dem: Dem, joints: Joints, wedges: Wedges) -> None:
        self.dem, self.wedges, self.pairs = dem, wedges, joints[np.column_stack([wedges.a, wedges.b])]
        self.span = 2 * self.pairs.radius.max(axis=1)  # no part of a face on a disc is further from the line
        self.has_rim = np.isfinite(self.pairs.radius.min(axis=1))

    def closed_or_cut(self, rows: Array, sides: Array, feedback: Feedback) -> dict[_Key, tuple[Body, bool]]:
        """The bodies, and whether they are closed."""
        some = (self.wedges.stretch.head_on_ground | ~self.has_rim)[rows]
        whole = self.whole(rows[some], sides[some], np.inf, True, feedback.stage(0, 0.3))
        some = self.has_rim[rows] & ~np.isin(rows, [row for row, _ in whole])
        cut = self.cut(rows[some], sides[some], None, feedback.stage(0.3, 1))
        return {
            **{key: (body, body.whole) for key, body in whole.items()},
            **{key: (body, False) for key, body in cut.items()},
        }

    def whole(
        self, rows: Array, sides: Array, reach: Array | float, to_edge: bool, feedback: Feedback
    ) -> dict[_Key, Body]:
        """The bodies that stay within the rims uncut. Each is given up once it must have passed them."""
        bodies = self._bodies(rows, sides, NO_CUTS, np.minimum(reach, self.span[rows]), to_edge, feedback)
        return {
            key: body
            for key, body in bodies.items()
            if (body.spread <= self.pairs.radius[key[0]] + 1e-5).all()
        }

    def cut(self, rows: Array, sides: Array, faces: Array | None, feedback: Feedback) -> dict[_Key, Body]:
        """The bodies within the rims and, if the faces' normals are given, behind the feet of the faces.

        A slab that does not close runs on below the foot of the slope, where it cannot move.
        """
        discs = self.has_rim[rows]
        line = self.wedges.line[rows[discs]]
        ends = (
            line.origin[:, None]
            + np.column_stack([line.start, line.end])[..., None] * line.direction[:, None]
        )
        rims = rim_cuts(self.pairs[rows[discs]], *self._corners(rows[discs], sides[discs]), ends)
        cuts = np.tile(EVERYWHERE, (len(rows), rims.shape[1] + 1, 1))
        cuts[discs, :-1] = rims
        if faces is not None:
            for row in np.unique(rows[dot(faces, self.wedges.line.direction)[rows] > 0]):
                feedback.check()
                for foot in foot_cut(self.dem, faces[row], self.wedges.stretch.toe[row], self.span[row]):
                    cuts[rows == row, -1] = foot
        return self._bodies(rows, sides, cuts, np.inf, True, feedback)

    def _corners(self, rows: Array, sides: Array) -> tuple[Array, Array]:
        """The normals into the blocks, and the directions from each line across its two faces."""
        inward = self.pairs.normal[rows] * _SIDES[sides, :, None]
        flanks = cross(inward, self.wedges.line.direction[rows, None])
        return inward, flanks * np.sign(dot(flanks, inward[:, ::-1]))[..., None]

    def _bodies(
        self, rows: Array, sides: Array, cuts: Array, reach: Array | float, to_edge: bool, feedback: Feedback
    ) -> dict[_Key, Body]:
        inward, flanks = self._corners(rows, sides)
        stretch = np.stack([self.wedges.stretch.head[rows], self.wedges.stretch.toe[rows]], axis=1)
        # Just off the line, which may itself run along the edge of a triangle outside the block.
        seed = stretch.mean(axis=1) + 1e-4 * self.dem.cell * flanks.sum(axis=1)
        margin = norm(stretch[:, 1, :2] - stretch[:, 0, :2])[:, None, None] / 4
        guess, centres = np.concatenate([stretch - margin, stretch + margin], axis=1), self.pairs.centre[rows]
        bodies = rock_bodies(
            self.dem,
            inward,
            centres,
            seed[:, None],
            guess,
            cuts,
            reach,
            with_spread=cuts is NO_CUTS,
            to_edge=to_edge,
            feedback=feedback,
        )
        # Rings are slow to join, and only a speck can lack them.
        plan = np.abs(inward[..., 2])
        return {
            key: body
            for key, body, share in zip(zip(rows.tolist(), sides.tolist()), bodies, plan)
            if body is not None and (body.area @ share > _SPECK or rings_of(*body.edges))
        }
