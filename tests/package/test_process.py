"""Behaviour of the whole process: import, signals, fork and memory."""

import os
import shutil
import signal
import subprocess
import sys
import textwrap
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import lmcore as lm
from lmcore._core import backend

PREAMBLE = "import warnings, numpy as np, lmcore as lm; warnings.simplefilter('ignore')\n"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and fork")


def command(code):
    return [sys.executable, "-P", "-c", PREAMBLE + textwrap.dedent(code)]


def run(code, **options):
    return subprocess.run(command(code), capture_output=True, text=True, timeout=300, **options)


def test_an_instruction_set_can_be_forced(simd):
    lanes = {"baseline": 2, "avx2": 4, "avx512": 8, "wide": 8}[simd]
    assert run("print(lm.build_info()['simd'], lm.build_info()['lanes'])").stdout.split() == [
        simd,
        str(lanes),
    ]


@pytest.mark.once
def test_the_fastest_set_is_the_default_and_an_unknown_one_is_refused(monkeypatch):
    monkeypatch.delenv("LMCORE_SIMD")
    fastest = backend.kernels.cpu_instruction_sets()[-1]
    assert run("print(lm.build_info()['simd'])").stdout.strip() == fastest
    monkeypatch.setenv("LMCORE_SIMD", "mmx")
    assert "LMCORE_SIMD=mmx is not available" in run("").stderr


@pytest.mark.once
def test_an_unbuilt_checkout_says_how_to_build(tmp_path):
    shutil.copytree(Path(__file__).parents[2] / "lmcore", tmp_path / "lmcore")
    # Without the site hooks, an editable installation cannot take over the import.
    environment = os.environ | {"PYTHONPATH": str(Path(np.__file__).parents[1])}
    arguments = [sys.executable, "-S", "-c", "import lmcore"]
    result = subprocess.run(
        arguments, cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert "pip install ." in result.stderr.splitlines()[-1]


@pytest.mark.once
def test_import_loads_no_other_large_package():
    assert (
        run(
            "import sys; from lmcore import *; print({'scipy', 'pandas'} & set(sys.modules))"
        ).stdout.strip()
        == "set()"
    )


@pytest.mark.once
def test_names_load_in_any_order_and_from_many_threads():
    code = """
        import sys
        from concurrent.futures import ThreadPoolExecutor
        sys.setswitchinterval(1e-5)
        names = list(np.random.default_rng({}).permutation(lm.__all__))
        with ThreadPoolExecutor(16) as pool:
            found = list(pool.map(lm.__getattr__, map(str, names)))
        print({{item.__module__ for item in found if isinstance(item, type)}})
    """
    for seed in range(4):
        result = run(code.format(seed))
        assert result.stdout.strip() == "{'lmcore'}", result.stderr


@posix_only
@pytest.mark.once
@pytest.mark.parametrize(
    "call",
    [
        "lm.mean_test(np.broadcast_to(x, (10**6, x.size)), 'hac', 'qs')",
        "lm.local_whittle(np.broadcast_to(x, (10**6, x.size)), workers=2)",
        "lm.fit_arfima(np.tile(x, 20), 'aic', 'aic', max_p=20, max_q=20)",
        "lm.forecast.backtest(x, {'a': lm.forecast.ETS()}, 9000, progress=False)",
        "lm.forecast.AR(max_p=1000).fit(np.broadcast_to(x, (1000, x.size)))",
        "lm.bai_perron(np.tile(x, 50))",
        "lm.lm_test(x, 'wild-bootstrap', draws=10**8)",
        "lm.whittle(np.tile(x, 100), max_p=200)",
        "lm.exact_local_whittle(np.tile(x, 100), range(10**5, 10**6, 1000))",
        "lm.lpwn(np.tile(x, 100), range(10**5, 10**6, 1000), 9, 9)",
        "lm.fixed_b('qs', 0.5, 0.3, n=10**5).rvs(10**6, workers=2)",
        "lm.simulate.arfima(10**6, 0.1, ar=np.full(10**5, 1e-9), kind='truncated')",
        "lm.fracdiff(np.broadcast_to(1e-200, 10**7), 999.3)",
        *(
            "lm.montecarlo.run(lm.simulate.fgn, 'hac', 10**8, grid={'n': 9999, 'd': 0.1}, "
            f"workers={workers}, keep_values=False, progress=False)"
            for workers in (1, 2)
        ),
    ],
)
@pytest.mark.native
def test_ctrl_c_stops_a_long_call(call):
    """Left alone, each of these runs for many seconds."""
    code = f"""
        import signal
        signal.signal(signal.SIGINT, signal.default_int_handler)
        x = lm.simulate.arfima(20_000, 0.1, rng=1)
        print(flush=True)
        try:
            {call}
        except KeyboardInterrupt:
            print("stopped", lm.local_whittle(x, workers=2).m, flush=True)
    """
    with subprocess.Popen(command(code), stdout=subprocess.PIPE, text=True) as child:
        try:
            child.stdout.readline()
            time.sleep(0.7)
            child.send_signal(signal.SIGINT)
            sent = time.monotonic()
            assert child.stdout.readline().split() == ["stopped", "624"]
            assert time.monotonic() - sent < 1
        finally:
            child.kill()


@posix_only
@pytest.mark.once
@pytest.mark.native
def test_threads_work_after_a_fork_during_a_call():
    code = """
        import os, signal, threading
        x = lm.simulate.arfima(500, 0.2, size=400, rng=1)
        expected, busy = lm.local_whittle(x, workers=2).d, True
        def churn():
            while busy:
                [lm.periodogram(x[0, :n]) for n in range(100, 300)]
        threading.Thread(target=churn).start()
        codes = set()
        for _ in range(20):
            if (child := os.fork()) == 0:
                signal.alarm(60)
                os._exit(int(not np.array_equal(lm.local_whittle(x, workers=2).d, expected)))
            codes.add(os.waitpid(child, 0)[1])
        busy = False
        print(codes)
    """
    assert run(code).stdout.strip() == "{0}"


@pytest.mark.threads
def test_calls_from_many_threads():
    def job(n):
        return lm.mean_test(lm.simulate.arfima(n, 0.1, size=20, rng=n), b=0.123).pvalue

    lengths = range(400, 480)
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(job, lengths))
    np.testing.assert_array_equal(results, list(map(job, lengths)))


