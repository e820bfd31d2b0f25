"""What this process may use: processors and memory."""

import os
import sys
from functools import cache

from .arguments import integer

_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def worker_count(workers: int) -> int:
    """Turn ``workers=`` into a number of threads."""
    if type(workers) is int and workers == 1:
        return 1
    workers = integer("workers", workers)
    if workers == -1:
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    if workers < 1:
        raise ValueError(f"workers must be at least 1, or -1 for all processors; got {workers}.")
    return min(workers, 1024)


@cache
def _memory_limit() -> int:
    limit = sys.maxsize
    if hasattr(os, "sysconf"):
        limit = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    for path in _CGROUP_LIMITS:
        try:
            with open(path, encoding="ascii") as file:
                limit = min(limit, int(file.read()))
        except (OSError, ValueError):
            continue  # no such limit here
    return limit


def require_memory(doubles: int, what: str) -> None:
    """Refuse work that cannot fit. The system would grant it, and kill the process later."""
    if 8 * doubles > _memory_limit():
        raise MemoryError(
            f"{what} would need {doubles // 125_000_000:,} GB of memory, and this machine has "
            f"{_memory_limit() / 1e9:,.1f} GB. Ask for less, or work in smaller batches."
        )
