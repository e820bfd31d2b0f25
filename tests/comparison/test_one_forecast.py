"""The tests of Mincer and Zarnowitz, and of Pesaran and Timmermann."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, stats

import lmcore as lm

pytestmark = pytest.mark.filterwarnings("ignore::lmcore.LongMemoryWarning")

REGRESSION = ("statistic", "pvalue", "intercept", "slope", "intercept_se", "slope_se", "r_squared")
DIRECTION = ("statistic", "pvalue", "hit_rate", "chance_rate")
TESTS = {
    "hac": (lm.mincer_zarnowitz, REGRESSION),
    "ols": (partial(lm.mincer_zarnowitz, method="ols"), REGRESSION),
    "direction": (lm.pesaran_timmermann_test, DIRECTION),
}
every_test = pytest.mark.parametrize(("test", "fields"), TESTS.values(), ids=TESTS)


def pairs(rng, *shape):
    forecast, error = rng.normal(size=(2, *shape))
    return 0.1 + 0.9 * forecast + error, forecast


def numbers(result, fields):
    return np.array([getattr(result, field) for field in fields]).T


def regression(y, f, lags):
    n, x = y.size, np.c_[np.ones(y.size), f]
    bread = np.linalg.inv(x.T @ x)
    beta = bread @ x.T @ y
    u = y - x @ beta
    if lags is None:
        covariance = bread * (u @ u) / (n - 2)
    else:
        weights = linalg.toeplitz(np.maximum(1 - np.arange(n) / (lags + 1), 0))
        covariance = bread @ (x.T * u) @ weights @ (x.T * u).T @ bread
    wald = (beta - [0, 1]) @ np.linalg.solve(covariance, beta - [0, 1])
    errors = np.sqrt(np.diag(covariance))
    return [wald, stats.chi2.sf(wald, 2), *beta, *errors, 1 - u.var() / y.var()]


def direction(y, f):
    n, a, b, hits = y.size, np.mean(y > 0), np.mean(f > 0), np.mean((y > 0) == (f > 0))
    chance = a * b + (1 - a) * (1 - b)
    of_chance = ((2 * a - 1) ** 2 * b * (1 - b) + (2 * b - 1) ** 2 * a * (1 - a)) / n
    of_chance += 4 * a * b * (1 - a) * (1 - b) / n**2
    statistic = (hits - chance) / np.sqrt(chance * (1 - chance) / n - of_chance)
    return [statistic, stats.norm.sf(statistic), hits, chance]


@pytest.mark.parametrize("n", [4, 7, 16, 37, 300])
def test_the_regression_follows_its_formula(n, rng):
    y, f = pairs(rng, 3, n)
    for lags in (None, 0, 1, n // 3, n - 2):
        options = {"method": "ols"} if lags is None else {"lags": lags}
        expected = [regression(*pair, lags) for pair in zip(y, f, strict=True)]
        found = lm.mincer_zarnowitz(y, f, **options)
        assert_allclose(numbers(found, REGRESSION), expected, rtol=1e-8, atol=1e-12)


@pytest.mark.parametrize("n", [13, 16, 37, 300])
def test_the_direction_follows_its_formula(n, rng):
    y, f = np.round(pairs(rng, 3, n))  # with zeros
    expected = [direction(*pair) for pair in zip(y, f, strict=True)]
    assert_allclose(numbers(lm.pesaran_timmermann_test(y, f), DIRECTION), expected, atol=1e-12)


@pytest.mark.threads
@every_test
def test_workers_and_neighbours_change_no_bit(test, fields, rng):
    y, f = pairs(rng, 301, 499)
    expected = numbers(test(y, f), fields)
    assert_array_equal(numbers(test(y, f, workers=2), fields), expected)
    assert_array_equal(numbers(test(y.T.copy(), f.T.copy(), axis=0, workers=2), fields), expected)
    assert_array_equal(numbers(test(y[77], f[77]), fields), expected[77])
    assert_array_equal(numbers(test(y[77], f), fields)[77], expected[77])
    assert_array_equal(numbers(test(y, f[77]), fields)[77], expected[77])


@every_test
@pytest.mark.parametrize("scale", [1e-300, 1e-100, 1e100, 1e300])
def test_the_scale_does_not_matter(test, fields, scale, rng):
    y, f = pairs(rng, 200)
    units = [scale if field.startswith("intercept") else 1 for field in fields]
    found = numbers(test(y * scale, f * scale), fields)
    assert_allclose(found / units, numbers(test(y, f), fields), rtol=1e-10)


@pytest.mark.parametrize("method", ["hac", "ols"])
def test_a_large_mean_does_not_matter(method, rng):
    y, f = pairs(rng, 200)
    far, near = (lm.mincer_zarnowitz(y + mean, f + mean, method=method) for mean in (1e8, 0))
    fields = ("statistic", "slope", "slope_se", "r_squared")
    assert_allclose(numbers(far, fields), numbers(near, fields), rtol=1e-5)


@every_test
def test_a_gap_in_either_series_outranks_a_constant(test, fields, rng):
    y, f = pairs(rng, 7, 50)
    y[[1, 3]], f[[2, 4]] = 1, 1
    f[3, 9], y[4, 49], f[5, 0] = np.nan, np.nan, np.inf
    with pytest.warns(lm.DegenerateSeriesWarning, match="2 of 7 series"):
        found = test(y, f, nan_policy="propagate")
    assert list(found.status) == [0, *[lm.Status.CONSTANT] * 2, *[lm.Status.NOT_FINITE] * 3, 0]
    assert np.isnan(numbers(found, fields)[1:6]).all()
    assert_array_equal(numbers(found, fields)[6], numbers(test(y[6], f[6]), fields))
    for k, message in enumerate(
        ["is constant"] * 2 + ["forecast has a NaN", "actual has a NaN"], 1
    ):
        with pytest.raises(ValueError, match=message):
            test(y[k], f[k])


def test_an_exact_line_and_constant_signs_are_refused(rng):
    y, f = pairs(rng, 50)
    for method in ("hac", "ols"):
        with pytest.raises(ValueError, match="a straight line fits them exactly"):
            lm.mincer_zarnowitz(0.3 * f + 1, f, method=method)
    for pair in ((abs(y), f), (y, -abs(f))):
        with pytest.raises(ValueError, match="Pass changes, not levels"):
            lm.pesaran_timmermann_test(*pair)
