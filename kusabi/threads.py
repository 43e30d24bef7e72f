"""Batches of array work on all cores. NumPy releases the interpreter's lock, so threads pay."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Batch = TypeVar("Batch")
Result = TypeVar("Result")

# Past a few threads the lock, which each holds between array operations, is the bottleneck.
WORKERS = min(os.cpu_count() or 1, 4)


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
