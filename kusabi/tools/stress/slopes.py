"""The slopes whose stress is wanted: an ideal one, or sections of a DEM."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...basics.errors import InputError
from ...reading.attitudes.lines import line_attitudes
from ...reading.attitudes.sections import read_sections
from ...reading.ground.site import Frame, Site, read_site_if_small
from ...reading.tables.table import Table
from ...running.job import Job
from ...terrain.sections import Section, cut_section
from .profiles import Placing, Profile
from .rock import bedding_in

_STEEP_END = np.tan(np.radians(20))
_ELEMENTS = 50  # to the height, by default


@dataclass(frozen=True)
class Model:
    """One slope, with its sides and its base."""

    name: str
    profile: Profile
    beta: float  # NaN in isotropic rock
    size: float  # of the elements
    placing: Placing | None = None
    original: Profile | None = None  # the ground before the cut


def read_models(job: Job) -> tuple[list[Model], Frame | None]:
    """The job's slopes, and the frame of their map if they have one."""
    real = [job[name] is not None for name in ("DEM", "SECTIONS")]
    ideal = [job[name] is not None for name in ("HEIGHT", "ANGLE")]
    if not ((all(real) and not any(ideal)) or (all(ideal) and not any(real))):
        raise InputError("Give either a DEM with SECTIONS, or the HEIGHT and ANGLE of an ideal slope.")
    for name in ("ORIGINAL_DEM", "TOE_AT") if all(ideal) else ("VALLEY_WIDTH", "FACE_DIP_DIR"):
        if job[name] is not None:
            raise InputError(
                f"{name} is not for {'an ideal slope' if all(ideal) else 'sections of a DEM'}. Leave it out."
            )
    if all(real):
        site = read_site_if_small(job)
        return _on_sections(job, site), site.frame
    model = _bounded(
        job, "1", Profile.ideal(job["HEIGHT"], job["ANGLE"]), bedding_in(job, "1", job["FACE_DIP_DIR"])
    )
    if job["VALLEY_WIDTH"] is not None and _shears(job, model.beta):
        job.feedback.warn(
            "With VALLEY_WIDTH the far bank is a mirror image, in its bedding and in KH too. Leave it empty "
            "for open ground."
        )
    return [model], None


def _shears(job: Job, beta: float) -> bool:
    """Whether level ground would move sideways. The sides resist that, so they must be further off."""
    return bool(job["KH"] or beta % 90 > 0)


def _bounded(job: Job, name: str, profile: Profile, beta: float, original: Profile | None = None) -> Model:
    size, depth = (
        job.given("ELEMENT_SIZE", profile.height / _ELEMENTS),
        job.given("DEPTH", 2 * profile.height),
    )
    if size > profile.height / 4:
        raise InputError(
            f"ELEMENT_SIZE is too coarse for section {name}. Give at most a quarter of its height: "
            f"{profile.height / 4:.3g} m."
        )
    back = job.given("BACK", (8 if _shears(job, beta) else 3) * (profile.height + depth))
    ahead = job.given("VALLEY_WIDTH", 2 * back) / 2
    profile, *before = (
        each.simplified(size / 10).widened(back, ahead, depth) for each in (profile, original) if each
    )
    base = min(each.base for each in (profile, *before))
    return Model(
        name,
        replace(profile, base=base),
        beta,
        size,
        original=replace(before[0], base=base) if before else None,
    )


def _on_sections(job: Job, site: Site) -> list[Model]:
    table = Table.of(job, "SECTIONS", "sections")
    sections = read_sections(table, site)
    attitudes = (
        np.full((2, len(table)), np.nan)
        if job["YOUNG_ACROSS"] is None
        else np.array(line_attitudes(table, site.frame))
    )
    table.close()
    before = None if job["ORIGINAL_DEM"] is None else read_site_if_small(job, "ORIGINAL_DEM")
    models = []
    for row, name, section in sections:
        if job.given("TOE_AT", 0) > section.distance[-1]:
            raise InputError(
                f"TOE_AT lies past the end of section {name}, at {section.distance[-1]:,.0f} m. Lower it."
            )
        placing = Placing.of(section, job["TOE_AT"])
        _warn_of_doubts(job, name, section)
        if (steeper := placing.steeper_at) is not None:
            job.feedback.warn(
                f"Section {name} has a steeper face at {steeper:,.0f} m than above the toe at "
                f"{placing.toe:,.0f} m. To report on that face, and aim KH out of it, put TOE_AT at its foot."
            )
        original = (
            replace(placing, section=_before_the_cut(job, name, section, site, before)).profile()
            if before
            else None
        )
        beta = bedding_in(job, name, placing.valley, tuple(attitudes[:, row]))
        models.append(replace(_bounded(job, name, placing.profile(), beta, original), placing=placing))
    return models


def _before_the_cut(job: Job, name: str, section: Section, site: Site, before: Site) -> Section:
    found = cut_section(before.dem, before.frame.to_local(site.frame.to_map(section.points), site.frame.crs))
    if found is None or found.distance[-1] < 0.99 * section.distance[-1] - before.dem.cell:
        raise InputError(
            f"{before.name} does not cover all of section {name}. Shorten the line, or give a larger ORIGINAL_DEM."
        )
    if (apart := np.abs(found.at(section.distance)[:, 2] - section.height).min()) > 0.1 * np.ptp(
        section.height
    ) + site.dem.cell:
        job.feedback.warn(
            f"Along section {name} the two DEMs are nowhere nearer than {apart:,.0f} m. Check the unit and "
            "datum of both."
        )
    return replace(found, distance=found.distance * section.distance[-1] / found.distance[-1])


def _warn_of_doubts(job: Job, name: str, section: Section) -> None:
    length = section.distance[-1]
    ends = section.at(length * np.array([0, 0.05, 0.95, 1]))[:, 2]
    if np.abs(np.diff(ends)[::2]).max() > _STEEP_END * 0.05 * length:
        job.feedback.warn(
            f"Section {name} ends on a slope. The ground is taken to be level beyond it, so stress near that "
            "end is not real. Draw it longer."
        )
    if section.bends:
        job.feedback.warn(f"Section {name} bends. It is unrolled.")
