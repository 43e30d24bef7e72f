"""The tool ``wedges``."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, norm
from ..catalog.wedge_tools import WEDGE_LINES
from ..intake.joints import read_joints
from ..intake.site import Site, read_site
from ..job import Job
from ..mechanics.loads import CASES, Loads
from ..products import Layer, Product
from ..shapes import Shapes
from ..structure.attitude import trend_and_plunge
from ..structure.joints import Joints
from ..wedge.probability import screen_probability
from ..wedge.search import Wedges, find_wedges
from .results import count_by_class, layer_of, loads_of
from .uncertainty import columns_of, scatter_of


def run(job: Job) -> dict[str, Product]:
    """Sumi and Yashima's screen."""
    site = read_site(job.stage(0, 0.1))
    joints = read_joints(job, site)
    loads = loads_of(job)
    wedges = search(job.stage(0.1, 0.8), site, joints, loads, job["MIN_HAZARD"])
    return {"OUTPUT": wedge_layer(job.stage(0.8, 1), site, joints, wedges, loads)}


def search(
    job: Job,
    site: Site,
    joints: Joints,
    loads: Loads,
    min_hazard: int,
    pairs: tuple[Array, Array] | None = None,
) -> Wedges:
    """Find the wedges, those with a hidden toe too, and put the count of pairs in the summary."""
    wedges, tried = find_wedges(site.dem, joints, loads, min_hazard, pairs, job.feedback, hidden_too=True)
    if not wedges.stretch.toe_on_ground.all():
        job.feedback.warn(
            f"{(~wedges.stretch.toe_on_ground).sum():,} lines come out of the ground where the DEM has no data. "
            "The screen cannot place their toes, but they are measured as cut-off blocks. "
            "Fill the holes to see them whole."
        )
    discs = int(np.isfinite(joints.radius).sum())
    job.summary.append(
        f"Pairs tried: {tried:,}, among {discs:,} discs and {len(joints) - discs:,} unlimited joints."
    )
    return wedges


def wedge_layer(job: Job, site: Site, joints: Joints, wedges: Wedges, loads: Loads) -> Layer:
    """The wedges of MIN_HAZARD or more as a layer, counted in the summary."""
    wedges = wedges[wedges.stretch.toe_on_ground]
    count_by_class(job, "Wedges by the screen", wedges.hazard)
    wedges = wedges[wedges.hazard >= job["MIN_HAZARD"]]
    scatter, chances = scatter_of(job), {}
    if scatter is not None:
        chances = columns_of(
            screen_probability(site.dem, joints, wedges, loads, scatter, job.feedback), scatter
        )
    stretch, screen = wedges.stretch, wedges.screen
    downward = wedges.line.direction * np.where(wedges.updip, -1, 1)[:, None]
    return layer_of(
        WEDGE_LINES,
        site.frame,
        Shapes.regular(np.stack([stretch.head, stretch.toe], axis=1)),
        joint_a=joints.ids[wedges.a],
        joint_b=joints.ids[wedges.b],
        trend=trend_and_plunge(downward)[0],
        plunge=screen.plunge,
        opening=screen.opening,
        **{f"phi_{case}": phi for case, phi in zip(CASES, screen.phi.T)},
        one_plane=screen.one_plane,
        updip=wedges.updip,
        detaches=screen.detaches & ~wedges.updip,
        length=norm(stretch.toe - stretch.head),
        hazard=wedges.hazard,
        **chances,
    )
