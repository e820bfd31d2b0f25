"""Estimators of the mean under long memory."""

from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import choice, real
from .._core.machine import worker_count
from .._core.public import public_in
from .._core.types import Floats, NanPolicy, PerSeries
from .._core.warnings import BoundaryWarning, warn
from .._estimators.design import MIN_LENGTH
from .._estimators.settings import WIDEST_BOUND
from .._input.batch import Batch, as_batch
from .._input.one_series import Plan, one_series
from .._input.panel_result import over_panels
from .._input.status import propagates, report
from .plug_in import MemoryArgument, PlugIn, is_one_number, memory_values


def _plan_one(_: Batch, options: dict[str, Any]) -> Plan | None:
    method = choice("method", options["method"], backend.kernels.mean_methods)
    d = 0.0 if method == "arithmetic" else options["d"]
    if not is_one_number(d) or abs(real("d", d)) > WIDEST_BOUND:
        return None
    kernel = backend.kernels.one_mean(method, float(d))
    return lambda values, _: (found := kernel(values)) and found[0]


@public_in("lmcore")
@one_series(_plan_one, min_length=1)
@over_panels()
def estimate_mean(
    x: ArrayLike,
    d: MemoryArgument = None,
    method: str = "robinson",
    *,
    m_d: int | None = None,
    exponent_d: float = 0.65,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> PerSeries:
    """Estimate the mean of a series with long memory; see Hassler and Pohle (2022), section 4.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    d, m_d, exponent_d
        As in `mean_test`, but d may lie anywhere from -10 to 10 and is never clipped.
    method : {"robinson", "shimotsu", "arithmetic"}
        "robinson" regresses the series on a constant, both differenced d times (Robinson 1994).
        "shimotsu" moves from the arithmetic mean to the first observation as d goes from 1/2 to
        3/4 (Shimotsu 2010). "arithmetic" needs no d.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    float, ndarray or Series
        One value for each series.

    Warns
    -----
    BoundaryWarning
        If an estimate of d lies on a bound.

    References
    ----------
    Robinson (1994); Shimotsu (2010); Hassler and Pohle (2022), section 4.

    Examples
    --------
    >>> x = 5 + lm.simulate.arfima(2000, d=0.4, kind="truncated", rng=1)
    >>> round(lm.estimate_mean(x, d=0.4), 2)
    5.06
    """
    method = choice("method", method, backend.kernels.mean_methods)
    if method == "arithmetic":
        d = 0.0
    known = is_one_number(d)
    batch = as_batch(x, "x", axis, min_length=1 if known else MIN_LENGTH)
    propagate, workers = propagates(nan_policy), worker_count(workers)
    if known:
        found = PlugIn(np.full(1 if method == "robinson" else batch.count, real("d", d)))
    else:
        found = memory_values(batch, "local-whittle" if d is None else d, m_d, exponent_d, workers)
    memory, at_bound, faults = cast(Floats, found.d), found.at_bound, found.faults
    if np.count_nonzero(np.abs(memory) > WIDEST_BOUND):
        raise ValueError(f"d must lie between -{WIDEST_BOUND:g} and {WIDEST_BOUND:g}.")
    means, codes = backend.kernels.estimate_mean(
        batch.source(), method, memory, not known, not batch.shape, workers
    )
    report(batch, codes if faults is None else np.where(faults, faults, codes), propagate)
    if stuck := np.count_nonzero(at_bound):
        share = f" for {stuck} of {batch.count} series" if batch.shape else ""
        warn(f"The estimate of d lies on a bound of its estimator{share}.", BoundaryWarning)
    return batch.per_series(means[:, 0])
