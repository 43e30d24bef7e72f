"""Records in formats with a fixed layout: PEER AT2, K-NET ASCII, COSMOS, CSMIP and SMC."""

from __future__ import annotations

import contextlib
import re

import numpy as np

from ...basics.arrays import Array
from ...basics.errors import InputError
from ..tables.cells import as_number
from .channels import Channel, Recording, Unit
from .columns import KIK_NET
from .headers import direction_at, direction_in, direction_of, steps_in
from .units import IN_G, unit_in

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?"
_GAL = Unit("gal", IN_G["gal"])


def read_agency(name: str, text: str) -> Recording | None:
    """The record, if it is in one of these formats."""
    for read in (_knet, _cosmos, _csmip, _smc, _peer):
        if found := read(name, text):
            return found
    return None


def _numbers(name: str, body: str, width: int = 0) -> Array:
    """Values of a fixed width may run together, as in 1.0e-3-2.0e-3 or 99.5100.5."""
    lines = [line.rstrip() for line in body.split("\n")]
    if width and not any(len(line) % width for line in lines):
        with contextlib.suppress(ValueError):
            return np.array(
                [float(line[i : i + width]) for line in lines for i in range(0, len(line), width)]
            )
    if stray := re.sub(_NUMBER, "", body).split():
        raise InputError(f"{name} has '{stray[0][:20]}' among its numbers. Download it again.")
    return np.array([word.replace("d", "e") for word in re.findall(_NUMBER, body)], float)


def _counted(name: str, values: Array, count: float) -> Array:
    if len(values) < count:
        raise InputError(
            f"{name} has {len(values):,} values, but its header says {count:,.0f}. Download it again."
        )
    return values[: int(count)]


def _block(name: str, text: str, heading: re.Match[str]) -> Array:
    """The values under a line that gives their count and perhaps their Fortran format, else eight a line."""
    body = re.split(r"(?m)^.*(?:[a-z]{3}|[|/]).*$", text[heading.end() :], maxsplit=1)[0].strip("\n")
    stated = re.search(r"\( *\d*[ifeg](\d+)", heading[0])
    width = int(stated[1]) if stated else len(body.partition("\n")[0].rstrip()) // 8
    return _counted(name, _numbers(name, body, width), int(heading[1]))


def _no_acceleration(name: str, form: str) -> InputError:
    return InputError(
        f"{name} is in the {form} format, but is not an acceleration record. Give the file of corrected "
        "accelerations from the same download."
    )


def _peer(name: str, text: str) -> Recording | None:
    line = re.search(r"^.*npts.*dt.*$", text[:1000], re.M)
    if not line or len(counts := re.findall(_NUMBER, line[0])) < 2:
        return None
    header, body, count = text[: line.start()], text[line.end() :], float(counts[0])
    titled = re.match(r"\s*[^\n]*[a-cf-z]", body)
    if titled or len(re.findall(_NUMBER, body)) >= 2 * count:  # columns, under PEER's line
        return None
    if re.search(r"(velocity|displacement) time", header):
        raise InputError(f"{name} is not an acceleration record. Give the AT2 file.")
    values, unit = _numbers(name, body), unit_in(header + line[0]) or Unit("g", 1.0)
    step = (steps_in(line[0]) or [float(counts[1])])[0]
    channel = Channel(_counted(name, values, count), step, unit, direction_in(header, name))
    extra = f"{name} has {len(values):,} values. Only the {count:,.0f} that its header counts are used."
    return Recording("PEER AT2", [channel], warnings=[extra] * bool(values[int(count) :].any()))


def _knet(name: str, text: str) -> Recording | None:
    if not re.search(r"^scale factor", text[:2000], re.M) or not re.search(
        r"freq\(hz\)|\(gal\)/", text[:2000]
    ):
        return None
    lines = text.split("\n")
    end = next((i + 1 for i, line in enumerate(lines[:40]) if line.startswith("memo")), 17)
    header = "\n".join(lines[:end])
    rate = re.search(r"sampling freq\(hz\)\s*([\d.]+)", header)
    scale = re.search(rf"scale factor\s*({_NUMBER})\s*\(gal\)\s*/\s*({_NUMBER})", header)
    counts = _numbers(name, "\n".join(lines[end:]))
    if not (rate and scale and as_number(rate[1]) > 0 and float(scale[2]) and len(counts)):
        raise InputError(
            f"{name} looks like K-NET, but lacks a Sampling Freq, a Scale Factor in gal, or data. Download it again."
        )
    duration = re.search(r"duration time\(s\)\s*(\d+)", header)
    if duration and len(counts) < (int(duration[1]) - 1) * float(rate[1]):
        raise InputError(
            f"{name} has {len(counts):,} values, too few for its {duration[1]} s. Download it again."
        )
    values, step = (counts - counts.mean()) * float(scale[1]) / float(scale[2]), 1 / float(rate[1])
    if sensor := re.search(r"^dir\.\s*([1-6])\s*$", header, re.M):
        index = int(sensor[1]) - 1
        return Recording("KiK-net", [Channel(values, step, _GAL, KIK_NET[index], borehole=index < 3)])
    return Recording("K-NET", [Channel(values, step, _GAL, direction_in(header, name))])


