"""Wedges and their blocks as layers."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import norm
from ...basics.attitude import trend_and_plunge
from ...basics.feedback import Feedback
from ...basics.shapes import Shapes
from ...mechanics.loads import CASES
from ...mechanics.probability import Conditions
from ...reading.ground.site import Site
from ...running.products import Layer
from ...structure.joints import Joints
from ...writing.block_columns import (
    block_columns,
    chance_columns,
    count_by_class,
    plane_columns,
    probability_columns,
)
from .blocks import WedgeBlocks
from .declaration import WEDGE_FOOTPRINTS, WEDGE_LINES
from .probability import screen_probability
from .search import Wedges


def wedge_layer(site: Site, joints: Joints, wedges: Wedges, under: Conditions, feedback: Feedback) -> Layer:
    """The wedges of MIN_HAZARD or more as a layer, counted in the summary."""
    wedges = wedges[wedges.stretch.toe_on_ground]
    feedback.conclude(count_by_class("Wedges by the screen", wedges.hazard, under.min_hazard))
    wedges = wedges[wedges.hazard >= under.min_hazard]
    scatter, chances = under.scatter, {}
    if scatter is not None:
        failing = screen_probability(site.dem, joints, wedges, under.loads, scatter, feedback)
        chances = chance_columns(failing, scatter)
    stretch, screen = wedges.stretch, wedges.screen
    downward = wedges.line.direction * np.where(wedges.updip, -1, 1)[:, None]
    return site.frame.layer(
        WEDGE_LINES,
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


def block_layer(
    site: Site, joints: Joints, blocks: WedgeBlocks, under: Conditions, feedback: Feedback
) -> Layer:
    """The blocks of MIN_HAZARD or more as a layer, counted in the summary."""
    feedback.conclude(count_by_class("Wedge blocks", blocks.stability.hazard, under.min_hazard))
    blocks = blocks[blocks.stability.hazard >= under.min_hazard]
    if not blocks.closed.all():
        feedback.conclude(
            f"{(~blocks.closed).sum():,} wedge blocks are cut off by a rim or the data's edge: "
            "their volumes are lower bounds."
        )
    ids = joints.ids[blocks.joints]
    return site.frame.layer(
        WEDGE_FOOTPRINTS,
        Shapes.of_paths(blocks.footprint),
        joint_a=ids[:, 0],
        joint_b=ids[:, 1],
        volume=blocks.geometry.volume,
        area_a=blocks.geometry.area[:, 0],
        area_b=blocks.geometry.area[:, 1],
        closed=blocks.closed,
        **plane_columns(joints.normal[blocks.joints], blocks.faces[:, 1]),
        **block_columns(ids, blocks.below, blocks.stability),
        **probability_columns(blocks.geometry, blocks.faces, joints.strength[blocks.joints], under, feedback),
    )