@pytest.mark.once
def test_the_cache_of_plans_is_bounded():
    for n in range(300_000, 300_020):
        lm.periodogram(np.arange(float(n)))
    assert 96 << 20 < backend.kernels.cached_bytes() <= 128 << 20


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
@pytest.mark.once
@pytest.mark.native
def test_working_memory_does_not_grow_with_the_batch():
    """A copy of the batch in double precision would take 240 MB."""
    code = """
        import re, scipy.special
        def peak():
            return int(re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1]) / 1024
        x = np.random.default_rng(1).random((10_000, 3000), dtype=np.float32)
        before = peak()
        x += 1
        options = {"axis": 0, "workers": 2}
        lm.local_whittle(x, **options)
        lm.periodogram(x, 10, **options)
        lm.bai_perron(x[:, :2].ravel(), 5, 100)
        lm.forecast.backtest(x[:, :2].ravel(), {"a": lm.forecast.FI(None)}, 4000, [1, 50])
        lm.two_step_local_whittle(x, **options)
        lm.mean_test(x, "mac", d=lm.fit_arfima, **options)
        lm.estimate_mean(x, "lpwn", **options)
        lm.autocovariance(x, 50, **options)
        lm.mean_test(x, kernel="qs", d=lm.local_whittle, **options)
        lm.dm_test(x[:, 0], x, x[::-1], "qlike", **options)
        lm.dm_test(x[:, 0], x, x[::-1], lambda a, f: (a - f) ** 2, method="mac", **options)
        lm.fixed_b("bartlett", 0.5, 0.2, n=10_000).rvs(3000, workers=2)
        working = peak() - before
        output = lm.simulate.arfima(10_000, 0.3, [0.5], size=3000, workers=2).nbytes / 2**20
        print(working, peak() - before - output)
    """
    result = run(code)
    assert result.returncode == 0, result.stderr
    assert max(map(float, result.stdout.split())) < 100


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
@pytest.mark.once
@pytest.mark.native
def test_a_study_with_summaries_needs_no_more_memory_for_more_replications():
    code = """
        import functools, re
        process = functools.partial(lm.simulate.arfima, 250, 0.3, kind="truncated")
        for count in (10**4, 10**6):
            lm.montecarlo.run(process, ["mac", "efb"], count, 1, 2, keep_values=False)
            print(int(re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1]) / 1024)
    """
    few, many = map(float, run(code).stdout.split())
    assert many < min(1.1 * few, 300)
