"""Bad input gets the right answer, or an error that names the cause."""

import numpy as np
import pandas as pd
import pytest
from calls import CALLS, PER_SERIES, SCALE_FREE
from numpy.testing import assert_allclose, assert_array_equal

import lmcore as lm


def each(calls):
    return pytest.mark.parametrize("call", calls.values(), ids=calls)


@pytest.fixture(params=[200, 203])
def x(request):
    return lm.simulate.arfima(request.param, 0.05, size=9, rng=1)


@each(CALLS)
@pytest.mark.parametrize(
    ("bad", "word"), [(np.nan, "NaN"), (np.inf, "infinite"), (-np.inf, "infinite")]
)
@pytest.mark.parametrize("time", [0, 77, 199])
def test_values_that_are_not_finite(x, call, bad, word, time):
    clean = call(x)
    x[4, time] = x[7, 3] = bad
    with pytest.raises(ValueError, match=rf"{word}.* position \(4, {time}\).*nan_policy"):
        call(x)
    with pytest.raises(ValueError, match=rf"position {time}\."):
        call(x[4])
    result = call(x, nan_policy="propagate")
    assert np.isnan(result[[4, 7]]).all()
    assert_array_equal(np.delete(result, [4, 7], axis=0), np.delete(clean, [4, 7], axis=0))
    assert np.isnan(call(x[4], nan_policy="propagate")).all()


@each(CALLS)
def test_masked_missing_complex_and_text_values(x, call):
    masked = np.ma.array(x[0], mask=np.arange(x.shape[1]) == 5)
    for data in (masked, [*x[0, :5], None, *x[0, 6:]], pd.Series(masked).astype("Float64")):
        with pytest.raises(ValueError, match=r"missing or masked.* position 5"):
            call(data)
    with pytest.raises(ValueError, match=r"position \(1, 5\)"):
        call([x[1], masked])
    with pytest.raises(TypeError, match=r"complex.* position 2"):
        call([1, 2, 3j, 4, 5])
    for data in ([1, 2, "3", 4, 5], pd.Series([1, 2, "3", 4, 5])):
        with pytest.raises(TypeError, match="text at position 2"):
            call(data)
    with pytest.raises(TypeError, match="datetime64"):
        call(np.arange(9).astype("datetime64[D]"))
    with pytest.raises(TypeError, match="scalar"):
        call(1.5)
    with pytest.raises(ValueError, match="equally long"):
        call([[1, 2, 3, 4], [1, 2]])
    with pytest.raises(ValueError, match="0 observation"):
        call([])


@pytest.mark.parametrize("loss", ["mse", "mae", "qlike"])
@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize(("which", "name"), list(enumerate(["actual", "forecast1", "forecast2"])))
def test_the_forecast_with_the_gap_is_named(x, loss, bad, which, name):
    data = np.exp(x[:3])
    data[which, 8] = bad
    for function in (lm.dm_test, lm.loss_differential):
        with pytest.raises(ValueError, match=f"{name} has .* position 8"):
            function(*data, loss)


@each(PER_SERIES)
def test_one_degenerate_series_in_a_batch(x, call):
    clean = call(x)
    x[[0, 5]] = 0.1
    with pytest.warns(lm.DegenerateSeriesWarning, match=r"2 of 9.*series 0, is constant") as caught:
        result = call(x)
    assert len(caught) == 1
    assert caught[0].filename.endswith("calls.py")
    assert np.isnan(result[[0, 5]]).all()
    assert_array_equal(np.delete(result, [0, 5]), np.delete(clean, [0, 5]))


def test_degenerate_series_are_flagged(x):
    x[1], x[2, 0] = 3.0, np.nan
    with pytest.warns(lm.DegenerateSeriesWarning):
        result = lm.mean_test(x, nan_policy="propagate")
    assert list(result.status[:3]) == [lm.Status.OK, lm.Status.CONSTANT, lm.Status.NOT_FINITE]
    assert list(np.isnan(result.confidence_interval().low[:3])) == [False, True, True]


@each(PER_SERIES)
def test_a_constant_series(call):
    with pytest.raises(ValueError, match="is constant"):
        call(np.full(101, 0.1))


