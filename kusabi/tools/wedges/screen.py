"""Sumi and Yashima's apparent friction angles, which need no block shape or size.

Equation numbers are the paper's. docs/wedges.md lists where we depart from the print.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, Rows
from ...mechanics.loads import WATER_UNIT_WEIGHT, Loads

_ZERO = 1e-12


@dataclass(frozen=True)
class Screen(Rows):
    """The angles of pairs of joints, in degrees."""

    plunge: Array
    opening: Array
    phi: Array  # (n, 4), the apparent friction angle by load case
    one_plane: Array  # both joints dip to the same side of the line
    detaches: Array  # the quake pulls the wedge off both joints

    def fails_down_dip(self) -> Array:
        """Condition 4: in which of the (n, 4) load cases a wedge whose line daylights slides."""
        fails = self.plunge[:, None] > self.phi
        fails[:, 2:] |= self.detaches[:, None]
        return fails

    def fails_up_dip(self) -> Array:
        """In which a quake drives it up its line."""
        return self.phi < -self.plunge[:, None]


def screen(normal_a: Array, normal_b: Array, tan_a: Array, tan_b: Array, line: Array, loads: Loads) -> Screen:
    """Screen pairs, given upward normals, tangents of friction and the downward unit line.

    The line must not be vertical.
    """
    cos_plunge = np.sqrt(line[:, 0] ** 2 + line[:, 1] ** 2)
    plunge = np.degrees(np.arctan2(np.abs(line[:, 2]), cos_plunge))
    # Seen along the line, each joint is inclined at w. The sign of the sine tells to which side.
    cos_a, cos_b = normal_a[:, 2] / cos_plunge, normal_b[:, 2] / cos_plunge
    side_a, side_b = (
        (n[:, 0] * line[:, 1] - n[:, 1] * line[:, 0]) / cos_plunge for n in (normal_a, normal_b)
    )
    sin_a, sin_b = np.abs(side_a), np.abs(side_b)
    sin_sum = sin_a * cos_b + cos_a * sin_b
    opening = np.degrees(np.arctan2(sin_sum, sin_a * sin_b - cos_a * cos_b))

    wedging = (sin_b * tan_a + sin_a * tan_b) / np.maximum(sin_sum, _ZERO)  # A, eqs 23a and 25a
    ratio = loads.saturation * WATER_UNIT_WEIGHT / loads.unit_weight
    worse = np.maximum(tan_a / np.maximum(cos_a, _ZERO), tan_b / np.maximum(cos_b, _ZERO))
    uplift = ratio * worse  # B, eq. 23b
    # The positive root of T = A - B (1 + T^2), in the form that holds for B = 0 too.
    spare = np.maximum(wedging - uplift, 0)
    wet = 2 * spare / (1 + np.sqrt(1 + 4 * uplift * spare))

    tilt = np.degrees(np.arctan(loads.kh))
    phi = np.empty((4, len(line)))
    phi[0], phi[1] = np.degrees(np.arctan(wedging)), np.degrees(np.arctan(wet))
    phi[2:] = phi[:2] - tilt  # eqs 27 to 30
    one_plane = (side_a * side_b > _ZERO) & (np.minimum(cos_a, cos_b) > _ZERO)
    return Screen(plunge, opening, phi.T, one_plane, plunge > 90 - tilt)
