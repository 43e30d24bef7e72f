"""A section's verdict as the rows of the results, and in words."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...basics.feedback import Feedback
from ...basics.forms import Form
from ...mechanics.stability import UNLIMITED
from ...running.products import Layer, stacked
from ...running.tool import Output
from .columns import plane_sliding_class
from .declaration import SECTION_LINES
from .dynamics import Response
from .reading import Slope
from .statics import MODES
from .verdict import Verdict


def amend(kh: float, slope: Slope, parts: list[dict[str, Any]], feedback: Feedback) -> None:
    """Keep a section from being classed as safe for what its columns do not show."""
    sliding = plane_sliding_class(slope.section, slope.setting, kh)
    if sliding:
        feedback.warn(
            f"Section {slope.name}: the joints come out of the face, and slabs can slide on them. "
            "Its class allows for that, but its fs and ky are those of toppling."
        )
    for part in parts:
        flags = part["flags"].split() + ["plane_slides"] * bool(sliding) + ["other_slope"] * slope.partial
        hazard = max(part["hazard"], sliding)
        part.update(flags=" ".join(flags), hazard=0 if slope.partial and hazard == 1 else hazard)


def as_table(output: Output, parts: list[dict[str, Any]], with_record: bool) -> Layer:
    """The rows of all sections, with no shapes yet."""
    return replace(stacked(output, parts, with_record), form=Form.TABLE)


def _of_row(kh: float, name: str, verdict: Verdict) -> dict[str, Any]:
    response = verdict.response
    flags = ["base_slips"] * (not verdict.bases_hold) + ["section_ends"] * verdict.row.reaches_end
    return {
        "section": name,
        **{field: getattr(verdict, field) for field in ("fs", "ky", "phi_limit", "toe_force", "toe_quake")},
        "collapse": response is None or response.collapses,
        "flags": " ".join([*flags, *(response.doubts if response else ())]),
        "hazard": verdict.hazard(kh),
    }


def _motion(verdict: Verdict) -> dict[str, Any]:
    """Each column's mode under the record, and the greatest displacement of its top and its rotation."""
    count, response = len(verdict.row.height), verdict.response
    if response is None:
        nothing = np.full(count, np.nan)
        return {"mode_quake": MODES[verdict.at_rest.mode], "disp_cm": nothing, "rotation": nothing}
    group, most = response.group, float(np.abs(response.q).max())
    mode, slip, turn = np.full(count, "stable", object), np.zeros(count), np.zeros(count)
    moving = slice(group.first, group.first + len(group.columns))
    if most:
        mode[moving] = np.where(response.combined, "combined", np.where(group.topples, "toppling", "sliding"))
    slip[moving] = most * group.gearing * np.where(group.topples, group.columns.height, 1)
    turn[moving] = most * group.gearing * group.topples
    mode[response.unfollowed] = "not_followed"
    unknown = response.unfollowed | response.collapses
    slip[unknown] = turn[unknown] = np.nan
    return {"mode_quake": mode, "disp_cm": 100 * slip, "rotation": np.degrees(turn)}


def column_rows(kh: float, name: str, verdict: Verdict) -> dict[str, Any]:
    """A row a column, each with its section's results."""
    row, needed = verdict.row, verdict.at_rest.needed
    return {
        **_of_row(kh, name, verdict),
        **_motion(verdict),
        "column": np.arange(len(needed)) + 1,
        "height": row.height,
        "width": row.width,
        "step": row.step,
        "mode": MODES[verdict.at_rest.mode],
        "force": np.where(row.columns.is_toe, needed, np.maximum(needed, 0)),
        "force_comb": verdict.combined_force,
    }


def section_row(kh: float, name: str, verdict: Verdict | None, on_section: bool) -> dict[str, Any]:
    """A section with no verdict has no columns, and nothing limits its safety."""
    if verdict is None:
        nothing = {field.name: {str: "", int: 0, float: np.nan}[field.type] for field in SECTION_LINES.fields}
        return {**nothing, "section": name, "fs": UNLIMITED, "ky": UNLIMITED}
    row, alpha, motion = verdict.row, verdict.setting.alpha, _motion(verdict)
    return {
        **_of_row(kh, name, verdict),
        "columns": len(row.height),
        "base_dip": np.degrees(alpha),
        "step_dip": np.degrees(alpha + np.arctan(row.step.sum() / row.width.sum())),
        "toe_at": row.origin[0] + np.sin(alpha) * row.step[0] / 2 * on_section,
        "area": row.height @ row.width,
        "disp_cm": np.fmax.reduce(motion["disp_cm"]),
        "rotation": np.fmax.reduce(motion["rotation"]),
        "rough_at": min(verdict.response.doubts.values(), default=np.nan) if verdict.response else np.nan,
    }


def history_rows(name: str, response: Response) -> dict[str, Any]:
    """A row for each time step."""
    fastest = (response.group.gearing * response.group.topples).max()
    return {
        "section": name,
        "time": response.time,
        "accel": response.eta,
        "disp_cm": 100 * response.q,
        "rotation": np.degrees(fastest * response.q),
    }


def in_words(name: str, verdict: Verdict | None, with_record: bool) -> str:
    """A section's line in the summary."""
    if verdict is None:
        return f"Section {name}: no columns, since the ground is nowhere steeper than their base."
    text = f"Section {name}: {len(verdict.row.height):,} columns, FS {verdict.fs:.3g}, ky {verdict.ky:.3g}, "
    text += f"toe force {verdict.toe_force:,.1f} kN/m."
    response = verdict.response
    if response is None:
        return text + " It is unstable at rest, so no record is run." * with_record
    if response.collapses:
        outcome = f"collapses at {response.time[-1]:.2f} s"
    else:
        outcome = f"moves up to {np.nanmax(_motion(verdict)['disp_cm']):.3g} cm"
    doubts = f" The result is rough: {', '.join(response.doubts)}." if response.doubts else ""
    return f"{text} Under {response.record.name} it {outcome}.{doubts}"
