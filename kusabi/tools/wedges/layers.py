"""The tool ``wedges``."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import norm
from ...basics.attitude import trend_and_plunge
from ...basics.shapes import Shapes
from ...mechanics.loads import CASES, Loads
from ...reading.attitudes.joints import read_joints
from ...reading.ground.site import Site, read_site_if_small
from ...reading.loads import columns_of, scatter_of
from ...running.job import Job
from ...running.products import Layer, Product
from ...structure.joints import Joints
from ...writing.block_columns import count_by_class, layer_of, loads_of, plane_columns
from .course import search_wedges
from .declaration import WEDGE_LINES
from .probability import screen_probability
from .search import Wedges


def run(job: Job) -> dict[str, Product]:
    """Sumi and Yashima's screen."""
    site = read_site_if_small(job.stage(0, 0.1))
    joints = read_joints(job, site)
    loads = loads_of(job)
    wedges = search_wedges(job.stage(0.1, 0.95), site, joints, loads)
    return {"OUTPUT": wedge_layer(job.stage(0.95, 1), site, joints, wedges, loads)}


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
        **plane_columns(joints.normal[np.column_stack([wedges.a, wedges.b])], site.dem.normal(stretch.facet)),
    )
