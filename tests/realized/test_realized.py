from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from realized_oracle import by_formula

import lmcore as lm
from lmcore.realized import intraday_returns, measures, monthly, variance_risk_premium


@given(st.integers(4, 200), st.sampled_from([(3.0, 3.0, 25), (2.0, 4.0, 6)]))
def test_against_the_formulas(n, settings):
    days = np.random.default_rng(n).standard_t(2, (3, n)) * 1e-3
    options = dict(zip(("threshold", "local_threshold", "reach"), settings, strict=True))
    expected = np.transpose([by_formula(day, *settings) for day in days])
    for found in (measures(days, **options), measures(list(days), **options)):
        assert_allclose(
            [found.variance, found.bipower, found.threshold_bipower, found.statistic],
            expected,
            rtol=1e-7,
        )
    assert_allclose(found.jump, np.maximum(expected[0] - expected[2], 0) * (expected[3] > 3.0902))
    assert_allclose(found.continuous + found.jump, expected[0])
    assert measures(days[1] * 1e100, **options).statistic == pytest.approx(expected[3, 1])


@pytest.mark.once
@pytest.mark.parametrize("n", [78, 390])
def test_size_without_jumps(rng, n):
    """The statistic is only asymptotically normal; the manual has its sizes."""
    count = 20_000
    days = rng.normal(size=(count, n)) * rng.lognormal(size=(count, 1))
    found = measures(days)
    assert found.statistic.std() == pytest.approx(1, abs=4 / np.sqrt(2 * count))
    # Its sum of n - 1 products, set against n squares, shifts it by about this.
    shift = (0.61 * n) ** -0.5
    assert found.statistic.mean() == pytest.approx(shift, abs=0.025 + 4 / np.sqrt(count))
    assert np.mean(found.pvalue < 0.05) < 0.075 + 4 * np.sqrt(0.075 / count)
    assert np.mean(found.jump > 0) < 0.003 + 4 * np.sqrt(0.003 / count)
    corrected = measures(days, small_sample=True)
    assert (found.statistic - corrected.statistic).mean() == pytest.approx(shift, rel=0.1)
    assert np.mean(corrected.pvalue < 0.05) < 0.06 + 4 * np.sqrt(0.06 / count)


def test_planted_jumps_are_found(rng):
    days = rng.normal(size=(2000, 390))
    days[:1000, 100] += 15
    days[1000:, 200:202] += 11  # neighbours, which fool plain bipower variation
    found = measures(days)
    assert np.mean(found.jump > 0) > 0.99
    assert np.median(found.continuous) == pytest.approx(390, rel=0.05)
    assert np.median(found.bipower[1000:]) > 1.4 * 390


def test_short_days_and_zero_returns(rng):
    full = rng.normal(size=100)
    stale = np.where(np.arange(200) % 2, 0, np.repeat(full, 2))
    days = [full, full[:3], [], np.zeros(78), stale, np.r_[np.zeros(70), 1.0]]
    with pytest.warns(lm.DegenerateSeriesWarning, match="3 of 6 day.* day 1, has fewer than four"):
        found = measures(days)
    assert list(found.status) == [
        0,
        lm.Status.TOO_SHORT,
        lm.Status.TOO_SHORT,
        lm.Status.CONSTANT,
        0,
        0,
    ]
    assert_array_equal(np.isnan(found.statistic), found.status != 0)
    assert_allclose(found.variance, [np.sum(np.square(day)) for day in days])
    assert list(found.jump > 0) == [False, False, False, False, True, True]
    assert list(found.count) == [100, 3, 0, 78, 200, 71]
    assert measures(stale, skip_zeros=True).statistic == found.statistic[0]


def test_gaps_in_returns(rng):
    days = rng.normal(size=(3, 50))
    days[1, 7] = np.nan
    for data, place in ((days, r"position \(1, 7\)"), (list(days), "position 7 of day 1")):
        with pytest.raises(ValueError, match=place):
            measures(data)
        assert list(np.isnan(measures(data, nan_policy="propagate").jump)) == [False, True, False]


@pytest.mark.once
def test_sampling_takes_the_last_price():
    times = [
        "04 09:31",
        "04 09:34",
        "04 09:35",
        "04 09:35",
        "04 09:47",
        "05 09:00",
        "05 09:30",
        "05 09:36",
        "06 12:00",
    ]
    times = [f"2024-03-{text}" for text in times]
    prices = np.exp([1, 2, 3, 4, 6, 10, 11, 13, 20])
    found = intraday_returns(prices, times, session=("9:30", "16:00"))
    assert [str(day) for day in found.days] == ["2024-03-04", "2024-03-05", "2024-03-06"]
    assert [list(np.round(day, 9)) for day in found] == [[3, 0, 0, 2], [0, 2], []]
    found = intraday_returns(
        prices, np.array(times, "M8[m]"), timedelta(minutes=20), overnight=True, percent=True
    )
    assert [list(np.round(day, 9)) for day in found] == [[300, 200], [400, 0, 300], [700]]


