"""The choice of one of a record's channels."""

from __future__ import annotations

import numpy as np

from ...basics.errors import InputError
from ...basics.feedback import Feedback
from .channels import Channel

_PLACES = ("first", "second", "third")
_WORDS = {"ns": "north-south", "ew": "east-west", "ud": "vertical", "level": "level"}


def choose(wanted: str, name: str, channels: list[Channel], feedback: Feedback) -> int:
    """The place of the channel that COMPONENT means."""
    index = _place(wanted, channels)
    if index is None:
        listed = ", ".join(
            f"{_place_name(i)} ({about})" if (about := _about(each)) else _place_name(i)
            for i, each in enumerate(channels)
        )
        raise InputError(
            f"{name} has the components {listed}, and COMPONENT is {wanted}. "
            "Choose a level one that it has, by name or by place."
        )
    chosen = channels[index]
    if chosen.direction == "ud" and wanted != "ud":
        what = f"The chosen channel of {name}" if len(channels) > 1 else name
        feedback.warn(f"{what} is a vertical component, but it is used as a level one.")
    if wanted not in _PLACES and (unused := [each.title for each in channels if each.doubtful]):
        feedback.warn(
            f"Not used in {name}: {', '.join(unused)}. If the acceleration is there, set COMPONENT."
        )
    if wanted in _WORDS and sum(_is_like(each, chosen) for each in channels) > 1:
        feedback.warn(f"{name} has several {wanted} components. The first is used.")
    return index


def label(index: int, channels: list[Channel]) -> list[str]:
    """What the log says of the chosen channel."""
    chosen = channels[index]
    known = chosen.direction in ("ns", "ew", "ud")
    words = [chosen.direction.upper() if known else chosen.title or _place_name(index).upper()]
    return words * (len(channels) > 1) + ["in a borehole"] * chosen.borehole


def _place(wanted: str, channels: list[Channel]) -> int | None:
    if wanted in _PLACES:
        index = _PLACES.index(wanted)
        if len(channels) == 1 and index in (channels[0].column - 1, channels[0].column):
            return 0  # counted among columns that are no components
        return index if index < len(channels) else None
    usable = [i for i, each in enumerate(channels) if not each.doubtful]
    usable = [i for i in usable if not channels[i].borehole] or usable
    if wanted != "strongest":
        return next((i for i in usable if channels[i].direction == wanted), None)
    if len(usable) == 1:
        return usable[0]
    level = [i for i in usable if channels[i].direction != "ud"]
    beside_a_vertical = len(usable) <= 3 and len(level) == len(usable) - 1
    if not level or not (beside_a_vertical or all(channels[i].direction for i in level)):
        return None
    return max(level, key=lambda i: _peak(channels[i]))


def _peak(channel: Channel) -> float:
    return float(np.abs(channel.values).max(initial=0)) * ((channel.unit and channel.unit.in_g) or 1.0)


def _is_like(one: Channel, other: Channel) -> bool:
    return (one.direction, one.borehole) == (other.direction, other.borehole)


def _place_name(index: int) -> str:
    return _PLACES[index] if index < len(_PLACES) else f"number {index + 1}"


def _about(channel: Channel) -> str:
    words = [channel.title, _WORDS.get(channel.direction, ""), "in a borehole" * channel.borehole]
    return ", ".join(filter(None, words))
