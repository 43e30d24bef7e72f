"""The stiffness of rock in plane strain."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array


@dataclass(frozen=True)
class Rock:
    """Orthotropic rock. Axis 1 lies in the bedding and the section, 2 is across the bedding and 3 out of the section.

    Each ratio is the strain along its first axis for a unit strain along its second, under load along the second.
    """

    e1: float
    e2: float
    e3: float
    nu12: float
    nu31: float
    nu32: float
    shear: float  # along the bedding

    @classmethod
    def isotropic(cls, young: float, poisson: float) -> Rock:
        """Eq. 14."""
        return cls(young, young, young, poisson, poisson, poisson, young / (2 + 2 * poisson))

    @classmethod
    def layered(cls, e1: float, e2: float, nu1: float, nu2: float, g2: float) -> Rock:
        """Transversely isotropic rock, eq. 10."""
        return cls(e1, e2, e1, nu2, nu1, nu2, g2)

    @property
    def compliance(self) -> Array:
        """The normal strains from the normal stresses, eq. 4."""
        c12, c13, c23 = -self.nu12 / self.e2, -self.nu31 / self.e1, -self.nu32 / self.e2
        return np.array([[1 / self.e1, c12, c13], [c12, 1 / self.e2, c23], [c13, c23, 1 / self.e3]])

    @property
    def is_possible(self) -> bool:
        """Whether every strain stores energy."""
        scale = np.sqrt([self.e1, self.e2, self.e3])
        return bool(np.linalg.eigvalsh(self.compliance * np.outer(scale, scale)).min() > 1e-6)

    def stiffness(self, beta: float = 0.0) -> Array:
        """D, for bedding that dips so many degrees towards the valley: eqs 8, 11 and 12."""
        c, plane = self.compliance, np.diag([0, 0, 1 / self.shear])
        plane[:2, :2] = c[:2, :2] - np.outer(c[:2, 2], c[:2, 2]) / c[2, 2]
        m, n = np.cos(np.radians(-beta)), np.sin(np.radians(-beta))
        turn = np.array(
            [[m * m, n * n, -2 * m * n], [n * n, m * m, 2 * m * n], [m * n, -m * n, m * m - n * n]]
        )
        return turn @ np.linalg.inv(plane) @ turn.T


def at_rest(stiffness: Array) -> float:
    """K0: the level stress for a unit vertical one, in ground that cannot spread."""
    plane = np.linalg.inv(stiffness)
    return float(-plane[0, 1] / plane[0, 0])


def apparent_dip(dip: float, dip_dir: float, valley: float) -> float:
    """Beta, from 0 to 180 degrees, in a section that looks towards an azimuth. Past 90 it dips into the hill.

    >>> round(apparent_dip(30, 270, valley=90))
    150
    """
    dip, turn = np.radians(dip), np.radians(dip_dir - valley)
    return float(np.round(np.degrees(np.arctan2(np.sin(dip) * np.cos(turn), np.cos(dip))), 9) % 180)
