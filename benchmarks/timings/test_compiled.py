"""What the interfaces for compiled code, and the import, add."""

import ctypes
import importlib
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
from references.native import compiled

import lmcore as lm
from lmcore import numba_api as api
from timings.timing import least_seconds

ROOT = Path(__file__).parents[2]
N, M = 250, 36


def bare(folder):
    function = compiled("bare_whittle", folder).rolling_memory
    array = np.ctypeslib.ndpointer(np.float64)
    function.argtypes = [array, *[ctypes.c_size_t] * 3, array]

    def rolling_memory(x, n, m):
        d = np.empty(x.size - n + 1)
        function(x, d.size, n, m, d)
        return d

    return rolling_memory


@numba.njit
def with_numba(x, n, m):
    d, workspace = np.empty(x.size - n + 1), api.workspace_new(n)
    for start in range(d.size):
        api.local_whittle(workspace, x[start : start + n], m, -1.0, 2.2, d[start : start + 1])
    return d


def test_local_whittle(report, tmp_path, monkeypatch):
    project = shutil.copytree(ROOT / "examples" / "backend" / "cython", tmp_path / "cython")
    build = [sys.executable, "setup.py", "build_ext", "--inplace"]
    subprocess.run(build, cwd=project, check=True, capture_output=True)
    monkeypatch.syspath_prepend(project)
    with_cython = importlib.import_module("memory_cython").rolling_memory
    x = lm.simulate.arfima(5000, 0.3, rng=1)
    ways = {"C++": bare(tmp_path), "Cython": with_cython, "numba": with_numba}
    answers = [way(x, N, M) for way in ways.values()]
    np.testing.assert_allclose(answers[1:], [answers[0]] * 2, atol=1e-12)
    seconds = least_seconds({name: lambda way=way: way(x, N, M) for name, way in ways.items()})
    for name, time in seconds.items():
        ratio = time / seconds["C++"]
        line = f"{name:<8}{time / answers[0].size * 1e6:.2f} us, {ratio:.2f} times C++"
        report.add(f"local Whittle of one series, T = {N}", line, 1.2, ratio <= 1.2)


def test_the_import(report):
    def milliseconds(statement):
        code = "import numpy; from time import perf_counter as now; start = now()\n"
        code += f"{statement}; print(now() - start)"
        return 1000 * float(subprocess.check_output([sys.executable, "-P", "-c", code]))

    for statement, target in (
        ("import lmcore", 50),
        ("from lmcore import local_whittle", float("inf")),
        ("from lmcore import *", float("inf")),
    ):
        least = min(milliseconds(statement) for _ in range(10))
        report.add("imports, after NumPy", f"{statement}: {least:.0f} ms", target, least < target)


def test_the_first_low_frequency_test_for_a_length(report):
    code = (
        "import lmcore as lm; from time import perf_counter as now\n"
        "x, test = lm.simulate.arfima(2000, 0.3, rng=1), lm.mean_test\n"
        "start = now(); test(x, 'low-frequency'); print(1000 * (now() - start))"
    )
    least = min(
        float(subprocess.check_output([sys.executable, "-P", "-c", code])) for _ in range(5)
    )
    report.add("first calls", f"low-frequency test, T = 2000: {least:.1f} ms", 50, least < 50)
