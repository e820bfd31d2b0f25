"""Run a kernel that gives a row of numbers for each series."""

from .._core import backend
from .._core.machine import require_memory, worker_count
from .._core.types import Codes, Floats, Task
from .._input.batch import SCRATCH, ArrayBatch
from .._input.status import propagates, report


def run_task(
    batch: ArrayBatch, task: Task, nan_policy: str, workers: int, scratch: int = 2 * SCRATCH
) -> tuple[Floats, Codes]:
    """Give the rows and their status, after the errors and warnings about the data."""
    propagate, workers = propagates(nan_policy), worker_count(workers)
    working = scratch * batch.n * min(workers, batch.count)
    require_memory(2 * batch.count * task.columns + working, f"The result for {batch.name}")
    rows, codes = backend.kernels.run_task(batch.source(), task, workers)
    report(batch, codes, propagate)
    return rows, codes
