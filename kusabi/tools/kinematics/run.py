"""The tool ``susceptibility``."""

from __future__ import annotations

import math

import numpy as np

from ...basics.arrays import Array
from ...basics.attitude import plane_normal
from ...basics.errors import InputError, LimitError
from ...basics.feedback import Feedback
from ...basics.shapes import Part
from ...basics.windows import whole
from ...reading.attitudes.joints import own_or_default, read_measurements
from ...reading.attitudes.positions import point_table
from ...reading.attitudes.quantities import read_quantities
from ...reading.ground.shapes import inside, read_polygons
from ...reading.ground.site import Site, open_site
from ...reading.ground.stamps import Stamps
from ...reading.ground.warping import Resampler
from ...reading.tables import names
from ...running import shared_parameters as parameters
from ...running.job import Job
from ...running.products import Product
from .declaration import SusceptibilityInputs
from .domains import DomainTables
from .susceptibility import MOST_EXACT, MOST_PAIRS
from .tiles import NO_DOMAIN, Screening, share_raster

MOST_DOMAINS = 255


def susceptibility(given: SusceptibilityInputs, job: Job) -> dict[str, Product]:
    """The share of joints, or of pairs, that can fail on each cell."""
    site = open_site(job, given.dem, given.dem_options)
    table = point_table(job, given.joints, given.table, any_shape=True)
    measured = read_measurements(
        table, site.frame, None, located=given.domains is not None, in_plan=True, counted=True
    )
    quantity = read_quantities(table)
    friction, kept = own_or_default(table, names.FRICTION, parameters.FRICTION, given.friction), table.close()
    normal = plane_normal(measured.dip, measured.dip_dir)[kept]
    friction, quantity, points = friction[kept], quantity[kept], measured.points[kept]
    if np.isfinite(points[:, 0]).any() and not site.dem.covers(points).any():
        job.feedback.warn(
            f"None of the joints in {table.raw.name} lies on {site.name}. If they should, check the CRS of both."
        )
    members, outlines = [np.ones(len(normal), bool)], None
    if given.domains is not None:
        polygons = read_polygons(job, given.domains, site.metric.crs, given.table)
        members, outlines = _domains(polygons, site, points, job.feedback)
    for number, rows in enumerate(members, 1):
        if count := int(rows.sum()):
            pairs = count * (count - 1) // 2
            how = f", from a sample of {MOST_PAIRS:,}" if pairs > MOST_PAIRS else ""
            how += ", pooled in cells of a degree" if pairs > MOST_EXACT else ""
            total = int(quantity[rows].sum())
            job.feedback.conclude(
                f"{'J' if outlines is None else f'Domain {number}: j'}oints {total:,}, "
                f"pairs {total * (total - 1) // 2:,}{how}."
            )
    domains = [(normal[rows], friction[rows], quantity[rows]) for rows in members]
    tables = DomainTables(domains, given.lateral_limit, given.seed)
    share = 0.5 if math.prod(site.grid.shape) < 20e6 else 0.05
    tables.prepare(job.feedback.stage(0, share))
    resampler = Resampler(job.host, site.metric, site.grid)
    mapping = Screening(job.host, site.terrain, site.metric, resampler, tables, outlines)
    return {"OUTPUT": share_raster(site, mapping, job.tiler, job.feedback.stage(share, 1))}


def _domains(
    rows: list[list[Part]], site: Site, points: Array, feedback: Feedback
) -> tuple[list[Array], Stamps]:
    """The joints in each domain, and their outlines, numbered from 1. Where they overlap, the later has the node."""
    if len(rows) > MOST_DOMAINS:
        raise LimitError(
            f"There are {len(rows):,} domains, and the limit is {MOST_DOMAINS}. Dissolve those of one kind."
        )
    numbers = np.repeat(np.arange(len(rows)) + 1, [len(row) for row in rows])
    outlines = Stamps.of([part for row in rows for part in row], numbers, site.metric)
    plan = points[:, :2] / site.frame.scale[:2] + site.frame.origin[:2]
    members = [inside(plan, row) for row in rows]
    if not any(members[number - 1].any() for number in outlines.near(whole(site.metric.shape)).value):
        raise InputError(NO_DOMAIN)
    if empty := [str(number) for number, each in enumerate(members, 1) if not each.any()]:
        feedback.warn(f"Domains with no joints are not analysed: {', '.join(empty)}.")
    if outside := int((~np.any(members, axis=0)).sum()):
        feedback.warn(f"{outside:,} joints lie in no domain and are not used.")
    return members, outlines
