"""Where tasks run: in this thread, in threads of the run's own, or in the caller's executor."""

import pickle
import queue
import threading
from collections.abc import Callable, Iterator
from concurrent import futures
from contextlib import contextmanager
from typing import Any, NamedTuple

from .job import Job

_Task = Callable[..., Any]
# An adaptive Dask cluster grows by the work that its scheduler sees, to finish it in five seconds.
_DASK_QUEUE, _DASK_TASKS_A_THREAD = 32, 8


class Pool(NamedTuple):
    """Takes tasks."""

    submit: Callable[[_Task], "futures.Future[Any]"]
    capacity: Callable[[], int]  # how many to have under way


@contextmanager
def pool(executor: Any, workers: int, job: Job) -> Iterator[Pool]:
    """Choose one."""
    if executor is not None:
        yield _foreign_pool(executor, workers, job)
    elif workers == 1:
        yield Pool(_run_now, lambda: 1)
    else:
        with _threads(workers) as submit:
            yield Pool(submit, lambda: workers + 1)


@contextmanager
def _threads(count: int) -> Iterator[Callable[[_Task], "futures.Future[Any]"]]:
    """Give daemon threads. Python would wait at its exit for those of a ThreadPoolExecutor."""
    waiting: queue.SimpleQueue[Any] = queue.SimpleQueue()
    cancelled = threading.Event()
    threads: list[threading.Thread] = []

    def work() -> None:
        for future, task in iter(waiting.get, None):
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(task(cancelled))
                except BaseException as error:
                    future.set_exception(error)

    def submit(task: _Task) -> "futures.Future[Any]":
        if len(threads) < count:
            threads.append(threading.Thread(target=work, name="lmcore", daemon=True))
            threads[-1].start()
        future: futures.Future[Any] = futures.Future()
        waiting.put((future, task))
        return future

    try:
        yield submit
    finally:
        cancelled.set()
        for _ in threads:
            waiting.put(None)
    # After Ctrl-C or an error we do not wait; the threads end with their batch.
    for thread in threads:
        thread.join()


def _run_now(task: _Task) -> "futures.Future[Any]":
    future: futures.Future[Any] = futures.Future()
    future.set_result(task())
    return future


def _foreign_pool(executor: Any, workers: int, job: Job) -> Pool:
    if hasattr(executor, "get_executor") and hasattr(executor, "nthreads"):
        # A Dask client, whose cluster may grow while we run.
        return Pool(
            executor.get_executor(pure=False).submit,
            lambda: max(_DASK_QUEUE, _DASK_TASKS_A_THREAD * sum(executor.nthreads().values())),
        )
    if not callable(getattr(executor, "submit", None)):
        raise TypeError(
            "executor must be a dask.distributed Client or a concurrent.futures executor; "
            f"got {executor!r}."
        )
    if isinstance(executor, futures.ProcessPoolExecutor):
        try:
            pickle.dumps(job)
        except (pickle.PicklingError, AttributeError, TypeError, ValueError) as error:
            raise TypeError(
                f"A process pool cannot receive this study: {error}. Define your functions at the "
                "top level of a module, or use Dask, which also sends lambdas."
            ) from None
    slots = getattr(executor, "_max_workers", None) or workers
    return Pool(executor.submit, lambda: 2 * slots)
