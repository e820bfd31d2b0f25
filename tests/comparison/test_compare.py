import numpy as np
import pandas as pd
import pytest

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
            lm.dm_test(*series, method=method, b=0.2),
            comparison.tests["har_vix"][label],
        ):
            assert (round(result.statistic, 4), round(result.pvalue, 3)) == expected
    assert comparison.verdict.startswith("har_vix has the lower mean loss, but the long-memory")
    assert "HAC test does (p = 0.034)" in comparison.verdict


def test_holds_and_prints_each_single_test(data):
    actual, forecasts = data
    shared = {"loss": "mae", "horizon": 3, "alternative": "greater"}
    comparison = lm.compare(actual, forecasts, level=0.1, **shared)
    assert list(comparison.tests) == ["low", "oracle"]
    text = str(comparison)
    for label, result in comparison.tests["low"].items():
        method, _, setting = label.partition(" ")
        options = {{"b": "b", "q": "exponent"}[setting[0]]: float(setting[2:])} if setting else {}
        alone = lm.dm_test(
            actual, forecasts["high"], forecasts["low"], method=method, **shared, **options
        )
        assert result.pvalue == pytest.approx(alone.pvalue, rel=1e-9)
        assert f"{alone.statistic:.4f}{'*' if alone.pvalue < 0.1 else ' '}" in text.replace(
            "\n", " \n"
        )
        critical = f"{alone.critical_value(0.1):.2f}"
        assert (f"value {critical}," if "calibrated" in method else f"({critical})") in text
    z = abs(actual - forecasts["high"]) - abs(actual - forecasts["low"])
    assert comparison.standardized_mean["low"] == pytest.approx(z.mean() / z.std())
    assert comparison.mean_loss["low"] == pytest.approx(abs(actual - forecasts["low"]).mean())


def test_verdicts(data, rng):
    actual = rng.normal(size=500)
    poor, good = actual + rng.normal(0, 2, 500), actual + rng.normal(0, 1, 500)
    verdict = lm.compare(actual, {"good": good, "poor": poor}).verdict
    assert verdict.startswith("good has the lower mean loss, and the difference is significant")
    assert "do not reject" in lm.compare(actual, [good, poor], alternative="greater").verdict
    tests = lm.compare(actual, [good, poor]).tests["forecast2"]
    between = np.sqrt(tests["mac q=0.8"].pvalue * tests["efb b=0.6"].pvalue)
    assert "mixed" in lm.compare(actual, [good, poor], level=between).verdict


def test_a_non_stationary_differential_warns_once(rng):
    actual = rng.normal(size=500).cumsum()
    with pytest.warns(lm.NonStationaryWarning) as caught:
        comparison = lm.compare(actual, np.array([np.ones(500), -np.ones(500)]))
    assert len(caught) == 1
    assert comparison.d["forecast2"] > 0.5
    assert "looks non-stationary" in comparison.verdict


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
