"""The tool ``shallow``."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from ...basics.arrays import Array, norm, unit
from ...basics.errors import InputError
from ...basics.shapes import Shapes
from ...reading.ground.projection import metres_per_unit
from ...running.host import Crs
from ...running.job import Job
from ...running.products import Product
from ...running.tool import Form
from ...writing.block_columns import picture, table_of
from .declaration import CURVE, FAILURES
from .failure import FAILS, NO_FAILURE, UNSTABLE_DRY, Failure, first_failure
from .rainfall import Runoff
from .reading import MappedHollow, read_hollows

# The ranges that the paper worked in.
_PAPER = {"alpha": (20, 45), "theta": (5, 10), "length": (50, 150), "depth": (0.5, 3)}
_RATES = np.geomspace(2, 500, 49)  # mm/h
_DRAWN = 6


def run(job: Job) -> dict[str, Product]:
    """Each hollow's first failure, and the rain that brings it."""
    if job["TOE_MIN"] > job["TOE_MAX"]:
        raise InputError("TOE_MIN is above TOE_MAX. Swap them.")
    hollows, table = read_hollows(job)
    failures, rows = [], []
    for done, each in enumerate(hollows):
        job.feedback.progress(done / len(hollows))
        failures.append(first_failure(each.hollow))
        rows.append(_row(job, each, failures[-1]))
    layer = table_of(
        FAILURES,
        {field.name: np.array([row[field.name] for row in rows], object) for field in FAILURES.fields},
    )
    if any(each.axis is not None for each in hollows) or (not hollows and table.raw.crs):
        outlines = [_outline(job, table.raw.crs, each, failure) for each, failure in zip(hollows, failures)]
        layer = replace(layer, shapes=Shapes.of_paths(outlines), crs=table.raw.crs)
    else:
        layer = replace(layer, form=Form.TABLE)

    counts = Counter(failure.status for failure in failures)
    job.summary.append(
        f"Fail in rain: {counts[FAILS]:,}. Unstable when dry: {counts[UNSTABLE_DRY]:,}. "
        f"No failure in range: {counts[NO_FAILURE]:,}."
    )
    if flags := Counter(flag for row in rows for flag in row["flags"].split()):
        job.summary.append(f"Flags: {', '.join(f'{flag} {count:,}' for flag, count in flags.items())}.")

    failing = sorted(
        (i for i, failure in enumerate(failures) if failure.status == FAILS),
        key=lambda i: rows[i]["least_rate"],
    )
    names = np.array([hollows[i].name for i in failing], object)
    hours = np.array(
        [_runoff(job, hollows[i]).hours(hollows[i].hollow, failures[i].water, _RATES) for i in failing]
    ).reshape(-1, len(_RATES))
    which, rate = np.nonzero(~np.isnan(hours))
    curve = {
        "id": names[which],
        "rate": _RATES[rate],
        "hours": hours[which, rate],
        "rain_mm": hours[which, rate] * _RATES[rate],
    }
    products: dict[str, Product] = {"OUTPUT": layer, "CURVE": table_of(CURVE, curve)}
    if "CURVE_PLOT" in job.wanted:
        products.update(picture(job, "CURVE_PLOT", "rainfall", names, _RATES, hours))
    if "DRAWING" in job.wanted:
        order = [
            *failing,
            *(
                i
                for i in np.argsort([failure.fs for failure in failures]).tolist()
                if failures[i].status != FAILS
            ),
        ]
        if len(order) > _DRAWN:
            job.feedback.info(
                f"The drawing shows {_DRAWN} of the {len(order):,} hollows: those that the lightest rain fails."
            )
        products.update(
            picture(
                job,
                "DRAWING",
                "circles",
                [(hollows[i].name, hollows[i].hollow, failures[i]) for i in order[:_DRAWN]],
            )
        )
    return products


def _runoff(job: Job, each: MappedHollow) -> Runoff:
    return Runoff(each.half_width, job["WAVE_SPEED"] / 100, job["POROSITY"])


def _row(job: Job, each: MappedHollow, failure: Failure) -> dict[str, Any]:
    hollow, runoff, rate = each.hollow, _runoff(job, each), job["RAIN_RATE"]

    def results(found: Failure) -> tuple[float, ...]:
        if found.status == NO_FAILURE:
            return (np.nan,) * 3
        return found.length, found.width, rate * float(runoff.hours(hollow, found.water, np.array(rate)))

    toes = (toe for toe in np.linspace(job["TOE_MIN"], job["TOE_MAX"], 4).tolist() if toe != hollow.toe)
    span = [
        failure,
        *(first_failure(replace(hollow, toe=toe)) for toe in toes if hollow.depth < toe <= hollow.length - 1),
    ]
    every = np.array([results(found) for found in span])
    (length, width, rain), least, most = every[0], np.fmin.reduce(every), np.fmax.reduce(every)

    shape = {
        "alpha": np.degrees(hollow.alpha),
        "theta": np.degrees(hollow.theta),
        "length": hollow.length,
        "depth": hollow.depth,
    }
    doubts = {name: not low - 1e-9 <= shape[name] <= high + 1e-9 for name, (low, high) in _PAPER.items()}
    doubts.update(
        wide=width > 2 * each.half_width,
        toe=len({found.status for found in span}) > 1,
        rain=failure.status == FAILS and np.isnan(rain),
    )
    water = np.nan if failure.status == NO_FAILURE else failure.water
    return {
        **shape,
        **{
            f"{name}_{end}": values[i]
            for i, name in enumerate(("len", "wid", "rain"))
            for end, values in (("min", least), ("max", most))
        },
        "id": each.name,
        "half_width": each.half_width,
        "status": failure.status,
        "water_m": water,
        "fail_len": length,
        "fail_wid": round(width, 6),
        "volume": failure.area * width,
        "rain_mm": rain,
        "hours": rain / rate,
        "least_rate": runoff.least_rate(hollow, water),
        "fs": failure.fs,
        "c_min": failure.c_min,
        "c_max": failure.c_max,
        "soil_depth": hollow.depth,
        "cohesion": hollow.cohesion,
        "friction": np.degrees(hollow.friction),
        "gamma": hollow.unit_weight,
        "flags": " ".join(name for name, holds in doubts.items() if holds),
    }


def _outline(job: Job, crs: Crs | None, each: MappedHollow, failure: Failure) -> list[Array]:
    """A rectangle up the axis from the foot. An unbounded body is as wide as its hollow."""
    if each.axis is None:
        return []
    foot, scale = each.axis[0, :2], metres_per_unit(job.host, crs, each.axis[0, :2])
    axis, plan = (each.axis[:, :2] - foot) * scale, failure.length * np.cos(each.hollow.alpha)
    distance = np.concatenate([[0], np.cumsum(norm(np.diff(axis, axis=0)))])
    up = unit(np.array([np.interp(plan, distance, values) for values in axis.T]))
    width = 2 * each.half_width if np.isnan(failure.width) else failure.width
    corners = np.outer([0, 1, 1, 0], plan * up) + np.outer([1, 1, -1, -1], up[::-1] * (width / 2, -width / 2))
    return [np.column_stack([foot + corners / scale, np.zeros(4)])]
