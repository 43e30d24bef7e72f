"""The tool ``triangles``."""

from __future__ import annotations

from ..catalog.terrain_tools import SLOPE_TRIANGLES
from ..intake.site import Frame, read_site
from ..job import Job
from ..products import Layer, Product
from ..shapes import Shapes
from ..terrain.triangles import Triangles, slope_triangles
from .results import layer_of


def run(job: Job) -> dict[str, Product]:
    """The DEM as slope triangles."""
    site = read_site(job.stage(0, 0.3))
    triangles = slope_triangles(site.dem, job["MIN_SLOPE"], job.feedback.stage(0.3, 1))
    job.summary.append(f"Triangles: {len(triangles):,} dip {job['MIN_SLOPE']:g} degrees or more.")
    return {"OUTPUT": triangle_layer(triangles, site.frame)}


def triangle_layer(triangles: Triangles, frame: Frame) -> Layer:
    """Triangles as a layer."""
    shapes = Shapes.regular(triangles.corners)
    return layer_of(
        SLOPE_TRIANGLES, frame, shapes, dip=triangles.dip, dip_dir=triangles.dip_dir, area=triangles.area
    )
