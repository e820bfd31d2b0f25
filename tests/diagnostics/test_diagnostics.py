"""Qu's prewhitenings, breaks, variance tests, drifting coefficients and the report."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.signal import lfilter

import lmcore as lm
from lmcore import simulate
from lmcore._distributions.bridges import Bridge
from lmcore._distributions.limits import qu_limit, simulate_qu_limit

pytestmark = pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")


@pytest.mark.once
@pytest.mark.parametrize(
    ("trim", "printed"),
    [(0.02, [1.118, 1.252, 1.374, 1.517]), (0.05, [1.022, 1.155, 1.277, 1.426])],
)
def test_critical_values_of_qu(rng, trim, printed):
    result = lm.qu_test(rng.normal(size=(2000, 100)), trim=trim)
    for level, value in zip((0.1, 0.05, 0.025, 0.01), printed, strict=True):
        assert result.critical_value(level) == pytest.approx(value, rel=0.02)
        assert_array_equal(result.pvalue < level, result.statistic > result.critical_value(level))


@pytest.mark.once
def test_qu_with_another_trimming_and_far_in_the_tail():
    count = 4000
    found = lm.qu_test(simulate.arfima(8192, 0.2, size=count, rng=1), 2000, 0.3, workers=-1)
    assert np.mean(found.pvalue < 0.1) == pytest.approx(0.1, abs=4 * np.sqrt(0.09 / count))
    shifted = lm.qu_test(simulate.spurious(5000, "cyclical-trend", rng=1))
    assert 0 < shifted.pvalue < 1e-6
    assert shifted.critical_value(shifted.pvalue) == pytest.approx(shifted.statistic)
    assert (shifted.m, shifted.trim, lm.qu_test(np.sin(np.arange(499) ** 2)).trim) == (
        388,
        0.02,
        0.05,
    )


def rescaled(x):
    residuals = lm.fit_arfima(x, "bic", max_p=3, bounds=(0, 1)).residuals
    dates = lm.bai_perron(residuals**2, max_breaks=2, select="sequential").breaks
    assert dates.size
    return np.concatenate([part / np.sqrt(np.mean(part**2)) for part in np.split(residuals, dates)])


def without_short_memory(x):
    fit = lm.fit_arfima(x, "aic", "aic", max_p=1, max_q=1, bounds=(-0.5, 0.5))
    return lfilter(
        np.r_[1, -fit.ar.clip(-0.99, 0.99)], np.r_[1, fit.ma.clip(-0.99, 0.99)], x - x.mean()
    )


def around_the_mean(x):
    y, t = x - x.mean(), np.arange(len(x))
    weights = np.exp(-(np.subtract.outer(t, t)[1:, 1:] ** 2) / (2 * len(x)))
    return np.r_[0, y[1:] - y[:-1] * (weights @ (y[1:] * y[:-1])) / (weights @ y[:-1] ** 2)]


@pytest.mark.parametrize(
    ("method", "options", "formula"),
    [
        ("qu", {}, without_short_memory),
        ("kruse", {}, lambda x: lm.fracdiff(x - x.mean(), lm.hou_perron(x, exponent=0.7).d)),
        ("extended", {}, rescaled),
        ("random-coefficient", {}, around_the_mean),
        (
            "random-coefficient",
            {"attractor": True, "kernel": "flat"},
            lambda x: np.nan_to_num(lm.time_varying_ar(x, "flat").residuals),
        ),
    ],
)
def test_prewhitenings(method, options, formula):
    y = simulate.locally_stationary(401, 0.2, 0.4, 0.3, simulate.step(401, 0.4, 1, 3), 5, rng=1)
    expected = [formula(x) for x in y]
    assert_allclose(lm.qu_prewhiten(y, method, **options), expected, atol=1e-7)
    for data in (y, 1e4 + 50 * y):
        found = lm.qu_test(data, prewhiten=method, **options).statistic
        assert_allclose(found, lm.qu_test(expected).statistic, atol=1e-6)


@pytest.mark.once
def test_each_prewhitening_repairs_the_size_that_it_is_for():
    count, n = 1500, 800
    for method, y in {
        "qu": simulate.arfima(n, 0.2, [0.7], size=count, rng=1),
        "extended": simulate.locally_stationary(
            n, 0, 0.5, 0, simulate.step(n, 0.25, 1, 1 / 3), count, 1
        ),
        "random-coefficient": simulate.random_coefficient(n, size=count, rng=1),
    }.items():
        plain, repaired = (
            lm.qu_test(y, prewhiten=name, workers=-1).pvalue < 0.05 for name in (None, method)
        )
        assert plain.mean() > 0.1
        assert repaired.mean() < 0.05 + 4 * np.sqrt(0.0475 / count)


@pytest.mark.once
@pytest.mark.parametrize("method", [None, "qu", "kruse", "extended"])
def test_the_default_prewhitenings_keep_power(method):
    y = simulate.spurious(5000, "markov-mean", 100, rng=1)
    assert np.mean(lm.qu_test(y, prewhiten=method, workers=-1).pvalue < 0.05) > 0.8


def squares_left(x, dates):
    return sum(np.sum((part - part.mean()) ** 2) for part in np.split(x, dates))


@given(st.integers(8, 45), st.integers(1, 3), st.integers(1, 2))
@settings(max_examples=25)
def test_breaks_against_every_partition(n, count, size):
    x = np.random.default_rng(n).normal(size=n)
    allowed = [
        dates for dates in combinations(range(1, n), count) if np.diff([0, *dates, n]).min() >= size
    ]
    best = min(allowed, key=lambda dates: squares_left(x, dates))
    found = lm.bai_perron(x, count, size)
    assert (tuple(found.breaks), found.rss) == (best, pytest.approx(squares_left(x, best)))
    assert_allclose(found.means, [part.mean() for part in np.split(x, best)])


def test_sup_f_and_the_sequential_choice(rng):
    x = rng.normal(size=200) + np.repeat([0, 1.5, 0.3, 0.3], 50)
    found = lm.bai_perron(x, max_breaks=3, select="sequential")
    for count, value in enumerate(found.statistic):
        dates = list(lm.bai_perron(x, count).breaks)
        edges = list(zip([0, *dates], [*dates, 200], strict=True))
        extra = [
            t for a, b in edges for t in range(a, b) if min(t - a, b - t) * 100 >= 15 * (b - a)
        ]
        fall = squares_left(x, dates) - min(squares_left(x, sorted([*dates, t])) for t in extra)
        assert value == pytest.approx(fall * (199 - count) / squares_left(x, dates))
    assert found.n_breaks == np.argmax(found.pvalue > 0.05) == 2
    assert_allclose(
        found.bic, 200 * np.log(found.rss_by_count / 200) + np.array([2, 4, 6, 8]) * np.log(200)
    )
    assert_array_equal(lm.bai_perron(1e6 - 1e-3 * x).breaks, lm.bai_perron(x).breaks)


@pytest.mark.once
@pytest.mark.parametrize(
    ("trim", "level", "printed"),
    [
        (0.05, 0.05, [9.63, 11.14, 12.16, 12.83]),
        (0.15, 0.05, [8.58, 10.13, 11.14, 11.83]),
        (0.15, 0.01, [12.29, 13.89, 14.80, 15.28]),
        (0.25, 0.1, [6.35, 7.79, 8.70, 9.22]),
    ],
)
def test_critical_values_of_bai_and_perron(rng, trim, level, printed):
    """Theirs come from 10,000 draws. The tail falls by a factor e over about 2.2."""
    found = lm.bai_perron(rng.normal(size=200), 3, trim=trim).critical_value(level)
    errors = 2.2 * np.sqrt(np.arange(1, 5) / level * (1 / 10_000 + 1 / 50_000))
    assert (abs(found - printed) < 4 * errors).all()


def test_breaks_in_a_batch_and_with_dates(rng):
    y = rng.normal(size=(3, 120)) + 5 * np.array(
        [np.zeros(120), np.arange(120) >= 40, np.arange(120) // 40 % 2]
    )
    found = lm.bai_perron(y, max_breaks=3)
    assert found.breaks.tolist() == [[-1, -1, -1], [40, -1, -1], [40, 80, -1]]
    assert_array_equal(np.isfinite(found.means).sum(axis=1), found.n_breaks + 1)
    series = pd.Series(y[2], pd.date_range("2000-01", periods=120, freq="MS"))
    assert list(lm.bai_perron(series).dates) == list(series.index[[40, 80]])
    assert list(lm.bai_perron(np.repeat([0.1, 0.7], 50)).breaks) == [50]


@pytest.mark.once
def test_bridge_tails():
    x = np.linspace(0.05, 3.5, 60)
    assert_allclose(Bridge("ks").quick_sf(x), stats.kstwobign.sf(x), rtol=1e-4)
    for name, values in {  # at 10%, 5% and 1%
        "kuiper": [1.620, 1.747, 2.001],
        "cvm": [0.3473, 0.4614, 0.7435],
        "ad": [1.933, 2.492, 3.878],
    }.items():
        assert_allclose(Bridge(name).quick_sf(np.array(values)), [0.1, 0.05, 0.01], rtol=4e-3)
    grid = np.linspace(0, 40, 400_001)
    means = [np.sum(Bridge(name).quick_sf(grid)[1:]) / 1e4 for name in ("kuiper", "cvm", "ad")]
    assert_allclose(means, [np.sqrt(np.pi / 2), 1 / 6, 1], atol=2e-4)


@pytest.mark.parametrize("demean", [False, True])
def test_variance_profile_and_arch_test_against_the_formulas(demean):
    n = 203
    x = 0.3 + simulate.heteroskedastic(n, "A", rng=1)
    squares, u = (x - demean * x.mean()) ** 2, np.arange(1, n + 1) / n
    profile = squares.cumsum() / squares.sum()
    w = (profile - u) * squares.mean() * np.sqrt(n / lm.long_run_variance(squares, "qs").variance)
    found = lm.variance_profile(x, "qs", demean=demean)
    assert_allclose(found.profile, profile)
    expected = [abs(w).max(), np.mean(w**2), np.ptp(w), np.sum(w[:-1] ** 2 / (u - u**2)[:-1]) / n]
    assert_allclose(
        [test.statistic for test in (found.ks, found.cvm, found.kuiper, found.ad)], expected
    )

    design = np.column_stack([np.ones(n - 4), *(squares[4 - k : -k] for k in range(1, 5))])
    value = n - 4 - np.linalg.lstsq(design, squares[4:], rcond=None)[1][0] / squares[4:].var()
    result = lm.arch_test(x, 4, demean=demean)
    assert (result.statistic, result.pvalue) == pytest.approx((value, stats.chi2.sf(value, 4)))


@pytest.mark.once
def test_size_and_power_of_the_variance_tests():
    count, n = 3000, 4000
    y = simulate.arfima(n, 0.0, size=count, rng=1)
    constant, broken = (
        lm.variance_profile(x, profile=False) for x in (y, y * simulate.step(n, 0.5, 1, 1.2))
    )
    pvalues = [getattr(constant, name).pvalue for name in ("ks", "cvm", "kuiper", "ad")]
    for values in (*pvalues, lm.arch_test(y, 3).pvalue):
        assert np.mean(values < 0.05) == pytest.approx(0.05, abs=4 * np.sqrt(0.0475 / count))
    assert (
        min(np.mean(getattr(broken, name).pvalue < 0.05) for name in ("ks", "cvm", "kuiper", "ad"))
        > 0.99
    )
    for test in (lm.variance_profile, lm.arch_test):
        with pytest.raises(ValueError, match="constant squares"):
            test(np.tile([1.0, -1.0], 20))


@pytest.mark.parametrize("kernel", ["flat", "epanechnikov", "gaussian"])
@given(n=st.integers(8, 300), bandwidth=st.sampled_from([None, 3.5, 20, 1000]))
@settings(max_examples=12)
def test_time_varying_ar_against_the_formulas(kernel, n, bandwidth):
    y, t = 3 + simulate.random_coefficient(n, rng=n), np.arange(n)
    x = np.subtract.outer(t, t) / (bandwidth or np.sqrt(n))
    b = {
        "flat": (abs(x) <= 1) / 2,
        "epanechnikov": 0.75 * np.maximum(1 - x**2, 0),
        "gaussian": stats.norm.pdf(x),
    }[kernel]
    total, later = b.sum(axis=1), b[:, 1:]
    mean = b @ y / total
    now, before = y[1:] - mean[:, None], y[:-1] - mean[:, None]
    spread = np.sum(later * before**2, axis=1)
    ar = np.sum(later * now * before, axis=1) / spread
    u = y[1:] - ar[1:] * y[:-1] - (mean * (1 - ar))[1:]
    errors = [
        np.sqrt(abs((1 + ar) / (1 - ar)) * np.sum(b**2, axis=1) * spread / total**3),
        np.linalg.norm(later * before * u, axis=1) / spread,
        np.linalg.norm(later * (1 - (mean * total / spread)[:, None] * before) * u, axis=1) / total,
    ]
    found = lm.time_varying_ar(y, kernel, bandwidth)
    assert_allclose(found.residuals, np.r_[np.nan, u], atol=1e-9)
    bands = (found.attractor, found.ar, found.intercept)
    for band, path, se in zip(bands, (mean, ar, mean * (1 - ar)), errors, strict=True):
        assert_allclose(band, [path, se, path - 1.644854 * se, path + 1.644854 * se], 1e-5, 1e-5)


@pytest.mark.once
def test_the_bands_cover():
    count = 1500
    y = 2 + simulate.locally_stationary(2000, ar=lambda tau: 0.6 * tau, size=count, rng=1)
    found = lm.time_varying_ar(y, bandwidth=150)
    for band, truth in ((found.attractor, 2), (found.ar, 0.3), (found.intercept, 1.4)):
        coverage = np.mean((band.low[:, 999] < truth) & (truth < band.high[:, 999]))
        assert coverage == pytest.approx(0.9, abs=4 * np.sqrt(0.09 / count))


def test_a_constant_stretch(rng):
    x = np.r_[rng.normal(size=50), np.zeros(40), rng.normal(size=50)]
    with pytest.warns(lm.DegenerateSeriesWarning, match="constant around 29 time"):
        found = lm.time_varying_ar(x, "flat", 5)
    assert np.isfinite(found.attractor.estimate).all()
    assert_array_equal(np.isnan(found.ar.se), np.isnan(found.ar.estimate))


@pytest.mark.once
@pytest.mark.parametrize(
    ("x", "phrases"),
    [
        (simulate.arfima(3000, 0.0, rng=1), ["no clear sign of long memory"]),
        (simulate.arfima(3000, 0.35, rng=2), ["has long memory", "no sign that level shifts"]),
        (simulate.arfima(3000, 0.9, kind="truncated", rng=1), ["looks non-stationary"]),
        (simulate.arfima(3000, -0.3, rng=1), ["antipersistent"]),
        (
            simulate.spurious(3000, "markov-mean", rng=2),
            ["imitate some of this memory", "falls with m"],
        ),
        (simulate.arfima(3000, 0.3, [0.85], rng=1), ["short-run dynamics", "rises with m"]),
        (
            simulate.locally_stationary(3000, sigma=simulate.step(3000, 0.5, 1, 2), rng=1),
            ["variance changes"],
        ),
        (simulate.heteroskedastic(3000, "A", rng=1), ["Volatility clusters"]),
    ],
)
def test_the_verdict_of_the_report(x, phrases):
    verdict = lm.memory_report(x).verdict
    assert all(phrase in verdict for phrase in phrases), verdict


@pytest.mark.once
def test_the_report_seldom_calls_true_memory_spurious():
    y = simulate.arfima(1000, 0.35, size=200, rng=1)
    share = np.mean(["imitate some" in lm.memory_report(x).verdict for x in y])
    assert share < 0.05 + 3 * np.sqrt(0.05 * 0.95 / len(y))


@pytest.mark.once
def test_the_table_of_the_report():
    x = simulate.arfima(1000, 0.3, rng=1)
    text = repr(lm.memory_report(x, [0.6, 0.7]))
    assert text == repr(lm.memory_report(1e3 + 20 * x, [0.6, 0.7]))
    row = next(line for line in text.splitlines() if line.split()[:2] == ["125", "0.7"])
    fits = [lm.local_whittle(x, 125), lm.hou_perron(x, 125), lm.lpwn(x, 125)]
    assert all(f"{fit.d:.3f} ({fit.se:.3f})" in row for fit in fits)
    assert row.split()[-1] == f"{lm.qu_test(x, 125, prewhiten='kruse').statistic:.3f}"
    assert max(map(len, text.splitlines())) <= 100


@pytest.mark.once
@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: lm.qu_test(x, 51), "limit for 100 observations is 50"),
        (lambda x: lm.qu_test(x, trim=1), r"\[0, 1\)"),
        (lambda x: lm.qu_test(x, prewhiten=True), "prewhiten must be one of"),
        (lambda x: lm.qu_test(x, eps=0.02), "no option 'eps'"),
        (lambda x: lm.qu_test(x, prewhiten="extended", break_trim=0.6), "at most 0.5"),
        (lambda x: lm.bai_perron(x, 6), "limit for 100 observations is 5"),
        (lambda x: lm.bai_perron(x, min_size=51), "limit for 100 observations is 50"),
        (lambda x: lm.bai_perron(x, min_size=0.15), "integer"),
        (lambda x: lm.arch_test(x, 50), "limit for 100 observations is 49"),
        (lambda x: lm.time_varying_ar(x, bandwidth=0.5), "at least 2"),
        (lambda x: lm.memory_report([x, x]), "one series"),
        (lambda x: lm.memory_report(x[:49]), "at least 50"),
        (lambda x: simulate.locally_stationary(9, ar=[0.1, 0.2]), "one value or n = 9"),
        (lambda x: simulate.locally_stationary(9, sigma=-1), "negative"),
        (lambda x: simulate.random_coefficient(9, 1.2), "between 0 and 1"),
        (lambda x: simulate.heteroskedastic(9, "J"), "model must be one of"),
        (lambda x: simulate.spurious(9, "shifts"), "kind must be one of"),
    ],
)
def test_bad_arguments(rng, call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(rng.normal(size=100))


@pytest.mark.once
@pytest.mark.parametrize("trim", [0.02, 0.05])
def test_the_stored_limits_of_qu_are_the_simulated_ones(trim):
    stored, simulated = qu_limit(trim), simulate_qu_limit(trim)
    np.testing.assert_allclose(stored.values, simulated.values, rtol=1e-9)
    assert stored.tail_scale == pytest.approx(simulated.tail_scale, rel=1e-9)
