"""The block model's tables. Their rows keep the numbers that they have in the layers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...basics.arrays import Array
from .block_models import BlockModel
from .fates import Fate, fate_of
from .markup import Markup, element, table
from .results import Result
from .tables import cell, counted, factor, heading, rest_of

_MOST_WITH_KEYS = 10  # failures, besides the largest
_FACTORS = "fs_dry fs_wet fs_quake fs_both"
_HEADINGS = {
    "height": "Above toe (m)",
    "volume": "Volume (m³)",
    "z": "Elevation",
    "key_blocks": "Key block numbers",
    "goes": "Goes",
    "key": "Key",
    "mode": "Mode today",
}
_WORDS = ("failure", "piece", "goes", "key")  # shown as text, whatever their type
_OWN_BALANCE = (
    "The mode and the factors of safety (FS, rounded down; both is wet and in a quake) are those of "
    "the block alone, with its neighbours in place. A block that goes in a group or after others may be locked "
    "today, or have an FS above 1, which is then in brackets. It fails all the same: go by its class."
)


def listings(model: BlockModel, most: int) -> Iterator[Markup]:
    """The failures, their key blocks, and what is cut off."""
    failures, blocks, pieces = model.failures, model.block_rows, model.cut_off
    if failures is not None:
        yield _title("Ranked failures", model)
        yield from _failures(model, failures, most)
    elif (counts := model.counts()) and counts.total:
        yield _small("FAILURES was not given, so the failures are not listed.")
    if blocks is not None and (blocks["key"] == 1).any():
        yield _title("Key blocks of the failures", model)
        yield from _key_blocks(model, blocks, most)
    elif blocks is None and failures is not None and len(failures):
        yield _small(
            "The layer of blocks was not given, so the key blocks' factors and support are not listed."
        )
    if pieces is not None and len(pieces):
        yield _title("Cut off by the data's edge", model)
        yield from _listing(model, pieces, _ranked(pieces, "piece"), "piece hazard volume x y z blocks", most)
        yield _small(
            "The class is what it would be if the edge of the data held nothing. The volume is that within the "
            "data, and so a lower bound. No piece is shown to hold."
        )


def block_listing(model: BlockModel, most: int) -> Iterator[Markup]:
    """Every block, with the way in which it goes."""
    if (blocks := model.block_rows) is not None:
        yield _title("Blocks of the model", model)
        names = f"block hazard failure key goes volume joints mode {_FACTORS} pf_dry"
        yield from _listing(model, blocks, _ranked(blocks, "block"), names, most)
        if len(blocks):
            yield _small(_OWN_BALANCE)


def _failures(model: BlockModel, failures: Result, most: int) -> Iterator[Markup]:
    names = "failure hazard volume weight x y z height depth blocks waves load key_blocks"
    counts = model.counts()
    is_short = counts is not None and counts.total > len(failures)
    if len(failures) or not is_short:
        yield from _listing(model, failures, _ranked(failures, "failure"), names, most)
    if counts and is_short:
        yield _small(
            f"The layer holds {len(failures):,} of the run's {counted(counts.total, 'failure')}. "
            "MIN_HAZARD, a filter or an edit has left out the rest."
        )
    if len(failures):
        yield _small(
            "A failure is a connected mass that goes in one class. Its position and its height above the toe are "
            "those of its centroid, and its depth is from the nearest ground. Waves are the rounds in which it goes."
        )


def _key_blocks(model: BlockModel, blocks: Result, most: int) -> Iterator[Markup]:
    keys = np.flatnonzero(blocks["key"] == 1)
    keys = keys[np.lexsort((blocks["block"][keys], blocks["failure"][keys]))]
    _, first, failure = np.unique(blocks["failure"][keys], return_index=True, return_inverse=True)
    # Each failure's largest come first, so that one with many does not crowd out the others.
    turns = np.argsort(np.arange(len(keys)) - first[failure], kind="stable")
    is_top = (failure < _MOST_WITH_KEYS) | (blocks["failure"][keys] == model.largest()[0])
    shown = np.sort(turns[is_top[turns]][:most] if most else turns)
    names = f"failure block hazard goes volume mode slides_on trend plunge {_FACTORS} support pf_dry"
    yield _table(model, blocks, keys[shown], names)
    if len(shown) < len(keys):
        yield _small(
            f"These are {len(shown):,} of {len(keys):,} key blocks: the largest of "
            f"{counted(len(np.unique(failure[shown])), 'failure')}. MAX_ROWS 0 lists them all."
        )
    yield _small(
        "A key block waits for no other block of its failure, though it may for another failure or for chips too "
        f"small to list. {_OWN_BALANCE} The support brings the block's worst "
        "case to the design factor, and allows for no push from the rock behind it. None is given for a block "
        "that goes with or after others, since its own would not do."
    )


def _ranked(result: Result, number: str) -> Array:
    return np.lexsort((result[number], -result["hazard"]))


def _title(text: str, model: BlockModel) -> Markup:
    return element("h3", f"{text}: run {model.letter}" if model.letter else text)


def _small(text: str) -> Markup:
    return element("p", text, kind="small")


def _listing(model: BlockModel, result: Result, rows: Array, names: str, most: int) -> Iterator[Markup]:
    shown = rows[: most or None]
    yield _table(model, result, shown, names) if len(rows) else element("p", "None were found.")
    yield from rest_of(len(shown), len(rows))


def _table(model: BlockModel, result: Result, rows: Array, names: str) -> Markup:
    fields = {field.name: field for field in result.output.fields} if result.output else {}
    shown = [name for name in names.split() if name == "goes" or result.has(name)]
    digits = 7 if result.crs and result.crs.geographic else 2

    def cells(row: dict[str, Any]) -> Iterator[Markup]:
        own = _block_cells(row) if "block" in row else {}
        for name in shown:
            if name in own:
                yield own[name]
            elif name in ("failure", "piece"):
                yield element("td", model.mark("F" if name == "failure" else "C", row[name]))
            elif name in ("x", "y", "z") and np.isfinite(row[name]):
                yield element("td", f"{row[name]:.{2 if name == 'z' else digits}f}", kind="number")
            else:
                yield cell(fields[name], row[name])

    headings = [
        element("th", _HEADINGS.get(name) or fields[name].label)
        if name in _WORDS
        else heading(fields[name], _HEADINGS.get(name))
        for name in shown
    ]
    return table(
        headings, (cells({name: result[name][row] for name in result.columns or ()}) for row in rows)
    )


def _block_cells(row: dict[str, Any]) -> dict[str, Markup]:
    """Those that would read as safe, were they printed as they are stored."""
    fate, blank = fate_of(row), element("td", "\N{EN DASH}", kind="number")
    is_later = fate.needs_others and row["wave"] > 1
    cells = {
        "goes": element("td", fate.value + f" (wave {row['wave']:.0f})" * bool(is_later)),
        "key": element("td", "yes" * bool(row["key"] == 1)),
    }
    if row["removable"] == 0:
        cells.update(dict.fromkeys([*_FACTORS.split(), "pf_dry"], blank), mode=element("td", "locked"))
    elif row["mode"] == "stable" and fate is not Fate.HOLDS:
        cells["mode"] = element("td", "rests")
    if fate.needs_others:
        cells.update(dict.fromkeys(("support", "trend", "plunge", "pf_dry"), blank))
        for name in _FACTORS.split():
            if name not in cells and row.get(name, 0) >= 1:
                cells[name] = element("td", f"({factor(row[name])})", kind="number")
    return cells
