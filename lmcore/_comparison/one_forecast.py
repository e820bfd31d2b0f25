"""Tests of one forecast against its outcomes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import at_most, choice, integer
from .._core.planners import defaults
from .._core.public import public_in
from .._core.types import Codes, Floats, NanPolicy, PerSeries
from .._core.warnings import warn_ignored
from .._distributions.null import Student
from .._inference.short_memory import long_memory_text, warn_of_long_memory
from .._input.batch import ArrayBatch, Batch
from .._input.panel_result import over_panels
from .._input.sets import lined_up
from .._input.status import Status, propagates, report
from .._output.hypothesis import HypothesisTest, batch_fields

_MIN_LENGTH = 4


@dataclass
class _Forecast(Batch):
    """Outcomes and their forecasts."""

    inputs: tuple[ArrayBatch, ...]
    degenerate: str  # says why a formula can give NaN

    @classmethod
    def checked(cls, actual: Any, forecast: Any, axis: int | None, degenerate: str) -> "_Forecast":
        parts, layout = lined_up(
            "forecast", [("actual", actual), ("forecast", forecast)], axis, _MIN_LENGTH
        )
        return cls(**vars(layout), inputs=tuple(parts), degenerate=degenerate)

    def pieces(self) -> Iterator[tuple[Floats, Floats]]:
        return zip(self.inputs[0].chunks(), self.inputs[1].chunks(), strict=True)

    def columns(
        self, formula: Callable[[Floats, Floats], list[Floats]], nan_policy: str
    ) -> tuple[Floats, Codes]:
        """Apply a formula to all the series, and report those for which it fails."""
        propagate, columns, finite = propagates(nan_policy), [], []
        with np.errstate(all="ignore"):
            for actual, forecast in self.pieces():
                columns.append(formula(actual, forecast))
                finite.append((np.isfinite(actual) & np.isfinite(forecast)).all(axis=1))
        found = np.concatenate(columns, axis=1)
        faults = [~np.concatenate(finite), ~np.isfinite(found).all(axis=0)]
        codes = np.select(faults, [Status.NOT_FINITE, Status.CONSTANT]).astype(np.uint8)
        report(self, codes, propagate)
        return np.where(codes, np.nan, found), codes

    def warn(self, series: Callable[[Floats, Floats], Floats], horizon: int, finding: str) -> None:
        sources = (backend.kernels.array_source(series(*piece)) for piece in self.pieces())
        with np.errstate(invalid="ignore"):
            warn_of_long_memory(sources, horizon, finding, 1)

    def not_finite_message(self, series: int) -> str:
        faulty = (x for x in self.inputs if not np.isfinite(x.rows(series, series + 1)).all())
        return next(faulty).not_finite_message(series)

    def constant_message(self) -> str:
        return self.degenerate


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MincerZarnowitzResult(HypothesisTest):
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


@public_in("lmcore")
@over_panels()
def mincer_zarnowitz(
    actual: ArrayLike,
    forecast: ArrayLike,
    *,
    horizon: int = 1,
    method: str = "hac",
    lags: int | None = None,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
) -> MincerZarnowitzResult:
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
    axis, nan_policy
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
    degenerate = (
        "actual or forecast is constant, or a straight line fits them exactly, "
        "but for one value of the forecast."
    )
    data, method = (
        _Forecast.checked(actual, forecast, axis, degenerate),
        choice("method", method, ("hac", "ols")),
    )
    n, horizon = data.n, integer("horizon", horizon, 1)
    at_most("horizon", horizon, n - 1, n)
    if method == "ols":
        warn_ignored(defaults(mincer_zarnowitz), method, {"lags": lags}, ["lags"])
        lags = 0
    elif lags is None:
        lags = min(max(int(4 * (n / 100) ** (2 / 9)), 2 * (horizon - 1)), n - 2)
    at_most("lags", count := integer("lags", lags, 0), n - 2, n)
    columns, codes = data.columns(
        lambda y, f: _regression(y, f, count, method == "ols"), nan_policy
    )
    remedy = "For the bias alone, use mean_test on the errors."
    data.warn(
        np.subtract, horizon, long_memory_text("the errors", "the Mincer-Zarnowitz test", remedy)
    )
    names = ("statistic", "intercept", "slope", "intercept_se", "slope_se", "r_squared")
    found = dict(zip(names, columns, strict=True), pvalue=np.exp(-columns[0] / 2))
    return MincerZarnowitzResult(**batch_fields(data, codes, **found), method=method, lags=count)


def _regression(actual: Floats, forecast: Floats, lags: int, classical: bool) -> list[Floats]:
    """Regress on the centred forecast, in units that keep the squares in range."""
    n, centre, mean = actual.shape[1], forecast.mean(axis=1), actual.mean(axis=1)
    x_unit, unit = np.ptp(forecast, axis=1), np.ptp(actual, axis=1)
    x, y = (forecast - centre[:, None]) / x_unit[:, None], (actual - mean[:, None]) / unit[:, None]
    squares = _products(x, x)
    slope = _products(x, y) / squares
    residuals = y - slope[:, None] * x
    left, total = _products(residuals, residuals), _products(y, y)
    if classical:
        aa, ab, bb = left / (n - 2) / n, 0 * left, left / (n - 2) / squares
    else:
        a, b = (
            _window_sums(residuals, lags) / n,
            _window_sums(residuals * x, lags) / squares[:, None],
        )
        aa, ab, bb = _products(a, a), _products(a, b), _products(b, b)
    level, excess, origin = (mean - centre) / unit, slope - x_unit / unit, centre / x_unit
    # The covariance is singular if all the residuals lie at one value of the forecast.
    determinant = aa * bb - ab**2
    determinant[determinant < 1e-12 * aa * (bb + 1e-12 * left / n / squares)] = np.nan
    return [
        (level**2 * bb - 2 * level * excess * ab + excess**2 * aa) / determinant,
        mean - slope * unit * origin,
        slope * unit / x_unit,
        unit * np.sqrt(aa - 2 * origin * ab + origin**2 * bb),
        np.sqrt(bb) * unit / x_unit,
        np.where(left > 1e-24 * total, 1 - left / total, np.nan),
    ]


def _products(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("it,it->i", a, b))


def _window_sums(rows: Floats, lags: int) -> Floats:
    """Give series whose products are the sums of lagged products with Bartlett's weights."""
    sums = np.cumsum(np.pad(rows, ((0, 0), (lags + 1, lags))), axis=1)
    return np.asarray((sums[:, lags + 1 :] - sums[:, : -lags - 1]) / np.sqrt(lags + 1))


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DirectionTestResult(HypothesisTest):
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


