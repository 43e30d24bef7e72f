"""Records as a table under a free header: CSV, and the text of JMA, K-NET, ESM, AFAD and CWB."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from . import headers
from .channels import Channel, Recording
from .rows import Rows, read_rows, unlike
from .titles import in_milliseconds, is_acceleration, is_other, is_time, titles_of
from .units import unit_in

KIK_NET = ("ns", "ew", "ud") * 2  # channels 1 to 3 are in the borehole, and 4 to 6 at the surface
_FORMS = {
    "JMA CSV": r"^site code",
    "K-NET CSV": r"^#k-net",
    "KiK-net CSV": r"^#kik-net|relativetime\(s\),1\(gal\)",
    "ESM": r"^sampling_interval_s",
    "AFAD": r"records of t.rk",
    "CWB": r"^#datasequence",
}


def read_columns(name: str, text: str) -> Recording:
    """Times are told by their steady rise, in whichever column they are."""
    rows = read_rows(name, text)
    header = "\n".join(rows.header)
    form = next((form for form, mark in _FORMS.items() if re.search(mark, header, re.M)), "columns")
    found = Recording(form, [], warnings=list(rows.warnings))
    titles = titles_of(rows.header, rows.table.shape[1])
    table = _unwrapped(rows, titles, headers.count_in(header))
    if table is not rows.table:
        titles = [""] * table.shape[1]
    elif rows.rest:
        raise unlike(name, rows.last, " ".join(f"{value:g}" for value in rows.rest), table.shape[1])
    numeric = [i for i in range(len(titles)) if np.isfinite(table[0, i])]
    clocks = [i for i in numeric if _is_clock(table[:, i], titles[i])]
    if not clocks and len(numeric) > 1:  # a line of prose was taken for titles
        clocks = [i for i in numeric if _rises(table[:, i])]
    clocks = clocks[:1] if clocks == numeric else clocks
    if {"a", "v"} <= set(titles):  # and so V is not the vertical
        titles = [{"a": "acc", "v": "velocity", "d": "displacement"}.get(title, title) for title in titles]
    others = [i for i in numeric if i not in clocks and is_other(titles[i])]
    moving = [i for i in numeric if i not in clocks + others]
    moving = [
        i for i in moving if np.ptp(table[:, i]) or not table[0, i] or is_acceleration(titles[i])
    ] or moving
    _check_quantity(name, rows.header, [titles[i] for i in moving], [titles[i] for i in others])
    if unused := [titles[i] or f"column {i + 1}" for i in numeric if i not in clocks + moving]:
        found.notes.append(f"In {name}, these are not accelerations: {', '.join(unused)}.")
    if words := [title for i, title in enumerate(titles) if i not in numeric and unit_in(title)]:
        found.warnings.append(f"In {name}, these hold no numbers and are not used: {', '.join(words)}.")
    times = [table[:, i] * _time_unit(titles[i], rows.header, i) for i in clocks]
    step = _step(name, times, headers.steps_in(header), found)
    found.channels.extend(
        Channel(table[:, i], step, unit_in(titles[i]), "", titles[i], column=i) for i in moving
    )
    _describe(name, rows.header, found)
    _take_off_offsets(name, header, found)
    if (count := headers.count_in(header)) and abs(count - len(table)) > 1:
        found.warnings.append(f"{name} has {len(table):,} samples, but its header says {count:,}.")
    if factor := headers.factor_in(header):
        found.warnings.append(
            f"{name} says '{factor[:60]}', which is not applied. If the values need it, give the true peak as PGA."
        )
    return found


def _rises(values: Array) -> bool:
    steps = np.diff(values)
    return bool(
        (steps < 0).sum() <= len(steps) // 50 and (steps > 0).mean() > 0.15 and values[-1] != values[0]
    )


def _is_clock(values: Array, title: str) -> bool:
    """A time or a count of samples. T alone may be the transverse component."""
    if is_time(title):
        return title != "t" or _rises(values) or _rises(-values)
    return _rises(values) and not unit_in(title) and not is_other(title)


def _unwrapped(rows: Rows, titles: list[str], count: int | None) -> Array:
    """One series may run on from line to line, alone or in pairs with its times."""
    table = rows.table
    series = np.append(table, rows.rest)
    if table.shape[1] < 2 or not np.isfinite(series).all():
        return table
    if table.shape[1] > 2 and table.shape[1] % 2 == len(series) % 2 == 0 and (np.diff(series[::2]) > 0).all():
        return series.reshape(-1, 2)
    if count == len(table) or all(map(headers.direction_of, titles)) or any(map(_rises, table.T)):
        return table
    # Neighbours in time are alike, so a series is smoother along its lines than down them.
    along = np.abs(np.diff(table.ravel()))[: table.size - table.shape[1]].reshape(-1, table.shape[1])
    smoother = along.mean(axis=0).max() < 0.9 * np.abs(np.diff(table, axis=0)).mean(axis=0).min()
    wide = table.shape[1] > 3 and rows.rest
    return series[:, None] if count == len(series) or smoother or wide else table


def _check_quantity(name: str, header: list[str], titles: list[str], others: list[str]) -> None:
    if titles and any(re.search("acc", title) or unit_in(title) for title in titles):
        said = headers.other_quantity(header[-1]) if "period" in header[-1] else None
    else:
        last = header[-1].strip() if header else ""
        said = headers.other_quantity("\n".join(header)) or ("" if titles else ", ".join(others) or last)
        said = said or (last if re.search(r"\b(vel|disp)", last) and "acc" not in last and not others else "")
    if said or not titles:
        reason = f"it says '{said[:80]}'" if said else "its numbers only rise"
        raise InputError(f"{name} is not an acceleration record: {reason}. Give the file of accelerations.")


def _time_unit(title: str, header: list[str], column: int) -> float:
    if not title and header and column == 0:
        title = "".join(re.findall(r"^[^,;]*[(\[_]ms(?:ec)?\b.?", header[-1]))
    return 0.001 if in_milliseconds(title) else 1.0


def _step(name: str, clocks: list[Array], stated: list[float], found: Recording) -> float | None:
    """From the times, or else the header. What rises by 1 or more only counts the samples."""
    clocks = [time + 86400 * np.append(0, np.cumsum(np.diff(time) < -86000)) for time in clocks]  # midnight
    times = [time for time in clocks if np.median(np.diff(time)) < 1 - 1e-9]
    if not times:
        for counter in clocks:
            _even_step(name, counter, "")
        if len(stated) > 1:
            found.warnings.append(f"{name} states several steps: {', '.join(f'{s:g} s' for s in stated)}.")
        return stated[0] if len(stated) == 1 else None
    time = min(times, key=_unevenness)
    ticks = np.diff(time)
    for step in stated if ticks.min() == 0 < ticks.max() else []:  # times that are printed too coarsely
        if np.abs(time - time[0] - step * np.arange(len(time))).max() <= 1.001 * ticks[ticks > 0].min():
            return step
    step = _even_step(name, time, " s")
    if stated and not np.isclose(stated, step, rtol=0.01).any():
        found.warnings.append(
            f"{name} states a step of {stated[0]:g} s, but its times, which are used, are {step:g} s apart."
        )
    return step


def _unevenness(time: Array) -> float:
    return float(np.abs(time - np.linspace(time[0], time[-1], len(time))).max())


def _even_step(name: str, time: Array, unit: str) -> float:
    """Times may be rounded, so each need only be within a fifth of a step of its place."""
    step, usual = (time[-1] - time[0]) / (len(time) - 1), np.median(np.diff(time))
    if step <= 0 or _unevenness(time) > 0.2 * step:
        odd = int(np.abs(np.diff(time) - usual).argmax())
        raise InputError(
            f"{name} has uneven time steps: from {time[odd]:g} to {time[odd + 1]:g}{unit}, where most are "
            f"{usual:g}{unit}. Kusabi needs one step, so give it a resampled copy."
        )
    return float(f"{step:.12g}")


def _describe(name: str, header: list[str], found: Recording) -> None:
    """Gives each channel its direction, and the header's unit if its title has none."""
    channels, text = found.channels, "\n".join(header)
    directions = [headers.direction_of(each.title) for each in channels]
    kik_net = found.form == "KiK-net CSV" and len(channels) == len(KIK_NET)
    if kik_net:
        directions = list(KIK_NET)
    elif len(channels) == 1:
        directions = [directions[0] or headers.direction_in(text, name)]
    elif not any(directions):
        directions = headers.directions_in(header, len(channels))
    common = unit_in(text)
    known = [bool(way) or is_acceleration(each.title) for way, each in zip(directions, channels)]
    for i, each in enumerate(channels):
        channels[i] = replace(
            each,
            unit=each.unit or common,
            direction=directions[i],
            borehole=kik_net and i < 3,
            doubtful=any(known) and not known[i],
        )
    stated = unit_in("\n".join(line for line in header if re.match(r"\W*units?\b", line)))
    if stated and stated.in_g and all(each.unit != stated for each in channels):
        found.warnings.append(f"{name} names the unit {stated.name}, but that of its column's title is used.")


def _take_off_offsets(name: str, header: str, found: Recording) -> None:
    """NIED's offsets are always still in the values. Another is, if the values lie about it."""
    offsets = headers.offsets_in(header)
    if len(offsets) != len(found.channels) or not np.isfinite(offsets).all():
        return
    for i, (each, offset) in enumerate(zip(found.channels, offsets)):
        middle = np.median(each.values)
        if ("#offset" in header and len(offsets) > 1) or abs(middle - offset) < abs(middle):
            found.channels[i] = replace(each, values=each.values - offset)
            found.notes.append(f"{name}: the stated offset of {offset:g} is taken off {each.title or 'it'}.")