def _cosmos(name: str, text: str) -> Recording | None:
    """Each channel has its own headers. Integer 54 is its azimuth, and real 62 or 34 its step, in ms or s."""
    if not re.search(r"\(format v\d.*text lines", text[:500]):
        return None
    channels = []
    for part in re.split(r"(?m)^(?=.*\(format v\d.*text lines)", text):
        data = re.search(r"^ *(\d+) +(?:\w+ )?accel\w*\.? +(?:pts|points).*", part, re.M)
        if not data:
            continue
        headings = [re.search(rf"^ *(\d+) +{kind}.header.*", part, re.M) for kind in ("integer", "real")]
        whole, real = (
            np.append(_block(name, part, each) if each else [], np.full(100, -999)) for each in headings
        )
        step = real[61] / 1000 if real[61] > 0 else real[33] if real[33] > 0 else None
        said = re.search(r"^sta chan[ \d]*:([^(\n]*)", part, re.M)
        title = said[1].strip() if said else ""
        direction = "ud" if 400 <= whole[53] <= 402 else direction_of(title) or direction_at(whole[53])
        direction = direction or direction_in("", name)
        channels.append(Channel(_block(name, part, data), step, unit_in(data[0]), direction, title))
    if not channels:
        raise _no_acceleration(name, "COSMOS")
    return Recording("COSMOS", channels)


def _csmip(name: str, text: str) -> Recording | None:
    """Volumes 1 and 2, at even steps. The velocities and displacements between the channels are passed over."""
    if not re.search(r"^chan +\d+ *:|corrected accelerogram", text[:3000], re.M):
        return None
    channels, start = [], 0
    for data in re.finditer(r"(?m)^ *(\d+) +(?:points of accel data equally|accelerogram points at).*", text):
        header, start = text[start : data.start()], data.end()
        said = re.findall(r"\bchan +\d+ *: *(\S+(?: deg)?)", header)
        title = said[-1] if said else ""
        step, unit = (steps_in(data[0]) or [0.0])[0] or None, unit_in(data[0]) or unit_in(header)
        channels.append(Channel(_block(name, text, data), step, unit, direction_of(title), title))
    return Recording("CSMIP", channels) if channels else None


def _smc(name: str, text: str) -> Recording | None:
    """11 lines of text, 48 integers, 50 reals and comments. With no rate, the values alternate with their times."""
    kind = re.match(r"\s*\d (\w*corrected accelerogram|velocity|displacement|response spectra|unknown)", text)
    if not kind:
        return None
    lines = text.split("\n")
    if "accelerogram" not in kind[1]:
        raise _no_acceleration(name, "USGS SMC")
    whole = _counted(name, _numbers(name, "\n".join(lines[11:17]), 10), 48)
    real = _counted(name, _numbers(name, "\n".join(lines[17:27]), 15), 50)
    body = "\n".join(line for line in lines[27 + max(0, int(whole[15])) :] if not line.startswith("|"))
    values = _numbers(name, body, 10)
    values = _counted(name, values, whole[16]) if whole[16] > 0 else values
    direction = "ud" if whole[12] in (0, 180) else direction_at(whole[13]) if whole[12] == 90 else ""
    direction = direction or direction_in("\n".join(lines[:11]), name)
    if 0 < real[1] < 1e30:
        return Recording("USGS SMC", [Channel(values, 1 / real[1], _GAL, direction)])
    time, values = values[:-1:2], values[1::2]
    if (
        len(time) < 2
        or np.diff(time).min() < 0
        or not np.median(np.diff(time)) > np.ptp(time) / len(time) / 100
    ):
        raise InputError(f"{name} is a USGS SMC file with no rate or times. Give the corrected file instead.")
    step = float(np.median(np.diff(time)))
    even = np.interp(np.arange(time[0], time[-1] + step / 2, step), time, values)
    note = f"{name} has uneven times, so it is interpolated to steps of {step:.4g} s."
    return Recording("USGS SMC", [Channel(even, step, _GAL, direction)], [note])
