"""The tool ``susceptibility``."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...basics.arrays import Array
from ...basics.attitude import plane_normal
from ...basics.errors import InputError, LimitError
from ...basics.windows import Window, grown, tiles_of, whole, within
from ...mechanics.kinematics import MODES
from ...reading.attitudes.joints import own_or_default, read_measurements
from ...reading.attitudes.positions import point_table
from ...reading.ground.doubts import Survey
from ...reading.ground.shapes import inside, read_polygons
from ...reading.ground.site import Site, Terrain, open_site
from ...reading.ground.stamps import Stamps
from ...reading.ground.warping import Resampler
from ...reading.tables import names
from ...running import shared_parameters as parameters
from ...running.host import Grid, Host
from ...running.job import Job
from ...running.products import Layout, Product, Raster
from ...terrain.dem import Dem
from ...writing.rasters import Tiles
from .domains import NO_SHARE, DomainTables
from .susceptibility import MOST_EXACT, MOST_PAIRS, cell_attitudes

_NO_DOMAIN = "No domain holds both joints and a part of the DEM. Check the CRS of all three."
MOST_DOMAINS = 255


def run(job: Job) -> dict[str, Product]:
    """The share of joints, or of pairs, that can fail on each cell."""
    site = open_site(job)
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
    members, outlines = [np.ones(len(normal), bool)], None
    if job["DOMAINS"] is not None:
        members, outlines = _domains(job, site, points)
    for number, rows in enumerate(members, 1):
        if count := int(rows.sum()):
            pairs = count * (count - 1) // 2
            how = f", from a sample of {MOST_PAIRS:,}" if pairs > MOST_PAIRS else ""
            how += ", pooled in cells of a degree" if pairs > MOST_EXACT else ""
            job.summary.append(
                f"{'J' if outlines is None else f'Domain {number}: j'}oints {count:,}, pairs {pairs:,}{how}."
            )
    tables = DomainTables(
        [(normal[rows], friction[rows]) for rows in members], job["LATERAL_LIMIT"], job["SEED"]
    )
    share = 0.5 if math.prod(site.grid.shape) < 20e6 else 0.05
    tables.prepare(job.feedback.stage(0, share))
    mapping = _Mapping(
        job.host, site.terrain, site.metric, Resampler(job.host, site.metric, site.grid), tables, outlines
    )
    return {"OUTPUT": _raster(job.stage(share, 1), site, mapping)}


@dataclass(frozen=True)
class _Mapping:
    """What all the tiles share."""

    host: Host
    terrain: Terrain
    metric: Grid
    to_own_grid: Resampler
    tables: DomainTables
    domains: Stamps | None


def _raster(job: Job, site: Site, mapping: _Mapping) -> Raster:
    windows, survey, counts = (
        tiles_of(site.grid.shape, job["TILE_SIZE"]),
        Survey(),
        np.zeros(1 + 2 * len(MODES)),
    )

    def tiles() -> Tiles:
        for window, (shares, noticed, tally) in zip(
            job.feedback.each(windows), job.map(partial(_in_tile, mapping), windows)
        ):
            survey.add(noticed)
            counts[:] += tally
            yield window, shares

    raster = job.saver.store("OUTPUT", Layout(site.grid, "float32", NO_SHARE, MODES), tiles())
    survey.report(site.name, site.grid, job.feedback)
    analysed, possible, sums = counts[0], *counts[1:].reshape(2, -1)
    if mapping.domains is not None and not analysed:
        raise InputError(_NO_DOMAIN)
    each = (f"{mode} {count / max(analysed, 1):.1%}" for mode, count in zip(MODES, possible))
    job.summary.append(f"Ground where failure is possible: {'; '.join(each)}.")
    return replace(raster, shown=int(sums.argmax()))


def _in_tile(mapping: _Mapping, window: Window) -> tuple[Array, Survey, Array]:
    """The shares; and the cells analysed, those where each mode is possible, and the sum of each."""
    survey = Survey()
    shares = mapping.to_own_grid.window(partial(_on_metric_grid, mapping, survey), window)
    np.fmax(shares, NO_SHARE, out=shares)  # NaN off the metric grid
    possible = [np.count_nonzero(band > 0) for band in shares]
    return (
        shares,
        survey,
        np.hstack([np.count_nonzero(shares[0] >= 0), possible, shares[:, ::4, ::4].sum(axis=(1, 2))]),
    )


def _on_metric_grid(mapping: _Mapping, survey: Survey, window: Window) -> Array:
    terrain, wider = mapping.terrain, grown(window, 1, mapping.metric.shape)
    index = cell_attitudes(Dem(terrain.read(survey, wider), terrain.dx, terrain.dy))[within(window, wider)]
    if mapping.domains is None:
        return mapping.tables.shares(0, index)
    domain = mapping.domains.near(window).burn(mapping.host, mapping.metric.window(*window), touched=False)
    shares = np.full((len(MODES), *index.shape), NO_SHARE, np.float32)
    for number in (np.flatnonzero(np.bincount(domain.ravel())[1:]) + 1).tolist():
        shares[:, domain == number] = mapping.tables.shares(number - 1, index[domain == number])
    return shares


def _domains(job: Job, site: Site, points: Array) -> tuple[list[Array], Stamps]:
    """The joints in each domain, and their outlines, numbered from 1. Where they overlap, the later has the node."""
    rows = read_polygons(job, "DOMAINS", site.metric.crs)
    if len(rows) > MOST_DOMAINS:
        raise LimitError(
            f"There are {len(rows):,} domains, and the limit is {MOST_DOMAINS}. Dissolve those of one kind."
        )
    numbers = np.repeat(np.arange(len(rows)) + 1, [len(row) for row in rows])
    outlines = Stamps.of([part for row in rows for part in row], numbers, site.metric)
    plan = points[:, :2] / site.frame.scale[:2] + site.frame.origin[:2]
    members = [inside(plan, row) for row in rows]
    if not any(members[number - 1].any() for number in outlines.near(whole(site.metric.shape)).value):
        raise InputError(_NO_DOMAIN)
    if empty := [str(number) for number, each in enumerate(members, 1) if not each.any()]:
        job.feedback.warn(f"Domains with no joints are not analysed: {', '.join(empty)}.")
    if outside := int((~np.any(members, axis=0)).sum()):
        job.feedback.warn(f"{outside:,} joints lie in no domain and are not used.")
    return members, outlines
