"""Cut the work into blocks, and keep an executor supplied with them."""

import pickle
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent import futures
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from .block import Block
from .job import Job

# The seconds that a block should take: in this process, and where it is sent or stored.
BRIEF, LONG = 0.1, 1.0
_LARGEST_BLOCK = 1 << 20

_Task = Callable[..., tuple[Block, float]]
_Future = futures.Future[tuple[Block, float]]


class Pool(NamedTuple):
    """Where blocks run."""

    submit: Callable[[_Task], _Future]
    capacity: Callable[[], int]  # how many blocks to have under way


@contextmanager
def pool(executor: Any, workers: int, job: Job) -> Iterator[Pool]:
    """Use the caller's executor, or threads that live for the run, or this thread."""
    if executor is not None:
        yield _foreign_pool(executor, workers, job)
    elif workers == 1:
        yield Pool(_run_now, lambda: 1)
    else:
        threads, cancelled = futures.ThreadPoolExecutor(workers, "lmcore"), threading.Event()
        try:
            yield Pool(lambda task: threads.submit(task, cancelled), lambda: workers + 1)
        except BaseException:
            # Not waiting lets Ctrl-C take effect at once; the threads end with their batch.
            cancelled.set()
            threads.shutdown(wait=False, cancel_futures=True)
            raise
        threads.shutdown()


def _run_now(task: _Task) -> _Future:
    future: _Future = futures.Future()
    future.set_result(task())
    return future


def _foreign_pool(executor: Any, workers: int, job: Job) -> Pool:
    if hasattr(executor, "get_executor") and hasattr(executor, "nthreads"):
        # A Dask client, whose cluster may grow while we run.
        submit = executor.get_executor(pure=False).submit
        return Pool(submit, lambda: 2 * max(sum(executor.nthreads().values()), 1))
    if not callable(getattr(executor, "submit", None)):
        raise TypeError(
            "executor must be a dask.distributed Client or a concurrent.futures executor; "
            f"got {executor!r}."
        )
    if isinstance(executor, futures.ProcessPoolExecutor):
        try:
            pickle.dumps(job)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise TypeError(
                f"A process pool cannot receive this study: {error}. Define your functions at the "
                "top level of a module, or use Dask, which also sends lambdas."
            ) from None
    slots = getattr(executor, "_max_workers", None) or workers
    return Pool(executor.submit, lambda: 2 * slots)


class Cutter:
    """Hands out what is left to do. Results do not depend on the cuts, so they follow the clock."""

    def __init__(
        self, gaps: list[tuple[int, int, int]], batch: int, fixed_size: int | None, seconds: float
    ) -> None:
        """Aim at blocks of ``fixed_size`` replications, or of so many seconds."""
        self._gaps, self._batch = deque(gaps), batch
        self._fixed_size, self._seconds = fixed_size, seconds
        self._sizes: dict[int, float] = {}
        self.left = sum(stop - start for _, start, stop in gaps)

    def timed(self, block: Block, seconds: float) -> None:
        """Learn what a design costs."""
        count = block.stop - block.start
        self._sizes[block.design] = count * min(self._seconds / max(seconds, 1e-9), 64)

    def cut(self, capacity: int) -> tuple[int, int, int]:
        """Give (design, start, stop). Towards the end blocks shrink, to finish together."""
        design, start, end = self._gaps.popleft()
        size = min(self._sizes.get(design, 1), _LARGEST_BLOCK)
        if capacity > 1:
            size = min(size, max(self.left / capacity, size / 32))
        batches = -(-(self._fixed_size or max(int(size), 1)) // self._batch)
        stop = min(start + batches * self._batch, end - end % self._batch)
        if stop == start:  # an incomplete last batch
            stop = end
        if stop < end:
            self._gaps.appendleft((design, stop, end))
        self.left -= stop - start
        return design, start, stop


def run_blocks(
    jobs: list[Job], cutter: Cutter, where: Pool, receive: Callable[[Block], None]
) -> None:
    """Pass each block on as it finishes, in any order."""
    under_way: set[_Future] = set()
    try:
        while cutter.left or under_way:
            capacity = where.capacity()
            while cutter.left and len(under_way) < capacity:
                design, start, stop = cutter.cut(capacity)
                under_way.add(where.submit(partial(jobs[design].run, start, stop)))
            done, under_way = futures.wait(under_way, 1.0, futures.FIRST_COMPLETED)
            # What succeeded is stored before any error is raised.
            for future in sorted(done, key=lambda future: future.exception() is not None):
                block, seconds = future.result()
                cutter.timed(block, seconds)
                receive(block)
    finally:
        for future in under_way:
            future.cancel()
