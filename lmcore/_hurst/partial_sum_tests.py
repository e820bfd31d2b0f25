"""Tests of short memory from the partial sums of a series."""

from typing import Any

from .._core import backend
from .._core.arguments import at_most, boolean, choice, integer
from .._core.choices import LagRule
from .._core.public import public_in
from .._core.types import PerSeries
from .._distributions.bridges import Bridge
from .._estimators.design import whole_numbers
from .._input.batch import Batch
from .._input.tasks import run_task
from .._output.axes import Count
from .._output.hypothesis import HypothesisTest
from .._output.result import record
from .._routes.procedure import Plan, procedure

_MIN_LENGTH = 4


@public_in("lmcore")
@record
class PartialSumTestResult(HypothesisTest[PerSeries]):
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

    lags: Count


@public_in("lmcore")
@procedure(_MIN_LENGTH)
def kpss_test(
    x: Batch, lags: int | LagRule = "andrews", *, trend: bool = False
) -> Plan[PartialSumTestResult]:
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
    return _plan("kpss", x.n, lags, boolean("trend", trend))


@public_in("lmcore")
@procedure(_MIN_LENGTH)
def lo_test(x: Batch, lags: int | LagRule = "andrews") -> Plan[PartialSumTestResult]:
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
    return _plan("lo", x.n, lags, False)


@public_in("lmcore")
@procedure(_MIN_LENGTH)
def vs_test(x: Batch, lags: int | LagRule = "andrews") -> Plan[PartialSumTestResult]:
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
    return _plan("vs", x.n, lags, False)


def _plan(name: str, n: int, lags: Any, trend: bool) -> Plan[PartialSumTestResult]:
    rule, count = "given", 0
    if isinstance(lags, str):
        rule = choice("lags", lags, ("andrews", "hobijn"))
    else:
        at_most("lags", count := integer("lags", lags, 0), n - 1, n)
    task = backend.kernels.partial_sum_task(n, name, trend, rule, count)
    null = Bridge(
        "detrended cvm" if trend else {"kpss": "cvm", "lo": "kuiper", "vs": "watson"}[name]
    )

    def run(batch: Batch) -> PartialSumTestResult:
        rows, codes = run_task(batch, task)
        statistic, used = rows.T.copy()
        return PartialSumTestResult._against(
            null, batch, statistic, status=codes, lags=whole_numbers(used), method=name
        )

    return run