@pytest.mark.once
def test_a_day_with_a_change_of_clock(rng):
    times = pd.date_range("2024-11-02", "2024-11-04 23:59", freq="min", tz="America/New_York")
    prices = pd.Series(np.exp(rng.normal(size=len(times)).cumsum() / 1e3), times)
    found = intraday_returns(prices, interval="1h")
    assert [len(day) for day in found] == [24, 1 + 25, 1 + 24]  # with the step over midnight
    assert_allclose(found.values.sum(), np.log(prices.iloc[-1] / prices.iloc[0]))
    as_text = intraday_returns(prices.to_numpy(), [time.isoformat() for time in times], "1h")
    assert_array_equal(as_text.values, found.values)


@pytest.mark.once
def test_minute_prices_across_the_daylight_saving_switch(real_data):
    table = pd.read_csv(real_data("spy_1min.csv"))
    instants = pd.to_datetime(table["bar_start"], utc=True)
    logs = np.log(table["close"].to_numpy()).reshape(63, 390)[:, [*range(0, 390, 5), 389]]
    for times, session in (
        (table["bar_start"], ("09:30", "16:00")),
        (instants.dt.tz_convert("America/New_York"), ("09:30", "16:00")),
        (instants, None),
    ):
        found = measures(intraday_returns(table["close"], times, session=session))
        assert (len(found.count), set(found.count)) == (63, {78})
        assert_allclose(found.variance, np.sum(np.diff(logs) ** 2, axis=1))
    nights = (
        measures(intraday_returns(table["close"], times, overnight=True)).variance - found.variance
    )
    assert_allclose(nights, np.r_[0, logs[1:, 0] - logs[:-1, -1]] ** 2, atol=1e-18)
    assert nights.index[14] == pd.Timestamp("2024-03-11")
    assert (measures(intraday_returns(table["close"], times, "1min")).status == 0).all()


@pytest.mark.once
def test_monthly_scale_and_risk_premia(rng):
    dates = pd.bdate_range("2020-01-01", periods=80)
    variance, vix = (
        pd.Series(rng.uniform(0.5, 2, 80), dates),
        pd.Series(rng.uniform(12, 30, 80), dates),
    )
    for days in (1, 5, 22):
        pd.testing.assert_series_equal(monthly(variance, days), 22 * variance.rolling(days).mean())
    ahead = variance.rolling(22).sum().shift(-22)
    for kind, expected in {
        "variance": vix**2 / 12 - ahead,
        "log": np.log(vix**2 / 12 / ahead),
        "volatility": vix / 12**0.5 - ahead**0.5,
    }.items():
        pd.testing.assert_series_equal(
            variance_risk_premium(vix, variance, kind), expected.dropna()
        )
    assert variance_risk_premium(vix.to_numpy(), np.ones((3, 80))).shape == (3, 58)


@pytest.mark.once
def test_only_the_vix_is_squared_so_the_variance_may_be_huge():
    vix, variance = np.full(30, 18.0), np.full(30, 1e300)
    assert_allclose(variance_risk_premium(vix, variance), -22e300)
    assert_allclose(variance_risk_premium(vix, variance, "log"), np.log(27 / 22e300))
    variance[25] = np.nan
    for kind in ("variance", "log", "volatility"):
        premium = variance_risk_premium(vix, variance, kind, nan_policy="propagate")
        assert_array_equal(np.isnan(premium), np.arange(8) >= 3)


TIMES = [datetime(2024, 1, 2, 10, minute) for minute in range(3)]


@pytest.mark.once
@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: intraday_returns([1, 2, 3]), "times is needed"),
        (lambda: intraday_returns([1, 2, 3], TIMES[::-1]), "out of order at position 1"),
        (lambda: intraday_returns([1, 2], TIMES), "has 2 values"),
        (lambda: intraday_returns([1, np.nan, 3], TIMES), "NaN.* position 1"),
        (lambda: intraday_returns([1, -2, 3], TIMES), "Are they returns"),
        (lambda: intraday_returns([1, 2, 3], [1, 2, 3]), "not a date and time"),
        (lambda: intraday_returns([1, 2], ["2024-01-02T10:00Z", "2024-01-02T11:00"]), "UTC offset"),
        (
            lambda: intraday_returns([1, 2], np.array(["2024", "NaT"], "M8[s]")),
            "missing value at position 1",
        ),
        (lambda: intraday_returns([1, 2, 3], TIMES, 5), "duration"),
        (lambda: intraday_returns([1, 2, 3], TIMES, session=("11:00", "12:00")), "No price"),
        (lambda: intraday_returns([1, 2, 3], TIMES, session=("18:00", "17:00")), "spans midnight"),
        (lambda: measures(np.ones(9), threshold=0), "from 1 to 100"),
        (lambda: measures(np.ones(9), reach=1), "at least 2"),
        (lambda: monthly(np.ones(9)), "limit for 9"),
        (lambda: variance_risk_premium(np.ones(30), -np.ones(30)), "logarithm"),
        (lambda: variance_risk_premium(np.ones(30), np.zeros(30), "log"), "no logarithm"),
        (lambda: variance_risk_premium(np.full(30, 1e151), np.ones(30)), "VIX is at most"),
        (lambda: variance_risk_premium(np.ones(30), np.full(30, 1e308)), "overflows"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
