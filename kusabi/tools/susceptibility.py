"""The tool ``susceptibility``."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..catalog import parameters
from ..errors import InputError, LimitError
from ..intake import names
from ..intake.joints import own_or_default, read_measurements
from ..intake.positions import point_table
from ..intake.shapes import inside, read_polygons
from ..intake.site import Site, read_site
from ..job import Job
from ..kinematics.modes import MODES
from ..kinematics.susceptibility import MOST_EXACT, MOST_PAIRS, cell_attitudes, share_table
from ..products import Product, Raster
from ..structure.attitude import plane_normal

NO_SHARE = -1.0
MOST_DOMAINS = 255


def run(job: Job) -> dict[str, Product]:
    """The share of joints, or of pairs, that can fail on each cell."""
    site = read_site(job.stage(0, 0.15))
    table = point_table(job, any_shape=True)
    measured = read_measurements(table, site.frame, None, located=job["DOMAINS"] is not None, in_plan=True)
    friction, kept = own_or_default(table, names.FRICTION, parameters.FRICTION), table.close()
    normal, friction, points = (
        plane_normal(measured.dip, measured.dip_dir)[kept],
        friction[kept],
        measured.points[kept],
    )
    if np.isfinite(points[:, 0]).any() and not site.dem.covers(points).any():
        job.feedback.warn(
            f"None of the joints in {table.raw.name} lies on {site.name}. If they should, check the CRS of both."
        )
    index = cell_attitudes(site.dem, job.feedback.stage(0.15, 0.4))

    domains = [np.ones(len(normal), bool)]
    if job["DOMAINS"] is not None:
        domains, domain_of_cell = _domains(job, site, points)
    shares = np.full((len(MODES), *index.shape), NO_SHARE, np.float32)
    for done, rows in enumerate(domains):
        if not rows.any():
            continue
        pairs = int(rows.sum()) * (int(rows.sum()) - 1) // 2
        how = f", from a sample of {MOST_PAIRS:,}" if pairs > MOST_PAIRS else ""
        how += ", pooled in cells of a degree" if pairs > MOST_EXACT else ""
        job.summary.append(
            f"{f'Domain {done + 1}: j' if job['DOMAINS'] is not None else 'J'}oints {rows.sum():,}, "
            f"pairs {pairs:,}{how}."
        )
        stage = job.feedback.stage(0.4, 1).stage(done / len(domains), (done + 1) / len(domains))
        tables = share_table(normal[rows], friction[rows], job["LATERAL_LIMIT"], job["SEED"], stage)
        cells = ... if job["DOMAINS"] is None else domain_of_cell == done + 1
        for band, each in zip(shares, tables):
            band[cells] = np.append(each, np.float32(NO_SHARE)).take(index[cells])

    analysed = max(int((shares[0] >= 0).sum()), 1)
    job.summary.append(
        "Ground where failure is possible: "
        + "; ".join(f"{m} {(band > 0).sum() / analysed:.1%}" for m, band in zip(MODES, shares))
        + "."
    )
    return {"OUTPUT": Raster(site.on_own_grid(job, shares, NO_SHARE), site.grid, NO_SHARE, MODES)}


def _domains(job: Job, site: Site, points: Array) -> tuple[list[Array], Array]:
    """The joints in each domain, and each node's domain from 1. Where they overlap, the later has the node."""
    rows = read_polygons(job, "DOMAINS", site.metric.crs)
    if len(rows) > MOST_DOMAINS:
        raise LimitError(
            f"There are {len(rows):,} domains, and the limit is {MOST_DOMAINS}. Dissolve those of one kind."
        )
    numbered = [(part.wkb(), number) for number, row in enumerate(rows, 1) for part in row]
    cells = job.host.rasterize(
        [wkb for wkb, _ in numbered], [n for _, n in numbered], site.metric, touched=False
    )
    plan = points[:, :2] / site.frame.scale[:2] + site.frame.origin[:2]
    members = [inside(plan, row) for row in rows]
    if not any(each.any() and (cells == number).any() for number, each in enumerate(members, 1)):
        raise InputError("No domain holds both joints and a part of the DEM. Check the CRS of all three.")
    if empty := [str(number) for number, each in enumerate(members, 1) if not each.any()]:
        job.feedback.warn(f"Domains with no joints are not analysed: {', '.join(empty)}.")
    if outside := int((~np.any(members, axis=0)).sum()):
        job.feedback.warn(f"{outside:,} joints lie in no domain and are not used.")
    return members, cells
