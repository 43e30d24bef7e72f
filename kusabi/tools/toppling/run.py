"""The tool ``toppling``."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...basics.errors import InputError
from ...basics.feedback import Feedback
from ...basics.shapes import Shapes
from ...mechanics.ground_motion import Record
from ...mechanics.stability import UNLIMITED
from ...reading.ground.site import read_site_if_small
from ...reading.records.accelerograms import read_records
from ...running.job import Job
from ...running.products import Layer, Product
from ...running.tool import Form, Output
from ...writing.block_columns import picture, stacked
from .columns import Row, plane_sliding_class, worst_row
from .declaration import COLUMN_LINES, HISTORY, SECTION_LINES
from .dynamics import Response, respond
from .reading import Slope, read_row, read_slopes
from .statics import MODES, Setting
from .verdict import Verdict, judge

MOST_PANELS = 12


def run(job: Job) -> dict[str, Product]:
    """Rows of columns, at rest and under any records."""
    on_sections = job["DEM"] is not None and job["SECTIONS"] is not None
    if on_sections == (job["COLUMNS"] is not None):
        raise InputError("Give either a DEM with SECTIONS, or a table of COLUMNS.")
    if job["RECORD"] is None and job.wanted & {"HISTORY", "PLOT"}:
        raise InputError("HISTORY and PLOT need a RECORD. Give one, or leave them out.")
    records = [] if job["RECORD"] is None else read_records(job)

    slopes: dict[str, Slope] = {}
    verdicts: dict[str, Verdict | None] = {}
    if on_sections:
        site = read_site_if_small(job.stage(0, 0.1))
        slopes = {slope.name: slope for slope in read_slopes(job, site)}
        for done, slope in enumerate(slopes.values()):
            stage = job.feedback.stage(0.1, 1).step(done, len(slopes))
            row = _row_of(job, slope, stage.stage(0, 0.6))
            verdicts[slope.name] = (
                None if row is None else _verdict(job, row, slope.setting, records, stage.stage(0.6, 1))
            )
    else:
        verdicts["1"] = _verdict(job, *read_row(job), records, job.feedback)
    found = {name: verdict for name, verdict in verdicts.items() if verdict is not None}
    job.summary.extend(_in_words(name, verdict, bool(records)) for name, verdict in verdicts.items())

    of_columns = {name: _of_columns(job, name, verdict) for name, verdict in found.items()}
    of_sections = {name: _of_section(job, name, verdict) for name, verdict in verdicts.items()}
    for name, slope in slopes.items():
        _amend(job, slope, [each[name] for each in (of_columns, of_sections) if name in each])
    columns = _stacked(COLUMN_LINES, list(of_columns.values()), bool(records))
    summary = _stacked(SECTION_LINES, list(of_sections.values()), bool(records))
    if on_sections:
        tops = [
            slopes[name].section.at(v.row.corners(v.setting.alpha)[:, [3, 2], 0].ravel())
            for name, v in found.items()
        ]
        shapes = Shapes.regular(np.concatenate([np.empty((0, 3)), *tops]).reshape(-1, 2, 3))
        lines = Shapes.of_paths([[slope.section.points] for slope in slopes.values()])
        columns, summary = (
            replace(
                layer,
                form=Form.LINES_3D,
                shapes=each.moved(site.frame.to_map(each.points)),
                crs=site.frame.crs,
            )
            for layer, each in ((columns, shapes), (summary, lines))
        )
    products: dict[str, Product] = {"OUTPUT": columns, "SUMMARY": summary}
    if "HISTORY" in job.wanted:
        products["HISTORY"] = _stacked(
            HISTORY, [_history(name, v.response) for name, v in found.items() if v.response], True
        )

    worst = sorted(found, key=lambda name: found[name].ky)[:MOST_PANELS]
    if len(found) > MOST_PANELS and job.wanted & {"DRAWING", "PLOT"}:
        job.feedback.warn(
            f"The figures show the {MOST_PANELS} weakest of {len(found)} sections. Select others to draw them."
        )
    panels = [
        (name, found[name], slopes[name].section if on_sections else None) for name in found if name in worst
    ]
    for name, module in (("DRAWING", "columns"), ("PLOT", "shaking")):
        if name in job.wanted:
            products.update(picture(job, name, module, panels))
    return products


def _row_of(job: Job, slope: Slope, feedback: Feedback) -> Row | None:
    alpha, step_dip = float(np.degrees(slope.setting.alpha)), job["STEP_DIP"]
    if step_dip is not None and not alpha - 1e-9 <= step_dip < alpha + 89:
        job.feedback.warn(
            f"Section {slope.name}: bases that dip {alpha:.1f} degrees cannot step up at STEP_DIP. "
            "The worst base is sought."
        )
        step_dip = None
    row = worst_row(slope.section, slope.setting, slope.width, step_dip, job["TOE_AT"], feedback)
    if row is None and job["TOE_AT"] is not None:
        job.feedback.warn(f"Section {slope.name}: no column stands at TOE_AT. The worst toe is sought.")
        return worst_row(slope.section, slope.setting, slope.width, step_dip, None, feedback)
    return row


def _amend(job: Job, slope: Slope, parts: list[dict[str, Any]]) -> None:
    """Keep a section from being classed as safe for what its columns do not show."""
    sliding = plane_sliding_class(slope.section, slope.setting, job["KH"])
    if sliding:
        job.feedback.warn(
            f"Section {slope.name}: the joints come out of the face, and slabs can slide on them. "
            "Its class allows for that, but its fs and ky are those of toppling."
        )
    for part in parts:
        flags = part["flags"].split() + ["plane_slides"] * bool(sliding) + ["other_slope"] * slope.partial
        hazard = max(part["hazard"], sliding)
        part.update(flags=" ".join(flags), hazard=0 if slope.partial and hazard == 1 else hazard)


def _verdict(job: Job, row: Row, setting: Setting, records: list[Record], feedback: Feedback) -> Verdict:
    verdict = judge(row, setting, job["KH"], job["DESIGN_FS"])
    if not records or verdict.ky <= 0:
        return verdict
    stages = (feedback.step(i, len(records)) for i in range(len(records)))
    responses = (
        respond(row.columns, setting, verdict.ky, record, job["TILTING"], job["ROCKING"], stage)
        for record, stage in zip(records, stages)
    )
    return replace(verdict, response=max(responses, key=lambda each: (each.collapses, np.abs(each.q).max())))


def _stacked(output: Output, parts: list[dict[str, Any]], with_record: bool) -> Layer:
    return replace(stacked(output, parts, with_record), form=Form.TABLE)


def _of_row(job: Job, name: str, verdict: Verdict) -> dict[str, Any]:
    response = verdict.response
    flags = ["base_slips"] * (not verdict.bases_hold) + ["section_ends"] * verdict.row.reaches_end
    return {
        "section": name,
        **{field: getattr(verdict, field) for field in ("fs", "ky", "phi_limit", "toe_force", "toe_quake")},
        "collapse": response is None or response.collapses,
        "flags": " ".join([*flags, *(response.doubts if response else ())]),
        "hazard": verdict.hazard(job["KH"]),
    }


def _motion(verdict: Verdict) -> dict[str, Any]:
    """Each column's mode under the record, and the greatest displacement of its top and its rotation."""
    count, response = len(verdict.row.height), verdict.response
    if response is None:
        return {
            "mode_quake": MODES[verdict.at_rest.mode],
            "disp_cm": np.full(count, np.nan),
            "rotation": np.full(count, np.nan),
        }
    group, most = response.group, float(np.abs(response.q).max())
    mode, slip, turn = np.full(count, "stable", object), np.zeros(count), np.zeros(count)
    moving = slice(group.first, group.first + len(group.columns))
    if most:
        mode[moving] = np.where(response.combined, "combined", np.where(group.topples, "toppling", "sliding"))
    slip[moving], turn[moving] = (
        most * group.gearing * np.where(group.topples, group.columns.height, 1),
        most * group.gearing * group.topples,
    )
    mode[response.unfollowed] = "not_followed"
    unknown = response.unfollowed | response.collapses
    slip[unknown] = turn[unknown] = np.nan
    return {"mode_quake": mode, "disp_cm": 100 * slip, "rotation": np.degrees(turn)}


