"""The processes of Kruse, Leschinski and Will (2017) and of Hassler and Pohle (2022)."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal, stats

import lmcore as lm
from lmcore import simulate
from lmcore._core.arguments import random_key
from lmcore._simulate.replications import Draws, Replications, simulator


def stream(number, n, d, size=5, **options):
    """One of the independent noises behind the seed 1."""
    draws = Draws.streamed(n, Replications(random_key(1) + number, 0, size))
    arguments = {"d": d, "kind": "truncated", **options}
    return draws.collect(simulator.plan(simulate.arfima, draws, arguments))


@pytest.mark.parametrize("law", [{}, {"innovations": "t", "df": 5}])
@pytest.mark.parametrize(
    ("dgp", "means", "loadings", "d_y"),
    [
        (1, (0, 1, -1), (0, 0, 0), 0.25),
        (2, (0, 0, 0), (0, 0, 0), 0.25),
        (3, (0, 1, -1), (1.5, 1, 2), 0.2),
        (4, (0, 1, -1), (1, 1, 1), 0.2),
        (5, (0, 0, 0), (1, 1, 1), 0.2),
    ],
)
def test_equations_11_and_12(dgp, means, loadings, d_y, law):
    series = []
    for k, d in enumerate([d_y, 0.1, 0.6]):
        a = stream(k, 51, d, **law) + loadings[k] * stream(3, 51, 0.45, **law)
        series.append(means[k] + a / a.std(axis=1, ddof=1, keepdims=True))
    arguments = {"n": 51, "dgp": dgp, "d1": 0.1, "d2": 0.6, "size": 5, "rng": 1, **law}
    assert_allclose(simulate.forecast_pair(**arguments), series, atol=1e-12)
    y, f1, f2 = np.exp(np.array(series) / 2)
    assert_allclose(simulate.forecast_pair(**arguments, volatility=True), [y, f1, f2], rtol=1e-12)
    for loss, z in {
        "mse": (series[0] - series[1]) ** 2 - (series[0] - series[2]) ** 2,
        "qlike": np.log(f1) + y / f1 - np.log(f2) - y / f2,
    }.items():
        for sd, spread in [(None, z.std(axis=1, ddof=1, keepdims=True)), (2, 2)]:
            found = simulate.loss_differential(
                **arguments, loss=loss, centre=0.3, c=6, d_z=0.2, sd=sd
            )
            assert_allclose(found, z - 0.3 + 6 * spread / 51**0.3, atol=1e-11)


@pytest.mark.parametrize("scheme", ["rolling", "expanding", "fixed"])
@pytest.mark.parametrize("scenario", ["cointegrated", "correlated"])
def test_the_predictive_regressions(scenario, scheme):
    if scenario == "cointegrated":
        y, *xs = (stream(3, 40, 0.6) + stream(k, 40, 0.3) for k in range(3))
    else:
        y, *xs = (0.4**0.5 * stream(3, 40, 0.4) + 0.6**0.5 * stream(k, 40, 0.4) for k in range(3))
    actual, *forecasts = simulate.forecast_scenario(10, scenario, 5, 1, window=30, scheme=scheme)
    assert_allclose(actual, y[:, 30:])
    for x, forecast in zip(xs, forecasts, strict=True):
        for t in range(30, 40):
            first, end = (t - 30) * (scheme == "rolling"), 30 if scheme == "fixed" else t
            line = np.polyfit(x[2, first : end - 1], y[2, first + 1 : end], 1)
            assert forecast[2, t - 30] == pytest.approx(np.polyval(line, x[2, t - 1]))


@pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")
def test_the_level_shifts():
    level = np.cumsum(stream(1, 300, 0) * (stream(2, 300, 0) > stats.norm.isf(0.02)), axis=1)
    y = stream(0, 300, 0.25) + level
    actual, first, second = simulate.forecast_scenario(50, "level-shifts", 5, 1)
    assert_allclose([actual, first], [y[:, 250:], level[:, 250:]])
    assert_allclose(second[:, 7], lm.forecast.FI(None, p=0).fit(y[:, 7:257]).forecast(1).mean[:, 0])
    fixed = simulate.forecast_scenario(50, "level-shifts", 5, 1, scheme="fixed").forecast2
    known, mean = y[0, :250], y[0, :250].mean()
    weights = lm.fracdiff(np.eye(258)[0], lm.local_whittle(known).d)
    assert fixed[0, 7] == pytest.approx(mean - weights[1:] @ (y[0, :257] - mean)[::-1])


@pytest.mark.parametrize(
    ("name", "ar", "ma"),
    [("iid", [], []), ("ar1", [-0.5], []), ("ma9", [], np.arange(9, 0, -1) / 10)],
)
def test_the_inputs_of_hassler_and_pohle_start_stationary(name, ar, ma):
    x = lm.fracdiff(simulate.integrated(3, 0.7, name, 20_000, rng=1), 0.7)
    weights = signal.lfilter([1, *ma], [1, *ar], np.eye(60)[0])
    for lag in range(3):
        products = x[:, 0] * x[:, lag]
        expected = weights[lag:] @ weights[: 60 - lag]
        assert products.mean() == pytest.approx(expected, abs=4 * stats.sem(products))


def test_bad_arguments():
    for options, message in [
        ({"dgp": 6}, "dgp must be"),
        ({"d1": 0.6, "kind": "stationary"}, "d1 is 0.6"),
        ({"innovations": "t"}, "go together"),
        ({"n": 1}, "at least 2"),
    ]:
        with pytest.raises(ValueError, match=message):
            simulate.forecast_pair(**{"n": 10, "dgp": 1} | options)
