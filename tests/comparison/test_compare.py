import numpy as np
import pandas as pd
import pytest
from designs import average

import lmcore as lm


@pytest.fixture
def data():
    actual = lm.simulate.arfima(1500, 0.35, rng=3)
    noise = lm.simulate.arfima(1500, 0.0, size=3, rng=4)
    return actual, {
        "high": 0.5 + 0.1 * noise[0],
        "low": -0.5 + 0.1 * noise[1],
        "oracle": actual + 0.1 * noise[2],
    }


def test_real_forecasts_of_realized_variance(spx_forecasts):
    """The figures are those of an independent NumPy computation."""
    frame = pd.read_csv(spx_forecasts, index_col="date", parse_dates=True)
    series = (frame.actual, frame.har, frame.har_vix)
    fit = lm.local_whittle(lm.loss_differential(*series))
    assert (round(fit.d, 5), fit.m, fit.n) == (0.22254, 217, 3953)
    comparison = lm.compare(frame.actual, frame[["har", "har_vix"]])
    for label, method, expected in [
        ("hac", "hac", (2.1197, 0.034)),
        ("mac q=0.8", "mac", (0.9068, 0.365)),
        ("fixed-b b=0.2", "fixed-b", (2.1161, 0.092)),
        ("efb b=0.2", "efb", (2.1161, 0.308)),
    ]:
        for result in (
            lm.dm_test(*series, method=method, **({"b": 0.2} if "b=" in label else {})),
            comparison.tests["har_vix"][label],
        ):
            assert (round(result.statistic, 4), round(result.pvalue, 3)) == expected
    comparison = lm.compare(frame.actual, frame[["har", "har_vix"]], horizon=22)
    assert comparison.outcomes == {"har_vix": "no evidence"}
    assert "n = 3953 from 2004-04-13 to 2019-12-31" in " ".join(str(comparison).split())
    frame = frame.assign(last=frame.actual.shift(22)).dropna()
    assert (
        lm.compare(frame.actual, frame[["har", "last"]], horizon=22).outcomes["last"]
        == "difference"
    )


