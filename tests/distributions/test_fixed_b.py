import numpy as np
import oracles
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import lmcore as lm
from lmcore._distributions.fixed_b import table

ACCURACY = 1e-4
LEVELS = np.array([0.49, 0.4, 0.25, 0.1, 0.05, 0.01, 0.001])


@pytest.fixture(autouse=True)
def fresh_tables():
    """Have each instruction set do its own inversions."""
    table.tail_table.cache_clear()


def test_bartlett_critical_values_of_kruse_leschinski_and_will():
    printed = {  # Tables 10 and 12, at b = 0.2, 0.4, 0.6 and 0.8
        0.0: [2.05, 2.52, 2.98, 3.39],
        0.1: [2.61, 3.15, 3.69, 4.23],
        0.2: [3.40, 4.06, 4.75, 5.39],
        0.3: [4.70, 5.55, 6.41, 7.28],
    }
    for d, values in printed.items():
        found = [lm.fixed_b("bartlett", b, d).ppf(0.95) for b in (0.2, 0.4, 0.6, 0.8)]
        assert_allclose(found, values, rtol=0.015)


def test_the_limit_with_known_eigenvalues():
    """At b = 1 and d = 0, V is twice the integral of a squared Brownian bridge."""
    eigenvalues = 2 / (np.pi * np.arange(1, 1001)) ** 2
    eigenvalues = np.append(eigenvalues, np.full(1000, (1 / 3 - eigenvalues.sum()) / 1000))
    for c in (0.5, 3.764, 12.0):
        expected = oracles.probability_positive(np.append(1, -(c**2) * eigenvalues)) / 2
        assert lm.fixed_b("bartlett", 1).sf(c) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("kernel", oracles.KERNELS)
@pytest.mark.parametrize(("b", "d", "n"), [(0.6, -0.3, 60), (0.15, 0.45, 300), (0.37, -0.1, 401)])
def test_finite_samples_match_a_dense_inversion(kernel, b, d, n):
    levels = [0.3, 0.02]
    cutoffs = lm.fixed_b(kernel, b, d, n).isf(levels)
    expected = [oracles.fixed_b_tail(kernel, b, d, n, c) / 2 for c in cutoffs]
    assert_allclose(expected, levels, rtol=0, atol=ACCURACY / 10)


@pytest.mark.once
@pytest.mark.parametrize(
    ("kernel", "b", "d", "n"),
    [
        ("bartlett", 0.9, -0.49, 700),
        ("bartlett", 0.003, 0.2, 1200),
        ("qs", 1.0, -0.499, 700),
        ("parzen", 0.6, -0.45, 700),
        ("trapezoid", 0.003, -0.45, 700),
        ("mqs", 0.6, -0.24, 1200),
        ("rectangular", 0.99, 0.0, 700),
        ("tukey-hanning", 1.0, 0.4999, 300),
        ("bartlett", 0.5, 0.1, 2),
        ("qs", 0.5, -0.2, 3),
    ],
)
def test_hard_designs_match_a_dense_inversion(kernel, b, d, n):
    levels = [0.25, 0.05]
    cutoffs = lm.fixed_b(kernel, b, d, n).isf(levels)
    expected = [oracles.fixed_b_tail(kernel, b, d, n, c) / 2 for c in cutoffs]
    assert_allclose(expected, levels, rtol=0, atol=ACCURACY / 2)


@pytest.mark.once
@pytest.mark.parametrize("kernel", oracles.KERNELS)
@pytest.mark.parametrize("b", [0.02, 0.7])
def test_the_limit_is_that_of_growing_samples(kernel, b):
    for d in (0.0, 0.4, 0.1 if kernel in ("mqs", "rectangular") else -0.3):
        large = lm.fixed_b(kernel, b, d, n=2**16)
        assert_allclose(large.sf(lm.fixed_b(kernel, b, d).isf(LEVELS)), LEVELS, atol=ACCURACY / 2)


def test_small_b_tends_to_the_normal():
    assert_allclose(lm.fixed_b("parzen", 1e-7).isf(LEVELS), stats.norm.isf(LEVELS), atol=1e-5)


def test_no_lags_give_students_t():
    x = np.array([0.001, 0.5, 2, 8, 30])
    expected = stats.t(7).sf(x * np.sqrt(7 / 8))
    assert_allclose(lm.fixed_b("bartlett", 0.1, n=8).sf(x), expected, rtol=1e-5)


