"""Why a block of the block model goes or stays. Its factors of safety do not tell: they are its own, today."""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum
from typing import Any


class Fate(Enum):
    """In the report's words."""

    ALONE = "alone"
    IN_GROUP = "in a group"
    AFTER_OTHERS = "after others"
    IN_GROUP_AFTER_OTHERS = "in a group, after others"
    HOLDS = "stays"
    LOCKED = "stays, locked"

    @property
    def needs_others(self) -> bool:
        """Whether it goes in a way that its own balance knows nothing of."""
        return self in (Fate.IN_GROUP, Fate.AFTER_OTHERS, Fate.IN_GROUP_AFTER_OTHERS)


def fate_of(row: Mapping[str, Any]) -> Fate:
    """The class alone says whether it goes, so that no edit of another column can make it stay."""
    if row["hazard"] < 2:
        return Fate.HOLDS if row["hazard"] else Fate.LOCKED
    if row["in_group"] == 1:
        return Fate.IN_GROUP_AFTER_OTHERS if row["wave"] > 1 else Fate.IN_GROUP
    return Fate.AFTER_OTHERS if row["wave"] > 1 or row["removable"] == 0 else Fate.ALONE
