"""The tool ``triangles``."""

from __future__ import annotations

from ...basics.shapes import Shapes
from ...reading.ground.site import Frame, read_site
from ...running.job import Job
from ...running.products import Layer, Product
from ...terrain.triangles import Triangles, slope_triangles
from .declaration import SLOPE_TRIANGLES, TrianglesInputs


def triangles(given: TrianglesInputs, job: Job) -> dict[str, Product]:
    """The DEM as slope triangles."""
    site = read_site(job.stage(0, 0.3), given.dem, given.dem_options)
    site.warn_of_north(job.feedback)
    triangles = slope_triangles(site.dem, given.min_slope, job.feedback.stage(0.3, 1))
    job.feedback.conclude(f"Triangles: {len(triangles):,} dip {given.min_slope:g} degrees or more.")
    return {"OUTPUT": triangle_layer(triangles, site.frame)}


def triangle_layer(triangles: Triangles, frame: Frame) -> Layer:
    """Triangles as a layer."""
    shapes = Shapes.regular(triangles.corners)
    return frame.layer(
        SLOPE_TRIANGLES, shapes, dip=triangles.dip, dip_dir=triangles.dip_dir, area=triangles.area
    )
