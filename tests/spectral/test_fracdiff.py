import numpy as np
import oracles
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import lmcore as lm


@pytest.mark.parametrize("d", [-2.3, -0.5, -0.2, 0.4, 0.5, 0.75, 2.6])
def test_every_length(rng, d):
    for n in [*range(1, 140), 1000, 2049, 3953]:
        x = rng.normal(size=n)
        expected = oracles.fracdiff(x, d)
        assert_allclose(lm.fracdiff(x, d), expected, rtol=0, atol=1e-12 * abs(expected).max())


def test_whole_orders_are_exact(rng):
    x = rng.integers(-9, 9, (3, 77))
    assert_array_equal(lm.fracdiff(x, 0), x)
    assert_array_equal(lm.fracdiff(x, 1), np.diff(x, prepend=0))
    assert_array_equal(lm.fracdiff(x, -2), x.cumsum(axis=1).cumsum(axis=1))


def test_early_values_keep_their_digits_under_strong_integration(rng):
    x = rng.normal(size=20_000)
    assert_allclose(lm.fracdiff(x, -3.4)[:5], oracles.fracdiff(x[:5], -3.4), rtol=1e-11)


def test_one_order_per_series(rng):
    x, d = rng.normal(size=(2, 5, 333)), rng.uniform(-2, 2, (2, 5))
    result = lm.fracdiff(x, d)
    for index in np.ndindex(d.shape):
        assert_allclose(result[index], oracles.fracdiff(x[index], d[index]), atol=1e-9)


@given(st.integers(1, 600), st.floats(-1, 1), st.floats(-1, 1), st.integers(0, 2**32))
def test_orders_add(n, first, second, seed):
    x = np.random.default_rng(seed).normal(size=n)
    assert_allclose(
        lm.fracdiff(lm.fracdiff(x, first), second), lm.fracdiff(x, first + second), atol=1e-9
    )


def test_bad_orders(rng):
    x = rng.normal(size=(3, 2000))
    with pytest.raises(ValueError, match=r"one per series, shape \(3,\)"):
        lm.fracdiff(x, [0.1, 0.2])
    with pytest.raises(ValueError, match="d is NaN for series 1"):
        lm.fracdiff(x, [0.1, np.nan, 0.2])
    assert np.isnan(lm.fracdiff(x, [0.1, np.nan, 0.2], nan_policy="propagate")[1]).all()
    with pytest.raises(ValueError, match="between -1000 and 1000"):
        lm.fracdiff(x, 1e9)
    with pytest.raises(ValueError, match="range of double precision"):
        lm.fracdiff(x[0], -900)
