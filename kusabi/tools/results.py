"""What the tools share in laying out a result."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Array
from ..catalog.hazard_classes import HAZARD_CLASSES
from ..catalog.schema import Output
from ..intake.site import Frame
from ..job import Job
from ..mechanics.balance import MODES, STABLE
from ..mechanics.loads import CASES, Loads
from ..mechanics.stability import Stability
from ..products import Layer
from ..shapes import Shapes
from ..structure.attitude import line_direction, trend_and_plunge


def loads_of(job: Job) -> Loads:
    """The loads that a job's parameters describe."""
    if "WATER" not in job.values:
        return Loads(job["UNIT_WEIGHT"], job["SATURATION"], job["KH"])
    if job["WATER_PRESSURE"] is not None and job["WATER"] != "uniform":
        job.feedback.warn(
            f"WATER_PRESSURE is not used, since WATER is {job['WATER']}. Set WATER to uniform to use it."
        )
    force = job["FORCE"] * line_direction(job["FORCE_TREND"], job["FORCE_PLUNGE"])
    return Loads(job["UNIT_WEIGHT"], job["SATURATION"], job["KH"], job["WATER"], tuple(force))


def layer_of(output: Output, frame: Frame, shapes: Shapes, **columns: Any) -> Layer:
    """A layer of an output's declared form, from shapes in local metres."""
    return Layer(output.form, output.fields, columns, shapes.moved(frame.to_map(shapes.points)), frame.crs)


def block_columns(ids: Array, below: Array, stability: Stability) -> dict[str, Any]:
    """The columns that wedge blocks and key blocks share. ``ids`` is (blocks, joints)."""
    motion = stability.motion
    trend, plunge = np.where(motion.mode == STABLE, np.nan, trend_and_plunge(motion.direction))
    return {
        "code": np.array(["".join(map(str, digits)) for digits in below.astype(int).tolist()], object),
        "mode": MODES[motion.mode],
        "slides_on": np.array([" ".join(names[on]) for names, on in zip(ids, motion.slides_on)], object),
        "trend": trend,
        "plunge": plunge,
        **{f"fs_{case}": fs for case, fs in zip(CASES, stability.fs.T)},
        "ky": stability.ky,
        "support": stability.support,
        "hazard": stability.hazard,
    }


def count_by_class(job: Job, noun: str, hazard: Array) -> None:
    """Add a line to the summary, such as ``Wedges: 3. Class 4 (fails dry): 2; ...``."""
    least = max(job["MIN_HAZARD"], 1)
    each = (
        f"class {c} ({label}): {(hazard == c).sum():,}"
        for c, (label, _) in HAZARD_CLASSES.items()
        if c >= least
    )
    rest = f" Classes below {least} are left out." if least > 1 else ""
    job.summary.append(f"{noun}: {(hazard >= least).sum():,}; {'; '.join(each)}.{rest}")
