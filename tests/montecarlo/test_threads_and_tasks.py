"""How a run behaves on threads, under limits and at the interpreter's exit."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from textwrap import dedent

import numpy as np
import pytest

import lmcore as lm
from lmcore import montecarlo as mc
from lmcore._core.machine import _processor_quota

pytestmark = [
    pytest.mark.once,
    pytest.mark.filterwarnings("ignore::lmcore.DegenerateSeriesWarning"),
]


def noise(size, rng):
    return rng.standard_normal((size, 20))


def test_a_large_grid_makes_few_tasks():
    tasks = []

    class Counting(ThreadPoolExecutor):
        def submit(self, *arguments):
            tasks.append(None)
            return super().submit(*arguments)

    with Counting(1) as pool:
        grid = {"n": 32, "d": np.linspace(0, 0.4, 400)}
        assert mc.run(lm.simulate.fgn, "gph", 512, 1, executor=pool, grid=grid).complete
    assert len(tasks) < 200


def test_a_task_gives_back_what_takes_too_long(monkeypatch):
    def process(size, rng, pause):
        time.sleep(pause)
        return noise(size, rng)

    monkeypatch.setattr("lmcore._montecarlo.dispatch.LONG", 0.05)
    result = mc.run(process, "dm", 2048, 1, 1, grid={"pause": [0, 0.02, 0]})
    assert result.complete
    assert (result.values() == result.values(pause=0.02)).all()


def test_a_numerical_error_in_the_process_fails_its_batch():
    def process(size, rng):
        return noise(size, rng) * (1 / int(rng.integers(4)))

    result = mc.run(process, "dm", 640, 1, batch_size=16)
    (row,) = result.failures()
    assert (row["cause"], row["failed"] % 16) == ("ZeroDivisionError in the process", 0)
    assert 0 < row["failed"] == np.isnan(result.values()).sum() < 640


@pytest.mark.parametrize("workers", [1, 2])
def test_the_callers_errstate_holds(workers):
    with np.errstate(over="raise"):
        result = mc.run(noise, lambda x: 1 / (1 + np.exp(400 * x[:, 0])), 1024, 1, workers)
    first = mc.run(noise, lambda x: x[:, 0], 1024, 1).values()
    assert result.failed == np.count_nonzero(400 * first > np.log(np.finfo(float).max)) > 0


@pytest.mark.parametrize(
    ("files", "membership", "expected"),
    [
        ({"cpu.max": "150000 100000"}, "0::/", 2),
        ({"a/cpu.max": "300000 100000", "a/b/cpu.max": "max 100000"}, "0::/a/b", 3),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, "4:cpu:/x", 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, "", sys.maxsize),
    ],
)
def test_the_quota_of_a_cgroup(files, membership, expected, tmp_path):
    for name, text in (files | {"own": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert _processor_quota(str(tmp_path), str(tmp_path / "own")) == expected


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_does_not_wait_for_a_statistic(tmp_path):
    script = """
        import os, signal, time, lmcore as lm
        signal.signal(signal.SIGINT, signal.default_int_handler)

        def endless(x):
            os.write(1, b"busy\\n")
            time.sleep(1e6)

        lm.montecarlo.run(lm.simulate.fgn, endless, 2048, 1, 2, grid={"n": 50, "d": 0.2})
    """
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", dedent(script)], cwd=tmp_path, **pipes) as child:
        try:
            assert child.stdout.readline() == b"busy\n"
            child.send_signal(signal.SIGINT)
            assert child.wait(60) == -signal.SIGINT
        finally:
            child.kill()


@pytest.mark.parametrize("call", ["local_whittle(x)", "fit_arfima(x, 2, 2, workers=2)"])
def test_an_exit_while_a_daemon_thread_is_in_a_kernel(call, tmp_path):
    script = f"""
        import threading, time, lmcore as lm
        x = lm.simulate.arfima(2000, 0.3, size=256, rng=1)
        lm.{call.replace("x", "x[0]", 1)}

        def work():
            while True:
                lm.{call}

        threading.Thread(target=work, daemon=True).start()
        time.sleep(0.2)
    """
    done = subprocess.run([sys.executable, "-c", dedent(script)], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr
