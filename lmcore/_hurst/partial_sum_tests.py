"""Tests of short memory from the partial sums of a series."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import at_most, boolean, choice, integer
from .._core.public import public_in
from .._core.types import NanPolicy, PerSeries
from .._distributions.bridges import range_tail, square_tail, variance_tail
from .._estimators.design import whole_numbers
from .._input.batch import as_batch
from .._input.panel_result import over_panels
from .._input.tasks import run_task
from .._output.hypothesis import HypothesisTest, batch_fields

_MIN_LENGTH = 4


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PartialSumTestResult(HypothesisTest):
    """The result of `kpss_test`, `lo_test` and `vs_test`. Its p-value is that of the exact limit.

    Attributes
    ----------
    lags : int
        The autocovariances in the variance; -1 for a series that failed.

    References
    ----------
    Kwiatkowski, Phillips, Schmidt and Shin (1992); Lo (1991).

    Examples
    --------
    >>> x = lm.simulate.arfima(500, d=0.0, rng=1)
    >>> result = lm.lo_test(x, lags=4)
    >>> round(result.statistic, 2), round(result.pvalue, 2), result.lags
    (0.98, 0.85, 4)
    """

    lags: PerSeries


@public_in("lmcore")
@over_panels()
def kpss_test(
    x: ArrayLike,
    lags: int | str = "andrews",
    *,
    trend: bool = False,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> PartialSumTestResult:
    """Test short memory against long memory or a unit root, by the KPSS test.

    The statistic is the mean square of the partial sums, over n times the long-run variance.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    lags : int or {"andrews", "hobijn"}
        The autocovariances in the Bartlett variance; or Lo's rule after Andrews (1991); or that of
        Hobijn, Franses and Ooms (2004), which statsmodels and arch use.
    trend : bool
        Remove a straight line first, and not only the mean.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    PartialSumTestResult

    References
    ----------
    Kwiatkowski, Phillips, Schmidt and Shin (1992); Lee and Schmidt (1996).

    Examples
    --------
    >>> lm.kpss_test(lm.simulate.arfima(5000, 0.45, rng=2)).pvalue < 0.05
    True
    """
    return _test("kpss", x, lags, boolean("trend", trend), axis, nan_policy, workers)


@public_in("lmcore")
@over_panels()
def lo_test(
    x: ArrayLike,
    lags: int | str = "andrews",
    *,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> PartialSumTestResult:
    """Test short memory against d > 0, by Lo's modified rescaled range.

    The statistic is the range of the partial sums, over the root of n times the long-run variance.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    lags
        As in `kpss_test`.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    PartialSumTestResult

    References
    ----------
    Lo (1991).

    Examples
    --------
    >>> lm.lo_test(lm.simulate.arfima(5000, 0.45, rng=2)).pvalue < 0.05
    True
    """
    return _test("lo", x, lags, False, axis, nan_policy, workers)


@public_in("lmcore")
@over_panels()
def vs_test(
    x: ArrayLike,
    lags: int | str = "andrews",
    *,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> PartialSumTestResult:
    """Test short memory against d > 0, by the rescaled variance V/S.

    The statistic is the variance of the partial sums, over n times the long-run variance.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    lags
        As in `kpss_test`.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    PartialSumTestResult

    References
    ----------
    Giraitis, Kokoszka, Leipus and Teyssiere (2003).

    Examples
    --------
    >>> lm.vs_test(lm.simulate.arfima(5000, 0.45, rng=2)).pvalue < 0.05
    True
    """
    return _test("vs", x, lags, False, axis, nan_policy, workers)


def _test(
    name: str, x: Any, lags: Any, trend: bool, axis: int | None, nan_policy: str, workers: int
) -> PartialSumTestResult:
    batch, rule, count = as_batch(x, "x", axis, _MIN_LENGTH), "given", 0
    if isinstance(lags, str):
        rule = choice("lags", lags, ("andrews", "hobijn"))
    else:
        at_most("lags", count := integer("lags", lags, 0), batch.n - 1, batch.n)
    task = backend.kernels.partial_sum_task(batch.n, name, trend, rule, count)
    rows, codes = run_task(batch, task, nan_policy, workers)
    statistic, used = rows.T.copy()
    tails: dict[str, Any] = {
        "kpss": partial(square_tail, trend=trend),
        "lo": range_tail,
        "vs": variance_tail,
    }
    found = batch_fields(
        batch, codes, statistic=statistic, pvalue=tails[name](statistic), lags=whole_numbers(used)
    )
    return PartialSumTestResult(**found, method=name)
