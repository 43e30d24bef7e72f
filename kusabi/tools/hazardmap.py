"""The tool ``hazardmap``."""

from __future__ import annotations

from importlib.util import find_spec
from pathlib import Path

import numpy as np

from ..arrays import Array
from ..intake.joints import read_joints
from ..intake.site import Site, read_site
from ..job import Job
from ..products import Picture, Product
from ..shapes import POLYGON, Part, Shapes
from ..terrain.triangles import Triangles
from ..wedge.blocks import wedge_blocks
from .results import loads_of
from .triangles import triangle_layer
from .wedgeblocks import block_layer
from .wedges import search, wedge_layer
from .zones import zone


def run(job: Job) -> dict[str, Product]:
    """Wedges, blocks, zones and a map."""
    site = read_site(job.stage(0, 0.05))
    joints, loads = read_joints(job, site), loads_of(job)
    wedges = search(job.stage(0.05, 0.15), site, joints, loads, 1)
    blocks = wedge_blocks(site.dem, joints, wedges, loads, job["DESIGN_FS"], job.feedback.stage(0.15, 0.9))

    toes = wedges.stretch.facet[wedges.stretch.toe_on_ground & (wedges.hazard >= job["MIN_HAZARD"])]
    row, col, north_east = np.unique(np.stack([toes.row, toes.col, toes.north_east]), axis=1)
    products: dict[str, Product] = {
        "TRIANGLES": triangle_layer(Triangles.at(site.dem, row, col, north_east > 0), site.frame),
        "WEDGES": wedge_layer(job, site, joints, wedges),
        "WEDGEBLOCKS": block_layer(job, site, joints, blocks),
    }
    footprints, hazard = blocks.footprint, blocks.stability.hazard
    parts = _on_the_map(site, footprints)
    products["HAZARD"], products["ZONES"] = zone(job.stage(0.9, 1), parts, hazard, site.grid, site.analysed)

    def draw(path: Path) -> None:
        from ..figures.hazard_map import draw_hazard_map

        draw_hazard_map(path, site, joints, footprints, hazard, blocks.geometry.volume, blocks.closed, loads)

    if find_spec("matplotlib"):
        products["MAP"] = Picture(draw)
    else:
        job.feedback.warn(
            "map.png is not drawn, since Matplotlib is missing. Install it in this Python to get it."
        )
    return products


def _on_the_map(site: Site, footprints: Array) -> list[Part]:
    shapes = Shapes.of_paths(footprints)
    rings = iter(np.split(site.frame.to_map(shapes.points), np.cumsum(shapes.path_sizes)))
    return [Part(POLYGON, [next(rings) for _ in range(count)]) for count in shapes.path_counts]
