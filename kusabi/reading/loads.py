"""From a tool's parameters to the loads, the scatter and the face that they describe."""

from __future__ import annotations

import numpy as np

from ..basics.attitude import line_direction
from ..basics.errors import InputError
from ..basics.feedback import Feedback
from ..mechanics.loads import Loads
from ..mechanics.probability import Conditions, Scatter
from ..running.shared_parameters import BlockLoads, ModelLoads, PlaneFace, ScatterOptions
from ..structure.face import Face


def conditions_of(given: BlockLoads, min_hazard: int, feedback: Feedback) -> Conditions:
    """What blocks are judged under."""
    if given.water_pressure is not None and given.water != "uniform":
        feedback.warn(
            f"WATER_PRESSURE is not used, since WATER is {given.water}. Set WATER to uniform to use it."
        )
    force = given.force * line_direction(given.force_trend, given.force_plunge)
    depth = given.crack_water if isinstance(given, ModelLoads) else None
    if depth is not None and given.water != "crack":
        feedback.warn(f"CRACK_WATER is not used, since WATER is {given.water}. Set WATER to crack to use it.")
    loads = Loads(given.unit_weight, given.saturation, given.kh, given.water, tuple(force), depth)
    return Conditions(
        loads, given.design_fs, scatter_of(given.scatter, given.cohesion_cov, given.jrc_sd), min_hazard
    )


def scatter_of(given: ScatterOptions, cohesion: float = 0.0, jrc: float = 0.0) -> Scatter | None:
    """None where nothing is uncertain, and so no probability is wanted."""
    if not (given.friction_sd or cohesion or jrc or given.fisher_k):
        return None
    return Scatter(given.samples, given.seed, given.friction_sd, cohesion, jrc, given.fisher_k or np.inf)


def plane_face(given: PlaneFace) -> Face | None:
    """The face of FACE_DIP and FACE_DIP_DIR, if they are given."""
    if given.face_dip is not None and given.face_dip_dir is not None:
        return Face(given.face_dip, given.face_dip_dir)
    if given.face_dip is not None or given.face_dip_dir is not None:
        raise InputError("A plane face needs both FACE_DIP and FACE_DIP_DIR.")
    return None