def _of_columns(job: Job, name: str, verdict: Verdict) -> dict[str, Any]:
    row, needed = verdict.row, verdict.at_rest.needed
    return {
        **_of_row(job, name, verdict),
        **_motion(verdict),
        "column": np.arange(len(needed)) + 1,
        "height": row.height,
        "width": row.width,
        "step": row.step,
        "mode": MODES[verdict.at_rest.mode],
        "force": np.where(row.columns.is_toe, needed, np.maximum(needed, 0)),
        "force_comb": verdict.combined_force,
    }


def _of_section(job: Job, name: str, verdict: Verdict | None) -> dict[str, Any]:
    if verdict is None:
        nothing = {field.name: {str: "", int: 0, float: np.nan}[field.type] for field in SECTION_LINES.fields}
        return {**nothing, "section": name, "fs": UNLIMITED, "ky": UNLIMITED}
    row, alpha, motion = verdict.row, verdict.setting.alpha, _motion(verdict)
    return {
        **_of_row(job, name, verdict),
        "columns": len(row.height),
        "base_dip": np.degrees(alpha),
        "step_dip": np.degrees(alpha + np.arctan(row.step.sum() / row.width.sum())),
        "toe_at": row.origin[0] + np.sin(alpha) * row.step[0] / 2 * bool(job["SECTIONS"] is not None),
        "area": row.height @ row.width,
        "disp_cm": np.fmax.reduce(motion["disp_cm"]),
        "rotation": np.fmax.reduce(motion["rotation"]),
        "rough_at": min(verdict.response.doubts.values(), default=np.nan) if verdict.response else np.nan,
    }


def _history(name: str, response: Response) -> dict[str, Any]:
    fastest = (response.group.gearing * response.group.topples).max()
    return {
        "section": name,
        "time": response.time,
        "accel": response.eta,
        "disp_cm": 100 * response.q,
        "rotation": np.degrees(fastest * response.q),
    }


def _in_words(name: str, verdict: Verdict | None, with_record: bool) -> str:
    if verdict is None:
        return f"Section {name}: no columns, since the ground is nowhere steeper than their base."
    text = f"Section {name}: {len(verdict.row.height):,} columns, FS {verdict.fs:.3g}, ky {verdict.ky:.3g}, "
    text += f"toe force {verdict.toe_force:,.1f} kN/m."
    response = verdict.response
    if response is None:
        return text + " It is unstable at rest, so no record is run." * with_record
    outcome = (
        f"collapses at {response.time[-1]:.2f} s"
        if response.collapses
        else f"moves up to {np.nanmax(_motion(verdict)['disp_cm']):.3g} cm"
    )
    doubts = f" The result is rough: {', '.join(response.doubts)}." if response.doubts else ""
    return f"{text} Under {response.record.name} it {outcome}.{doubts}"
