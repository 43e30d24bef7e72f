"""What an engineer reads from a solved section."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, norm
from .conditions import State
from .profiles import Profile
from .regions import Region, regions_of
from .strength import RockStrength, principal


@dataclass(frozen=True)
class Findings:
    """A state, judged against a strength."""

    profile: Profile
    state: State
    strength: RockStrength
    toe_distance: float

    def _judged(self, stress: Array) -> dict[str, Array]:
        p1, p3, angle = principal(stress)
        fs = self.strength.factor(p1, p3)
        return {"p1": p1, "p3": p3, "tau": (p1 - p3) / 2, "fs": fs, "p1_angle": angle}

    def at_nodes(self) -> dict[str, Array]:
        """By the names of the result's fields."""
        state, points = self.state, self.state.mesh.points
        values = np.hstack([points, state.stress, state.moved]).T
        plain = zip(("x", "y", "sxx", "syy", "sxy", "ux", "uy"), values)
        return {**dict(plain), **self._judged(state.stress), "at_toe": norm(points) < self.toe_distance}

    def at_toe(self) -> dict[str, float]:
        """The stresses at the stated distance inside it."""
        stress = self.state.mesh.interpolate(self.state.stress, self.profile.probe(self.toe_distance)[None])
        return {name: float(values[0]) for name, values in self._judged(stress).items()}

    def crest_moves(self) -> Array:
        """The displacement of the top of the slope: of the highest ground, the point nearest the toe."""
        points = self.profile.points
        highest = points[points[:, 1] >= points[:, 1].max() - 1e-6 * self.profile.height]
        return self.state.mesh.interpolate(self.state.moved, highest[norm(highest).argmin()][None])[0]

    def zones(self, near: bool = False) -> dict[str, list[Region]]:
        """Tension and overstress, in the whole model or only under the part that is of interest."""
        mesh, (p1, p3, _) = self.state.mesh, principal(self.state.stress)
        shear, cracking = self.strength.excess(p1, p3)
        levels = {
            "tension": -p3 - self.strength.noise,
            "shear": shear,
            "cracking": cracking,
            "overstress": np.maximum(shear, cracking),
        }
        within = self.profile.near if near else None
        return {kind: regions_of(mesh, level, within) for kind, level in levels.items()}
