"""How time and memory grow with the length, and what an awkward length costs."""

import ctypes
import multiprocessing
import os
import re
import sys
from functools import partial
from pathlib import Path

import pytest
from cases.kernels import families, series

from timings.timing import least_seconds

pytestmark = pytest.mark.filterwarnings("ignore")
every_family = pytest.mark.parametrize(
    "number", range(len(families(250))), ids=[family.name for family in families(250)]
)


def job(number, n):
    family = families(n)[number]
    x = series(family, n)
    x = x[:16] if family.slow else x
    return partial(family.ours, x[0] if len(x) == 1 else x), len(x)


@every_family
@pytest.mark.parametrize(
    ("n", "against", "target"),
    [(3953, 4000, 4), (3884, 4000, 4), (20_000, 2000, 15), (10**6, 10**5, 15)],
)
def test_time(report, number, n, against, target):
    jobs = {length: job(number, length) for length in (n, against)}
    seconds = least_seconds({length: call for length, (call, _) in jobs.items()})
    ratio = seconds[n] / jobs[n][1] / (seconds[against] / jobs[against][1])
    line = f"{families(n)[number].name:<31}{ratio:>6.1f}"
    report.add(f"time at T = {n} over T = {against}", line, target, ratio <= target)


def added_memory(number, n):
    def status(name):
        return int(re.search(rf"{name}:\s+(\d+)", Path("/proc/self/status").read_text())[1])

    job(number, 250)[0]()  # what is imported or tabulated once
    call, _ = job(number, n)
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = status("VmRSS")
    call()
    return (status("VmHWM") - before) / 1024


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
@every_family
def test_memory(report, number, monkeypatch):
    monkeypatch.setenv(
        "PYTHONPATH", str(Path(__file__).parents[1]), os.pathsep
    )  # for the server's preload
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["cases.kernels"])
    with context.Pool(1, maxtasksperchild=1) as pool:
        short, long = (pool.apply(added_memory, (number, n)) for n in (10**5, 10**6))
    line = f"{families(250)[number].name:<31}{short:>8.1f}{long:>8.1f}"
    most = 400 if line.startswith("exact fit") else 150
    report.add("MB for one series of 10^5 and 10^6", line, most, long <= min(11 * short + 1, most))
