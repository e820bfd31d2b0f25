import numpy as np
import oracles
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import lmcore as lm

METHODS = ("dm", "hln", "hac", "fixed-b", "mac", "efb")
clipping_expected = pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")


@pytest.fixture
def z():
    return 0.3 + lm.simulate.arfima(500, 0.2, rng=1)


def test_statistics_and_p_values_match_the_formulas(z):
    n, d = z.size, oracles.local_whittle(z, 56)

    def studentised(kernel, bandwidth):
        return z.mean() * np.sqrt(n / abs(oracles.long_run_variance(z, kernel, bandwidth)))

    dm = studentised("rectangular", 3)
    parzen = lm.long_run_variance(z, "parzen").bandwidth
    cases = [
        ({"method": "dm", "horizon": 4}, dm, stats.norm),
        ({"method": "dm", "bandwidth": 44}, studentised("rectangular", 44), stats.norm),
        ({"method": "hln", "horizon": 4}, dm * np.sqrt((n - 7 + 12 / n) / n), stats.t(n - 1)),
        ({"method": "hac", "kernel": "parzen"}, studentised("parzen", parzen), stats.norm),
        (
            {"method": "fixed-b", "b": 0.333},
            studentised("bartlett", 166.5),
            lm.fixed_b("bartlett", 0.333),
        ),
        (
            {"method": "mac"},
            z.mean() * n ** (0.5 - d) / np.sqrt(oracles.mac_variance(z, d, 144)),
            stats.norm,
        ),
        ({}, studentised("bartlett", 300), lm.fixed_b("bartlett", 0.6, d)),
        ({"kernel": "mqs", "d": -0.2}, studentised("mqs", 300), lm.fixed_b("mqs", 0.6, -0.2, n)),
    ]
    for options, statistic, null in cases:
        result = lm.mean_test(z, **options)
        assert result.statistic == pytest.approx(statistic, rel=1e-9)
        assert result.pvalue == pytest.approx(2 * null.sf(abs(statistic)), rel=1e-5, abs=0)
        assert result.critical_value(0.1) == pytest.approx(null.ppf(0.95), rel=1e-5)


def test_b_times_n_is_not_lost_to_rounding(z):
    assert 0.29 * 100 < 29
    assert lm.mean_test(z[:100], "fixed-b", "rectangular", b=0.29).bandwidth == 29


