"""Run a study."""

import hashlib
import itertools
import json
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .._core import backend
from .._core.arguments import boolean, integer, one_or_several, probability, random_key, real
from .._core.machine import worker_count
from .._core.public import public_in
from .._core.types import Seed
from .._core.warnings import DegenerateSeriesWarning, warn
from . import dispatch
from .callables import bound_arguments, error_state
from .checkpoint import Checkpoint
from .identity import described, label, labels
from .job import Job, Settings
from .manifest import Manifest
from .pools import pool
from .result import MonteCarloResult
from .schedule import Schedule
from .statistics import named_statistics

_MOST_DESIGNS = 1_000_000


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
    shard: tuple[int, int] | None = None,
    target_se: float | None = None,
    quantiles: bool = False,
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
        One or several, by name or in a list. Each is a method of `lmcore.mean_test` or an estimator
        of d by name, such as "efb" or "lpwn"; or any function of the process's arrays, lmcore's or
        your own. It returns a value or a row for each replication, a dict of such fields, or a
        result object. A field named "pvalue" gives rejection rates. If it has the parameters
        ``rng`` or ``design``, they get a generator and the arguments of the process. For a function
        of one series at the speed of the kernels, see `compiled`.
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
        A folder for the finished blocks. The same call resumes from it, and one with more
        replications, statistics or designs computes only what is new.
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
    shard : (int, int), optional
        Compute only the i-th of k equal shares, from 0, into the checkpoint; see `merge`.
    target_se : float, optional
        Stop each design once its standard errors are this small, or at ``replications``. They are
        those of the rejection rates for a test, and of the means for any other statistic.
    quantiles : bool
        With ``keep_values=False``, keep bins that give quantiles and size-adjusted power.

    Returns
    -------
    MonteCarloResult

    Warns
    -----
    DegenerateSeriesWarning
        If any replications failed.

    References
    ----------
    Salmon, Moraes, Dror and Shaw (2011), for random numbers that do not depend on the workers.

    Examples
    --------
    >>> grid = {"n": 100, "d": [0.0, 0.3]}
    >>> study = lm.montecarlo.run(lm.simulate.arfima, "hac", 2000, rng=1, grid=grid)
    >>> np.round(study.rejection_rates(0.05)["rate"], 2).tolist()
    [0.05, 0.53]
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
    if target_se is not None and not real("target_se", target_se) > 0:
        raise ValueError(f"target_se must be positive; got {target_se}.")

    folder = None if checkpoint is None else Checkpoint(checkpoint)
    key = folder.key if folder and rng is None else None
    share = (0, 1) if shard is None else _checked_shard(shard)
    if shard is not None and (not folder or (rng is None and key is None)):
        raise ValueError("shard needs a checkpoint, and rng: the same seed in every share.")
    if shard is not None and target_se is not None:
        raise ValueError("target_se needs all the results, so it cannot go with shard.")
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
    sketched = boolean("quantiles", quantiles) and not keep_values
    study |= {"quantiles": True} if sketched else {}
    bound = {name: label(value) for name, value in bound_arguments(process).items()}
    manifest = Manifest(study, labels(designs), bound, list(named), replications, shards=share[1])
    settings = Settings(
        process,
        named,
        batch_size,
        levels,
        keep_values,
        sketched,
        error_state(),
        backend.kernels.version,
    )
    jobs = [
        Job(number, design, key if common_draws else _own_key(key, number), settings)
        for number, design in enumerate(designs)
    ]
    for job in jobs:
        job.check()

    seconds = dispatch.LONGEST if sketched else dispatch.LONG
    here = executor is None and folder is None
    cutter = dispatch.Cutter(batch_size, block_size, seconds / 10 if here else seconds)
    with pool(executor, threads, jobs[0]) as where:
        schedule = Schedule(manifest, jobs, where, cutter, folder, share, progress)
        schedule.run(target_se)
    result = MonteCarloResult(schedule.manifest, schedule.ledger.blocks())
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


def _checked_shard(shard: Any) -> tuple[int, int]:
    if not isinstance(shard, tuple | list) or len(shard) != 2:
        raise TypeError(f"shard must be a pair (i, k), for the i-th of k shares; got {shard!r}.")
    number, count = (integer("shard", part, 0) for part in shard)
    if number >= count:
        raise ValueError(f"shard is {shard}, but shares are counted from 0 to k - 1.")
    return number, count


def _own_key(key: int, design: int) -> int:
    digest = hashlib.sha256(json.dumps([key, design]).encode()).digest()
    return int.from_bytes(digest[:8], "little")
