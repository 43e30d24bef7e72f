"""Batches of array work on all cores. NumPy releases the interpreter's lock, so threads pay."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

Batch = TypeVar("Batch")
Result = TypeVar("Result")

_ASKED = os.environ.get("KUSABI_THREADS", "")
# Past a few threads the lock, which each holds between array operations, is the bottleneck.
WORKERS = int(_ASKED) if _ASKED.isdigit() and int(_ASKED) else min(os.cpu_count() or 1, 4)


def in_threads(work: Callable[[Batch], Result], batches: Iterable[Batch]) -> Iterator[Result]:
    """``map`` that keeps the order and draws only a few batches ahead."""
    with ThreadPoolExecutor(WORKERS) as pool:
        running: deque[Future[Result]] = deque()
        for batch in batches:
            running.append(pool.submit(work, batch))
            if len(running) > WORKERS:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def abandonable(work: Callable[[], Result], check: Callable[[], None]) -> Result:
    """Work that cannot be interrupted, and changes nothing outside itself.

    If ``check`` raises, it is left to end alone.
    """
    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while not wait([future], 0.1).done:
        check()
    return future.result()