@pytest.mark.parametrize("loss", ["mse", "mae", "qlike", np.subtract])
def test_identical_forecasts(x, loss):
    actual, forecast = np.exp(x[:2])
    with pytest.raises(ValueError, match="forecast1 and forecast2 are identical"):
        lm.dm_test(actual, forecast, forecast.copy(), loss)
    with pytest.raises(ValueError, match="a and b are identical"):
        lm.compare(actual, {"a": forecast, "b": forecast}, loss=loss)


@each(SCALE_FREE)
@pytest.mark.parametrize("scale", [1e-280, 1e-100, 1e100, 1e280])
def test_extreme_scales(x, call, scale):
    assert_allclose(call(x * scale), call(x), rtol=1e-10)
    assert call(x[0] * scale) == pytest.approx(call(x[0]), rel=1e-10)


@pytest.mark.parametrize("scale", [1e-100, 1e100])
def test_variances_and_losses_at_extreme_scales(x, scale):
    for name in ("periodogram", "autocovariance", "long_run_variance", "mac_variance"):
        assert_allclose(CALLS[name](x * scale) / scale**2, CALLS[name](x), rtol=1e-9, atol=1e-13)
        with pytest.raises(ValueError, match="range of double precision"):
            CALLS[name](x[0] * scale**2)
    for loss in ("mse", "mae", "qlike"):
        data = np.exp(x[:3] / 3)
        assert lm.dm_test(*data * scale, loss).pvalue == pytest.approx(
            lm.dm_test(*data, loss).pvalue
        )


def test_a_mean_far_larger_than_the_spread(x):
    shifted = x + 1e8
    rounded = shifted - 1e8
    for data, expected in ((shifted, rounded), (shifted[0], rounded[0])):
        for name in ("local_whittle", "long_run_variance", "mac_variance"):
            assert_allclose(CALLS[name](data), CALLS[name](expected), rtol=1e-7, atol=1e-9)
        for method in ("hac", "mac", "efb"):
            found = lm.mean_test(data, method, null_mean=1e8).statistic
            assert_allclose(found, lm.mean_test(expected, method).statistic, atol=1e-6)


@pytest.mark.parametrize("method", ["dm", "hln"])
def test_negative_variance_at_a_long_horizon(x, method):
    z = np.tile([1.0, -1.0], 100) + 0.1 * x[0, :200]
    with pytest.raises(ValueError, match=r"negative.*Bartlett"):
        lm.mean_test(z, method, horizon=10)
    with pytest.raises(ValueError, match=r"negative.*Bartlett"):
        lm.long_run_variance(z, "rectangular", 9)
    assert lm.mean_test(z, method, "bartlett", horizon=10).bandwidth == 10


@pytest.mark.parametrize(
    ("call", "limit"),
    [
        (lambda x: lm.periodogram(x, 51), 50),
        (lambda x: lm.autocovariance(x, 100), 99),
        (lambda x: lm.local_whittle(x, 51), 50),
        (lambda x: lm.local_whittle(x, exponent=0.95), 50),
        (lambda x: lm.local_whittle(x, 49, taper="hc"), 48),
        (lambda x: lm.gph(x, [10, 51]), 50),
        (lambda x: lm.exact_local_whittle(x, 50, "init"), 49),
        (lambda x: lm.whittle(x, 48), 47),
        (lambda x: lm.whittle(x, max_p=48), 47),
        (lambda x: lm.fit_arfima(x, 0, 33), 32),
        (lambda x: lm.mean_test(x, d="lpwn", m_d=51), 50),
        (lambda x: lm.long_run_variance(x, bandwidth=101), 100),
        (lambda x: lm.long_run_variance(x, "rectangular", 99), 98),
        (lambda x: lm.mac_variance(x, m=51), 50),
        (lambda x: lm.mean_test(x, m_d=51), 50),
        (lambda x: lm.mean_test(x, "hln", horizon=100), 99),
        (lambda x: lm.dm_test(x, -x, 0 * x, horizon=100), 99),
        (lambda x: lm.compare(x, [x + 1, 0 * x], horizon=100), 99),
    ],
)
def test_too_large_for_the_sample(rng, call, limit):
    with pytest.raises(ValueError, match=f"limit for 100 observations is {limit}"):
        call(rng.normal(size=100))


