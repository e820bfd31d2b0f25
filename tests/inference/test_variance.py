import numpy as np
import oracles
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose
from scipy import integrate

import lmcore as lm


@pytest.mark.parametrize("kernel", oracles.KERNELS)
@given(st.integers(5, 500), st.floats(0.001, 1), st.booleans(), st.booleans())
def test_matches_the_formula(kernel, n, share, whole, prewhiten):
    x = 5 + lm.simulate.arfima(n, 0.3, size=3, rng=n)
    bandwidth = max(1, int(share * (n - 3))) if whole else share * (n - 3)
    expected = [oracles.long_run_variance(row, kernel, bandwidth, prewhiten) for row in x]
    for data, wanted in ((x, expected), (x[0], expected[0])):
        found = lm.long_run_variance(data, kernel, bandwidth, prewhiten, allow_negative=True)
        assert_allclose(found.variance, wanted, rtol=1e-9, atol=1e-11)


@pytest.mark.parametrize("kernel", oracles.KERNELS)
@pytest.mark.parametrize("rule", ["andrews", "nw94", "nw94-integer"])
def test_each_series_gets_its_own_bandwidth(kernel, rule):
    x = np.array([lm.simulate.arfima(600, 0.0, [ar], rng=1) for ar in (-0.5, 0.0, 0.6, 0.97)])
    result = lm.long_run_variance(x, kernel, rule, allow_negative=True)
    expected = [
        oracles.long_run_variance(row, kernel, b)
        for row, b in zip(x, result.bandwidth, strict=True)
    ]
    assert_allclose(result.variance, expected, rtol=1e-9)
    assert np.ptp(result.bandwidth) > 0


@pytest.mark.parametrize("kernel", sorted(set(oracles.KERNELS) - {"bartlett"}))
def test_bandwidth_constants_follow_from_the_kernels(kernel):
    x = lm.simulate.arfima(500, 0.0, [0.5], rng=2)
    rho = np.polyfit(x[:-1], x[1:], 1)[0]
    found = lm.long_run_variance(x, kernel).bandwidth / (2000 * rho**2 / (1 - rho) ** 4) ** 0.2
    squares = (
        2
        * integrate.quad(
            lambda u: oracles.kernel_weights(kernel, u) ** 2,
            0,
            60 if kernel == "qs" else 1,
            limit=500,
        )[0]
    )
    curvature = (1 - oracles.kernel_weights(kernel, 1e-5)) / 1e-10
    expected = (2 * curvature**2 / squares) ** 0.2 if curvature else 1.3221 / squares
    assert found == pytest.approx(expected, abs=1e-4)


def test_bandwidths_at_the_ends(rng):
    x = rng.normal(size=(2, 40))
    for kernel in oracles.KERNELS:
        assert_allclose(lm.long_run_variance(x, kernel, 0).variance, x.var(axis=1))
    expected = [oracles.long_run_variance(row, "bartlett", 40) for row in x]
    assert_allclose(lm.long_run_variance(x, bandwidth=40).variance, expected)


def test_bartlett_keeps_its_digits_on_a_long_random_walk(rng):
    x = rng.normal(size=10**6).cumsum()
    u = x - x.mean()
    expected = (u @ u + u[1:] @ u[:-1]) / u.size
    assert lm.long_run_variance(x, bandwidth=2).variance == pytest.approx(expected, rel=1e-11)


def test_a_bandwidth_beyond_the_sample(rng):
    x = np.arange(60.0) + 0.01 * rng.normal(size=60)
    result = lm.long_run_variance(x)
    assert result.bandwidth > 60
    assert result.variance == pytest.approx(
        oracles.long_run_variance(x, "bartlett", result.bandwidth)
    )
    with pytest.raises(ValueError, match="estimate of zero"):
        lm.long_run_variance(x, "rectangular")


@pytest.mark.parametrize("d", [-0.499, -0.3, 0.0, 1e-12, 0.25, 0.499])
def test_mac_with_known_d(d):
    x = lm.simulate.arfima(501, 0.2, size=5, rng=3)
    result = lm.mac_variance(x, d)
    assert result.m == 144
    assert_allclose(result.variance, [oracles.mac_variance(row, d, 144) for row in x], rtol=1e-12)


def test_mac_with_estimated_d():
    x = lm.simulate.arfima(1000, 0.2, size=5, rng=4)
    result = lm.mac_variance(x, m=60, m_d=150)
    d = [oracles.local_whittle(row, 150) for row in x]
    assert_allclose(result.d, d, atol=1e-10)
    assert_allclose(result.variance, list(map(oracles.mac_variance, x, d, [60] * 5)), rtol=1e-9)


def test_mac_estimates_the_variance_of_the_mean():
    n, d = 4000, 0.3
    covariances = lm.simulate.arfima_autocovariance(n - 1, d)
    exact = (2 * covariances @ (n - np.arange(n)) - n * covariances[0]) / n ** (1 + 2 * d)
    estimates = lm.mac_variance(lm.simulate.arfima(n, d, size=400, rng=5), d, m=300).variance
    assert abs(estimates.mean() - exact) < 4 * estimates.std() / np.sqrt(400)
