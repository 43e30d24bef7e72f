"""One run of a tool, as the tool's own code sees it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..basics.feedback import Feedback
from ..basics.threads import Batch, Result, in_threads
from .host import Host, RawLayer, RawRaster
from .tool import Tool

if TYPE_CHECKING:
    from ..writing.saving import Saver

# A ``map`` that runs on other machines, and keeps the order.
Cluster = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]


@dataclass(frozen=True)
class Job:
    """Checked parameters by name, the host, and what the run has to tell."""

    tool: Tool
    host: Host
    values: dict[str, Any]
    feedback: Feedback
    saver: Saver
    cluster: Cluster | None = None
    wanted: frozenset[str] = frozenset()  # the outputs that the user asked for
    summary: list[str] = field(default_factory=list)  # the last lines of the log
    notes: list[str] = field(default_factory=list)  # what it has told so far
    warnings: list[str] = field(default_factory=list)
    sources: list[tuple[str, RawLayer | RawRaster | Path]] = field(default_factory=list)

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def get(self, name: str) -> Any:
        """A parameter's value, or None if this tool does not have it."""
        return self.values.get(name)

    def given(self, name: str, otherwise: float) -> float:
        """An optional number, or what stands in for it."""
        return otherwise if self.get(name) is None else self[name]

    def stage(self, start: float, end: float) -> Job:
        """The job for a step that takes the given part of the time."""
        return replace(self, feedback=self.feedback.stage(start, end))

    def raster(self, name: str) -> RawRaster:
        """Open a raster parameter."""
        raster = self.host.open_raster(self[name])
        self.reads(name, raster)
        return raster

    def reads(self, name: str, source: RawLayer | RawRaster | Path) -> None:
        """Note a parameter's input, which no result may replace."""
        self.saver.spare(source)
        self.sources.append((name, source))

    def map(
        self, work: Callable[[Batch], Result], tiles: Iterable[Batch], threads: bool = True
    ) -> Iterator[Result]:
        """The results of work on tiles, in order. Both must be fit to send to a cluster."""
        return (
            self.cluster(work, tiles)
            if self.cluster
            else in_threads(work, tiles)
            if threads
            else map(work, tiles)
        )
