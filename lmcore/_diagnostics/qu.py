"""Qu's test against spurious long memory, and what may come before it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from .. import _backend
from .._analysis import DEFAULT_BOUNDS
from .._arguments import (
    boolean,
    choice,
    frequency_count,
    integer,
    probability,
    real,
    whole_if_close,
)
from .._batch import ArrayBatch, as_batch
from .._estimators.arfima import CSS_SCRATCH, arma_orders
from .._estimators.contaminated import hou_perron
from .._estimators.lookup import OwnEstimator
from .._estimators.settings import Bounds, OrderRange, checked_bounds
from .._machine import require_memory, worker_count
from .._result import Result
from .._status import propagates, report, status_field
from .._types import AlongTime, NanPolicy, PerSeries
from .breaks import TRIM, shortest_regime
from .simulated_limits import SupF, qu_limit
from .tasks import run_task
from .time_varying import checked_smoothing

_PREWHITENINGS = ("qu", "kruse", "extended", "random-coefficient")
_MIN_LENGTH = 8
# The criterion, the highest orders and the range of d. A model that can imitate level shifts, such
# as d near 1 with an MA root near 1, removes them, and leaves the test without power.
_MODELS: dict[str, tuple[Any, ...]] = {
    "qu": ("aic", 1, 1, (-0.5, 0.5)),
    "extended": ("bic", 3, 0, (0.0, 1.0)),
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class QuTestResult(Result):
    """The result of `qu_test`. A batch has arrays in the fields up to ``status``.

    Attributes
    ----------
    statistic : float
        W. Large values speak against true long or short memory.
    pvalue : float
        From the simulated limit.
    d : float
        The local Whittle estimate for the series tested, and so after any prewhitening.
    status : Status
        Why a series has NaN.
    m, trim, prewhiten
        As used.
    n : int
        The length of the series.
    """

    statistic: PerSeries
    pvalue: PerSeries
    d: PerSeries
    status: PerSeries
    m: int
    trim: float
    prewhiten: str | None
    n: int

    def critical_value(self, level: float = 0.05) -> float:
        """Give the value beyond which the statistic rejects.

        Parameters
        ----------
        level : float
            The significance level.

        Returns
        -------
        float
        """
        return qu_limit(self.trim).isf(probability("level", level))


class _Prewhitening(NamedTuple):
    """The options of the prewhitenings, unchecked."""

    p: Any = None
    q: Any = None
    max_p: Any = None
    max_q: Any = None
    bounds: Any = None
    max_breaks: Any = 2
    break_trim: Any = TRIM
    break_level: Any = 0.05
    kernel: Any = "gaussian"
    bandwidth: Any = None
    attractor: Any = False

    @classmethod
    def checked(cls, options: dict[str, Any]) -> "_Prewhitening":
        if unknown := options.keys() - cls._fields:
            raise TypeError(f"There is no option {', '.join(map(repr, sorted(unknown)))}.")
        return cls(**options)

    def _model(self, n: int, method: str) -> tuple[OrderRange, OrderRange, Bounds]:
        criterion, *usual = _MODELS[method]
        max_p, max_q, bounds = (
            default if value is None else value
            for value, default in zip((self.max_p, self.max_q, self.bounds), usual, strict=True)
        )
        if self.max_p is None:
            max_p = min(max_p, (n - 2) // 3)
        left_out = criterion if self.p is None and self.q is None else 0
        p, q = (left_out if order is None else order for order in (self.p, self.q))
        return *arma_orders(n, p, q, max_p, max_q), checked_bounds(bounds)

    def task(self, batch: ArrayBatch, method: str, m: int) -> Any:
        n, kernels = batch.n, _backend.kernels
        if method == "kruse":
            return kernels.differenced_task(
                n, OwnEstimator(hou_perron, {"m": m}).design(batch).method(n)
            )
        if method == "random-coefficient":
            smoothing = checked_smoothing(n, self.kernel, self.bandwidth)
            return kernels.time_varying_residual_task(
                n, *smoothing, boolean("attractor", self.attractor)
            )
        model = self._model(n, method)
        if method == "qu":
            return kernels.short_memory_task(n, model)
        size, level = (
            shortest_regime(n, "break_trim", self.break_trim),
            probability("break_level", self.break_level),
        )
        most = min(integer("max_breaks", self.max_breaks, 0), n // size - 1)
        return kernels.rescaled_residual_task(
            n, model, size, SupF(size / n).critical_values(level, most)
        )


def qu_test(
    x: ArrayLike,
    m: int | None = None,
    trim: float | None = None,
    prewhiten: str | None = None,
    *,
    exponent: float = 0.7,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
    **options: Any,
) -> QuTestResult:
    """Test true memory against level shifts or smooth trends that imitate it (Qu 2011).

    Under the null hypothesis the spectrum near zero follows one power law, with |d| < 1/2. The
    first call for a trimming simulates the limit of the statistic, from a fixed seed.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    m : int, optional
        The number of frequencies.
    trim : float, optional
        The supremum starts at frequency max(1, floor(trim m)). By default 0.05 for fewer than 500
        observations, and otherwise 0.02.
    prewhiten : {None, "qu", "kruse", "extended", "random-coefficient"}
        What to test in place of the series; see `qu_prewhiten`.
    exponent : float
        Without ``m``, use floor(n ** exponent) frequencies.
    axis, nan_policy, workers
        As in `periodogram`.
    **options
        Those of `qu_prewhiten`.

    Returns
    -------
    QuTestResult
    """
    batch, settings = as_batch(x, "x", axis, _MIN_LENGTH), _Prewhitening.checked(options)
    propagate, workers, kernels = propagates(nan_policy), worker_count(workers), _backend.kernels
    m = frequency_count(batch.n, m, exponent, minimum=3)
    share = (0.05 if batch.n < 500 else 0.02) if trim is None else real("trim", trim)
    if not 0 <= share < 1:
        raise ValueError(f"trim is a share of the frequencies, and must lie in [0, 1); got {trim}.")
    source = batch.source()
    if prewhiten is not None:
        prewhiten = choice("prewhiten", prewhiten, _PREWHITENINGS)
        require_memory(CSS_SCRATCH * batch.n * min(workers, batch.count), "The prewhitening")
        source = kernels.task_source(source, settings.task(batch, prewhiten, m))
    first = max(1, int(whole_if_close(share * m)))
    rows, codes = kernels.qu_test(source, m, first, DEFAULT_BOUNDS, not batch.shape, workers)
    report(batch, codes, propagate)
    statistic, d = rows.T.copy()
    return QuTestResult(
        statistic=batch.per_series(statistic),
        pvalue=batch.per_series(qu_limit(share).sf(statistic)),
        d=batch.per_series(d),
        status=status_field(batch, codes),
        m=m,
        trim=share,
        prewhiten=prewhiten,
        n=batch.n,
    )


def qu_prewhiten(
    x: ArrayLike,
    method: str = "qu",
    *,
    m: int | None = None,
    exponent: float = 0.7,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
    **options: Any,
) -> AlongTime:
    """Give the series that `qu_test` tests after a prewhitening.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    method : str
        - "qu": remove the ARMA part of an ARFIMA fit, chosen by AIC. For short-run dynamics.
        - "kruse": subtract the mean, and difference by the estimate of `hou_perron` (Kruse 2015).
          For d near or above 1/2.
        - "extended": take the residuals of an ARFIMA fit, chosen by BIC; date shifts in their
          squares by sequential tests; and divide each regime by its standard deviation (Will 2018).
          For a variance that changes.
        - "random-coefficient": the residuals of an AR(1) with a drifting coefficient, as in
          `time_varying_ar`, with zero for the first. For short-run dynamics that change.
    m, exponent
        The frequencies of "kruse", as in `qu_test`.
    axis, nan_policy, workers
        As in `periodogram`.
    **options
        For "qu" and "extended": ``p``, ``q``, ``max_p``, ``max_q`` and ``bounds``, as in
        `fit_arfima`; if one order is given, the other is 0. "qu" tries orders up to (1, 1) with d
        in (-0.5, 0.5), and "extended" up to (3, 0) with d in (0, 1).

        For "extended" also ``max_breaks`` (2), ``break_trim`` (0.15) and ``break_level`` (0.05), as
        in `bai_perron`.

        For "random-coefficient": ``kernel`` and ``bandwidth``, as in `time_varying_ar`, and
        ``attractor``. By default the mean is constant. With ``attractor=True`` the local mean is
        removed, which empties the lowest frequencies and makes the test reject too often.

    Returns
    -------
    ndarray, Series or DataFrame
        Shaped like ``x``.
    """
    batch, method = as_batch(x, "x", axis, _MIN_LENGTH), choice("method", method, _PREWHITENINGS)
    m = frequency_count(batch.n, m, exponent, minimum=3)
    task = _Prewhitening.checked(options).task(batch, method, m)
    return batch.along_time(run_task(batch, task, nan_policy, workers, CSS_SCRATCH)[0])
