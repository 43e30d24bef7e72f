"""The balance of many bodies at once, each with any number of contacts.

A body moves along the projection of its resultant on the cone of directions that enter none of its contacts. The
multipliers of that projection are the normal forces, and at most two of them are not zero (Goodman and Shi 1985).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, cross, dot, firsts_of, norm, ranges, sums, unit
from ..structure.joints import Strength
from .balance import ZERO, contacts_of

_MOST_STEPS = 40  # each one lowers the driving force, and a handful is usual


@dataclass(frozen=True)
class Cones:
    """Contacts, listed body by body."""

    body: Array
    inward: Array  # (contacts, 3)
    count: int  # of the bodies

    def of(self, bodies: Array) -> tuple[Cones, Array]:
        """Those of some bodies, which may repeat, and the rows that their contacts had."""
        sizes = np.bincount(self.body, minlength=self.count)
        body, rows = ranges((np.cumsum(sizes) - sizes)[bodies], sizes[bodies])
        return Cones(body, self.inward.take(rows, 0), len(bodies)), rows

    def slide(self, resultant: Array) -> tuple[Array, Array]:
        """The part of each resultant that drives its body, and the (bodies, 2) contacts that it is on, or -1.

        Each step adds the contact that is entered most, and keeps the best motion that clears it and the earlier two.
        """
        size = norm(resultant)
        drive, on = resultant.copy(), np.full((self.count, 2), -1)
        rows, inward = np.arange(len(self.body)), np.concatenate([self.inward, np.zeros((1, 3))])
        for _ in range(_MOST_STEPS):
            entry = dot(inward.take(rows, 0), unit(drive).take(self.body[rows], 0))
            enters = np.flatnonzero(entry < -ZERO)
            if not len(enters):
                break
            firsts = firsts_of(self.body[rows[enters]])
            is_worst = entry[enters] == np.repeat(
                np.minimum.reduceat(entry[enters], firsts), np.diff(firsts, append=len(enters))
            )
            new = rows[enters[is_worst]]
            new = new[firsts_of(self.body[new])]
            body = self.body[new]
            own, earlier, load = inward[new], inward[on[body]], resultant[body]
            lines = unit(cross(own[:, None], earlier))
            ways = np.concatenate(
                [
                    (load - dot(load, own)[:, None] * own)[:, None],
                    lines * dot(lines, load[:, None])[..., None],
                ],
                axis=1,
            )
            force = norm(ways)
            force *= (dot(ways[:, :, None], earlier[:, None]).min(axis=2) >= -ZERO * force) & (
                force > ZERO * size[body, None]
            )
            best, each = (force * (1 + ZERO, 1, 1)).argmax(axis=1), np.arange(len(body))
            drive[body] = ways[each, best] * (force[each, best] > 0)[:, None]
            on[body] = np.column_stack([new, np.where(best > 0, on[body, best - 1], -1)])
            goes_on = np.zeros(self.count, bool)
            goes_on[body] = force[each, best] > 0
            rows = rows[goes_on[self.body[rows]]]
        return drive, on

    def removable(self) -> Array:
        """Whether each body can move. The sum of its normals drives it, unless they all lie in one plane."""
        is_free = norm(self.slide(sums(self.body, self.inward, self.count))[0]) > 0
        locked, _ = self.of(rest := np.flatnonzero(~is_free))
        spread = sums(
            locked.body, (locked.inward[:, :, None] * locked.inward[:, None]).reshape(-1, 9), len(rest)
        )
        is_free[rest] = np.linalg.det(spread.reshape(-1, 3, 3)) < 1e-14
        return is_free

    def factors(self, resultant: Array, area: Array, strength: Strength) -> tuple[Array, Array]:
        """Each body's factor of safety, and its unit motion. The areas and the strength are those of the contacts."""
        drive, on = self.slide(resultant)
        driving = norm(drive)
        if not len(self.body):
            return np.where(driving > 0, 0.0, np.inf), unit(drive)
        pair = self.inward[on] * (on >= 0)[..., None]
        pressing, cosine = dot(pair, (drive - resultant)[:, None]), dot(pair[:, 0], pair[:, 1])[:, None]
        normal = (pressing - cosine * pressing[:, ::-1]) / np.maximum(1 - cosine**2, 1e-18)
        contacts = contacts_of(pair, area[on] * (on >= 0), strength[on], np.zeros((self.count, 0, 3)))
        holding = contacts.holding(normal, [0, 1])
        return np.where(driving > 0, holding / np.maximum(driving, 1e-200), np.inf), unit(drive)
