"""Sizes and power, batches, labels and bad input."""

import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import lmcore as lm
from lmcore import multivariate as mv

pytestmark = pytest.mark.filterwarnings(
    "ignore::lmcore.MemoryRangeWarning", "ignore::lmcore.BoundaryWarning"
)

DRAWS = 600
TESTS = ["souza", "chen-hurvich", "robinson", "wang", "nielsen", "marmol-velasco"]
CALLS = {
    "coherence": lambda x, **own: mv.coherence(x, **own).coherence,
    "local_whittle": lambda x, **own: mv.local_whittle(x, **own).d,
    "equal": lambda x, **own: mv.equal_memory_test(x, **own).pvalue,
    "wald": lambda x, **own: mv.equal_memory_test(x, "wald", **own).pvalue,
    "rank": lambda x, **own: mv.cointegration_rank(x, **own).eigenvalues,
    "joint": lambda x, **own: mv.cointegrating_vector(x, **own).d,
    "fmnbls": lambda x, **own: mv.cointegrating_vector(x, "fmnbls", **own).d,
    "mlws": lambda x, **own: mv.mlws_test(x, **own).statistic,
} | {
    name: lambda x, name=name, **own: mv.no_cointegration_test(x, name, **own).statistic
    for name in TESTS
}
every_call = pytest.mark.parametrize("name", CALLS)


def systems(d, d_error, size=DRAWS, n=1000):
    return lm.simulate.cointegrated(n, 1.0, d, d_error, size, rng=1, correlation=0.5)


def margin(rate):
    return 3 * np.sqrt(rate * (1 - rate) / DRAWS)


def unrelated(d):
    return lm.simulate.fivarma(1000, [d, d], cov=[[1, 0.5], [0.5, 1]], size=DRAWS, rng=2)


@pytest.mark.once
@pytest.mark.parametrize("method", TESTS)
def test_size_and_power_against_cointegration(method):
    size, power = (
        np.mean(mv.no_cointegration_test(x, method).pvalue < 0.05)
        for x in (unrelated(0.8), systems(0.8, 0.4))
    )
    limit = 0.10 if method == "wang" else 0.06  # as in independent simulations of this design
    assert 0.005 < size < limit + margin(limit)
    assert power > 0.7


@pytest.mark.once
@pytest.mark.parametrize("method", ["robinson-yajima", "largest-pair", "wald"])
def test_size_and_power_against_unequal_memory(method):
    apart = lm.simulate.fivarma(1000, [0.4, 0.1], cov=[[1, 0.5], [0.5, 1]], size=DRAWS, rng=2)
    size, power = (
        np.mean(mv.equal_memory_test(x, method).pvalue < 0.05) for x in (unrelated(0.3), apart)
    )
    limit = 0.09 if method == "wald" else 0.05
    assert size < limit + margin(limit)
    assert power > 0.9


@pytest.mark.once
def test_size_and_power_against_shifts():
    shifted = unrelated(0.0) + lm.simulate.step(1000, 0.5, 0, 1)
    assert np.mean(mv.mlws_test(unrelated(0.3)).pvalue < 0.05) < 0.05 + margin(0.05)
    assert np.mean(mv.mlws_test(shifted).pvalue < 0.05) > 0.8
    x = unrelated(0.3)[:5, :1]
    assert_allclose(mv.mlws_test(x).statistic, lm.qu_test(x[:, 0]).statistic, rtol=1e-6)


def test_the_joint_interval_covers():
    low, high = mv.cointegrating_vector(systems(0.4, 0.0)).confidence_interval()
    assert np.mean((low < 1) & (high > 1)) == pytest.approx(0.95, abs=margin(0.95))


def test_coherence_is_that_of_the_smoothed_transforms():
    x = systems(0.4, 0.0, None, 200)
    a, b = np.fft.fft(x)[:, 4:11].conj()
    cross, found = np.sum(a * b.conj()), mv.coherence(x, span=7)
    assert found.coherence[0, 1, 3] == pytest.approx(
        abs(cross) ** 2 / np.sum(abs(a) ** 2) / np.sum(abs(b) ** 2)
    )
    assert found.phase[0, 1, 3] == pytest.approx(np.angle(cross))
    assert found.frequencies[3] == pytest.approx(2 * np.pi * 7 / 200)


@every_call
def test_a_batch_is_its_systems_in_any_unit(name):
    x = systems(0.7, 0.2, 11, 120)
    found = CALLS[name](x)
    assert_array_equal(CALLS[name](x, workers=2), found)
    assert_allclose(CALLS[name](x[9]), found[9], rtol=1e-5, atol=1e-6)
    assert_allclose(CALLS[name](x.swapaxes(1, 2), axis=1), found, rtol=1e-5, atol=1e-6)
    assert_allclose(CALLS[name](x * 2.0**90), found, rtol=1e-5, atol=1e-6)


