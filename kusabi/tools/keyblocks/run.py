"""The tool ``traces``."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...basics.arrays import Array
from ...basics.attitude import dip_and_direction
from ...basics.errors import InputError
from ...basics.feedback import Feedback
from ...basics.shapes import Shapes
from ...reading.attitudes.joints import is_fault, joints_in
from ...reading.attitudes.positions import own_frame, point_table
from ...reading.ground.site import Frame, read_site
from ...reading.tables import names
from ...running.job import Job
from ...running.products import Layer, Product
from ...structure.joints import Joints
from ...structure.outcrop import traces_on_dem, traces_on_face
from ...structure.polylines import Polylines
from ...writing.block_columns import layer_of, picture, table_of, with_other_columns
from .calibration import exponential_fit, scanline_gaps
from .declaration import CALIBRATION, FACE_LINES, TRACE_LINES
from .face_sheet import face_of, face_origin

_Predict = Callable[[Joints, Feedback], tuple[Array, Polylines]]


def run(job: Job) -> dict[str, Product]:
    """Where the joints crop out."""
    face = face_of(job)
    site = None if job["DEM"] is None else read_site(job.stage(0, 0.1))
    table = point_table(job)
    frame = site.frame if site else own_frame(table, face_origin(job))
    joints = joints_in(table, frame, site)

    if face is not None:
        if not (job["FACE_WIDTH"] and job["FACE_HEIGHT"]):
            raise InputError("A planned cut needs its size. Give FACE_WIDTH and FACE_HEIGHT.")
        origin = frame.to_local(face_origin(job)[None], None)[0]
        low, high = np.zeros(2), np.array([job["FACE_WIDTH"], job["FACE_HEIGHT"]])
    elif "FACE_TRACES" in job.wanted:
        raise InputError("FACE_TRACES needs a planned cut. Give FACE_DIP and FACE_DIP_DIR, or leave it out.")
    elif site is not None:
        low, high = joints.centre[:, :2].min(axis=0), joints.centre[:, :2].max(axis=0)

    def predict(these: Joints, feedback: Feedback) -> tuple[Array, Polylines]:
        if face is not None:
            return traces_on_face(replace(these, centre=these.centre - origin), face, *high)
        return traces_on_dem(these, site.dem, feedback)  # type: ignore[union-attr]

    products: dict[str, Product] = {}
    if job["RADIUS_MIN"] or job["RADIUS_MAX"] or job.wanted & {"CALIBRATION", "CALIBRATION_PLOT"}:
        faults = is_fault(table)[table.kept]
        products, best = _calibrate(job.stage(0.1, 0.8), joints, faults, predict, low, high)
        if best and not job["RADIUS"]:
            job.summary.append(f"Joints with no radius of their own are given {best:g} m.")
            joints = replace(joints, radius=np.where(np.isinf(joints.radius) & ~faults, best, joints.radius))

    row, lines = predict(joints, job.feedback.stage(0.8 if products else 0.1, 1))
    job.summary.append(f"Traces: {len(lines):,}, of {len(set(row.tolist())):,} joints.")
    if not len(lines):
        job.feedback.warn("No joint crops out. Check the radius, and the position of the face.")
    on_map = Polylines(origin + face.to_space(lines.points), lines.sizes) if face else lines
    layer = trace_layer(frame, on_map, joints.ids[row], joints.normal[row])
    strengths = {
        table.find(each)
        for each in (
            names.FRICTION,
            names.COHESION,
            names.PRESSURE,
            names.RADIUS,
            names.FAULT,
            names.JRC,
            names.JCS,
        )
    }
    layer = with_other_columns(layer, table, np.flatnonzero(table.kept)[row], table.used - strengths)
    products["OUTPUT"] = layer
    if face is not None:
        shapes = Shapes.simple(lines.points, lines.sizes)
        products["FACE_TRACES"] = replace(layer, form=FACE_LINES.form, shapes=shapes, crs=None)
    return products


def trace_layer(frame: Frame, lines: Polylines, ids: Array, normal: Array) -> Layer:
    """Traces in local metres as a layer."""
    dip, dip_dir = np.round(dip_and_direction(normal), 10)
    shapes = Shapes.simple(lines.points, lines.sizes)
    return layer_of(TRACE_LINES, frame, shapes, id=ids, dip=dip, dip_dir=dip_dir, length=lines.lengths)


def _calibrate(
    job: Job, joints: Joints, faults: Array, predict: _Predict, low: Array, high: Array
) -> tuple[dict[str, Product], float | None]:
    """The table and the plot, and the radius that fits the measured spacing best."""
    if not 0 < (job["RADIUS_MIN"] or 0) < (job["RADIUS_MAX"] or 0):
        raise InputError("Calibration needs a range of radii. Give RADIUS_MIN, and a larger RADIUS_MAX.")
    radii, counts, gaps = np.linspace(job["RADIUS_MIN"], job["RADIUS_MAX"], job["RADIUS_STEPS"]), [], []
    for done, radius in enumerate(radii):
        feedback = job.feedback.step(done, len(radii))
        feedback.progress(0)
        lines = predict(replace(joints, radius=np.where(faults, np.inf, radius)), feedback)[1]
        counts.append(len(lines))
        gaps.append(scanline_gaps(lines, low, high, job["SCANLINES"]))
    spacing, ks = np.array([exponential_fit(each) for each in gaps]).T

    measured, best = job["SPACING"] or np.nan, np.zeros(len(radii), bool)
    job.summary.append(
        "Spacing by radius: "
        + "; ".join(f"{r:g} m: " + (f"{s:.3g} m" if s > 0 else "none") for r, s in zip(radii, spacing))
        + "."
    )
    if np.isfinite(spacing - measured).any():
        best[np.nanargmin(np.abs(spacing - measured))] = True
        job.summary.append(
            f"The radius {radii[best][0]:g} m comes nearest to the measured spacing of {measured:g} m."
        )
        if not np.nanmin(spacing) <= measured <= np.nanmax(spacing):
            job.feedback.warn(
                "The measured spacing lies outside those of the trial radii. Widen their range."
            )
    columns = {
        "radius": radii,
        "traces": np.array(counts),
        "gaps": np.array([len(each) for each in gaps]),
        "spacing": spacing,
        "std": np.array([each.std(ddof=1) if len(each) > 1 else np.nan for each in gaps]),
        "rate": 1 / spacing,
        "ks": ks,
        "measured": np.full(len(radii), measured),
        "best": best,
    }
    products: dict[str, Product] = {"CALIBRATION": table_of(CALIBRATION, columns)}
    if "CALIBRATION_PLOT" in job.wanted:
        products.update(picture(job, "CALIBRATION_PLOT", "calibration", radii, gaps, spacing, measured))
    return products, float(radii[best][0]) if best.any() else None