@pytest.mark.parametrize("kernel", oracles.KERNELS)
@pytest.mark.parametrize("d", [-0.3, 0.0, 0.35])
def test_agrees_with_simulation_of_the_statistic(rng, kernel, d):
    n, b = 80, 0.6
    root, form = oracles.fixed_b_matrices(kernel, b, d, n)
    z = rng.normal(size=(20_000, n)) @ root.T
    statistics = np.sqrt(n) * z.mean(axis=1) / np.sqrt(abs(np.sum(z @ form * z, axis=1)))
    distribution = lm.fixed_b(kernel, b, d, n)
    oracles.assert_distributed(statistics, distribution.cdf)
    oracles.assert_distributed(distribution.rvs(20_000, rng=1), distribution.cdf)


@pytest.mark.parametrize(("kernel", "d"), [("bartlett", -0.3), ("qs", 0.4), ("mqs", 0.2)])
def test_simulating_the_limit(kernel, d):
    distribution = lm.fixed_b(kernel, 0.4, d)
    oracles.assert_distributed(distribution.rvs(10_000, rng=2, workers=2), distribution.cdf)


@pytest.mark.parametrize(("kernel", "b", "n"), [("bartlett", 0.6, None), ("mqs", 0.2, 120)])
def test_each_element_has_its_own_d(rng, kernel, b, n):
    d = np.append(rng.uniform(-0.49, 0.49, 6), [-0.49, 0.0, 0.49, 0.4999, 0.5 - 1e-12])
    cutoffs = np.array([lm.fixed_b(kernel, b, value, n).isf(LEVELS) for value in d])
    batch = lm.fixed_b(kernel, b, d[:, None], n)
    assert_allclose(batch.sf(cutoffs), np.tile(LEVELS, (d.size, 1)), atol=ACCURACY / 10)
    assert_allclose(batch.isf(LEVELS), cutoffs, rtol=1e-3)


def test_interpolation_does_not_depend_on_earlier_calls():
    alone = lm.fixed_b("bartlett", 0.3, [0.123]).sf(2.0)
    table.tail_table.cache_clear()
    assert lm.fixed_b("bartlett", 0.3, [-0.1, 0.123, np.nan]).sf(2.0)[1] == alone[0]


def test_simulating_several_d():
    distribution = lm.fixed_b("bartlett", 0.5, [0.0, 0.4], n=50)
    uniforms = distribution.cdf(distribution.rvs((5000, 2), rng=3))
    for column in uniforms.T:
        oracles.assert_distributed(column, stats.uniform.cdf)


@given(st.sampled_from(oracles.KERNELS), st.floats(0.01, 0.9), st.floats(-0.49, 0.49))
def test_is_a_symmetric_distribution(kernel, b, d):
    distribution = lm.fixed_b(kernel, b, d, n=40)
    x = np.geomspace(1e-6, 1e9, 200)
    assert np.all(np.diff(distribution.sf(x)) <= 0)
    assert_array_equal(distribution.cdf(-x), distribution.sf(x))
    levels = np.array([1e-9, 1e-4, 0.2, 0.4999, 0.7, 0.999])
    assert_allclose(distribution.cdf(distribution.ppf(levels)), levels, rtol=1e-8)


def test_special_values():
    distribution = lm.fixed_b("qs", 0.3, 0.2)
    assert_array_equal(distribution.cdf([-np.inf, 0, np.inf, np.nan]), [0, 0.5, 1, np.nan])
    assert_array_equal(distribution.ppf([0, 0.5, 1, np.nan]), [-np.inf, 0, np.inf, np.nan])
    assert isinstance(distribution.sf(1), float)
    assert isinstance(distribution.rvs(rng=1), float)
    assert distribution.sf([]).shape == (0,)


def test_a_jump_leaves_no_limit_for_negative_d():
    with pytest.warns(lm.NoLimitWarning, match="Pass your sample size"):
        assert lm.fixed_b("mqs", 0.6, -0.3).n == 1000


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lm.fixed_b("gauss", 0.5), "kernel must be one of"),
        (lambda: lm.fixed_b("qs", 0), r"\(0, 1\]"),
        (lambda: lm.fixed_b("qs", 1.1), r"\(0, 1\]"),
        (lambda: lm.fixed_b("qs", 0.5, 0.5), "strictly between"),
        (lambda: lm.fixed_b("qs", 0.5, [0.1, -0.6]), "strictly between"),
        (lambda: lm.fixed_b("qs", 0.5, n=1), "at least 2"),
        (lambda: lm.fixed_b("rectangular", 1), "always zero"),
        (lambda: lm.fixed_b("qs", 0.5).ppf(95), "from 0 to 1"),
        (lambda: lm.fixed_b("qs", 0.5, [0.1, 0.2]).sf([1, 2, 3]), "does not fit d"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()
