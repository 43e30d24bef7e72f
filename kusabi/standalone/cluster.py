"""Tiles on a Dask cluster. Its workers need Kusabi, and the inputs at the same paths."""

from __future__ import annotations

import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from ..basics.errors import InputError, KusabiError, LimitError
from ..basics.feedback import Feedback
from ..basics.threads import WORKERS
from ..running.job import Cluster

_AHEAD = 3  # tiles for each thread of the cluster. Their results wait in memory


@contextmanager
def cluster_at(scheduler: Any, feedback: Feedback) -> Iterator[Cluster | None]:
    """The cluster of an address, of "local", or of a Dask client; none if that is None."""
    if scheduler is None:
        yield None
        return
    try:
        import distributed
    except ImportError:
        raise InputError('A scheduler needs Dask. Run pip install ".[dask]" in Kusabi\'s folder.') from None
    with ExitStack() as stack:
        if scheduler == "local":
            local = distributed.LocalCluster(
                n_workers=WORKERS,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            )
            scheduler = stack.enter_context(local)
        try:
            client = scheduler
            if not isinstance(scheduler, distributed.Client):
                client = stack.enter_context(distributed.Client(scheduler, timeout=10, set_as_default=False))
        except (OSError, ValueError, TypeError) as error:
            raise InputError(
                f"No Dask scheduler answers at {scheduler}: {error}. Check the address, or use local."
            ) from None
        yield partial(_map, client, feedback)


class _Sealed:
    """Dask looks into lists, tuples and dataclasses for work of its own."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _as_it_is(sealed: _Sealed) -> _Sealed:
    return sealed


def _call(work: _Sealed, task: _Sealed) -> Any:
    try:
        return work.value(task.value)
    except KusabiError as error:
        return type(error)(str(error))  # raised, it would go with its causes, and GDAL's cannot be sent


def _map(client: Any, feedback: Feedback, work: Callable[[Any], Any], tasks: Iterable[Any]) -> Iterator[Any]:
    threads = sum(client.nthreads().values())
    if not threads:
        feedback.warn("The cluster has no workers yet. The run waits for one.")
    running: deque[Any] = deque()
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            # As a task's result, not as scattered data, it is sent again if its worker is lost.
            shared = client.submit(_as_it_is, _Sealed(work), pure=False)
        for task in tasks:
            running.append(client.submit(_call, shared, _Sealed(task), pure=False))
            if len(running) > _AHEAD * max(threads, 1):
                yield _result(running.popleft(), feedback)
        while running:
            yield _result(running.popleft(), feedback)
    finally:
        for future in running:
            future.release()


def _result(future: Any, feedback: Feedback) -> Any:
    from concurrent.futures import CancelledError

    from distributed import KilledWorker, TimeoutError

    while True:
        feedback.check()
        try:
            result = future.result(timeout=0.5)
            break
        except TimeoutError:
            continue
        except KilledWorker:
            raise LimitError(
                "One tile has stopped every worker that took it. Give them more memory, or choose a smaller TILE_SIZE."
            ) from None
        except (CancelledError, OSError, ImportError) as error:
            raise KusabiError(
                f"The cluster failed: {error}. Check that it is running, and that its workers have this "
                "version of Kusabi."
            ) from None
    if isinstance(result, KusabiError):
        raise result
    return result
