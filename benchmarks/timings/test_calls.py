"""A whole call on one short series, in units of numpy.std on that series; and first calls."""

import inspect
import subprocess
import sys
from functools import partial
from itertools import repeat

import numpy as np
import pandas as pd
import pytest

import lmcore as lm
from timings.timing import least_seconds

N, CALLS = 250, 100
ROWS = lm.simulate.arfima(N, 0.2, size=3, rng=1)
FRAME = pd.DataFrame(ROWS.T, pd.date_range("2000", periods=N), ["actual", "first", "second"])
# With the target, and the number of series.
FUNCTIONS = {
    **dict.fromkeys(["periodogram", "local_whittle", "gph"], (0.6, 1)),
    **dict.fromkeys(["mac_variance", "long_run_variance"], (0.6, 1)),
    "mean_test": (1.2, 1),
    "dm_test": (1.2, 3),
}


def in_units_of_std(calls):
    def many(call):
        for _ in repeat(None, CALLS):
            call()

    calls = calls | {"std": partial(np.std, ROWS[0])}
    seconds = least_seconds({name: partial(many, call) for name, call in calls.items()})
    return {name: time / seconds["std"] for name, time in seconds.items()}, seconds["std"] / CALLS


@pytest.mark.parametrize("name", FUNCTIONS)
def test_call(report, name):
    (target, count), function = FUNCTIONS[name], getattr(lm, name)
    calls = {
        "array": partial(function, *ROWS[:count]),
        "Series": partial(function, *(FRAME[column] for column in FRAME.columns[:count])),
    }
    times, unit = in_units_of_std(calls)
    line = f"{name:<24}{times['array']:>6.2f}{times['array'] * unit * 1e6:>8.1f}"
    report.add("times numpy.std, and microseconds", line, target, times["array"] <= target)
    added = (times["Series"] - times["array"]) / count
    report.add("what each Series adds", f"{name:<24}{added:>6.2f}", 1, added <= 1)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_call_by_keyword(report, name):
    function, data = getattr(lm, name), ROWS[: FUNCTIONS[name][1]]
    named = dict(zip(inspect.signature(function).parameters, data, strict=False))
    calls = {"position": partial(function, *data), "keyword": partial(function, **named)}
    assert repr(calls["keyword"]()) == repr(calls["position"]())
    times, _ = in_units_of_std(calls)
    ratio = times["keyword"] / times["position"]
    report.add("by keyword against by position", f"{name:<24}{ratio:>6.2f}", 1.5, ratio <= 1.5)


@pytest.mark.parametrize("kind", ["stationary", "truncated"])
@pytest.mark.parametrize("rng", [1, np.random.default_rng(1)], ids=["seed", "generator"])
def test_simulation(report, kind, rng):
    times, unit = in_units_of_std({"": partial(lm.simulate.arfima, N, 0.3, kind=kind, rng=rng)})
    line = f"{kind + ', ' + type(rng).__name__:<24}{times['']:>6.2f}{times[''] * unit * 1e6:>8.1f}"
    report.add("times numpy.std, and microseconds", line, 1.2, times[""] <= 1.2)


@pytest.mark.parametrize("name", ["mean_test", "qu_test"])
def test_first_call(report, name):
    program = f"""import time, numpy, lmcore
function, x = lmcore.{name}, numpy.random.default_rng(1).normal(size={N})
start = time.perf_counter()
function(x)
print(1000 * (time.perf_counter() - start))"""
    command = [sys.executable, "-P", "-c", program]
    time = min(float(subprocess.check_output(command)) for _ in range(5))
    report.add("milliseconds for a first call", f"{name:<24}{time:>6.1f}", 50, time <= 50)
