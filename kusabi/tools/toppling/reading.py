"""Rows of rock columns to analyse: from a table, or under sections."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.attitude import angle_between, plane_normal
from ...basics.errors import InputError, LimitError
from ...reading.attitudes.joints import own_or_default
from ...reading.attitudes.lines import line_attitudes
from ...reading.attitudes.sections import read_sections
from ...reading.ground.site import Site
from ...reading.tables import names
from ...reading.tables.table import Table
from ...running import shared_parameters as parameters
from ...running.job import Job
from ...terrain.sections import Section
from .columns import MOST_COLUMNS, Row, apparent_columns
from .declaration import SPACING
from .statics import Setting

_SKEW = 30  # degrees between a section and the joints' dip, past which two dimensions mislead


@dataclass(frozen=True)
class Slope:
    """A section, from its foot up, with what its columns need."""

    name: str
    section: Section
    setting: Setting
    width: float
    partial: bool  # the line crosses another slope, which is not analysed


def _setting(job: Job, alpha: float, friction: float, is_row: bool) -> Setting:
    side = (friction if job["SIDE_FRICTION"] is None else job["SIDE_FRICTION"]) + job["ASPERITY"]
    if friction <= 0 or (is_row and friction + side >= 90):
        raise InputError(
            f"The friction on the bases ({friction:g}) must be above 0, and with that on the sides and ASPERITY "
            f"({side:g}) less than 90 degrees in all. Past that the method has no solution: lower FRICTION or "
            "SIDE_FRICTION."
        )
    mu1, mu2 = np.tan(np.radians([friction, side if is_row else 0])).tolist()
    return Setting(alpha, mu1, mu2, job["UNIT_WEIGHT"], float(np.radians(job["QUAKE_TILT"])))


def read_row(job: Job) -> tuple[Row, Setting]:
    """The row of the table COLUMNS."""
    table = Table.of(job, "COLUMNS", "columns")
    if job["BASE_DIP"] is None:
        raise InputError("A table of columns needs BASE_DIP, the dip of their bases.")
    if len(table) > MOST_COLUMNS:
        raise LimitError(
            f"{table.raw.name} has {len(table):,} columns, and the limit is {MOST_COLUMNS:,}. Use wider ones."
        )
    height, width, step = (
        table.find(each) for each in (("height", "h"), ("width", "t", "thickness"), ("step", "b"))
    )
    if height is None or width is None:
        raise InputError(
            f"{table.raw.name} needs the columns height and width, and may have step. {table.listing()}"
        )
    heights, widths = table.numbers(height, "m"), table.numbers(width, "m")
    steps = np.where(table.filled(step), table.numbers(step, "m"), 0) if step else np.zeros(len(table))
    wrong = ~((heights > 0) & (widths > 0) & (steps >= 0))
    if wrong.any():
        raise InputError(
            f"{table.raw.name}, {table.name_rows(wrong)}: height and width must be above 0, "
            "and step 0 or more. Correct it."
        )
    table.close()
    alpha = float(np.radians(job["BASE_DIP"])) * (-1 if job["PASSIVE"] else 1)
    return Row(heights, widths, steps, np.zeros(2)), _setting(job, alpha, job["FRICTION"], len(table) > 1)


def read_slopes(job: Job, site: Site) -> list[Slope]:
    """The slopes of the lines SECTIONS."""
    table = Table.of(job, "SECTIONS", "sections")
    sections, (dip, dip_dir) = read_sections(table, site), line_attitudes(table, site.frame)
    spacing, friction = (
        own_or_default(table, names.SPACING, SPACING),
        own_or_default(table, names.FRICTION, parameters.FRICTION),
    )
    table.close()
    if job["PASSIVE"] or (job["JOINT_DIP"] is not None and job["BASE_DIP"] is not None):
        raise InputError(
            "On sections the bases are square to the joints, and are passive where those dip out of the slope. "
            "Give JOINT_DIP or BASE_DIP, not both, and leave PASSIVE off. The overall dip of the base is "
            "STEP_DIP."
        )

    slopes = []
    for row, name, whole in sections:
        section = whole.uphill()
        if np.isnan(spacing[row]) or (
            np.isnan(dip[row]) and job["JOINT_DIP"] is None and job["BASE_DIP"] is None
        ):
            raise InputError(
                f"Section {name} has no joints. Give JOINT_DIP and SPACING, or the columns dip, dip_dir and spacing."
            )
        uphill = section.azimuth
        attitude = dip[row], dip_dir[row]
        if np.isnan(dip[row]) and job["JOINT_DIP"] is None:
            attitude = 90 - abs(job["BASE_DIP"]), uphill + 180 * (job["BASE_DIP"] < 0)
        elif np.isnan(dip[row]):
            attitude = job["JOINT_DIP"], uphill if job["JOINT_DIP_DIR"] is None else job["JOINT_DIP_DIR"]
        alpha, width = apparent_columns(plane_normal(*attitude), spacing[row], uphill)
        partial = _crosses_another(whole, section)
        _warn_of_doubts(job, name, partial, section, 90 - abs(90 - angle_between(attitude[1], uphill)))
        slopes.append(Slope(name, section, _setting(job, alpha, friction[row], True), width, partial))
    return slopes


def _crosses_another(whole: Section, section: Section) -> bool:
    other_side = min(
        whole.height[: whole.height.argmin() + 1].max(), whole.height[whole.height.argmin() :].max()
    )
    back = section.height.max() - section.height[section.height.argmax() :].min()
    return bool(max(other_side - whole.height.min(), back) > 0.2 * np.ptp(whole.height))


def _warn_of_doubts(job: Job, name: str, partial: bool, section: Section, skew: float) -> None:
    warn = job.feedback.warn
    if partial:
        warn(
            f"Section {name} crosses more than one slope, and only the highest is analysed. Draw a line for each."
        )
    if skew > _SKEW:
        warn(
            f"Section {name} runs {skew:.0f} degrees aside from the joints' dip, "
            "so it says little about their toppling."
        )
    if section.bends:
        warn(f"Section {name} bends. It is unrolled, and the joints' apparent dip is that along its chord.")
