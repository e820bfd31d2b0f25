"""Run a study."""

import hashlib
import itertools
import json
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .._core import backend
from .._core.arguments import boolean, integer, one_or_several, probability, random_key
from .._core.machine import require_memory, worker_count
from .._core.progress import Progress
from .._core.public import public_in
from .._core.types import Seed
from .._core.warnings import DegenerateSeriesWarning, warn
from . import dispatch
from .block import Block, coalesced, gaps
from .callables import bound_arguments
from .checkpoint import Checkpoint
from .identity import described, label
from .job import Job
from .result import MonteCarloResult
from .statistics import named_statistics
from .store import Manifest

_MOST_DESIGNS = 1_000_000
# For the check of memory: the fields of a test of the mean, and a copy to join them.
_DOUBLES_PER_STATISTIC = 8


@public_in("lmcore.montecarlo")
def run(
    process: Callable[..., Any],
    statistics: Any,
    replications: int,
    rng: Seed = None,
    workers: int = -1,
    executor: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    *,
    grid: Mapping[str, Any] | Sequence[Mapping[str, Any]] | None = None,
    keep_values: bool = True,
    levels: float | Sequence[float] = (0.01, 0.05, 0.1),
    common_draws: bool = True,
    batch_size: int = 256,
    block_size: int | None = None,
    progress: bool | None = None,
) -> MonteCarloResult:
    """Simulate a process many times, and summarise statistics of it.

    The result is the same to the last bit whatever ``workers``, ``executor`` and ``block_size``
    are, and whether or not the run was interrupted.

    Parameters
    ----------
    process : callable
        A simulator of `lmcore.simulate`, or a ``functools.partial`` of it. Or your own function of
        the keywords ``size`` and ``rng``, a NumPy generator, that returns an array with a row for
        each replication, or a tuple of such arrays.
    statistics : dict, list, str or callable
        One or several, by name or in a list. Each is a method of `mean_test` or an estimator of d
        by name, such as "efb" or "lpwn"; or any function of the process's arrays, lmcore's or your
        own. It returns a value or a row for each replication, a dict of such fields, or a result
        object. A field named "pvalue" gives rejection rates. If it has the parameters ``rng`` or
        ``design``, they get a generator and the arguments of the process.
    replications : int
        For each design.
    rng : int or numpy.random.Generator, optional
        The seed. Replication i of a simulator is row i of what it gives with this seed. By default
        that of the checkpoint, or a fresh one.
    workers : int
        Threads; -1 uses all processors. Your own functions are then called from several at once.
    executor : dask.distributed.Client or concurrent.futures.Executor, optional
        Where to run, in place of threads.
    checkpoint : path-like, optional
        A folder for the finished blocks. The same call resumes from it, or with more replications
        extends it.
    grid : dict or list of dict, optional
        Keywords of the process: values to combine in every way, or one dict for each design.
    keep_values : bool
        Keep the value of each replication, or only running summaries.
    levels : float or sequence of float
        The significance levels at which rejections are counted.
    common_draws : bool
        Whether all designs have the same random numbers, which makes comparisons between them more
        precise.
    batch_size : int
        How many replications a function gets at once. The draws of your own functions depend on it.
    block_size : int, optional
        The replications in one task, rounded up to whole batches. By default a task takes about
        0.1 seconds, or 1 with an executor or a checkpoint.
    progress : bool, optional
        Show a progress bar on standard error. By default it appears after two seconds.

    Returns
    -------
    MonteCarloResult

    Warns
    -----
    DegenerateSeriesWarning
        If any replications failed.
    """
    if not callable(process):
        raise TypeError(
            f"process must be a function; got {type(process).__name__}. Pass a simulator itself, "
            "as in functools.partial(lmcore.simulate.arfima, 250, 0.3), not its result."
        )
    named, designs = named_statistics(statistics), _designs(grid)
    replications, threads = integer("replications", replications, 1), worker_count(workers)
    batch_size, keep_values = (
        integer("batch_size", batch_size, 1),
        boolean("keep_values", keep_values),
    )
    block_size = None if block_size is None else integer("block_size", block_size, 1)
    levels = tuple(sorted({probability("levels", level) for level in np.ravel(levels).tolist()}))
    total = replications * len(designs)
    if keep_values:
        require_memory(
            _DOUBLES_PER_STATISTIC * len(named) * total, "Without keep_values=False, the values"
        )

    folder = None if checkpoint is None else Checkpoint(checkpoint)
    key = folder.key if folder and rng is None else None
    key = random_key(rng) if key is None else key
    study = {
        "process": described(process),
        "grid": described(designs),
        "statistics": described(named),
        "key": f"{key:#018x}",
        "common_draws": boolean("common_draws", common_draws),
        "batch_size": batch_size,
        "levels": list(levels),
        "keep_values": keep_values,
    }
    shown = [_labels(design) for design in designs]
    manifest = Manifest(study, shown, _labels(bound_arguments(process)), list(named), replications)
    jobs = [
        Job(
            number,
            process,
            design,
            named,
            key if common_draws else _own_key(key, number),
            batch_size,
            levels,
            keep_values,
            backend.kernels.version,
        )
        for number, design in enumerate(designs)
    ]
    for job in jobs:
        job.check()

    blocks = folder.resume(manifest, jobs) if folder else []
    seconds = dispatch.BRIEF if executor is None and folder is None else dispatch.LONG
    cutter = dispatch.Cutter(
        gaps(blocks, len(designs), replications), batch_size, block_size, seconds
    )
    with (
        Progress("montecarlo", cutter.left, progress) as bar,
        dispatch.pool(executor, threads, jobs[0]) as pool,
    ):

        def receive(block: Block) -> None:
            if folder:
                folder.add(block)
            blocks.append(block)
            if not keep_values and len(blocks) > 2 * len(designs) + 2 * threads + 64:
                blocks[:] = coalesced(blocks, batch_size)
            bar.advance(block.stop - block.start)

        dispatch.run_blocks(jobs, cutter, pool, receive)
    result = MonteCarloResult(manifest, blocks)
    if result.failed:
        warn(f"{result._failure_note()} failures() gives the causes.", DegenerateSeriesWarning)
    return result


def _designs(grid: Any) -> list[dict[str, Any]]:
    if grid is None:
        return [{}]
    if isinstance(grid, Mapping):
        axes = map(one_or_several, grid.values())
        points = itertools.islice(itertools.product(*axes), _MOST_DESIGNS + 1)
        grid = [dict(zip(grid, point, strict=True)) for point in points]
    elif not isinstance(grid, Sequence) or not all(isinstance(item, Mapping) for item in grid):
        raise TypeError(
            f"grid must be a dict of values by keyword, or a list of dicts; got {grid!r}."
        )
    if not 0 < len(grid) <= _MOST_DESIGNS:
        raise ValueError(f"grid must have from 1 to {_MOST_DESIGNS:,} designs.")
    return [dict(design) for design in grid]


def _labels(arguments: dict[str, Any]) -> dict[str, Any]:
    return {name: label(value) for name, value in arguments.items()}


def _own_key(key: int, design: int) -> int:
    digest = hashlib.sha256(json.dumps([key, design]).encode()).digest()
    return int.from_bytes(digest[:8], "little")
