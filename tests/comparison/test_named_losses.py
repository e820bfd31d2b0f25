import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import lmcore as lm


def loss_of(loss, actual, forecast):
    return lm.losses(actual, {"it": forecast}, loss)["it"]


@pytest.mark.parametrize(
    ("loss", "actual", "forecast", "expected"),
    [
        (("pinball", 0.9), [10, 10, 10], [8, 13, 10], [1.8, 0.3, 0]),
        ("pinball:0.25", [10, 10], [8, 13], [0.5, 2.25]),
        ("brier", [1, 0, 1], [0.7, 0.7, 1], [0.09, 0.49, 0]),
        ("log_score", [1, 0, 1], [0.5, 0.75, 1], [np.log(2), np.log(4), 0]),
        ("MAPE", [50, -50], [40, -40], [20, 20]),
        ("mspe", [50], [60], [400]),
        ("smape", [30, 0, 0], [10, 0, 5], [100, 0, 200]),
        (("patton", 0), [3, 0], [1, 2], [2, 2]),
        (("patton", -1), [0], [2], [2]),
    ],
)
def test_values_by_hand(loss, actual, forecast, expected):
    assert_allclose(loss_of(loss, actual, forecast), expected, atol=1e-14)


@pytest.mark.parametrize("b", [-3, -2, -1.5, -1, 0, 1])
def test_pattons_family_is_the_integral_that_defines_it(b):
    actual, forecasts = 1.7, [0.3, 1.7, 4.0]
    expected = [integrate.quad(lambda x: (actual - x) * x**b, f, actual)[0] for f in forecasts]
    assert_allclose(loss_of(("patton", b), [actual] * 3, forecasts), expected, atol=1e-12)


def test_the_true_quantile_wins_under_its_own_pinball_loss(rng):
    actual = rng.normal(size=3000)
    forecasts = {f"{p}": np.full(3000, stats.norm.ppf(p)) for p in (0.5, 0.1, 0.01)}
    found = lm.compare(actual, forecasts, loss=("pinball", 0.1))
    assert found.ranking.included == ("0.1",) and "pinball:0.1 loss" in str(found)


def test_a_backtest_keeps_a_loss_with_a_parameter(rng):
    models = {"AR": lm.forecast.AR(1), "mean": lm.forecast.Mean()}
    found = lm.forecast.backtest(10 + rng.normal(size=200), models, 50, loss=("patton", -1))
    found = pickle.loads(pickle.dumps(found))
    assert found.compare().mean_loss["AR"] == pytest.approx(found.mean_loss["AR"][0])
    with pytest.raises(ValueError, match="Brier loss needs outcomes of 0 or 1"):
        found.with_loss("brier").loss_matrix(1)


@pytest.mark.parametrize(
    ("loss", "words"),
    [
        ("pinball", r"level of the quantile, as in loss=\('pinball', 0.9\)"),
        (("pinball", 90), "parameter of pinball"),
        ("patton:x", "loss must be one of"),
        (("mse", 2), "family of loss"),
        ("brier", "probabilities from 0 to 1, but forecast1 is 70 at position 0"),
        ("mape", "divides by the outcome, but actual is 0 at position 1"),
    ],
)
def test_refusals(loss, words):
    with pytest.raises(ValueError, match=words):
        lm.dm_test([1, 0, 1, 1, 0], [70, 20, 60, 90, 10], [0.5] * 5, loss)


@pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")
def test_an_infinite_loss_is_called_so_and_its_forecast_is_named(rng):
    forecasts = dict(
        zip(("first", "second", "cocky"), rng.uniform(0.2, 0.8, (3, 200)), strict=True)
    )
    actual = (rng.random(200) < forecasts["first"]) * 1.0
    forecasts["cocky"][50] = 1 - actual[50]
    for function in (lm.compare, lm.losses):
        with pytest.raises(ValueError, match="loss of cocky is not finite at position 50"):
            function(actual, forecasts, loss="log-score")
    found = lm.compare(actual, forecasts, loss="log-score", nan_policy="propagate")
    assert "the loss of cocky is infinite" in found.verdict and "missing" not in found.verdict
    assert found.ranking.notes == {"cocky": "left out: some losses are infinite"}
