"""The course of every run, in either host: check, compute, then write all or nothing."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

from ..basics.errors import LimitError
from ..basics.feedback import Feedback
from ..writing.destinations import Destination, destinations_of
from ..writing.saving import saving
from .checks import check_values
from .host import Host
from .job import Cluster, Job
from .products import Product
from .provenance import Provenance
from .tool import Tool

# As an output's destination: make it, and leave it to the host.
IN_MEMORY = object()


@dataclass(frozen=True)
class Outcome:
    """What a run made, and where it went."""

    products: dict[str, Product]
    saved: dict[str, Destination]
    provenance: Provenance


def run_tool(
    tool: Tool, given: Mapping[str, Any], host: Host, feedback: Feedback, cluster: Cluster | None = None
) -> Outcome:
    """Run a tool. ``given`` holds its parameters and destinations under their declared names."""
    values = check_values(tool, given)
    places = {output.name: given.get(output.name) for output in tool.destinations}
    saved = destinations_of(
        tool, {name: place for name, place in places.items() if place and place is not IN_MEMORY}
    )
    wanted = frozenset(name for name, place in places.items() if place)
    try:
        with saving(host, saved, feedback) as saver:
            job = Job(tool, host, values, feedback.stage(0, 0.9), saver, cluster, wanted)
            job = replace(job, feedback=job.feedback.recorded(job.notes, job.warnings))
            products: dict[str, Product] = import_module(f".tools.{tool.name}", __package__).run(job)
            for name in sorted(saved.keys() - products.keys()):
                if (unused := saved.pop(name).path).exists():
                    feedback.warn(f"{unused.name} is from an earlier run, since this one does not make it.")
            provenance = Provenance.of(job)
            products = saver.save_all(tool, products, provenance, feedback.stage(0.9, 1))
    except MemoryError:
        raise LimitError(
            "The run needs more memory than this computer has free. Nothing was written. Choose a "
            "smaller EXTENT or a coarser DEM, or give the joints a smaller RADIUS."
        ) from None
    return Outcome(products, saved, provenance)
