"""Messages, progress and cancelling, as the engine sees them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

from .errors import Cancelled

Item = TypeVar("Item")


def _ignore(_: object) -> None:
    return None


@dataclass(frozen=True)
class Feedback:
    """A host's callbacks. ``on_progress`` gets the share of the whole run that is done."""

    info: Callable[[str], None] = _ignore
    warn: Callable[[str], None] = _ignore
    on_progress: Callable[[float], None] = _ignore
    is_cancelled: Callable[[], bool] = bool
    conclude: Callable[[str], None] = _ignore  # adds to the summary, which ends the log
    span: tuple[float, float] = (0.0, 1.0)

    def __reduce__(self) -> tuple[Any, ...]:
        """On another machine there is nobody to tell."""
        return Feedback, ()

    def check(self) -> None:
        """Stop here if the user cancelled."""
        if self.is_cancelled():
            raise Cancelled("Cancelled. Nothing was written.")

    def progress(self, share: float) -> None:
        """Check, and report the share of this stage that is done."""
        self.check()
        self.on_progress(self._overall(share))

    def each(self, items: Sequence[Item]) -> Iterator[Item]:
        """The items, with progress as they are taken."""
        for done, item in enumerate(items):
            if done % (len(items) // 5000 + 1) == 0:
                self.progress(done / len(items))
            yield item

    def stage(self, start: float, end: float) -> Feedback:
        """Feedback for a step that takes the given part of this stage."""
        return replace(self, span=(self._overall(start), self._overall(end)))

    def step(self, done: int, count: int) -> Feedback:
        """The stage of one of some equal steps."""
        return self.stage(done / count, (done + 1) / count)

    def recorded(self, notes: list[str], warnings: list[str], summary: list[str]) -> Feedback:
        """Feedback that also adds its messages to these lists."""

        def both(lines: list[str], tell: Callable[[str], None], text: str) -> None:
            lines.append(text)
            tell(text)

        info, warn = partial(both, notes, self.info), partial(both, warnings, self.warn)
        return replace(self, info=info, warn=warn, conclude=summary.append)

    def _overall(self, share: float) -> float:
        return self.span[0] + share * (self.span[1] - self.span[0])


SILENT = Feedback()
