"""The elastic constants of the rock, and its bedding in a section."""

from __future__ import annotations

import numpy as np

from ...basics.attitude import angle_between
from ...basics.errors import InputError
from ...basics.feedback import Feedback
from ...running.parameters import Pick, given_or
from .declaration import Layering
from .materials import Rock, apparent_dip

_KPA = 1000.0  # in a MPa
_SKEW = 30.0  # degrees between a section and the dip, past which plane strain is a poor guide


def read_rock(young: float, poisson: float, layering: Layering, dip_field: Pick, feedback: Feedback) -> Rock:
    """Isotropic, unless YOUNG_ACROSS is given."""
    if layering.young_across is None:
        if given := [*layering.given(), *["DIP_FIELD"] * bool(dip_field.column)]:
            raise InputError(
                f"{given[0]} describes layered rock, which needs YOUNG_ACROSS too. Give that, or leave this out."
            )
        if not -1 < poisson < 0.4999:
            raise InputError(
                f"With POISSON {poisson:g} the elastic constants are not positive definite: no rock is "
                "like that. Give one above -1 and below 0.5."
            )
        return Rock.isotropic(_KPA * young, poisson)

    e1, e2 = _KPA * young, _KPA * layering.young_across
    across = given_or(layering.poisson_across, poisson * e2 / e1)
    estimate = 1 / max(1 / e1 + (1 + 2 * across) / e2, 1e-30)
    e3 = _KPA * given_or(layering.young_strike, young)
    shear = _KPA * given_or(layering.shear_modulus, estimate / _KPA)
    rock = Rock(e1, e2, e3, across, poisson, given_or(layering.poisson_strike, across), shear)
    if not rock.is_possible or (layering.shear_modulus is None and estimate > 1e29):
        most = np.sqrt(max(1 - poisson, 0) * e2 / e1 / 2)
        raise InputError(
            "The elastic constants are not positive definite: such rock would give out energy when strained. "
            "Lower the Poisson's ratios. In layered rock with this YOUNG, YOUNG_ACROSS and POISSON, "
            f"POISSON_ACROSS must be under {most:.3f}."
        )
    feedback.conclude(
        f"Layered rock: POISSON_ACROSS {across:.3g}, SHEAR_MODULUS {rock.shear / _KPA:.4g} MPa."
    )
    return rock


def bedding_in(
    layering: Layering,
    name: str,
    valley: float | None,
    feedback: Feedback,
    own: tuple[float, float] = (np.nan, np.nan),
) -> float:
    """Beta for a section that looks towards an azimuth, by its own attitude if it has one. NaN if isotropic."""
    if layering.young_across is None:
        return np.nan
    dip, dip_dir = (layering.bedding_dip, layering.bedding_dip_dir) if np.isnan(own[0]) else own
    if dip == 0:
        return 0.0
    if dip is None or dip_dir is None:
        raise InputError(
            f"Section {name} has layered rock but no bedding. Give BEDDING_DIP and BEDDING_DIP_DIR."
        )
    if valley is None:
        raise InputError(
            "To tell a dip slope from an anaclinal one, the ideal slope needs FACE_DIP_DIR too. Give it."
        )
    if (skew := 90 - abs(90 - angle_between(dip_dir, valley))) > _SKEW:
        feedback.warn(
            f"Section {name} runs {skew:.0f} degrees aside from the bedding's dip. The apparent dip is used, "
            "which is rough at such an angle."
        )
    return apparent_dip(dip, dip_dir, valley)
