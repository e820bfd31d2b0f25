"""The runner on Dask, beside threads."""

import os
import time

import psutil
import pytest
from cases import headline
from dask.distributed import Client, LocalCluster

pytestmark = [
    pytest.mark.filterwarnings("ignore"),
    pytest.mark.skipif((os.cpu_count() or 1) < 2, reason="needs two processors"),
]
N, SECONDS = 2000, 30
SECTION = "two Dask workers"


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address="127.0.0.1:0") as cluster,
        Client(cluster) as client,
    ):
        headline.study(N, 10_000, executor=client)
        yield client


def timed(count, **options):
    start = time.perf_counter()
    result = headline.study(N, count, keep_values=False, **options)
    return time.perf_counter() - start, result.table().to_csv()


def test_against_two_threads(report, client):
    timed(1000)
    count = int(200_000 * SECONDS / timed(200_000, workers=2)[0])
    (threads, expected), (dask, found) = timed(count, workers=2), timed(count, executor=client)
    assert found == expected
    line = f"{count:,} replications: {threads:.1f} s on threads, {dask:.1f} s on Dask"
    report.add(SECTION, f"{line}, {threads / dask:.0%}", 0.85, threads / dask >= 0.85)


@pytest.mark.parametrize("keep_values", [False, True])
def test_the_cost_of_a_task(report, client, keep_values):
    """The scheduler and the client share this process, and all traffic crosses the loopback."""

    def counters():
        return psutil.net_io_counters(pernic=True)["lo"].bytes_sent, time.process_time()

    tasks, before = 400, counters()
    headline.study(N, 1024 * tasks, executor=client, block_size=1024, keep_values=keep_values)
    sent, seconds = ((end - start) / tasks for start, end in zip(before, counters(), strict=True))
    kept = "values" if keep_values else "summaries"
    line = f"a task of 1024 with {kept}: {sent / 1e3:.1f} kB, {seconds * 1e3:.1f} ms"
    report.add(SECTION, f"{line} of scheduler and client")
