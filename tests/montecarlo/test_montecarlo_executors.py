"""Runs in other processes: real pools, and a real Dask cluster on loopback."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numba
import numpy as np
import pytest
from distributed import Client, LocalCluster, get_worker
from studies import STUDIES, content, kills_its_worker_once

import lmcore as lm
from lmcore import montecarlo as mc

pytestmark = [pytest.mark.once, pytest.mark.usefixtures("own_tables")]


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    # Another number of BLAS threads than here must not change a bit.
    threads = {"env": {"OPENBLAS_NUM_THREADS": "2"}, "n_workers": 2, "threads_per_worker": 1}
    with LocalCluster(**options, **threads) as cluster, Client(cluster) as connected:
        yield connected


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.fixture
def threads():
    with ThreadPoolExecutor(3) as pool:
        yield pool


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.parametrize("where", ["threads", "processes", "client"])
def test_an_executor_changes_no_bit(request, where, name):
    for keep_values in (True, False):
        run = partial(mc.run, **STUDIES[name], replications=1500, rng=1, keep_values=keep_values)
        assert content(run(executor=request.getfixturevalue(where))) == content(run(workers=1))


def test_dask_takes_lambdas_and_a_process_pool_says_that_it_cannot(client, processes):
    run = partial(mc.run, lambda size, rng: rng.random((size, 3)), lambda x: x.sum(1), 900, 1)
    assert content(run(executor=client)) == content(run())
    with pytest.raises(TypeError, match="top level of a module"):
        run(executor=processes)


def test_an_error_on_a_worker_reaches_the_caller(client):
    with pytest.raises(AttributeError, match="absent"):
        mc.run(partial(lm.simulate.fgn, 9, 0.1), lambda x: x.absent, 900, executor=client)


def test_a_dask_worker_is_killed_mid_run(client, tmp_path):
    statistics = {"mean": partial(kills_its_worker_once, marker=tmp_path / "killed"), "efb": "efb"}
    run = partial(mc.run, partial(lm.simulate.arfima, 50, 0.2), statistics, 20_000, 1)
    result = run(executor=client, block_size=512)
    assert (tmp_path / "killed").exists()
    assert not np.isnan(result.values("mean")).any()
    assert content(result) == content(run())


def test_a_compiled_statistic_reaches_the_workers(client):
    own = mc.compiled(numba.njit(lambda x, periodogram: x[0] * periodogram[0]))
    run = partial(mc.run, partial(lm.simulate.fgn, 32, 0.1), own, 900, 1)
    assert content(run(executor=client)) == content(run())


def test_an_adaptive_cluster_grows():
    def slow(x):
        time.sleep(0.25)
        return np.full(len(x), int(get_worker().address.rpartition(":")[2]))

    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    options |= {"processes": False, "silence_logs": 50, "n_workers": 1, "threads_per_worker": 1}
    with LocalCluster(**options) as cluster, Client(cluster, set_as_default=False) as client:
        cluster.adapt(minimum=1, maximum=4, interval="200ms")
        process = partial(lm.simulate.fgn, 8, 0.1)
        assert len(set(mc.run(process, slow, 48, 1, executor=client, batch_size=1).values())) > 1