@pytest.mark.parametrize("method", METHODS)
def test_one_sided_tests(z, method):
    two, greater, less = (
        lm.mean_test(z, method, alternative=side) for side in ("two-sided", "greater", "less")
    )
    assert two.statistic > 0
    assert greater.pvalue == pytest.approx(two.pvalue / 2)
    assert less.pvalue == pytest.approx(1 - greater.pvalue)
    assert greater.critical_value(0.025) == two.critical_value() == -less.critical_value(0.025)
    assert greater.confidence_interval().high == np.inf
    assert less.confidence_interval().low == -np.inf


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
def test_the_interval_ends_where_the_test_starts_to_reject(z, method, alternative):
    interval = lm.mean_test(z, method, alternative=alternative).confidence_interval(0.9)
    ends = [end for end in interval if np.isfinite(end)]
    assert len(ends) == 1 + (alternative == "two-sided")
    for end in ends:
        assert lm.mean_test(
            z, method, alternative=alternative, null_mean=end
        ).pvalue == pytest.approx(0.1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.filterwarnings("ignore::lmcore.IgnoredOptionWarning")
def test_a_series_gives_the_same_alone_and_in_a_batch(method):
    x = lm.simulate.arfima(240, 0.1, size=(3, 5), rng=2)
    batch = lm.mean_test(x, method, horizon=3)
    for index in np.ndindex(3, 5):
        alone = lm.mean_test(x[index], method, horizon=3)
        assert_allclose(
            [batch.statistic[index], batch.pvalue[index], batch.confidence_interval().low[index]],
            [alone.statistic, alone.pvalue, alone.confidence_interval().low],
            rtol=1e-9,
        )


@pytest.mark.parametrize("method", ["mac", "efb"])
def test_ways_to_supply_d(method):
    x = lm.simulate.arfima(400, 0.1, size=6, rng=3)
    fit = lm.local_whittle(x, exponent=0.7)
    expected = lm.mean_test(x, method, exponent_d=0.7)
    for d in (
        fit,
        fit.d,
        list(fit.d),
        lambda y: lm.local_whittle(y, fit.m),
        lambda y: lm.local_whittle(y, fit.m).d,
    ):
        assert_array_equal(lm.mean_test(x, method, d=d).pvalue, expected.pvalue)
    assert lm.mean_test(x[0], method, d=fit.d[0]).pvalue == pytest.approx(
        expected.pvalue[0], abs=1e-6
    )
    assert lm.mean_test(x[0], method, d=lm.local_whittle).d == lm.local_whittle(x[0]).d
    assert lm.mean_test(x[0], method, d=0.495).d == 0.495
    with pytest.raises(ValueError, match="one value for each series"):
        lm.mean_test(x, method, d=lambda y: 0.1)
    with pytest.raises(ValueError, match="non-stationary"):
        lm.mean_test(x, method, d=0.5)
    with pytest.warns(lm.DegenerateSeriesWarning, match="no finite value of d"):
        result = lm.mean_test(x[:2], method, d=[0.1, np.nan])
    assert list(np.isnan(result.statistic)) == [False, True]


def test_figure_1_of_kruse_leschinski_and_will():
    """They read "approximately 65%" and "around 40%" from 5000 replications."""
    z = lm.simulate.arfima(50, 0.4, size=20_000, rng=4)
    oracles.assert_rate(lm.mean_test(z, "hac").pvalue < 0.05, 0.65, 5000)
    oracles.assert_rate(lm.mean_test(z, "fixed-b", b=0.8).pvalue < 0.05, 0.40, 5000)
    oracles.assert_rate(lm.mean_test(z, "efb", b=0.8, d=0.4).pvalue < 0.05, 0.05)


@pytest.mark.parametrize("kernel", ["bartlett", "qs", "mqs"])
@pytest.mark.parametrize("d", [0.0, 0.2, 0.45])
def test_efb_holds_its_level_with_known_d(kernel, d):
    result = lm.mean_test(lm.simulate.arfima(250, d, size=20_000, rng=5), kernel=kernel, d=d)
    oracles.assert_rate(result.pvalue < 0.05, 0.05)
    low, high = result.confidence_interval(0.9)
    oracles.assert_rate((low < 0) & (high > 0), 0.9)


@clipping_expected
@pytest.mark.parametrize(
    ("d", "mac", "efb"), [(0.0, 0.112, 0.079), (0.2, 0.128, 0.083), (0.45, 0.178, 0.124)]
)
def test_sizes_with_estimated_d(d, mac, efb):
    """The rates are those of an independent NumPy simulation with 10,000 draws."""
    z = lm.simulate.arfima(250, d, size=20_000, rng=6)
    oracles.assert_rate(lm.mean_test(z, "mac").pvalue < 0.05, mac, 10_000)
    oracles.assert_rate(lm.mean_test(z, "efb").pvalue < 0.05, efb, 10_000)


@clipping_expected
@pytest.mark.parametrize("method", METHODS)
def test_short_series(rng, method):
    for n in range(4, 40):
        assert 0 < lm.mean_test(rng.normal(size=n), method).pvalue <= 1


@pytest.mark.parametrize(
    "options",
    [
        {"method": "wald"},
        {"alternative": "both"},
        {"kernel": "box"},
        {"b": 0},
        {"horizon": 0},
        {"workers": 0},
        {"nan_policy": "omit"},
        {"null_mean": np.nan},
    ],
)
def test_a_bad_argument_is_named(z, options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} "):
        lm.mean_test(z, **options)
