"""What the tools share in laying out a result."""

from __future__ import annotations

import re
from collections.abc import Set
from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from ..basics.arrays import Array
from ..basics.attitude import dip_and_direction, line_direction, trend_and_plunge
from ..basics.floor import shortfall
from ..basics.hazard_classes import HAZARD_CLASSES
from ..basics.shapes import Shapes
from ..mechanics.balance import MODES
from ..mechanics.loads import CASES, Loads
from ..mechanics.stability import Stability
from ..reading.ground.site import Frame
from ..reading.tables import names
from ..reading.tables.cells import as_number
from ..reading.tables.table import Table
from ..running.job import Job
from ..running.products import Document, Layer
from ..running.tool import Field, Output

_REPLACED = {*names.DIP, *names.DIP_DIR, *names.DIP_SIDE, *names.STRIKE, *names.WKT}


def loads_of(job: Job) -> Loads:
    """The loads that a job's parameters describe."""
    if "WATER" not in job.values:
        return Loads(job["UNIT_WEIGHT"], job["SATURATION"], job["KH"])
    if job["WATER_PRESSURE"] is not None and job["WATER"] != "uniform":
        job.feedback.warn(
            f"WATER_PRESSURE is not used, since WATER is {job['WATER']}. Set WATER to uniform to use it."
        )
    force = job["FORCE"] * line_direction(job["FORCE_TREND"], job["FORCE_PLUNGE"])
    return Loads(job["UNIT_WEIGHT"], job["SATURATION"], job["KH"], job["WATER"], tuple(force))


def layer_of(output: Output, frame: Frame, shapes: Shapes, **columns: Any) -> Layer:
    """A layer of an output's declared form, from shapes in local metres."""
    return replace(table_of(output, columns), shapes=shapes.moved(frame.to_map(shapes.points)), crs=frame.crs)


def table_of(output: Output, columns: dict[str, Any]) -> Layer:
    """An output's rows, with those of its optional fields that there are columns for."""
    fields = tuple(field for field in output.fields if field.name in columns or not field.optional)
    return Layer(output.form, fields, columns, None, None)


def stacked(output: Output, parts: list[dict[str, Any]], with_optional: bool = False) -> Layer:
    """An output's rows from parts whose columns are arrays of one length, or single values."""
    names = [field.name for field in output.fields if with_optional or not field.optional]
    rows = [np.broadcast_arrays(*(np.array(part[name], object, ndmin=1) for name in names)) for part in parts]
    return table_of(
        output,
        {
            name: np.concatenate([np.empty(0, object), *(row[i] for row in rows)])
            for i, name in enumerate(names)
        },
    )


def with_other_columns(
    layer: Layer, table: Table, rows: Array, replaced: Set[str], keep_attitudes: bool = False
) -> Layer:
    """Add the input's own columns to a layer that was made from the given rows of it."""
    fields, columns = list(layer.fields), dict(layer.columns)
    taken = {"fid", "geom", "geometry", "wkt", *(field.name for field in fields)}
    for name in table.raw.columns:
        # Any other attitude would be read back as a rival to the new one.
        if (
            name in replaced
            or names.simplified(name) in (names.WKT if keep_attitudes else _REPLACED)
            or not name.strip()
            or name.strip().lower() in taken
        ):
            continue
        texts = np.array(table.texts(name), object)
        numbers = np.array(
            [
                as_number(cell) if "," not in text else np.nan
                for cell, text in zip(table.raw.columns[name], texts)
            ]
        )
        # In a layer, text stays text. In a plain table all is text, and numbers must be told from codes.
        cells = table.raw.columns[name]
        is_text = (
            any(isinstance(cell, str) for cell in cells)
            and table.raw.crs is not None
            and not table.raw.separator
        )
        is_text = (
            is_text
            or any(re.match(r"0\d|\d{16}", text) for text in texts)
            or ((texts != "") & np.isnan(numbers)).any()
        )
        is_whole = all(isinstance(cell, int) and abs(cell) < 2**31 for cell in cells)
        kind = str if is_text else int if is_whole else float
        taken.add(name.strip().lower())
        fields.append(Field(name.strip(), kind, name, ""))
        columns[name.strip()] = (texts if kind is str else numbers)[rows]
    return replace(layer, fields=tuple(fields), columns=columns)


def picture(job: Job, name: str, module: str, *arguments: object) -> dict[str, Document]:
    """The product of an output that ``draw`` in a module of ``figures`` makes, if Matplotlib will do."""
    if problem := shortfall("Matplotlib"):
        job.feedback.warn(f"{name} is not drawn. {problem}")
        return {}
    return {
        name: Document(lambda path: import_module(f"..figures.{module}", __package__).draw(path, *arguments))
    }


def block_columns(ids: Array, below: Array, stability: Stability) -> dict[str, Any]:
    """The columns that wedge blocks and key blocks share. ``ids`` is (blocks, joints)."""
    motion = stability.motion
    trend, plunge = trend_and_plunge(stability.way_out)
    return {
        "code": joined(np.where(below, "1", "0"), ""),
        "mode": MODES[motion.mode],
        "slides_on": joined(np.where(motion.slides_on, ids, "")),
        "trend": trend,
        "plunge": plunge,
        **{f"fs_{case}": fs for case, fs in zip(CASES, stability.fs.T)},
        "ky": stability.ky,
        "support": stability.support,
        "hazard": stability.hazard,
    }


def count_by_class(job: Job, noun: str, hazard: Array) -> None:
    """Add a line to the summary, such as ``Wedges: 3. Class 4 (fails dry): 2; ...``."""
    least = max(job["MIN_HAZARD"], 1)
    each = (
        f"class {c} ({label}): {(hazard == c).sum():,}"
        for c, (label, _) in HAZARD_CLASSES.items()
        if c >= least
    )
    rest = f" Classes below {least} are left out." if least > 1 else ""
    job.summary.append(f"{noun}: {(hazard >= least).sum():,}; {'; '.join(each)}.{rest}")


def joined(words: Array, between: str = " ") -> Array:
    """Each row of (n, k) words as one text, without the empty ones."""
    return np.array([between.join(filter(None, row)) for row in words.tolist()], object)


def plane_columns(joints: Array, face: Array) -> dict[str, Array]:
    """The attitudes of (n, joints, 3) and (n, 3) normals, as text. A vertical plane dips the way of its normal."""
    dip, dip_dir = (
        np.rint(each).astype(int)
        for each in dip_and_direction(np.concatenate([joints, face[:, None]], axis=1))
    )
    kinds, kind = np.unique(dip_dir % 360 * 100 + dip, return_inverse=True)
    words = np.array([f"{each // 100:03d}/{each % 100:02d}" for each in kinds.tolist()], object)[
        kind.reshape(dip.shape)
    ]
    return {"planes": joined(words[:, :-1]), "face": words[:, -1]}
