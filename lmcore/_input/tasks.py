"""Run a kernel on all the series of a batch."""

import numpy as np

from .._core import backend
from .._core.machine import require_memory
from .._core.types import Codes, Columns, Floats, Kernel, Task
from .batch import SCRATCH, Batch
from .status import report


def run_task(batch: Batch, task: Task, scratch: int = 2 * SCRATCH) -> tuple[Floats, Codes]:
    """Give a row for each series and its status, after the errors and warnings about the data."""
    count, workers, pieces = batch.count, batch.workers, []
    working = scratch * batch.n * min(workers, count)
    require_memory(2 * count * task.columns + working, f"The result for {batch.name}")
    for source in batch.sources():
        pieces.append(backend.kernels.run_task(source, task, workers))
    rows, codes = pieces[0] if len(pieces) == 1 else map(np.concatenate, zip(*pieces, strict=True))
    report(batch, codes)
    return rows, codes


def run_kernel(batch: Batch, kernel: Kernel) -> Columns:
    """Give the kernel's columns, without errors or warnings about the data."""
    return stacked([kernel(source, not batch.shape, batch.workers) for source in batch.sources()])


def stacked(pieces: list[Columns]) -> Columns:
    """Join the columns of consecutive series."""
    if len(pieces) == 1:
        return pieces[0]
    return {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}
