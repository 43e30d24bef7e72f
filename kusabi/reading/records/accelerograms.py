"""Accelerograms from text: columns, PEER AT2, JMA CSV and K-NET ASCII."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ...basics.feedback import Feedback
from ...mechanics.ground_motion import STANDARD_G, Record
from ...running.job import Reader
from ...running.parameters import Source
from ...running.shared_parameters import RecordOptions
from ..tables.cells import as_number, plain
from ..tables.text_table import read_text

IN_G = {"g": 1.0, "gal": 0.01 / STANDARD_G, "m/s2": 1 / STANDARD_G}
_UNIT_WORDS = (
    ("gal", r"(?<![a-z])gals?(?![a-z])|cm/s(?:ec)?(?:\^?2|/s|\*\*2)"),
    ("m/s2", r"(?<![a-z])m/s(?:ec)?(?:\^?2|/s|\*\*2)"),
    ("g", r"[(\[_]g(?:'?s)?(?![a-z])(?![/ ]\w)|\b(?:units? of|in|units?\s*[:=]) ?g\b"),
)
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?"
_HIGHEST_PEAK = 5.0  # g. None this high has been recorded


@dataclass(frozen=True)
class _Channels:
    """A file's content, in its own unit if it names one."""

    form: str
    step: float
    values: dict[str, Array]  # by component
    unit: str | None


def read_records(reader: Reader, sources: list[Source], options: RecordOptions) -> list[Record]:
    """Each file of RECORD, scaled and turned as the options ask, twice if they ask for both polarities."""
    records = []
    for source in sources:
        record = _record(reader, source, options)
        signs = (1, -1) if options.both_polarities else (-1,) if options.invert else (1,)
        for sign in signs:
            label = record.name + ", inverted" * (sign < 0)
            records.append(Record(label, record.step, sign * record.acceleration))
    return records


def _record(reader: Reader, source: Source, options: RecordOptions) -> Record:
    path = Path(source.value)
    name, text = path.name, plain(read_text(path, None)[0]).lower()
    reader.note(source, path)
    if re.search(r"^scale factor", text[:2000], re.M):
        found = _knet(name, text)
    elif "npts" in text[:1000] and re.search(r"^.*npts.*dt.*$", text[:1000], re.M):
        found = _peer(name, text)
    else:
        found = _columns(name, text)
    component = _component(options.component, name, found, reader.feedback)
    values, chosen = found.values[component], None if options.record_unit == "auto" else options.record_unit
    if len(values) < 2 or not np.isfinite(values).all() or not values.any() or not 0 < found.step < 1:
        raise InputError(
            f"{name} holds no usable motion: it needs two or more numbers, not all 0, under a second apart."
        )
    if chosen and found.unit and chosen != found.unit:
        reader.feedback.warn(
            f"{name} says that it is in {found.unit}, but RECORD_UNIT is {chosen}, which is used."
        )
    unit, peak = chosen or found.unit, float(np.abs(values).max())
    if unit is None and not options.pga:
        raise InputError(
            f"{name} does not say what unit its accelerations are in (the peak is {peak:.4g}). Set RECORD_UNIT to "
            "g, gal or m/s2, or scale it with PGA."
        )
    scale = options.pga / peak if options.pga else IN_G[unit or "g"]
    if peak * scale > _HIGHEST_PEAK and not options.pga:
        raise InputError(
            f"In {unit}, {name} would peak at {peak * scale:.3g} g. Check RECORD_UNIT, or scale it with PGA."
        )
    which = [component.upper()] if len(found.values) > 1 else []
    facts = [found.form, *which, f"{len(values):,} samples of {found.step:g} s"]
    facts += [f"peak {peak * IN_G[unit]:.3f} g"] if unit else []
    reader.feedback.conclude(
        f"{name}: {', '.join(facts)}{f', scaled to {peak * scale:g} g' if options.pga else ''}."
    )
    return Record(name, found.step, values * scale)


def _component(wanted: str, name: str, found: _Channels, feedback: Feedback) -> str:
    names = list(found.values)
    if wanted in names:
        return wanted
    if wanted in ("first", "second", "third") and (index := ("first", "second", "third").index(wanted)) < len(
        names
    ):
        return names[index]
    if wanted == "strongest" and (len(names) == 1 or {"ns", "ew"} <= set(names)):
        if names == ["ud"]:
            feedback.warn(f"{name} is a vertical component, but it is used as a level one.")
        level = names if len(names) == 1 else ("ns", "ew")
        return max(level, key=lambda each: np.abs(found.values[each]).max())
    raise InputError(
        f"{name} has the components {', '.join(names)}, and COMPONENT is {wanted}. "
        "Choose one that it has, by name or by place."
    )


def _unit_in(header: str) -> str | None:
    """The one unit that is named, if there is just one. That of a quantity, as in PGA = 604 gal, does not count."""
    header = re.sub(r"\d *(?:gal|c?m/s)\S*", "", header)
    units = [unit for unit, words in _UNIT_WORDS if re.search(words, header)]
    return units[0] if len(units) == 1 else None


def _numbers(name: str, body: str) -> Array:
    """Fixed-width values may run together, as in 1.0e-3-2.0e-3."""
    if stray := re.sub(_NUMBER, "", body).split():
        raise InputError(f"{name} has '{stray[0][:20]}' among its numbers. Remove it.")
    return np.array([word.replace("d", "e") for word in re.findall(_NUMBER, body)], float)


