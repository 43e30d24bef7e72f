"""An accelerogram."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array

GRAVITY = 9.81  # m/s2
STANDARD_G = 9.80665  # what a record means by 1 g


@dataclass(frozen=True)
class Record:
    """Accelerations in g, straight between the samples. A positive one drives the rock out of the slope."""

    name: str
    step: float  # seconds
    acceleration: Array

    @property
    def peak(self) -> float:
        """The largest acceleration, either way."""
        return float(np.abs(self.acceleration).max())

    def refined(self, longest: float) -> Record:
        """The same motion with a step no longer than this."""
        parts, count = int(np.ceil(self.step / longest - 1e-9)), len(self.acceleration)
        fine = np.interp(np.arange((count - 1) * parts + 1) / parts, np.arange(count), self.acceleration)
        return Record(self.name, self.step / parts, fine)
