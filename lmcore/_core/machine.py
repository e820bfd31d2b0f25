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
        affinity = getattr(os, "sched_getaffinity", None)
        return min(len(affinity(0)) if affinity else os.cpu_count() or 1, _processor_quota())
    if workers < 1:
        raise ValueError(f"workers must be at least 1, or -1 for all processors; got {workers}.")
    return min(workers, 1024)


def _words(path: str) -> list[str]:
    try:
        with open(path, encoding="ascii", errors="replace") as file:
            return file.read().split()
    except OSError:
        return []  # no such limit here


@cache
def _processor_quota(root: str = "/sys/fs/cgroup", membership: str = "/proc/self/cgroup") -> int:
    """Give the least CPU quota of this process's cgroups and their parents, rounded up."""
    groups, quota = {""}, sys.maxsize
    for line in _words(membership):
        controllers, _, path = line.partition(":")[2].partition(":")
        while path.strip("/") and (not controllers or "cpu" in controllers.split(",")):
            groups.add(path)
            path = path.rpartition("/")[0]
    for group in groups:
        first = f"{root}/cpu{group}/cpu.cfs_"  # version 1
        words = _words(f"{root}{group}/cpu.max") or [
            *_words(f"{first}quota_us"),
            *_words(f"{first}period_us"),
        ]
        if len(words) == 2 and all(word.isdigit() and int(word) for word in words):
            quota = min(quota, -(-int(words[0]) // int(words[1])))
    return quota


@cache
def _memory_limit() -> int:
    limit = sys.maxsize
    if hasattr(os, "sysconf"):
        limit = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    elif sys.platform == "win32":
        import ctypes

        kilobytes = ctypes.c_uint64()
        if ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes)):
            limit = 1024 * kilobytes.value or limit
    for path in _CGROUP_LIMITS:
        limit = min([limit, *(int(word) for word in _words(path) if word.isdigit())])
    return limit


def require_memory(doubles: int, what: str) -> None:
    """Refuse work that cannot fit. The system would grant it, and kill the process later."""
    if 8 * doubles > _memory_limit():
        raise MemoryError(
            f"{what} would need {doubles // 125_000_000:,} GB of memory, and this machine has "
            f"{_memory_limit() / 1e9:,.1f} GB. Ask for less, or work in smaller batches."
        )
