"""The local Whittle estimator of the memory parameter."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._analysis import DEFAULT_BOUNDS, WhittleSpec, analyse
from ._arguments import frequency_count, real
from ._batch import as_batch
from ._machine import worker_count
from ._result import Result
from ._status import propagates, report, status_field
from ._types import NanPolicy, PerSeries
from ._warnings import BoundaryWarning, warn

# Within this, no power of a frequency overflows.
_WIDEST_BOUND = 10.0


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MemoryEstimate(Result):
    """An estimate of the memory parameter. A batch has arrays in all fields but ``m`` and ``n``.

    Attributes
    ----------
    d : float
        The estimate.
    se : float
        Its asymptotic standard error.
    m : int
        The number of frequencies.
    n : int
        The length of the series.
    objective : float
        The objective function at ``d``.
    at_bound : bool
        Whether ``d`` lies on a bound of the search.
    status : Status
        Why a series has NaN.
    """

    d: PerSeries
    se: PerSeries
    m: int
    n: int
    objective: PerSeries
    at_bound: PerSeries
    status: PerSeries


def local_whittle(
    x: ArrayLike,
    m: int | None = None,
    exponent: float = 0.65,
    bounds: tuple[float, float] = DEFAULT_BOUNDS,
    taper: str | None = None,
    *,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> MemoryEstimate:
    """Estimate d by the local Whittle method (Kuensch 1987; Robinson 1995).

    It minimises ``log mean(w_j^(2d) I_j) - 2 d mean(log w_j)`` over the first m Fourier
    frequencies. The estimate is consistent for -1/2 < d <= 1, and normal for d < 3/4.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    m : int, optional
        The number of frequencies, from 2 to ``n // 2``.
    exponent : float
        Without ``m``, use floor(n ** exponent) frequencies.
    bounds : (float, float)
        The interval searched, within -10 and 10.
    taper : None
        No taper is available.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    MemoryEstimate

    Warns
    -----
    BoundaryWarning
        If an estimate lies on a bound.
    """
    batch = as_batch(x, "x", axis, min_length=4)
    propagate = propagates(nan_policy)
    if taper is not None:
        raise ValueError(f"taper must be None, as no taper is available; got {taper!r}.")
    spec = WhittleSpec(frequency_count(batch.n, m, exponent, minimum=2), *_checked_bounds(bounds))
    fit = analyse(batch, worker_count(workers), d=spec)
    report(batch, fit.status, propagate)
    if stuck := np.count_nonzero(fit.at_bound):
        share = f" for {stuck} of {batch.count} series" if batch.shape else ""
        warn(
            f"The estimate of d lies on a bound of ({spec.lower}, {spec.upper}){share}. "
            "Widen bounds, or check for a trend, a cycle or over-differencing.",
            BoundaryWarning,
        )
    return MemoryEstimate(
        d=batch.per_series(fit.d),
        se=batch.per_series(np.where(fit.status, np.nan, 0.5 / math.sqrt(spec.m))),
        m=spec.m,
        n=batch.n,
        objective=batch.per_series(fit.objective),
        at_bound=batch.per_series(fit.at_bound),
        status=status_field(batch, fit.status),
    )


def _checked_bounds(bounds: Any) -> tuple[float, float]:
    try:
        lower, upper = bounds
    except (TypeError, ValueError):
        raise TypeError(f"bounds must be a pair (lower, upper); got {bounds!r}.") from None
    lower, upper = real("bounds[0]", lower), real("bounds[1]", upper)
    if not -_WIDEST_BOUND <= lower < upper <= _WIDEST_BOUND:
        raise ValueError(
            f"bounds must increase and lie within -{_WIDEST_BOUND:g} and {_WIDEST_BOUND:g}; "
            f"got {bounds!r}."
        )
    return lower, upper
