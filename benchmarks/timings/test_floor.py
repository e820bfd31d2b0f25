"""The headline job against what it cannot avoid, and against what two threads give any loop."""

import ctypes
import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from cases import headline
from references.lanes_reference import recursions
from references.native import compiled

import lmcore as lm
from timings.timing import least_seconds

both_lengths = pytest.mark.parametrize("n", [250, 2000])


@pytest.fixture(scope="module")
def machine(tmp_path_factory):
    library = compiled("machine", tmp_path_factory.mktemp("machine"))
    library.multiply_adds.argtypes = [ctypes.c_size_t, ctypes.c_double]
    library.traffic.argtypes = [ctypes.c_size_t] * 2
    return library


def multiply_adds(n):
    """Count those of the filter, the FFT, the Bartlett variance, local Whittle and MAC."""
    m_d, m, _ = headline.bandwidths(n)
    poles = len(recursions(n, headline.D)[0])
    return round(2 * poles * n + n * math.log2(n) + 3 * n + 18 * m_d + 8 * m)


@both_lengths
def test_floor(report, machine, n):
    count, block = 16_000_000 // n, 128_000 // n

    def normals():
        for start in range(0, count, block):
            lm.simulate.arfima(n, 0.0, size=block, rng=1, start=start)

    parts = {
        "normals": normals,
        "multiply-adds": partial(machine.multiply_adds, count * multiply_adds(n), 0.5),
        "traffic": partial(machine.traffic, count, n),
    }
    seconds = least_seconds({"lmcore": partial(headline.study, n, count, workers=1), **parts})
    ours = seconds.pop("lmcore")
    shown = "; ".join(f"{name} {time / count * 1e6:.3f}" for name, time in seconds.items())
    line = f"T = {n}: {shown}; lmcore takes {ours / sum(seconds.values()):.2f} times their sum"
    report.add("the floor, in microseconds", line)


@both_lengths
def test_two_threads(report, machine, n):
    def plain(workers):
        with ThreadPoolExecutor(workers) as pool:
            list(pool.map(machine.multiply_adds, [10**8] * 100, [0.5] * 100))

    def ours(workers):
        headline.study(n, 100_000_000 // n, workers=workers)

    seconds = least_seconds({(f, k): partial(f, k) for f in (ours, plain) for k in (1, 2)})
    gain, most = (seconds[f, 1] / seconds[f, 2] for f in (ours, plain))
    line = f"T = {n}: lmcore {gain:.2f}; a plain loop {most:.2f}"
    report.add("two threads against one", line, 1.9, gain >= min(1.9, 0.95 * most))
