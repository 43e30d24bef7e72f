"""Formats of record that are known but not read, and how to convert each."""

from __future__ import annotations

import contextlib
import re
from pathlib import Path

from ...basics.errors import InputError

_COLUMNS = "save the time and the acceleration as two columns of text, with their unit"
_OBSPY = f"Open it with ObsPy, remove the instrument's response if it is in counts, and {_COLUMNS}."
_GMPROCESS = f"Open it with the USGS's gmprocess, and {_COLUMNS}."
_BINARY = (
    (rb"[\d \0]{6}[DRQMV][ \0][^\n]*?\0|MS\x03", "SEED or miniSEED", _OBSPY),
    (rb".{304}(?:[\x06\x07]\0\0\0|\0\0\0[\x06\x07])", "SAC", _OBSPY),
    (rb"KMI[\0-\x08]", "Kinemetrics EVT", _OBSPY),
    (rb"\x89HDF", "HDF5 or ASDF", f"Open it with pyasdf or h5py, and {_COLUMNS}."),
    (
        rb"PK\x03\x04.*(?:\[Content_Types\]|xl/|opendocument)|\xd0\xcf\x11\xe0",
        "a workbook's",
        "Save the sheet as CSV.",
    ),
    (rb"PK\x03\x04|\x1f\x8b|.{257}ustar", "an archive's", "Unpack it, and give the records in it."),
)
_TEXT = (
    (r"\A\* vol1ds", "BHRC V1", _GMPROCESS),
    (r"\A.*accelerogram.*(?:gns science|geological (?:and|&) nuclear)", "GeoNet V1A or V2A", _GMPROCESS),
    (r"archivo estandar de aceleracion", "UNAM ASA", _GMPROCESS),
    (r"(?:-12345(?:\.0*)?\s+){5}", "alphanumeric SAC", _OBSPY),
    (r"^wid2 ", "GSE2", _OBSPY),
    (
        r"\A.*response.*spectra(?s:.*)^chan +\d+ *:",
        "CSMIP V3",
        "It holds spectra: give the station's V2 file.",
    ),
    (
        r"\A.*corrected accelerogram(?s:.*)^(?:[ \d-]{4}\d){16} *$",
        "an early CSMIP or Caltech",
        f"Give the station's V2 file from strongmotioncenter.org, or {_COLUMNS}.",
    ),
)


def refuse_binary(path: Path) -> None:
    """Names a binary format. A file that cannot be opened is left to the reader of text."""
    with contextlib.suppress(OSError), path.open("rb") as file:
        start = file.read(2000)
        for mark, form, advice in _BINARY:
            if re.match(mark, start, re.S):
                raise _refusal(path.name, form, advice)


def refuse_text(name: str, text: str) -> None:
    """Names a format of text whose numbers would pass for a table."""
    for mark, form, advice in _TEXT:
        if re.search(mark, text[:4000], re.M):
            raise _refusal(name, form, advice)


def _refusal(name: str, form: str, advice: str) -> InputError:
    article = "" if form.startswith(("a ", "an ")) else "the "
    return InputError(
        f"{name} is in {article}{form} format, which Kusabi does not read as a record. {advice}"
    )
