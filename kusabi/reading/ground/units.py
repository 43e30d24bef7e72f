"""The unit of a DEM's heights, from wherever its file states it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from ...basics.feedback import Feedback
from ...running.host import RawRaster

METRES_IN = {"metres": 1.0, "feet": 0.3048, "us_feet": 1200 / 3937, "centimetres": 0.01, "millimetres": 0.001}

_SPELLINGS = {
    r"(us|survey|ussurvey)(ft|foot|feet)|(ft|foot|feet)(us|survey|ussurvey)": 1200 / 3937,
    r"(international|intl?)?(ft|foot|feet)(international|intl?)?": 0.3048,
    r"m|met(re|er|ro)s?|メートル": 1.0,
    r"dm|decimet(re|er)s?": 0.1,
    r"cm|centimet(re|er)s?": 0.01,
    r"mm|millimet(re|er)s?": 0.001,
    r"km|kilomet(re|er)s?": 1000.0,
}
_DATUM = re.compile(r"\b(above|a\.?m?\.?s\.?l|msl|ahd|navd|ngvd|nap|odn).*")
_SAYS_NOTHING = ("", "unknown", "unspecified", "none", "no", "1")
_UNIT_TAG = re.compile(r"(z|vertical|elevation|height)[ _]?units?", re.IGNORECASE)


def metres_in(unit: str) -> float | None:
    """The length of a unit, however it is spelt.

    >>> metres_in("Centimeters"), metres_in("m a.s.l."), metres_in("degree")
    (0.01, 1.0, None)
    """
    letters = re.sub(r"[\W_]", "", _DATUM.sub("", unit.lower()))
    return next((size for pattern, size in _SPELLINGS.items() if re.fullmatch(pattern, letters)), None)


def _statements(raster: RawRaster, band: int) -> Iterator[tuple[str, str, float | None]]:
    """Where a unit is stated, its name and its length. The most particular comes first."""
    vertical = raster.grid.crs.vertical if raster.grid.crs else None
    named = [("its band", unit) for unit in raster.units[band - 1 : band]]
    named += [(f"its {key}", unit) for key, unit in raster.tags.items() if _UNIT_TAG.fullmatch(key)]
    for place, unit in named:
        if unit.strip().lower() not in _SAYS_NOTHING and not (vertical and unit == vertical.name):
            yield place, unit, metres_in(unit)
    if vertical:
        yield "its CRS", vertical.name, vertical.unit
    for path in (path for path in raster.files if path.suffix.lower() == ".prj" or path.name == "prj.adf"):
        with suppress(OSError):  # GDAL drops this line of ArcInfo's form. A number is the units in a metre
            found = re.search(r"(?im)^\s*zunits\s+(\S+)", path.read_text("latin-1"))
            if found and re.fullmatch(r"[1-9]\d*\.?\d*", found[1]):
                yield path.name, f"1/{float(found[1]):g} m", 1 / float(found[1])
            elif found and found[1].lower() not in _SAYS_NOTHING:
                yield path.name, found[1], METRES_IN["us_feet"] if found[1] == "FEET" else metres_in(found[1])


def height_unit(raster: RawRaster, band: int, chosen: str, feedback: Feedback) -> float:
    """Metres in a unit of height: the user's choice, or the file's word, or the unit of the coordinates."""
    name, crs, statements = raster.name, raster.grid.crs, list(_statements(raster, band))
    known = [(place, word, size) for place, word, size in statements if size]
    usual = crs.height_unit if crs else 1.0
    unit = known[0][2] if known else usual
    unit = usual if abs(unit / usual - 1) < 1e-5 else unit  # "feet" is whichever foot the CRS has
    unit, source = METRES_IN.get(chosen, unit), known[0][0] if known else ""
    if chosen in METRES_IN:
        source = "Z_UNIT"
    for place, word, size in statements:
        if size and abs(size / unit - 1) > 1e-5:
            feedback.warn(
                f"{name}: {place} gives the unit of the heights as {word}, but {source} gives {unit:.7g} m, "
                "which is used. If that is wrong, change Z_UNIT."
            )
        elif not size and not source:
            feedback.warn(
                f"{name}: {place} gives the unit of the values as {word}, which is not known as a length. They "
                f"are taken as heights in units of {unit:.7g} m. Check that this is a DEM, and set Z_UNIT."
            )
    if unit != 1 or (crs and not crs.geographic and crs.unit != 1):
        why = f", as {source} says" if source else ""
        feedback.info(f"The heights of {name} are taken in units of {unit:.7g} m{why}. Z_UNIT changes that.")
    return unit
