"""The inspector's words for one row of a layer, as Qt's rich text."""

from __future__ import annotations

import math
import re
from html import escape
from itertools import chain, cycle, repeat
from typing import Any

from ..kusabi.basics.hazard_classes import HAZARD_CLASSES, SET_COLOURS
from ..kusabi.running.shared_fields import CASE_LABELS
from ..kusabi.tools.blocks.declaration import BLOCKS, CUT_OFF, FAILURES
from ..kusabi.tools.report.fates import Fate, fate_of
from ..processing_provider.language import tr

Row = dict[str, Any]  # without its empty cells
_LABELS = {field.name: field.label for output in (BLOCKS, CUT_OFF, FAILURES) for field in output.fields}
_UNITS = {"volume": "m³", "weight": "kN", "height": "m", "depth": "m", "support": "kN"}


def title_of(row: Row) -> str:
    """Its number, or else its joints."""
    number = next((name for name in ("block", "piece", "failure") if name in row), None)
    return f"{tr(_LABELS[number])} {row[number]}" if number else " ".join(_joints(row))


def candidate(row: Row, factors: list[float]) -> str:
    """A wedge, a wedge block or a key block."""
    facts = _planes(row)
    if "volume" in row:
        cut = "" if row.get("closed", 1) else f" ({tr('cut off, may be larger')})"
        facts.append(f"{tr('Volume')}: {row['volume']:,.4g} m³{cut}")
    heading = tr("Factor of safety") if "fs_dry" in row else tr("Factor of safety, by friction alone")
    return _banner(row["hazard"]) + _lines(facts) + _factors(heading, factors)


def block(row: Row, factors: list[float]) -> str:
    """One of the block model. Why it goes comes before its factors, which may not show that it does."""
    fate, notes = fate_of(row), []
    why = [f"<b>{_why(fate)}</b>"]
    if row["hazard"] > 1:
        why += _facts({**row, "failure": row.get("failure") or None}, "failure", "wave")
        why += [tr("It is a key block: it waits for no other block of its failure.")] * (row.get("key") == 1)
        if row.get("key") == 1 and row.get("wave", 0) > 1:
            why.append(tr("The rock that frees it is in another failure, or too small to list."))
    if row["removable"] == 0:
        balance = _lines([tr("Today it cannot move out by itself, so it has no factor of safety.")])
    elif fate.needs_others:
        balance = _factors(tr("Factor of safety alone, today"), factors)
        notes.append(tr("These factors do not show that it holds. Go by its class."))
    else:
        balance = _factors(tr("Factor of safety alone, today"), factors)
        notes += _facts(row, "support") if row.get("support") else []
    return (
        _banner(row["hazard"], tr("locked"))
        + _lines(why)
        + _lines([*_planes(row), *_facts(row, "volume", "weight", "depth")])
        + balance
        + _lines(notes)
    )


def failure(row: Row) -> str:
    """A connected mass that goes."""
    load = {"wet or quake": tr("wet or quake")}.get(row.get("load", "")) or tr(str(row.get("load", "")))
    names = ("load", "volume", "weight", "height", "depth", "blocks", "waves", "key_blocks")
    # Numbers of blocks, which must not read as a count.
    row = {**row, "key_blocks": re.sub(r"\b(\d+)(?= \d| and|$)", r"#\1", str(row.get("key_blocks", "")))}
    advice = tr("The key blocks go first. Select them in the layer of blocks for their factors and support.")
    return _banner(row["hazard"]) + _lines(_facts({**row, "load": load or None}, *names)) + _lines([advice])


def cut_off(row: Row) -> str:
    """A piece at the data's edge, which is never shown to hold."""
    meaning = tr(HAZARD_CLASSES[int(row["hazard"])][0]) if row["hazard"] else tr("locked")
    facts = [f"{each} ({tr('cut off, may be larger')})" for each in _facts(row, "volume")]
    facts += [*_facts(row, "blocks"), f"{tr('If the edge held nothing')}: {int(row['hazard'])}, {meaning}"]
    advice = tr("It is not among the blocks, and is not shown to hold. Extend the DEM or fill its holes.")
    colour = row["hazard"] if row["hazard"] > 1 else None
    return _band(tr(CUT_OFF.label), colour) + _lines(facts) + _lines([advice])


def _why(fate: Fate) -> str:
    return {
        Fate.ALONE: tr("It goes alone."),
        Fate.IN_GROUP: tr("It goes together with other blocks, as one group."),
        Fate.AFTER_OTHERS: tr("It goes once other blocks have gone."),
        Fate.IN_GROUP_AFTER_OTHERS: tr("It goes in a group, once other blocks have gone."),
        Fate.HOLDS: tr("It stays under every load."),
        Fate.LOCKED: tr("The rock round it holds it under every load."),
    }[fate]


def _joints(row: Row) -> list[str]:
    return (
        str(row["joints"]).split()
        if "joints" in row
        else [str(row.get(name, "")) for name in ("joint_a", "joint_b")]
    )


def _planes(row: Row) -> list[str]:
    planes = chain(str(row.get("planes", "")).split(), repeat(""))
    return [
        f'<span style="color:{colour}">■</span> {escape(name)} {escape(plane)}'
        for name, plane, colour in zip(_joints(row), planes, cycle(SET_COLOURS))
    ]


def _facts(row: Row, *names: str) -> list[str]:
    def worded(name: str) -> str:
        if name not in _UNITS:
            return escape(str(row[name]))
        value = float(row[name])
        return f"{value:{',.0f' if value >= 100 else '.3g'}} {_UNITS[name]}"

    return [f"{tr(_LABELS[name])}: {worded(name)}" for name in names if row.get(name) not in (None, "")]


def _lines(lines: list[str]) -> str:
    return f"<p>{'<br>'.join(lines)}</p>" if lines else ""


def _banner(hazard: int, for_zero: str = "") -> str:
    meaning = for_zero if for_zero and not hazard else tr(HAZARD_CLASSES[int(hazard)][0])
    return _band(f"{int(hazard)}: {meaning}", hazard)


def _band(text: str, hazard: int | None) -> str:
    colour = "#d5d5d8" if hazard is None else HAZARD_CLASSES[int(hazard)][1]
    cell = f'<td bgcolor="{colour}" style="color:{"white" if hazard == 4 else "black"}"><b>{text}</b></td>'
    return f'<table width="100%" cellpadding="4"><tr>{cell}</tr></table>'


def _factors(heading: str, factors: list[float]) -> str:
    cells = "".join(map(_factor, CASE_LABELS.values(), factors))
    return f'<table width="100%"><tr><th colspan="2" align="left">{heading}</th></tr>{cells}</table>'


def _factor(case: str, value: float) -> str:
    """Rounded down, so that one that fails never reads 1.00."""
    text = "∞" if value >= 999 else f"{math.floor(value * 100) / 100:.2f}"
    return f'<tr><td>{tr(case)}</td><td align="right" style="font-weight:{700 if value < 1 else 400}">{text}</td></tr>'