@every_call
def test_bad_systems_are_named(name):
    y, x = systems(0.7, 0.2, None, 120)
    gap = np.where(np.arange(120) == 5, np.nan, x)
    for other, cause in (
        (2 * y, "'y', 'x' are duplicates or collinear"),
        (0 * y + 3, "'x' is constant"),
        (gap, "x.*(NaN|missing)"),
    ):
        with pytest.raises(ValueError, match=cause):
            CALLS[name](pd.DataFrame({"y": y, "x": other}))
    with pytest.warns(lm.DegenerateSeriesWarning):
        found = CALLS[name](np.array([[y, x], [y, y], [y, gap]]), nan_policy="propagate")
    assert np.isfinite(found[0]).all()
    assert np.isnan(found[1:]).all()


@pytest.mark.once
def test_more_series_than_frequencies():
    with pytest.raises(ValueError, match="more frequencies than there are series"):
        mv.local_whittle(lm.simulate.fivarma(100, [0.1] * 30, rng=1))


@pytest.mark.once
def test_a_test_outside_its_range_warns():
    with pytest.warns(lm.MemoryRangeWarning, match="0.5 to 1.5"):
        mv.no_cointegration_test(systems(0.2, 0.0, None), "wang")


@pytest.mark.once
def test_frames_give_labels_that_pickle():
    frame = pd.DataFrame(systems(0.4, 0.0, None).T, columns=["rv", "vix"])
    fit, vector = pickle.loads(
        pickle.dumps((mv.local_whittle(frame), mv.cointegrating_vector(frame)))
    )
    assert list(fit.cov.columns) == list(fit.d.index) == ["rv", "vix"]
    assert vector.beta["vix"] == mv.cointegrating_vector(frame.to_numpy().T).beta[0]


def test_draws_have_their_covariance_and_keys():
    cov = np.array([[2, 0.6], [0.6, 1]])
    x = lm.simulate.fivarma(200, [0.4, 0.1], cov=cov, size=500, rng=1)
    shocks = [lm.fracdiff(x[:, a], d).ravel() for a, d in enumerate((0.4, 0.1))]
    assert_allclose(np.cov(shocks), cov, atol=4 * np.sqrt(8 / 100_000))
    assert_allclose(
        lm.simulate.fivarma(200, [0.4, 0.1], cov=cov, size=3, rng=1, start=7), x[7:10], atol=1e-12
    )


@pytest.mark.once
@pytest.mark.parametrize("test", [mv.no_cointegration_test, mv.equal_memory_test, mv.mlws_test])
def test_in_the_runner(test):
    process = partial(lm.simulate.cointegrated, 300, 1.0, 0.4, 0.1)
    found = lm.montecarlo.run(process, {"test": test}, DRAWS, rng=1).values("test", "pvalue")
    assert stats.ks_2samp(found, test(process(size=DRAWS, rng=2)).pvalue).pvalue > 0.001


def test_trimmed_gph_is_the_regression_on_the_rest():
    x = lm.simulate.arfima(1000, 0.3, size=9, rng=1)
    found, spectrum = lm.trimmed_gph(x), lm.periodogram(x, 251)
    regressor = -2 * np.log(2 * np.sin(spectrum.frequencies / 2))

    def slope(row, first):
        return np.polyfit(regressor[first - 1 :], np.log(spectrum.ordinates[row, first - 1 :]), 1)[
            0
        ]

    assert_allclose(found.d, [slope(row, 45) for row in range(9)])
    adaptive = lm.trimmed_gph(x, adaptive=True)
    assert (adaptive.parameters["first"] < 45).any()
    assert_allclose(adaptive.d, [slope(*pair) for pair in enumerate(adaptive.parameters["first"])])


@pytest.mark.once
def test_the_report_sees_common_memory_cancel_and_pass():
    factor = lm.simulate.arfima(20_000, 0.45, rng=1)
    y, good, other = factor + lm.simulate.arfima(20_000, 0.0, size=3, rng=2) / 2
    forecasts = {"good": good, "other": other, "biased": other + 2 * (other - y) + 1}
    report = mv.common_memory(y, forecasts | {"average": (good + other) / 2})
    assert report.forecasts["good"]["cointegrated"]
    assert (
        report.forecasts["good"]["slope_pvalue"] > 0.01 > report.forecasts["biased"]["bias_pvalue"]
    )
    assert max(report.predicted.values()) < 0.45 / 3
    assert max(report.observed.values()) < 0.45 / 3
    report = mv.common_memory(y, {"damped": 0.5 * good + 10, "wild": 2 * other - 20})
    assert report.forecasts["damped"]["slope"] == pytest.approx(2, abs=0.1)
    assert report.predicted["wild"] > 0.35
    assert report.observed == pytest.approx(report.predicted, abs=0.1)
    assert "damped is cointegrated" in str(report)


@pytest.mark.once
def test_the_report_on_volatility_forecasts(spx_forecasts):
    frame = pd.read_csv(spx_forecasts, index_col=0, parse_dates=True)
    report = mv.common_memory(frame["actual"], frame[["har", "har_vix"]], horizon=22)
    assert report.m == len(frame) // 44
    assert report.d["har"] == lm.two_step_local_whittle(frame["har"], report.m).d
    assert report.equal_pvalue > 0.05