@pytest.mark.filterwarnings("ignore::lmcore.IgnoredOptionWarning")
def test_holds_and_prints_each_single_test(data):
    actual, forecasts = data
    shared = {"loss": "mae", "horizon": 3, "alternative": "greater"}
    comparison = lm.compare(actual, forecasts, level=0.1, **shared)
    assert list(comparison.tests) == ["low", "oracle"]
    text = str(comparison)
    for label, result in comparison.tests["low"].items():
        method, _, setting = label.partition(" ")
        options = {{"b": "b", "q": "exponent"}[setting[0]]: float(setting[2:])} if setting else {}
        if method == "mac":
            options = {"m": min(int(1500 ** options["exponent"]), 1500 // 6)}
        alone = lm.dm_test(
            actual, forecasts["high"], forecasts["low"], method=method, **shared, **options
        )
        assert result.pvalue == pytest.approx(alone.pvalue, rel=1e-9)
        if method == "low-frequency":
            assert f"of the difference: p = {alone.pvalue:.3f}" in text
            continue
        assert f"{alone.statistic:.4f}{'*' if alone.pvalue < 0.1 else ' '}" in text.replace(
            "\n", " \n"
        )
        critical = f"{alone.critical_value(0.1):.2f}"
        assert (f"value {critical}," if "calibrated" in method else f"({critical})") in text
    z = abs(actual - forecasts["high"]) - abs(actual - forecasts["low"])
    assert comparison.standardized_mean["low"] == pytest.approx(z.mean() / z.std())
    assert comparison.mean_loss["low"] == pytest.approx(abs(actual - forecasts["low"]).mean())


@pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")
def test_verdicts(data, rng):
    actual = rng.normal(size=500)
    poor, good = actual + rng.normal(0, 2, 500), actual + rng.normal(0, 1, 500)
    dates = pd.date_range("2001-01-01", periods=500)
    comparison = lm.compare(pd.Series(actual, dates, name="rv"), {"poor": poor, "good": good})
    gain = 100 * (1 - np.mean((actual - good) ** 2) / np.mean((actual - poor) ** 2))
    text = " ".join(str(comparison).split())
    assert text.startswith(
        f"Verdict: good has the lower mean loss, {gain:.1f}% below that of poor ("
    )
    assert "forecasts of rv: MSE loss, n = 500 from 2001-01-01 to 2002-05-15" in text
    assert comparison.outcomes == {"good": "difference"}
    assert "overlapping" not in text

    verdict = lm.compare(actual, [good, poor], alternative="greater").verdict
    assert "no evidence that forecast2 is more accurate" in verdict
    short = lm.compare(actual, [good, poor], horizon=60)
    assert short.outcomes == {"forecast2": "inconclusive"}
    assert "too few for horizon 60: try at least 600" in short.verdict


@pytest.mark.once
@pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")
@pytest.mark.parametrize(("n", "h"), [(400, 6), (2000, 22)])
def test_a_missing_horizon_is_noticed_and_a_given_one_finds_the_better_forecast(n, h, rng):
    good, poor = (average(n, 0.1, h, 20, rng) for _ in range(2))
    for errors in zip(good, 3 * poor, strict=True):
        assert "give their horizon" in lm.compare(np.zeros(n), errors).verdict
    outcomes = lm.compare(0 * good, [good, 3 * poor], horizon=h).outcomes["forecast2"]
    assert np.mean(outcomes == "difference") > 0.6


def test_qlike_counts_percentages_from_a_perfect_forecast(data):
    actual, (high, _, oracle) = np.exp(data[0]) / 1e4, np.exp(list(data[1].values())) / 1e4
    losses = [np.mean(actual / f - np.log(actual / f) - 1) for f in (high, oracle)]
    verdict = lm.compare(actual, [high, oracle], loss="qlike").verdict
    assert f"{100 * (1 - losses[1] / losses[0]):.1f}% below" in verdict


@pytest.mark.parametrize("nan_policy", ["raise", "propagate"])
@pytest.mark.parametrize("value", [0.0, -0.01])
def test_under_qlike_a_rival_that_is_not_positive_blocks_only_itself(data, nan_policy, value):
    actual, forecasts = np.exp(data[0]), {name: np.exp(f) for name, f in data[1].items()}
    forecasts["low"][100] = value
    with pytest.warns(lm.DegenerateSeriesWarning, match="low is .* position 100"):
        found = lm.compare(actual, forecasts, loss="qlike", nan_policy=nan_policy)
    assert found.outcomes == {"low": "no result", "oracle": "difference"}
    assert "not positive" in str(found)
    del forecasts["low"]
    alone = lm.compare(actual, forecasts, loss="qlike")
    assert found.table().where(rival="oracle").rows == alone.table().rows
    with pytest.raises(ValueError, match="logarithms"):
        lm.compare(actual, [actual, -actual, -2 * actual], loss="qlike")


def test_forecasts_in_the_columns_of_an_array(data):
    actual, rows = data[0], np.array(list(data[1].values()))
    expected = lm.compare(actual, rows).d
    assert lm.compare(actual, rows.T, axis=0).d == lm.compare(actual, rows, axis=0).d == expected
    assert [*lm.compare(actual, pd.DataFrame(rows), axis=1).d.values()] == [*expected.values()]
    with pytest.raises(ValueError, match="pass axis=0"):
        lm.compare(actual, rows.T)


def test_a_non_stationary_differential_warns_once(rng):
    actual = rng.normal(size=500).cumsum()
    with pytest.warns(lm.NonStationaryWarning) as caught:
        comparison = lm.compare(actual, np.array([np.ones(500), -np.ones(500)]))
    assert len(caught) == 1
    assert comparison.d["forecast2"] > 0.5
    assert "inconclusive, since the loss differential looks non-stationary" in comparison.verdict
    assert comparison.outcomes == {"forecast2": "inconclusive"}


def test_one_failed_test_does_not_hide_the_others(rng):
    actual = np.tile([1.0, -1.0], 100) + 0.3 * rng.normal(size=200)
    comparison = lm.compare(actual, [np.ones(200), np.zeros(200)], horizon=2)
    assert comparison.tests["forecast2"]["dm"].status == lm.Status.NEGATIVE_VARIANCE
    assert "DM is undefined" in " ".join(str(comparison).split())
    assert comparison.tests["forecast2"]["hac"].pvalue < 0.05


def test_a_batch_prints_rejection_rates(rng):
    actual, first, second = rng.normal(size=(3, 200, 300))
    second[0] = first[0]
    with pytest.warns(lm.DegenerateSeriesWarning) as caught:
        comparison = lm.compare(actual, [first, second])
    assert len(caught) == 1
    rate = np.mean(lm.dm_test(actual[1:], first[1:], second[1:]).pvalue < 0.05)
    assert f"{rate:.1%} by EFB" in comparison.verdict
    assert "rejects at 5%" in str(comparison)


@pytest.mark.parametrize("forecasts", [{"only": np.ones(9)}, np.ones(9), [1.0] * 9, 3])
def test_needs_two_forecasts(forecasts):
    with pytest.raises(ValueError, match="at least two forecasts"):
        lm.compare(np.arange(9.0), forecasts)
