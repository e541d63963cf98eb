"""Refuses what cannot fit in memory, before the system would kill the process for it."""

import contextlib
import math
import os
import sys
from pathlib import Path

# At the peak of a run, with some margin.
BYTES_PER_CLUSTER = 400
BYTES_PER_VERTEX = 250
BYTES_PER_EDGE = 110
BYTES_PER_RECORD = 70

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def memory_limit() -> float:
    """The bytes that the machine, the container and the process's limit allow, where known."""
    limits = [math.inf]
    if sys.platform != "win32":
        import resource

        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    for name in _CONTAINER_LIMITS:
        with contextlib.suppress(OSError, ValueError):
            limits.append(int(Path(name).read_bytes()))
    return min(limit for limit in limits if limit > 0)


def require_memory(size: float, what: str, advice: str = "") -> None:
    if size > (limit := memory_limit()):
        raise MemoryError(
            f"{what} would take about {size / 1e9:,.1f} GB of memory, "
            f"but there are {limit / 1e9:,.1f} GB{advice}"
        )