@public_in("lmcore")
@over_panels()
def pesaran_timmermann_test(
    actual: ArrayLike,
    forecast: ArrayLike,
    *,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
) -> DirectionTestResult:
    """Test whether a forecast gets the sign right more often than by chance.

    It holds only for serially independent signs, and so not under long memory. For the direction
    of a level, pass its change and the forecast of its change.

    Parameters
    ----------
    actual, forecast
        As in `dm_test`. Zero counts as negative.
    axis, nan_policy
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
    data = _Forecast.checked(actual, forecast, axis, degenerate)

    def formula(y: Floats, f: Floats) -> list[Floats]:
        a, b, hits = (flags.mean(axis=1) for flags in (y > 0, f > 0, (y > 0) == (f > 0)))
        chance = a * b + (1 - a) * (1 - b)
        # The published difference of two variances comes to this.
        variance = 4 * a * b * (1 - a) * (1 - b) * (data.n - 1) / data.n**2
        return [(hits - chance) / np.sqrt(variance), hits, chance]

    (statistic, hits, chance), codes = data.columns(formula, nan_policy)
    remedy = "Use mean_test on the product of the centred signs."
    data.warn(
        lambda y, _: np.sign(y),
        1,
        long_memory_text("the signs of actual", "the Pesaran-Timmermann test", remedy),
    )
    found = {"statistic": statistic, "hit_rate": hits, "chance_rate": chance}
    fields = batch_fields(data, codes, **found, pvalue=Student().sf(statistic))
    return DirectionTestResult(**fields, method="pesaran-timmermann")
