"""Run an estimator: from its checked settings to the kernel, and from there to the result."""

import math
from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._core import backend
from .._core.machine import require_memory, worker_count
from .._core.planners import Planners, defaults
from .._core.types import Codes, Flags, Floats, Method, PerSeries
from .._core.warnings import BoundaryWarning, ConvergenceWarning, NearTieWarning, warn
from .._input.batch import SCRATCH, ArrayBatch, Batch, as_batch
from .._input.one_series import Plan, one_series
from .._input.status import Status, propagates, report, status_field
from .._output.result import assembled
from .result import MemoryEstimate
from .settings import Bandwidths, Bounds

_Function = TypeVar("_Function", bound=Callable[..., Any])

MIN_LENGTH = 4
_SHARED = backend.kernels.shared_columns


class Estimates(NamedTuple):
    """What the kernel gives: a row for each series and bandwidth, the bandwidth running fastest."""

    numbers: Floats  # d, its standard error, the objective, and then the estimator's details
    at_bound: Flags
    converged: Flags
    status: Codes
    rivals: Floats  # the d of an optimum that nearly ties, or NaN

    @property
    def details(self) -> Floats:
        """The columns that are the estimator's own."""
        return self.numbers[:, _SHARED:]


Shaper = Callable[[NDArray[Any]], PerSeries]


class Design(NamedTuple):
    """An estimator with checked settings, for series of one length."""

    name: str
    method: partial[Method]  # makes the settings as the kernels hold them
    bandwidths: Bandwidths
    # The parameters of the objective with their ranges, d first; empty if there is no single one.
    box: dict[str, Bounds]
    # Gives the fields beyond the shared ones. By default the details are the parameters.
    own_fields: Callable[[Estimates, Shaper], dict[str, Any]] | None = None
    result: type[MemoryEstimate] = MemoryEstimate
    bound_note: str = "Widen bounds, or check for a trend, a cycle or over-differencing."
    scratch: int = SCRATCH  # doubles for each observation of one series
    details: int = 0  # doubles for each series, if they are many

    def run(self, batch: Batch, workers: int) -> Estimates:
        """Estimate, without errors or warnings about the data."""
        rows = batch.count * len(self.bandwidths.counts)
        require_memory(
            rows * (4 + len(self.box) + self.details)
            + self.scratch * batch.n * min(workers, batch.count),
            f"{self.name} on {batch.name}",
        )
        method, single = self.method(), not batch.shape
        pieces = [
            backend.kernels.estimate(source, method, single, workers) for source in batch.sources()
        ]
        if len(pieces) == 1:
            return Estimates(*pieces[0])
        return Estimates(*(np.concatenate(parts) for parts in zip(*pieces, strict=True)))


ESTIMATORS: Planners[Batch, Design] = Planners()


def estimator(planner: Callable[..., Design]) -> Callable[[_Function], _Function]:
    """Enter a public estimator, with the function that checks its settings against a batch."""

    def plan_one(batch: Batch, options: dict[str, Any]) -> Plan | None:
        _, *wanted = defaults(planner)
        return _plan_one(planner(batch, **{name: options[name] for name in wanted}), batch.n)

    return lambda function: ESTIMATORS(planner)(one_series(plan_one, MIN_LENGTH)(function))


def _plan_one(design: Design, n: int) -> Plan | None:
    if design.bandwidths.several or design.own_fields:
        return None
    require_memory(design.scratch * n, design.name)
    kernel, names = backend.kernels.one_estimate(design.method()), list(design.box)[1:]
    settled = {
        **dict.fromkeys(field.name for field in fields(MemoryEstimate)),
        "m": design.bandwidths.counts[0],
        "n": n,
        "at_bound": False,
        "converged": True,
        "status": Status.OK,
        "method": design.name,
        "rival_d": math.nan,
    }

    def run(values: Floats, _: Any) -> MemoryEstimate | None:
        if (found := kernel(values)) is None:
            return None
        own = settled.copy()
        own["d"], own["se"], own["objective"] = found[:_SHARED]
        own["parameters"] = dict(zip(names, found[_SHARED:], strict=True)) if names else {}
        return assembled(MemoryEstimate, own)

    return run


def estimate(
    x: Any, plan: Callable[[ArrayBatch], Design], axis: int | None, nan_policy: str, workers: int
) -> MemoryEstimate:
    """Do the work of a public estimator, whose ``plan`` checks its settings against the batch."""
    batch = as_batch(x, "x", axis, MIN_LENGTH)
    propagate = propagates(nan_policy)
    design = plan(batch)
    found = design.run(batch, worker_count(workers))
    counts, several = design.bandwidths
    shape: Shaper = batch.per_series
    codes = found.status
    if several:
        shape, codes = _by_bandwidth(batch, counts), codes.reshape(-1, len(counts)).max(axis=1)
    if design.own_fields:
        own = design.own_fields(found, shape)
    else:
        own = {"parameters": named_columns(list(design.box)[1:], found.details, shape)}
    report(batch, codes, propagate)
    if stuck := np.count_nonzero(found.at_bound):
        warn(
            f"The estimate lies on a bound{_share(stuck, found)}. {design.bound_note}",
            BoundaryWarning,
        )
    warn_unconverged(design, found)
    _warn_of_ties(design, found)
    d, se, objective = found.numbers[:, :_SHARED].T.copy()
    return design.result(
        **{"m": np.array(counts) if several else counts[0], **own},
        d=shape(d),
        se=shape(se),
        n=batch.n,
        objective=shape(objective),
        at_bound=shape(found.at_bound),
        converged=shape(found.converged),
        status=shape(found.status) if several else status_field(batch, found.status),
        method=design.name,
        rival_d=shape(found.rivals),
    )


def named_columns(names: list[str], columns: Floats, shape: Shaper) -> dict[str, PerSeries]:
    """Return the leading columns by name."""
    return {name: shape(columns[:, k].copy()) for k, name in enumerate(names)}


def whole_numbers(column: Floats) -> NDArray[np.int64]:
    """Return a column of counts, with -1 for the series that failed."""
    return np.where(np.isnan(column), -1, column).astype(np.int64)


def warn_unconverged(design: Design, found: Estimates) -> None:
    """Warn once if any search stopped short."""
    if np.count_nonzero(found.converged) == found.converged.size:
        return
    if short := np.count_nonzero(~found.converged & (found.status == 0)):
        warn(
            f"{design.name} did not converge{_share(short, found)}, and gives the best point that "
            "it reached. The model may have more parameters than the data determine.",
            ConvergenceWarning,
        )


def _warn_of_ties(design: Design, found: Estimates) -> None:
    if tied := np.count_nonzero(found.rivals == found.rivals):
        one = f", with d = {found.rivals[0]:.3f} against {found.numbers[0, 0]:.3f},"
        warn(
            f"Another optimum of {design.name}{one * (found.rivals.size == 1)} fits nearly as well"
            f"{_share(tied, found)}. The standard error does not allow for that; see rival_d.",
            NearTieWarning,
        )


def _share(count: int | np.integer[Any], found: Estimates) -> str:
    return f" in {count} of {found.status.size} fits" if found.status.size > 1 else ""


def _by_bandwidth(batch: ArrayBatch, counts: list[int]) -> Shaper:
    return lambda values: batch.along_time(values.reshape(-1, len(counts)), counts, "m")
