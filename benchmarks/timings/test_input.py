"""What a large file and a ragged panel cost."""

import json
import subprocess
import sys
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lmcore as lm
from timings.timing import least_seconds

pytestmark = pytest.mark.filterwarnings("ignore")

# The flags of each command, its statistics in the JSON, and what a user would write in its place.
JOBS = {
    "compare": (
        ["--actual", "y", "--forecasts", "a", "b", "--workers", "1"],
        "tests",
        "lm.compare(frame.y, frame[['a', 'b']])",
    ),
    "memory": (["--column", "y"], "results", "lm.memory_report(frame.y)"),
}
# A child starts with its parent's peak, so a small process in between measures it.
PEAK = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], capture_output=True); "
    "print(1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)
SCRIPT = (
    "import sys, pandas, lmcore as lm; "
    "frame = pandas.read_csv(sys.argv[1], index_col=0, parse_dates=True); "
    "print({}.to_frame().statistic.to_json(orient='values'))"
)


@pytest.fixture(scope="module")
def large_file(tmp_path_factory):
    n, path = 1_000_000, tmp_path_factory.mktemp("input") / "large.csv"
    columns = 100 + lm.simulate.arfima(n, 0.2, size=3, rng=1).T
    dates = pd.date_range("2020-01-01", periods=n, freq="min", name="date")
    pd.DataFrame(columns, dates, ["y", "a", "b"]).to_csv(path, float_format="%.6f")
    return path


def run(*arguments):
    return json.loads(subprocess.check_output([sys.executable, "-P", *arguments]))


@pytest.mark.skipif(sys.platform != "linux", reason="the units of ru_maxrss")
@pytest.mark.parametrize("command", JOBS)
def test_a_large_file(report, large_file, command):
    flags, rows, call = JOBS[command]
    arguments = ("-m", "lmcore", command, large_file, "--json", *flags)
    ours, theirs = partial(run, *arguments), partial(run, "-c", SCRIPT.format(call), large_file)
    found = np.array([row["statistic"] for row in ours()[rows]], float)
    assert_allclose(found, np.array(theirs(), float), atol=1e-6)
    peak, size = run("-c", PEAK, sys.executable, "-P", *arguments), large_file.stat().st_size
    seconds = least_seconds({"lmcore": ours, "script": theirs})
    ratio, title = seconds["lmcore"] / seconds["script"], f"a file of {size / 1e6:.0f} MB"
    line = f"{command}: {seconds['lmcore']:.2f} s, {ratio:.2f} times a script with pandas"
    report.add(title, line, 1.5, ratio <= 1.5)
    report.add(title, f"{command}: memory {peak / size:.1f} times the file", 8, peak <= 8 * size)


@pytest.mark.parametrize("spread", [5, 100])
@pytest.mark.parametrize("function", [lm.local_whittle, lm.two_step_local_whittle, lm.mean_test])
def test_a_ragged_panel(report, function, spread):
    x = lm.simulate.arfima(2000 + spread, 0.3, size=1000, rng=1)
    lengths = np.random.default_rng(1).integers(2000 - spread, 2000 + spread, 1000, endpoint=True)
    entity, time = np.nonzero(np.arange(x.shape[1]) < lengths[:, None])
    panel = lm.panel(pd.DataFrame({"id": entity, "t": time, "x": x[entity, time]}), "id", "t")
    assert_allclose(
        function(panel).d[:20], [function(x[k, : lengths[k]]).d for k in range(20)], 1e-6
    )
    equal = np.ascontiguousarray(x[:, :2000])
    seconds = least_seconds({"panel": lambda: function(panel).d, "equal": partial(function, equal)})
    ratio = seconds["panel"] / seconds["equal"]
    line = (
        f"{function.__name__:<25}{np.unique(lengths).size:>4} lengths"
        f"{seconds['panel'] * 1e3:>8.1f} ms{ratio:>6.1f}"
    )
    report.add("1000 series of lengths near 2000, over an equal batch", line, 5, ratio <= 5)
