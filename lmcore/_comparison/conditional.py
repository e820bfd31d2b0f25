"""Tests of whether the relative accuracy of two forecasts is predictable, or changes with time."""

from functools import lru_cache
from typing import Generic

import numpy as np

from .._core import backend
from .._core.arguments import at_most, integer, probability
from .._core.public import public_in
from .._core.types import AlongTime, PerSeries
from .._distributions.null import ChiSquare
from .._distributions.simulated import SimulatedLimit
from .._inference.short_memory import long_memory_text, warn_of_long_memory
from .._input.alignment import Joint
from .._input.batch import Batch
from .._input.tasks import run_task
from .._output.hypothesis import HypothesisTest
from .._output.result import record
from .._routes.procedure import Plan, procedure
from .losses import Differential
from .named_losses import Loss, checked_loss

_MIN_LENGTH, _LIMIT_STEPS = 8, 1000


@public_in("lmcore")
@procedure(_MIN_LENGTH)
def giacomini_white_test(
    actual: Batch, forecast1: Batch, forecast2: Batch, horizon: int = 1, *, loss: Loss = "mse"
) -> Plan[HypothesisTest]:
    """Test for equal accuracy given the past. It holds only under short memory.

    The instruments are a constant and the latest known loss differential. Long memory makes the
    hypothesis false even where the mean losses are equal. The models' windows must not expand.

    Parameters
    ----------
    actual, forecast1, forecast2, horizon, loss
        As in `dm_test`.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    HypothesisTest
        The statistic is chi-squared with two degrees of freedom.

    Warns
    -----
    LongMemoryWarning
        If the loss differential shows long memory.

    References
    ----------
    Giacomini and White (2006).

    Examples
    --------
    >>> actual, one, other = lm.simulate.arfima(500, 0.0, size=3, rng=1)
    >>> lm.giacomini_white_test(actual, one, 2 * other).pvalue < 0.01
    True
    """
    n, loss = actual.n, checked_loss(loss)
    at_most("horizon", horizon := integer("horizon", horizon, 1), n // 2, n)
    task = backend.kernels.giacomini_white_task(n, horizon)

    def run(data: Joint) -> HypothesisTest:
        pair = Differential.checked(data, loss)
        rows, codes = run_task(pair, task)
        _warn(pair, horizon, "the Giacomini-White test")
        return HypothesisTest._against(
            ChiSquare(2), pair, rows[:, 0], status=codes, method="giacomini-white"
        )

    return run


@public_in("lmcore")
@record
class FluctuationResult(HypothesisTest[PerSeries], Generic[PerSeries, AlongTime]):
    """The result of `fluctuation_test`: a `HypothesisTest` of the largest absolute ``path``.

    Attributes
    ----------
    path : ndarray, Series or DataFrame
        The statistic of the window that ends at each date; positive where forecast2 is better, and
        NaN before the first whole window.
    window : int
        Its number of observations.

    References
    ----------
    Giacomini and Rossi (2010).

    Examples
    --------
    >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
    >>> result = lm.fluctuation_test(actual, actual + a, actual + b, window=0.5)
    >>> result.window, round(result.statistic, 2)
    (250, 1.26)
    """

    path: AlongTime
    window: int

    def _distribution(self) -> SimulatedLimit:
        return _limit(self.window, self.n)


@public_in("lmcore")
@procedure(_MIN_LENGTH)
def fluctuation_test(
    actual: Batch,
    forecast1: Batch,
    forecast2: Batch,
    window: float = 0.5,
    *,
    loss: Loss = "mse",
    horizon: int = 1,
    lags: int | None = None,
) -> Plan[FluctuationResult]:
    """Test for equal accuracy at all times, in a moving window. It holds only under short memory.

    Parameters
    ----------
    actual, forecast1, forecast2, loss, horizon
        As in `dm_test`.
    window : float
        The window's share of the sample.
    lags : int, optional
        The autocovariances in the Bartlett variance. By default ``horizon - 1``.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    FluctuationResult
        The p-value comes from the simulated limit.

    Warns
    -----
    LongMemoryWarning
        If the loss differential shows long memory. A break can look like that too.

    References
    ----------
    Giacomini and Rossi (2010).

    Examples
    --------
    >>> actual, one, other = lm.simulate.arfima(500, 0.0, size=3, rng=1)
    >>> round(lm.fluctuation_test(actual, one, other, window=0.3).critical_value(0.05), 1)
    3.1
    """
    n, loss, horizon = actual.n, checked_loss(loss), integer("horizon", horizon, 1)
    at_most("horizon", horizon, n - 1, n)
    at_most("lags", lags := horizon - 1 if lags is None else integer("lags", lags, 0), n - 1, n)
    if (width := round(probability("window", window) * n)) < 2:
        raise ValueError(f"window={window} leaves fewer than 2 of the {n} observations. Raise it.")
    task = backend.kernels.fluctuation_task(n, width, lags, True)

    def run(data: Joint) -> FluctuationResult:
        pair = Differential.checked(data, loss)
        rows, codes = run_task(pair, task)
        _warn(pair, horizon, "the fluctuation test")
        statistic = rows[:, 0].copy()
        return FluctuationResult._of(
            pair,
            statistic=statistic,
            pvalue=_limit(width, n).sf(statistic),
            status=codes,
            method="fluctuation",
            path=np.pad(rows[:, 1:], ((0, 0), (width - 1, 0)), constant_values=np.nan),
            window=width,
        )

    return run


def _limit(width: int, n: int) -> SimulatedLimit:
    # A narrow window keeps at least ten steps.
    steps = min(max(_LIMIT_STEPS, 10 * n // width), 10 * _LIMIT_STEPS)
    return _simulated(steps, max(round(steps * width / n), 1))


@lru_cache(maxsize=64)
def _simulated(steps: int, width: int) -> SimulatedLimit:
    return SimulatedLimit.simulate(
        backend.kernels.fluctuation_task(steps, width, 0, False), steps, 2
    )


def _warn(pair: Differential, horizon: int, test: str) -> None:
    finding = long_memory_text(pair.name, test, "For the mean losses, use compare.")
    warn_of_long_memory(pair.sources(), horizon, finding, pair.workers)
