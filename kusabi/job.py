"""One run of a tool, as the tool's own code sees it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from .catalog.schema import Tool
from .feedback import Feedback
from .host import Host, RawLayer, RawRaster


@dataclass(frozen=True)
class Job:
    """Checked parameters by name, the host, and what the run has to tell."""

    tool: Tool
    host: Host
    values: dict[str, Any]
    feedback: Feedback
    wanted: frozenset[str] = frozenset()  # the outputs that the user asked for
    summary: list[str] = field(default_factory=list)  # the last lines of the log
    sources: list[tuple[str, RawLayer | RawRaster | Path]] = field(default_factory=list)

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def get(self, name: str) -> Any:
        """A parameter's value, or None if this tool does not have it."""
        return self.values.get(name)

    def given(self, name: str, otherwise: float) -> float:
        """An optional number, or what stands in for it."""
        return otherwise if self[name] is None else self[name]

    def stage(self, start: float, end: float) -> Job:
        """The job for a step that takes the given part of the time."""
        return replace(self, feedback=self.feedback.stage(start, end))

    def raster(self, name: str) -> RawRaster:
        """Open a raster parameter."""
        raster = self.host.open_raster(self[name])
        self.sources.append((name, raster))
        return raster
