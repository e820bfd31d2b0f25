import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lmcore as lm

LOSSES = {
    "mse": lambda actual, forecast: (actual - forecast) ** 2,
    "mae": lambda actual, forecast: abs(actual - forecast),
    "qlike": lambda actual, forecast: np.log(forecast) + actual / forecast,
}


@pytest.fixture
def data():
    return np.exp(0.3 * lm.simulate.arfima(203, 0.1, size=(3, 7), rng=1))


@pytest.mark.parametrize("name", LOSSES)
@pytest.mark.parametrize("method", ["hln", "mac", "efb"])
def test_is_the_mean_test_of_the_loss_differential(data, name, method):
    actual, first, second = data
    z = LOSSES[name](actual, first) - LOSSES[name](actual, second)
    expected = lm.mean_test(z, method, horizon=2)
    for loss in (name, LOSSES[name]):
        assert_allclose(lm.loss_differential(*data, loss), z, atol=1e-14)
        assert_allclose(lm.dm_test(*data, loss, 2, method).pvalue, expected.pvalue, rtol=1e-9)
        alone = lm.dm_test(
            *data[:, 3], loss, 2, method, d=None if method == "hln" else lm.local_whittle
        )
        assert alone.pvalue == pytest.approx(expected.pvalue[3], rel=1e-9)


def test_takes_every_option_of_mean_test(data):
    z = lm.loss_differential(*data)
    for options in (
        {"method": "hac", "kernel": "qs", "bandwidth": "nw94", "prewhiten": True, "null_mean": 0.1},
        {"method": "mac", "m": 30, "m_d": 50, "alternative": "less"},
        {"method": "mac", "exponent": 0.7, "exponent_d": 0.75},
        {"kernel": "parzen", "b": 0.3, "d": 0.2},
    ):
        assert_allclose(lm.dm_test(*data, **options).pvalue, lm.mean_test(z, **options).pvalue)


def test_greater_means_that_forecast2_is_better(rng):
    actual = rng.normal(size=300)
    poor, good = actual + rng.normal(0, 2, 300), actual + rng.normal(0, 1, 300)
    result = lm.dm_test(actual, poor, good, alternative="greater")
    assert result.pvalue < 0.01
    assert "forecast2 has the lower mean loss" in repr(result)
    named = lm.dm_test(actual, pd.Series(good, name="good"), pd.Series(poor, name="poor"))
    assert "good has the lower mean loss" in str(named)


def test_batches_broadcast(data):
    actual, first, second = data[0, 0], data[1], data[2, :2, None]
    expected = lm.mean_test((actual - first) ** 2 - (actual - second) ** 2, "hac").statistic
    assert expected.shape == (2, 7)
    for loss in ("mse", LOSSES["mse"]):
        assert_allclose(lm.dm_test(actual, first, second, loss, method="hac").statistic, expected)
    columns = lm.dm_test(actual, first.T, second[0, 0], method="hac", axis=0)
    assert_allclose(columns.statistic, expected[0])


def test_users_functions_work_through_a_batch_of_several_chunks(rng):
    data = rng.normal(size=(3, 600, 2000))
    expected = lm.dm_test(*data, method="mac").statistic
    assert_allclose(
        lm.dm_test(*data, LOSSES["mse"], method="mac", d=lm.local_whittle).statistic, expected
    )


def test_labels_carry_over(data):
    index = pd.date_range("2020-01-01", periods=203)
    actual, benchmark = pd.Series(data[0, 0], index), pd.Series(data[1, 0], index)
    rivals = pd.DataFrame(data[2].T, index, columns=list("abcdefg"))
    result = lm.dm_test(actual, benchmark, rivals)
    assert result.pvalue["c"] == pytest.approx(lm.dm_test(actual, benchmark, rivals["c"]).pvalue)
    assert list(result.confidence_interval().low.index) == list("abcdefg")
    z = lm.loss_differential(actual, benchmark, rivals)
    assert z.index.equals(index)
    assert z.columns.equals(rivals.columns)


def test_mismatched_inputs(data):
    actual, first, second = data
    with pytest.raises(ValueError, match="actual has 203 observations and forecast2 has 202"):
        lm.dm_test(actual, first, second[:, 1:])
    with pytest.raises(ValueError, match="different numbers of series"):
        lm.dm_test(actual, first, second[1:])
    with pytest.raises(ValueError, match="not their mean"):
        lm.dm_test(*data, loss=lambda a, f: np.mean((a - f) ** 2))
    with pytest.raises(ValueError, match="loss must be one of"):
        lm.dm_test(*data, loss="rmse")


def test_a_loss_cannot_change_the_input_or_hide_a_gap(data):
    with pytest.raises(ValueError, match="read-only"):
        lm.dm_test(*data, loss=lambda a, f: np.subtract(a, f, out=f))
    data[0, 0, 17] = np.nan
    with pytest.raises(ValueError, match=r"actual has a NaN .* position 17\."):
        lm.dm_test(data[0, 0], data[1], data[2], loss=lambda a, f: a > f)


@pytest.mark.parametrize("loss", [*LOSSES, LOSSES["mse"], LOSSES["mae"]])
@pytest.mark.parametrize("scale", [1, 1e-40, 1e40])
def test_a_differential_of_rounding_error_is_identical_forecasts(loss, scale, rng):
    actual, forecast = scale * (9 + rng.normal(size=(2, 2000)))
    copies = [0.7 * forecast + 0.3 * forecast, forecast / 3 * 3, np.sqrt(forecast) ** 2]
    for copy in [*copies, forecast.astype(np.float32)] if scale == 1 else copies:
        with pytest.raises(ValueError, match="identical forecasts but for rounding"):
            lm.dm_test(actual, forecast, copy, loss)
    with pytest.warns(lm.DegenerateSeriesWarning):
        found = lm.dm_test(
            actual, forecast, [copies[0], forecast * (1 + 1e-10)], loss, method="hac"
        )
    assert list(found.status) == [lm.Status.CONSTANT, lm.Status.OK]


@pytest.mark.parametrize("loss", ["mae", LOSSES["mae"]])
def test_losses_that_are_equal_or_a_constant_apart_but_for_rounding(loss, rng):
    actual, error = rng.normal(size=(2, 500))
    with pytest.raises(ValueError, match="identical in their losses"):
        lm.dm_test(actual, actual + error, actual - error, loss)
    with pytest.raises(ValueError, match=r"is constant \(-0.1\)"):
        lm.dm_test(actual, actual + abs(error), actual + abs(error) + 0.1, loss)
