"""The three forecast scenarios of Kruse, Leschinski and Will (2017), section 5.2."""

import math
from typing import Any, Literal

import numpy as np

from .._core.arguments import choice, integer
from .._core.public import public_in
from .._core.types import Floats, Seed
from .._core.warnings import muted
from .._distributions.null import Student
from .._estimators.local import local_whittle
from .._forecast.backtest import backtest
from .._forecast.linear import FI
from .._simulate.forecast_pairs import ForecastPair
from .._simulate.fractional import fractional_noise
from .._simulate.replications import Draws, collect, require_room, simulator
from .._spectral.fracdiff import fracdiff

_SCENARIOS = ("level-shifts", "cointegrated", "correlated")
_SCHEMES = ("rolling", "expanding", "fixed")
_SHIFT_PROBABILITY, _CORRELATION = 0.02, 0.4


def _forecast_scenario(draws: Draws, scenario: Any, window: Any, scheme: Any) -> ForecastPair:
    n, window = draws.n, integer("window", window, 8)
    scenario, scheme = choice("scenario", scenario, _SCENARIOS), choice("scheme", scheme, _SCHEMES)
    draws = draws._replace(n=window + n)
    require_room(draws.shape, 16 * draws.n, 0)

    def noise(stream: int, d: float) -> Floats:
        source = fractional_noise(draws, d, False, None, stream)
        return collect(source, (source.count,), draws.workers)

    if scenario == "level-shifts":
        shifts = noise(1, 0.0) * (noise(2, 0.0) > Student().isf(_SHIFT_PROBABILITY))
        level = np.cumsum(shifts, axis=1)
        y = noise(0, 0.25) + level
        forecasts = [level[:, window:], _fractional_forecasts(y, window, scheme, draws.workers)]
    else:
        if scenario == "cointegrated":
            common, own_d, own_weight = noise(3, 0.6), 0.3, 1.0
        else:
            common = math.sqrt(_CORRELATION) * noise(3, 0.4)
            own_d, own_weight = 0.4, math.sqrt(1 - _CORRELATION)
        y, *predictors = (common + own_weight * noise(stream, own_d) for stream in range(3))
        forecasts = [_regression_forecasts(y, x, window, scheme) for x in predictors]
    return ForecastPair(*(part.reshape(*draws.shape, n) for part in (y[:, window:], *forecasts)))


@public_in("lmcore.simulate")
@simulator(_forecast_scenario)
def forecast_scenario(
    n: int,
    scenario: Literal["level-shifts", "cointegrated", "correlated"],
    size: int | tuple[int, ...] | None = None,
    rng: Seed = None,
    *,
    window: int = 250,
    scheme: Literal["rolling", "expanding", "fixed"] = "rolling",
    start: int = 0,
    workers: int = 1,
) -> ForecastPair:
    """Simulate one-step forecasts of about equal accuracy (Kruse, Leschinski and Will 2017).

    Parameters
    ----------
    n : int
        The number of forecasts.
    scenario : str
        - "level-shifts": FI(0.25) around a level that gains N(0, 1) with probability 0.02. One
          forecast is the level itself, and the other that of a fractional noise fitted by local
          Whittle.
        - "cointegrated": the outcome and two predictors share an FI(0.6), and each adds its own
          FI(0.3). Each forecast regresses the outcome on the last value of one predictor.
        - "correlated": the same regressions, for three FI(0.4) whose shocks have correlations 0.4.
    size, rng, start, workers
        As in `arfima`.
    window : int
        The number of observations before the first forecast.
    scheme : {"rolling", "expanding", "fixed"}
        Whether the models are fitted to the latest ``window`` observations, to all so far, or once.

    Returns
    -------
    ForecastPair

    References
    ----------
    Kruse, Leschinski and Will (2017).

    Examples
    --------
    >>> lm.simulate.forecast_scenario(500, "cointegrated", rng=1).forecast1.shape
    (500,)
    """
    draws = Draws.checked(n, size, rng, start, workers)
    return _forecast_scenario(draws, scenario, window, scheme)


def _fractional_forecasts(y: Floats, window: int, scheme: str, workers: int) -> Floats:
    if not len(y):
        return y[:, window:]
    with muted():
        if scheme == "fixed":
            known = y[:, :window]
            d, mean = local_whittle(known, workers=workers).d, known.mean(axis=1, keepdims=True)
            fitted: Floats = y - fracdiff(y - mean, d, workers=workers)
            return fitted[:, window:]
        result = backtest(
            y,
            {"FI": FI(None, p=0)},
            window,
            expanding=scheme == "expanding",
            progress=False,
            workers=workers,
        )
    forecasts: Floats = result.forecasts["FI"][..., 0]
    return forecasts


def _regression_forecasts(y: Floats, x: Floats, window: int, scheme: str) -> Floats:
    """Regress y on a constant and the last x, from running sums over the pairs that are known."""
    before, after, pairs = x[:, :-2], y[:, 1:-1], window - 1

    def total(terms: Floats) -> Floats:
        sums = np.cumsum(terms, axis=-1)
        if scheme == "rolling":
            sums[..., pairs:] -= sums[..., :-pairs].copy()
        return sums[..., pairs - 1 : pairs if scheme == "fixed" else None]

    count = total(np.ones(before.shape[1]))
    mean_x, mean_y = total(before) / count, total(after) / count
    covariance = total(before * after) / count - mean_x * mean_y
    slope = covariance / (total(before**2) / count - mean_x**2)
    return mean_y + slope * (x[:, pairs:-1] - mean_x)
