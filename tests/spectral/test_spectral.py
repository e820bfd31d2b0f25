import numpy as np
import oracles
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose

import lmcore as lm

LONG_LENGTHS = [1001, 2000, 2002, 2048, 3883, 3884, 3953, 4883, 16384, 16386, 20000, 100_003]


def test_periodogram_at_every_length(rng):
    for n in [*range(2, 300), *LONG_LENGTHS]:
        x = rng.normal(3, 1, (3, n))
        expected = oracles.periodogram(x)
        for m in {1, max(1, n // 7), n // 2}:
            assert_allclose(lm.periodogram(x, m).ordinates, expected[:, :m], atol=1e-12, rtol=1e-11)
            assert_allclose(
                lm.periodogram(x[0], m).ordinates, expected[0, :m], atol=1e-12, rtol=1e-11
            )


def test_periodogram_of_a_cosine():
    result = lm.periodogram(np.cos(2 * np.pi * 5 * np.arange(100) / 100))
    assert_allclose(result.frequencies, 2 * np.pi * np.arange(1, 51) / 100)
    assert_allclose(result.ordinates, 100 / (8 * np.pi) * (np.arange(1, 51) == 5), atol=1e-14)


def test_exponent_is_exact_at_whole_powers(rng):
    assert 1024**0.6 < 64
    assert lm.periodogram(rng.normal(size=1024), exponent=0.6).ordinates.size == 64
    assert lm.periodogram(rng.normal(size=1023), exponent=0.6).ordinates.size == 63


@given(st.integers(2, 3000), st.integers(1, 19), st.integers(0, 2**32))
def test_periodogram_sums_to_the_variance(n, count, seed):
    x = np.random.default_rng(seed).normal(size=(count, n))
    ordinates = lm.periodogram(x).ordinates
    total = 2 * ordinates.sum(axis=1) - (n % 2 == 0) * ordinates[:, -1]
    assert_allclose(2 * np.pi * total / n, x.var(axis=1), rtol=1e-10)


def test_autocovariance_at_every_length(rng):
    for n in [*range(1, 150), 1001, 2048, 3953]:
        x = rng.normal(3, 1, (2, n))
        expected = np.array([oracles.autocovariance(row) for row in x])
        assert_allclose(lm.autocovariance(x, axis=1), expected, atol=1e-13)
        for lag in {lag for lag in (0, 1, 2, 5, 31, 32, 33, n // 2) if lag < n}:
            assert_allclose(lm.autocovariance(x[1], lag), expected[1, : lag + 1], atol=1e-13)


@pytest.mark.parametrize("shape", [(50,), (5, 50)])
def test_a_constant_has_zero_spectrum_and_autocovariance(shape):
    x = np.full(shape, 0.1)
    assert not lm.periodogram(x).ordinates.any()
    assert not lm.autocovariance(x).any()
