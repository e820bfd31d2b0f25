"""Tests of one forecast against its outcomes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from .._core import backend
from .._core.arguments import at_most, choice, integer
from .._core.planners import defaults
from .._core.public import public_in
from .._core.types import Floats, PerSeries, Source
from .._core.warnings import warn_ignored
from .._distributions.null import ChiSquare, Student
from .._estimators.design import named_columns
from .._inference.short_memory import long_memory_text, warn_of_long_memory
from .._input.alignment import Joint
from .._input.batch import SCRATCH, Batch
from .._input.tasks import run_task
from .._output.hypothesis import HypothesisTest
from .._output.result import record
from .._routes.procedure import Plan, procedure

_MIN_LENGTH = 4
_REGRESSION = ("intercept", "slope", "intercept_se", "slope_se", "r_squared")


@dataclass
class _Forecast(Joint):
    """Outcomes and their forecasts."""

    degenerate: str  # says why a statistic can be undefined

    def sources(self) -> Iterator[Source]:
        """Yield the outcomes; a task reads the forecasts itself."""
        return self.inputs[0].sources()

    def warn(self, series: Callable[[Floats, Floats], Floats], horizon: int, finding: str) -> None:
        pieces = map(series, *(part.chunks() for part in self.inputs))
        with np.errstate(invalid="ignore"):
            warn_of_long_memory(
                map(backend.kernels.array_source, pieces), horizon, finding, self.workers
            )

    def constant_message(self) -> str:
        return self.degenerate


@public_in("lmcore")
@record
class MincerZarnowitzResult(HypothesisTest[PerSeries]):
    """The result of `mincer_zarnowitz`: a `HypothesisTest` with two degrees of freedom.

    Attributes
    ----------
    intercept, slope : float
        Of the outcomes on the forecast; 0 and 1 under the hypothesis.
    intercept_se, slope_se : float
        Their standard errors.
    r_squared : float
        The share of the outcomes' variance that the line explains.
    lags : int
        The autocovariances in the variance.

    References
    ----------
    Mincer and Zarnowitz (1969).

    Examples
    --------
    >>> forecast, error = lm.simulate.arfima(500, d=0.0, size=2, rng=1)
    >>> result = lm.mincer_zarnowitz(forecast + error, forecast)
    >>> round(result.intercept, 2), round(result.slope, 2)
    (0.03, 0.95)
    """

    intercept: PerSeries
    slope: PerSeries
    intercept_se: PerSeries
    slope_se: PerSeries
    r_squared: PerSeries
    lags: int

    def _distribution(self) -> ChiSquare:
        return ChiSquare(2)


@public_in("lmcore")
@procedure(_MIN_LENGTH)
def mincer_zarnowitz(
    actual: Batch,
    forecast: Batch,
    *,
    horizon: int = 1,
    method: Literal["hac", "ols"] = "hac",
    lags: int | None = None,
) -> Plan[MincerZarnowitzResult]:
    """Regress the outcomes on a forecast, and test for an intercept of 0 and a slope of 1.

    The test holds only if the errors have short memory. The outcomes may have long memory.

    Parameters
    ----------
    actual, forecast, horizon
        As in `dm_test`.
    method : {"hac", "ols"}
        The covariance: with Bartlett's weights (Newey and West 1987), or the classical one.
    lags : int, optional
        For "hac". By default floor(4 (n / 100) ** (2/9)), and at least ``2 * (horizon - 1)``.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    MincerZarnowitzResult

    Warns
    -----
    LongMemoryWarning
        If the errors show long memory.

    References
    ----------
    Mincer and Zarnowitz (1969).

    Examples
    --------
    >>> signal, noise = lm.simulate.arfima(2000, 0.0, size=2, rng=1)
    >>> round(lm.mincer_zarnowitz(signal + noise, 2 * signal).slope, 1)
    0.5
    """
    name, n = choice("method", method, ("hac", "ols")), actual.n
    horizon = integer("horizon", horizon, 1)
    at_most("horizon", horizon, n - 1, n)
    if name == "ols":
        warn_ignored(defaults(mincer_zarnowitz), name, {"lags": lags}, ["lags"])
        lags = 0
    elif lags is None:
        lags = min(max(int(4 * (n / 100) ** (2 / 9)), 2 * (horizon - 1)), n - 2)
    at_most("lags", count := integer("lags", lags, 0), n - 2, n)
    degenerate = (
        "actual or forecast is constant, or a straight line fits them exactly, "
        "but for one value of the forecast."
    )
    remedy = "For the bias alone, use mean_test on the errors."

    def run(joint: Joint) -> MincerZarnowitzResult:
        data = _Forecast(**vars(joint), degenerate=degenerate)
        task = backend.kernels.mincer_zarnowitz_task(data.inputs[1].source(), count, name == "ols")
        rows, codes = run_task(data, task, SCRATCH)
        data.warn(
            np.subtract,
            horizon,
            long_memory_text("the errors", "the Mincer-Zarnowitz test", remedy),
        )
        found = named_columns(_REGRESSION, rows[:, 1:]) | {"method": name, "lags": count}
        return MincerZarnowitzResult._against(
            ChiSquare(2), data, rows[:, 0].copy(), status=codes, **found
        )

    return run


@public_in("lmcore")
@record
class DirectionTestResult(HypothesisTest[PerSeries]):
    """The result of `pesaran_timmermann_test`: a `HypothesisTest` with an upper normal tail.

    Attributes
    ----------
    hit_rate, chance_rate : float
        The share of signs that agree, and what it would be if the forecast were independent.

    References
    ----------
    Pesaran and Timmermann (1992).

    Examples
    --------
    >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
    >>> result = lm.pesaran_timmermann_test(np.diff(actual), np.diff(actual + a))
    >>> round(result.hit_rate, 2), round(result.chance_rate, 2)
    (0.74, 0.5)
    """

    hit_rate: PerSeries
    chance_rate: PerSeries

    def _distribution(self) -> Student:
        return Student()


@public_in("lmcore")
@procedure(_MIN_LENGTH)
def pesaran_timmermann_test(actual: Batch, forecast: Batch) -> Plan[DirectionTestResult]:
    """Test whether a forecast gets the sign right more often than by chance.

    It holds only for serially independent signs, and so not under long memory. For the direction
    of a level, pass its change and the forecast of its change.

    Parameters
    ----------
    actual, forecast
        As in `dm_test`. Zero counts as negative.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    DirectionTestResult

    Warns
    -----
    LongMemoryWarning
        If the signs of the outcomes show long memory.

    References
    ----------
    Pesaran and Timmermann (1992).

    Examples
    --------
    >>> signal, noise = lm.simulate.arfima(500, 0.0, size=2, rng=1)
    >>> lm.pesaran_timmermann_test(signal + noise, signal).pvalue < 0.01
    True
    """
    degenerate = "The sign of actual or of forecast is constant. Pass changes, not levels."
    remedy = "Use mean_test on the product of the centred signs."
    finding = long_memory_text("the signs of actual", "the Pesaran-Timmermann test", remedy)

    def run(joint: Joint) -> DirectionTestResult:
        data = _Forecast(**vars(joint), degenerate=degenerate)
        task = backend.kernels.pesaran_timmermann_task(data.inputs[1].source())
        rows, codes = run_task(data, task, SCRATCH)
        data.warn(lambda y, _: np.sign(y), 1, finding)
        statistic, hits, chance = rows.T.copy()
        found = {"hit_rate": hits, "chance_rate": chance, "method": "pesaran-timmermann"}
        return DirectionTestResult._against(Student(), data, statistic, status=codes, **found)

    return run
