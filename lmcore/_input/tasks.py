"""Run a kernel that gives a row of numbers for each series."""

import numpy as np

from .._core import backend
from .._core.machine import require_memory, worker_count
from .._core.types import Codes, Floats, Task
from .batch import SCRATCH, Batch
from .status import propagates, report


def run_task(
    batch: Batch, task: Task, nan_policy: str, workers: int, scratch: int = 2 * SCRATCH
) -> tuple[Floats, Codes]:
    """Give the rows and their status, after the errors and warnings about the data."""
    propagate, workers = propagates(nan_policy), worker_count(workers)
    working = scratch * batch.n * min(workers, batch.count)
    require_memory(2 * batch.count * task.columns + working, f"The result for {batch.name}")
    pieces = [backend.kernels.run_task(source, task, workers) for source in batch.sources()]
    rows, codes = pieces[0] if len(pieces) == 1 else map(np.concatenate, zip(*pieces, strict=True))
    report(batch, codes, propagate)
    return rows, codes
