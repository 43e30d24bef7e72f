"""A full disk, or little memory, for a while. Both hosts' tests use it."""

import resource
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def limited(name, amount):
    limit = getattr(resource, f"RLIMIT_{name}")
    if name == "AS":
        amount += int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    before = resource.getrlimit(limit)
    resource.setrlimit(limit, (amount, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(limit, before)