def _peer(name: str, text: str) -> _Channels:
    header, _, body = re.split(r"(npts.*dt.*\n)", text + "\n", maxsplit=1)
    line = text[header.rfind("\n") + 1 :].partition("\n")[0]
    counts = re.findall(_NUMBER, line)
    if re.search(r"(velocity|displacement) time", header):
        raise InputError(f"{name} is not an acceleration record. Give the AT2 file.")
    values = _numbers(name, body)
    if len(counts) < 2 or len(values) < float(counts[0]):
        raise InputError(
            f"{name} has {len(values):,} values, but its header says: {line.strip()}. Download it again."
        )
    channels = {"first": values[: int(float(counts[0]))]}
    return _Channels("PEER AT2", float(counts[1]), channels, _unit_in(header) or "g")


def _knet(name: str, text: str) -> _Channels:
    lines = text.split("\n")
    header = "\n".join(lines[:17])
    rate = re.search(r"sampling freq\(hz\)\s*([\d.]+)", header)
    scale = re.search(rf"scale factor\s*({_NUMBER})\s*\(gal\)\s*/\s*({_NUMBER})", header)
    counts = _numbers(name, "\n".join(lines[17:]))
    if not (rate and scale and as_number(rate[1]) > 0 and float(scale[2]) and len(counts)):
        raise InputError(
            f"{name} looks like K-NET, but lacks a Sampling Freq, a Scale Factor in gal, or data. Download it again."
        )
    duration = re.search(r"duration time\(s\)\s*(\d+)", header)
    if duration and len(counts) < (int(duration[1]) - 1) * float(rate[1]):
        raise InputError(
            f"{name} has {len(counts):,} values, too few for its {duration[1]} s. Download it again."
        )
    direction = re.search(r"^dir\.\s*([nesuwd])-([nesuwd])", header, re.M)
    values = (counts - counts.mean()) * float(scale[1]) / float(scale[2])
    component = direction[1] + direction[2] if direction else "first"
    return _Channels("K-NET", 1 / float(rate[1]), {component: values}, "gal")


def _columns(name: str, text: str) -> _Channels:
    """Time and accelerations; or, as the JMA writes it, components at a stated rate."""
    header: list[str] = []
    rows: list[list[float]] = []
    for number, line in enumerate(text.split("\n"), 1):
        spaced = ";" in line or "\t" in line or "," not in line or re.search(r"\d\s+[-+]?\d", line)
        cells = [cell.strip('" ') for cell in re.split(r"[;\s]+" if spaced else ",", line.strip(" \t;,"))]
        row = [as_number(cell) for cell in cells]
        if not any(cells) or (rows and line.lstrip().startswith("#")):
            continue
        if np.isfinite(sum(row)) and len(row) == len(rows[-1] if rows else row):
            rows.append(row)
        elif len(rows) > 2:
            raise InputError(
                f"{name}, line {number} ({line.strip()[:40]}) is not {len(rows[0])} numbers like the rest. Correct it."
            )
        else:  # a few numbers on a line of their own are still the header
            header.append(line)
            rows = [row] if np.isfinite(sum(row)) else []
    titles, table = "\n".join(header), np.array(rows)
    rate = re.search(r"sampling rate\s*=\s*([\d.]+)\s*hz", titles)
    if len(rows) < 2 or (table.shape[1] < 2 and not rate):
        raise InputError(
            f"{name} is not a record. It needs columns of time and acceleration, or to be PEER AT2, JMA CSV or K-NET."
        )
    if rate and as_number(rate[1]) > 0:
        form, step, values = "JMA CSV", 1 / float(rate[1]), table.T
    else:
        form, step, values = "columns", _even_step(name, table[:, 0] * _time_unit(name, header)), table.T[1:]
    labels = re.findall(r"(?<![a-z])(ns|ew|ud)(?![a-z])", header[-1].replace("-", "")) if header else []
    if len(labels) != len(values):
        labels = ["first", "second", "third", *map(str, range(4, len(values) + 1))]
    return _Channels(form, step, dict(zip(labels, values)), _unit_in(titles))


def _time_unit(name: str, header: list[str]) -> float:
    """In seconds, from the titles of the columns, which must not be those of another kind of record."""
    titles = header[-1] if header else ""
    if re.search(r"\b(vel|disp)", titles) and "acc" not in titles:
        raise InputError(
            f"{name} is not an acceleration record: its columns are {titles.strip()}. Give one that is."
        )
    return 0.001 if re.search(r"^[^,;]*[(\[_]ms(ec)?\b(?![-^/])", titles) else 1.0


def _even_step(name: str, time: Array) -> float:
    """Times may be rounded, so each need only be within a fifth of a step of its place."""
    step, usual = (time[-1] - time[0]) / (len(time) - 1), np.median(np.diff(time))
    if step <= 0 or np.abs(time - time[0] - step * np.arange(len(time))).max() > 0.2 * step:
        odd = int(np.abs(np.diff(time) - usual).argmax())
        raise InputError(
            f"{name} has uneven time steps: from {time[odd]:g} to {time[odd + 1]:g} s, where most are {usual:g} s. "
            "Resample it to one step, with the time in the first column."
        )
    return float(step)
