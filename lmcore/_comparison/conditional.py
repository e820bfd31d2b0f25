"""Tests of whether the relative accuracy of two forecasts is predictable, or changes with time."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import at_most, integer, probability
from .._core.machine import worker_count
from .._core.public import public_in
from .._core.types import AlongTime, NanPolicy
from .._distributions.simulated import SimulatedLimit
from .._inference.short_memory import long_memory_text, warn_of_long_memory
from .._input.panel_result import over_panels
from .._input.tasks import run_task
from .._output.hypothesis import HypothesisTest, batch_fields
from .dm_test import pair_differential
from .losses import Differential, Loss

_MIN_LENGTH, _LIMIT_STEPS = 8, 1000


@public_in("lmcore")
@over_panels()
def giacomini_white_test(
    actual: ArrayLike,
    forecast1: ArrayLike,
    forecast2: ArrayLike,
    horizon: int = 1,
    *,
    loss: Loss = "mse",
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> HypothesisTest:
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
    pair = pair_differential(actual, forecast1, forecast2, loss, axis, _MIN_LENGTH)
    at_most("horizon", horizon := integer("horizon", horizon, 1), pair.n // 2, pair.n)
    task = backend.kernels.giacomini_white_task(pair.n, horizon)
    rows, codes = run_task(pair, task, nan_policy, workers)
    _warn(pair, horizon, "the Giacomini-White test", workers)
    found = batch_fields(pair, codes, statistic=rows[:, 0], pvalue=np.exp(-rows[:, 0] / 2))
    return HypothesisTest(**found, method="giacomini-white")


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FluctuationResult(HypothesisTest):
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

    def critical_value(self, level: float = 0.05) -> float:
        """Give the value beyond which the statistic rejects.

        Parameters
        ----------
        level : float
            The significance level.

        Returns
        -------
        float

        Examples
        --------
        >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
        >>> round(lm.fluctuation_test(actual, actual + a, actual + b).critical_value(0.05), 1)
        2.8
        """
        return _limit(self.window, self.n).isf(probability("level", level))


@public_in("lmcore")
@over_panels()
def fluctuation_test(
    actual: ArrayLike,
    forecast1: ArrayLike,
    forecast2: ArrayLike,
    window: float = 0.5,
    *,
    loss: Loss = "mse",
    horizon: int = 1,
    lags: int | None = None,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> FluctuationResult:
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
    pair = pair_differential(actual, forecast1, forecast2, loss, axis, _MIN_LENGTH)
    n, horizon = pair.n, integer("horizon", horizon, 1)
    at_most("horizon", horizon, n - 1, n)
    at_most("lags", lags := horizon - 1 if lags is None else integer("lags", lags, 0), n - 1, n)
    if (width := round(probability("window", window) * n)) < 2:
        raise ValueError(f"window={window} leaves fewer than 2 of the {n} observations. Raise it.")
    rows, codes = run_task(
        pair, backend.kernels.fluctuation_task(n, width, lags, True), nan_policy, workers
    )
    _warn(pair, horizon, "the fluctuation test", workers)
    statistic = rows[:, 0].copy()
    path = np.pad(rows[:, 1:], ((0, 0), (width - 1, 0)), constant_values=np.nan)
    found = batch_fields(pair, codes, statistic=statistic, pvalue=_limit(width, n).sf(statistic))
    return FluctuationResult(
        **found, method="fluctuation", path=pair.layout().along_time(path), window=width
    )


def _limit(width: int, n: int) -> SimulatedLimit:
    # A narrow window keeps at least ten steps.
    steps = min(max(_LIMIT_STEPS, 10 * n // width), 10 * _LIMIT_STEPS)
    return _simulated(steps, max(round(steps * width / n), 1))


@lru_cache(maxsize=64)
def _simulated(steps: int, width: int) -> SimulatedLimit:
    return SimulatedLimit.simulate(
        backend.kernels.fluctuation_task(steps, width, 0, False), steps, 2
    )


def _warn(pair: Differential, horizon: int, test: str, workers: int) -> None:
    finding = long_memory_text(pair.name, test, "For the mean losses, use compare.")
    warn_of_long_memory(pair.sources(), horizon, finding, worker_count(workers))
