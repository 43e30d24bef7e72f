"""Columns that belong to one plane by their names, as S1_dip and S1_dipdir do."""

from __future__ import annotations

import re

from ...basics.errors import InputError
from ..tables import names
from ..tables.table import Table
from .headers import COMBINED, Role, header_of

Group = dict[Role, list[str]]

_AZIMUTHS = {
    names.DIP_DIR: "DIP_DIR_FIELD",
    names.STRIKE: "STRIKE_FIELD",
    names.AZIMUTH: "DIP_DIR_FIELD or STRIKE_FIELD",
}
# What has a dip and a direction without being a joint, and what Kusabi's own results keep of their input.
_NO_JOINTS = {
    *(
        "face",
        "slope",
        "wall",
        "bench",
        "hole",
        "borehole",
        "drillhole",
        "bh",
        "collar",
        "scanline",
        "traverse",
    ),
    *("line", "linear", "lineation", "axis", "striae", "apparent", "app", "old"),
    *("err", "error", "sd", "std", "sigma", "uncertainty", "precision", "min", "max", "range"),
}
_BETTER = {"corrected", "corr", "cor", "adjusted", "adj", "final"}


def _groups(table: Table) -> dict[tuple[str, ...], Group]:
    groups: dict[tuple[str, ...], Group] = {}
    for name in table.raw.columns:
        header = header_of(name)
        is_unsplit = len(table.raw.columns) == 1 and re.search("[;,|\t]", name)
        if header.role and not is_unsplit and table.filled(name).any():
            groups.setdefault(header.label, {}).setdefault(header.role, []).append(name)
    return groups


def _is_plane(group: Group) -> bool:
    return COMBINED in group or (names.DIP in group and any(role in group for role in _AZIMUTHS))


def _picks(group: Group) -> str:
    if COMBINED in group:
        return f"ATTITUDE_FIELD {group[COMBINED][0]}"
    role = next(role for role in _AZIMUTHS if role in group)
    return f"DIP_FIELD {group[names.DIP][0]} with {_AZIMUTHS[role]} {group[role][0]}"


def chosen_group(table: Table, picks: list[str]) -> Group:
    """The columns of the plane to read. There are none where plain names or the picks say it all."""
    groups = _groups(table)
    planes = {label: group for label, group in groups.items() if _is_plane(group)}
    if picks:
        label = header_of(picks[0]).label
        return planes.get(label, {}) if label else {}
    plain = {names.simplified(name) for name in table.raw.columns if table.filled(name).any()}
    if plain & {*COMBINED} or (plain & {*names.DIP} and any(plain & {*role} for role in _AZIMUTHS)):
        return {}
    if () in planes:
        return planes[()]
    found = [group for label, group in planes.items() if not _NO_JOINTS.intersection(label)]
    if plain & {*names.COMBINED}:
        return {}
    if len(found) > 1:
        raise InputError(
            f"{table.raw.name} has {len(found)} planes in each row. Say which to read: "
            f"{'; or '.join(map(_picks, found))}. To use them together, give each plane a row of its own."
        )
    return found[0] if found else {}


def tell_of_others(table: Table, picked: bool) -> None:
    """Name the planes, and the other versions of an angle, that were not read."""
    say = table.feedback.info if picked else table.feedback.warn
    for label, group in _groups(table).items():
        if _NO_JOINTS.intersection(label):
            continue
        angles = [name for role in (names.DIP, *_AZIMUTHS, COMBINED) for name in group.get(role, [])]
        unused = [name for name in angles if name not in table.used]
        if _is_plane(group) and unused == angles:
            listed = " and ".join(filter(None, (", ".join(unused[:-1]), unused[-1])))
            say(
                f"{table.raw.name}: the planes in {listed} are not used. To read them instead, give "
                f"{_picks(group)}. To use them too, give each a row of its own."
            )
        elif not label or _BETTER.issuperset(label):
            for name in unused:
                if header_of(name).role is not names.AZIMUTH or label:
                    say(f"{table.raw.name}: {name} is not used. To read it instead, pick it.")