def test_an_estimate_at_a_bound(x):
    with pytest.warns(lm.BoundaryWarning, match="on a bound"):
        fit = lm.local_whittle(x[0].cumsum(), bounds=(-0.5, 0.5))
    assert (fit.d, fit.at_bound) == (0.5, True)


@pytest.mark.parametrize("method", ["mac", "efb"])
def test_a_non_stationary_series_in_a_test_of_the_mean(x, method):
    x[2] = x[2].cumsum()
    for d in (None, lm.local_whittle):
        with pytest.warns(lm.NonStationaryWarning, match="looks non-stationary"):
            result = lm.mean_test(x[2], method, d=d)
        assert (result.d, result.at_bound) == (0.49, True)
        assert result.pvalue == pytest.approx(lm.mean_test(x[2], method, d=0.49).pvalue, abs=1e-6)
    with pytest.warns(lm.NonStationaryWarning) as caught:
        assert list(np.flatnonzero(lm.mean_test(x, method).at_bound)) == [2]
    assert len(caught) == 1
    with pytest.warns(lm.BoundaryWarning, match="over-differenced"):
        assert lm.mean_test(np.diff(x[0]), method).d == -0.49


def test_pandas_indexes_that_differ(x):
    dates = pd.date_range("2020-01-01", periods=x.shape[1])
    actual, first, second = (pd.Series(row, dates) for row in x[:3])
    for other in (second.shift(1, freq="D"), second.reset_index(drop=True), second[1:]):
        with pytest.raises(ValueError, match="indexes of actual and forecast2 differ"):
            lm.dm_test(actual, first, other)
        with pytest.raises(ValueError, match="indexes of a and b differ"):
            lm.compare(x[0], {"a": first, "b": other})
    frame = pd.DataFrame({"p": first, "q": second})
    with pytest.raises(ValueError, match="columns of forecast1 and forecast2 differ"):
        lm.dm_test(actual, frame, frame[["q", "p"]])
    with pytest.raises(ValueError, match="index of d differs"):
        lm.fracdiff(frame, pd.Series({"q": 0.1, "p": 0.2}))


@each(CALLS)
def test_a_pandas_index_out_of_order(x, call):
    series = pd.Series(x[0], pd.date_range("2020-01-01", periods=x.shape[1]))
    as_text = series.set_axis(series.index.strftime("%Y-%m-%d"))
    for data in (series[::-1], series.sample(frac=1, random_state=1), as_text[::-1]):
        with pytest.raises(ValueError, match=r"out of order.*sort_index"):
            call(data)
    assert_array_equal(call(series.set_axis(series.index.strftime("%m/%d/%Y"))), call(x[0]))


@pytest.mark.parametrize(("which", "value"), [(1, 0.0), (2, -0.5), (0, -0.5)])
def test_qlike_on_logarithms(x, which, value):
    data = np.exp(x[:3])
    data[which, 11] = value
    with pytest.raises(ValueError, match=r"position 11\. Are the data logarithms"):
        lm.dm_test(*data, loss="qlike")


@pytest.mark.parametrize(
    "call",
    [
        lambda: lm.simulate.arfima(10**6, 0.3, size=10**9),
        lambda: lm.simulate.arfima(10**30, 0.3),
        lambda: lm.simulate.fgn(10**13, 0.3),
        lambda: lm.simulate.arfima_autocovariance(10**13, 0.3),
        lambda: lm.simulate.fgn_autocovariance(10**13, 0.3),
        lambda: lm.fixed_b("qs", 0.5).rvs(10**13),
        lambda: lm.fixed_b("qs", 0.5, n=10**13),
        lambda: lm.local_whittle(np.broadcast_to(1.0, 10**13)),
        lambda: lm.fit_arfima(np.broadcast_to(np.arange(1e6), (10**7, 10**6))),
        lambda: lm.mean_test(np.broadcast_to(np.arange(9.0), (10**13, 9))),
        *(
            lambda name=name: CALLS[name](np.broadcast_to(np.arange(1e6), (10**7, 10**6)))
            for name in ("periodogram", "autocovariance", "fracdiff")
        ),
    ],
)
def test_a_size_that_cannot_fit(call):
    with pytest.raises(MemoryError, match=r"would need .* GB"):
        call()
