"""The elastic constants of the rock, and its bedding in a section."""

from __future__ import annotations

import numpy as np

from ...basics.attitude import angle_between
from ...basics.errors import InputError
from ...running.job import Job
from .materials import Rock, apparent_dip

_KPA = 1000.0  # in a MPa
_SKEW = 30.0  # degrees between a section and the dip, past which plane strain is a poor guide
_OF_LAYERS = (
    "BEDDING_DIP",
    "DIP_FIELD",
    "BEDDING_DIP_DIR",
    "POISSON_ACROSS",
    "SHEAR_MODULUS",
    "YOUNG_STRIKE",
    "POISSON_STRIKE",
)


def read_rock(job: Job) -> Rock:
    """Isotropic, unless YOUNG_ACROSS is given."""
    if job["YOUNG_ACROSS"] is None:
        if given := [name for name in _OF_LAYERS if job[name] is not None]:
            raise InputError(
                f"{given[0]} describes layered rock, which needs YOUNG_ACROSS too. Give that, or leave this out."
            )
        if not -1 < job["POISSON"] < 0.4999:
            raise InputError(
                f"With POISSON {job['POISSON']:g} the elastic constants are not positive definite: no rock is "
                "like that. Give one above -1 and below 0.5."
            )
        return Rock.isotropic(_KPA * job["YOUNG"], job["POISSON"])

    e1, e2 = _KPA * job["YOUNG"], _KPA * job["YOUNG_ACROSS"]
    across = job.given("POISSON_ACROSS", job["POISSON"] * e2 / e1)
    estimate = 1 / max(1 / e1 + (1 + 2 * across) / e2, 1e-30)
    rock = Rock(
        e1,
        e2,
        _KPA * job.given("YOUNG_STRIKE", job["YOUNG"]),
        across,
        job["POISSON"],
        job.given("POISSON_STRIKE", across),
        _KPA * job.given("SHEAR_MODULUS", estimate / _KPA),
    )
    if not rock.is_possible or (job["SHEAR_MODULUS"] is None and estimate > 1e29):
        most = np.sqrt(max(1 - job["POISSON"], 0) * e2 / e1 / 2)
        raise InputError(
            "The elastic constants are not positive definite: such rock would give out energy when strained. "
            "Lower the Poisson's ratios. In layered rock with this YOUNG, YOUNG_ACROSS and POISSON, "
            f"POISSON_ACROSS must be under {most:.3f}."
        )
    job.summary.append(
        f"Layered rock: POISSON_ACROSS {across:.3g}, SHEAR_MODULUS {rock.shear / _KPA:.4g} MPa."
    )
    return rock


def bedding_in(
    job: Job, name: str, valley: float | None, own: tuple[float, float] = (np.nan, np.nan)
) -> float:
    """Beta for a section that looks towards an azimuth, from its own attitude or the job's. NaN in isotropic rock."""
    if job["YOUNG_ACROSS"] is None:
        return np.nan
    dip, dip_dir = (job["BEDDING_DIP"], job["BEDDING_DIP_DIR"]) if np.isnan(own[0]) else own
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
        job.feedback.warn(
            f"Section {name} runs {skew:.0f} degrees aside from the bedding's dip. The apparent dip is used, "
            "which is rough at such an angle."
        )
    return apparent_dip(dip, dip_dir, valley)
