"""Accelerograms from files: one component of each, in g."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...basics.errors import InputError
from ...basics.feedback import Feedback
from ...mechanics.ground_motion import Record
from ...running.job import Reader
from ...running.parameters import Source
from ...running.shared_parameters import RecordOptions
from ..tables.cells import plain
from ..tables.text_table import read_text
from .agencies import read_agency
from .channels import Channel, Recording
from .columns import read_columns
from .components import choose, label
from .offsets import offset_of
from .units import IN_G
from .unread import refuse_binary, refuse_text

_HIGHEST_PEAK = 5.0  # g. None this high has been recorded


def read_records(reader: Reader, sources: list[Source], options: RecordOptions) -> list[Record]:
    """Each file of RECORD, scaled and turned as the options ask, twice if they ask for both polarities."""
    records = []
    for source in sources:
        path = Path(source.value)
        found = _recording(path)
        reader.note(source, path)
        record = _record(path.name, found, options, reader.feedback)
        signs = (1, -1) if options.both_polarities else (-1,) if options.invert else (1,)
        for sign in signs:
            name = record.name + ", inverted" * (sign < 0)
            records.append(Record(name, record.step, sign * record.acceleration))
    return records


def _recording(path: Path) -> Recording:
    refuse_binary(path)
    text = plain(read_text(path, None)[0]).lower().replace("速°", "速度")  # no degree, in this word
    if found := read_agency(path.name, text):
        return found
    refuse_text(path.name, text)
    return read_columns(path.name, text)


def _record(name: str, found: Recording, options: RecordOptions, feedback: Feedback) -> Record:
    for note in found.notes:
        feedback.info(note)
    for warning in found.warnings:
        feedback.warn(warning)
    if not all(np.isfinite(each.values).all() for each in found.channels):
        raise InputError(f"{name} holds no usable motion: some of its values are not finite. Fetch it again.")
    offsets = [offset_of(each.values) for each in found.channels]
    channels = [
        replace(each, values=each.values - offset * sure)
        for each, (offset, sure) in zip(found.channels, offsets)
    ]
    index = choose(options.component, name, channels, feedback)
    values, step = channels[index].values, _step(name, channels[index], options.record_step, feedback)
    if len(values) < 2 or not values.any() or not 0 < step < 1:
        raise InputError(
            f"{name} holds no usable motion: it needs two or more numbers, not all 0, under a second apart."
        )
    peak = float(np.abs(values).max())
    in_g = _unit(name, channels[index], peak, options, feedback)
    scale = options.pga / peak if options.pga else in_g or 1.0
    offset, sure = offsets[index]
    if offset:
        size = f"{offset * in_g:.2g} g" if in_g else f"{offset:.4g}"
        feedback.warn(
            f"{name} rests at {size} and not at 0. That offset is taken off."
            if sure
            else f"{name} has a mean of {size}, which is left in. If it is a sensor's offset, give a corrected record."
        )
    facts = [found.form, *label(index, channels), f"{len(values):,} samples of {step:g} s"]
    facts += [f"peak {peak * in_g:.3f} g"] if in_g else []
    feedback.conclude(
        f"{name}: {', '.join(facts)}{f', scaled to {peak * scale:g} g' if options.pga else ''}."
    )
    return Record(name, step, values * scale)


def _step(name: str, channel: Channel, given: float | None, feedback: Feedback) -> float:
    """The file's own comes first, so that one run can mix files with and without."""
    if channel.step is None:
        if given is None:
            raise InputError(
                f"{name} needs columns of time and acceleration, under a second apart, or one step in its header. "
                "Set RECORD_STEP to the seconds between its samples."
            )
        return given
    if given is not None and not np.isclose(given, channel.step, rtol=0.01):
        feedback.warn(f"{name} has its own step of {channel.step:g} s, so RECORD_STEP is not used for it.")
    return float(channel.step)


def _unit(
    name: str, channel: Channel, peak: float, options: RecordOptions, feedback: Feedback
) -> float | None:
    """The size of the unit in g. It may stay unknown only if PGA scales the record."""
    stated = channel.unit
    unit, in_g = stated or ("", None)
    if options.record_unit != "auto":
        unit, in_g = options.record_unit, IN_G[options.record_unit]
        if stated and unit not in stated.name.split(" and "):
            feedback.warn(
                f"{name} says that it is in {stated.name}, but RECORD_UNIT is {unit}, which is used."
            )
    if options.pga:
        return in_g
    if in_g is None and stated and " and " not in unit:
        raise InputError(
            f"{name} is in '{unit}', which does not settle its size in g (the peak is {peak:.4g}). Give its true "
            "peak as PGA, or use the agency's corrected record."
        )
    if in_g is None:
        doubt = f"names the units {unit}" if stated else "does not say what unit its accelerations are in"
        raise InputError(
            f"{name} {doubt} (the peak is {peak:.4g}). Set RECORD_UNIT if it is g, gal or m/s2; else give the "
            "true peak as PGA."
        )
    if peak * in_g > _HIGHEST_PEAK:
        raise InputError(
            f"In {unit}, {name} would peak at {peak * in_g:.3g} g. Check RECORD_UNIT, or scale it with PGA."
        )
    return in_g
