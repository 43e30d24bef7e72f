"""The tool ``triangles``."""

from __future__ import annotations

from ...basics.shapes import Shapes
from ...reading.ground.site import Frame, read_site
from ...running.job import Job
from ...running.products import Layer, Product
from ...terrain.triangles import Triangles, slope_triangles
from ...writing.block_columns import layer_of
from .declaration import SLOPE_TRIANGLES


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
