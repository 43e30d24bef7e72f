"""The tool ``reach``."""

from __future__ import annotations

import numpy as np

from ...basics.hazard_classes import NOT_ANALYSED
from ...reading.ground.site import read_site
from ...reading.ground.warping import Resampler
from ...running.job import Job
from ...running.products import Layout, Product, Raster
from .declaration import ReachInputs
from .energy_line import reach_classes
from .sources import read_sources

MAX_CELLS = 50_000_000  # rock can come from anywhere, so the DEM is not worked in tiles


def reach(given: ReachInputs, job: Job) -> dict[str, Product]:
    """The energy-line zone below the sources."""
    site = read_site(job.stage(0, 0.1), given.dem, given.dem_options, MAX_CELLS)
    site.warn_of_north(job.feedback)
    dem, (sources, start, sought) = site.dem, read_sources(job.stage(0.1, 0.2), given, site)
    if not sources.any():
        job.feedback.warn("There is no source of MIN_HAZARD or more, so nothing is reached.")
    reached = reach_classes(dem, sources, start, given.reach_angle, job.feedback.stage(0.2, 1))
    if reached[[0, -1]].any() or reached[:, [0, -1]].any():
        job.feedback.warn("Rock reaches the edge of the DEM, and may go further.")
    unknown = ~sought & (reached == 0) & ~np.isnan(dem.nodes)
    if unknown.any():
        job.feedback.warn(
            f"The sources have no data on {unknown.sum():,} cells. These stay nodata, "
            "and rock from them is NOT counted."
        )
    reached[unknown | np.isnan(dem.nodes)] = NOT_ANALYSED
    areas = np.bincount(reached.ravel(), minlength=5) * dem.dx * dem.dy
    job.feedback.conclude(f"Sources: {(sources > 0).sum() * dem.dx * dem.dy:,.1f} m2.")
    job.feedback.conclude(
        "Reached in m2: " + "; ".join(f"class {value}: {areas[value]:,.1f}" for value in (4, 3, 2, 1)) + "."
    )
    job.feedback.conclude("The energy line is a screening method, not a trajectory model.")
    own = np.nan_to_num(
        Resampler(job.host, site.metric, site.grid).all(reached, job.feedback.check), nan=NOT_ANALYSED
    )
    return {"OUTPUT": Raster.of(Layout(site.grid, "uint8", NOT_ANALYSED), own.astype(np.uint8))}
