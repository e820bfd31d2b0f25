import numpy as np
import oracles
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose
from scipy import linalg, signal, stats

from lmcore import simulate

MODELS = [
    (0.4, (), ()),
    (-0.45, (), ()),
    (0.3, (0.8,), (0.5,)),
    (-0.2, (1.2, -0.5), ()),
    (0.0, (), (0.7, -0.2)),
]


def assert_covariance(draws, autocovariances):
    """Whiten the draws by the claimed covariance, and test each second moment."""
    root = linalg.cholesky(linalg.toeplitz(autocovariances), lower=True)
    white = linalg.solve_triangular(root, draws.T, lower=True)
    count, n = draws.shape
    moments = white @ white.T / count
    errors = np.sqrt((white**2 @ white.T**2 / count - moments**2) / count)
    assert abs((moments - np.eye(n)) / errors).max() < stats.norm.isf(1e-4 / n**2)


@pytest.mark.parametrize(("d", "ar", "ma"), MODELS)
def test_theoretical_autocovariances_match_the_spectrum(d, ar, ma):
    expected = 4 * oracles.arfima_autocovariance(25, d, ar, ma)
    assert_allclose(simulate.arfima_autocovariance(24, d, ar, ma, sigma=2), expected, atol=1e-9)


@pytest.mark.parametrize("d", [-0.49, -0.1, 0.0, 0.25, 0.49])
def test_fgn_autocovariances(d):
    assert_allclose(
        simulate.fgn_autocovariance(99, d), oracles.fgn_autocovariance(100, d), atol=1e-11
    )
    far = simulate.fgn_autocovariance(10**6, d, sigma=3)[-1]
    assert far == pytest.approx(9 * d * (1 + 2 * d) * 1e6 ** (2 * d - 1), rel=1e-10, abs=0)


@pytest.mark.parametrize(("d", "ar", "ma"), MODELS)
@pytest.mark.parametrize("law", [{}, {"innovations": "t", "df": 12}])
def test_stationary_draws_have_the_theoretical_covariance(d, ar, ma, law):
    draws = simulate.arfima(32, d, ar, ma, size=30_000, rng=1, sigma=0.5, **law)
    assert_covariance(draws, simulate.arfima_autocovariance(31, d, ar, ma, sigma=0.5))


@pytest.mark.parametrize("d", [-0.49, 0.0, 0.49])
@pytest.mark.parametrize("n", [1, 2, 16, 37])
def test_fgn_draws_have_the_theoretical_covariance(d, n):
    draws = simulate.fgn(n, d, size=30_000, rng=2, sigma=2)
    assert_covariance(draws, 4 * oracles.fgn_autocovariance(n, d))


def test_partial_sums_of_long_fgn_are_self_similar():
    sums = simulate.fgn(3953, 0.4, size=3000, rng=3).sum(axis=1)
    oracles.assert_distributed(sums / 3953**0.9, stats.norm.cdf)


@pytest.mark.parametrize(("d", "ar", "ma"), MODELS)
def test_own_innovations_give_exactly_the_stationary_covariance(d, ar, ma):
    responses = simulate.arfima(40, d, ar, ma, innovations=np.eye(400 if ar or ma else 40))
    expected = linalg.toeplitz(oracles.arfima_autocovariance(40, d, ar, ma))
    assert_allclose(responses.T @ responses, expected, atol=1e-9)


@given(
    st.integers(1, 700),
    st.floats(-2.5, 2.5),
    st.sampled_from([(), (0.9,), (1.0,), (0.5, -0.3, 0.1)]),
    st.sampled_from([(), (-1.0,), (0.4, 0.2)]),
    st.integers(1, 11),
)
def test_truncated_process_is_the_filter_of_its_innovations(n, d, ar, ma, count):
    innovations = simulate.arfima(n, 0.0, size=count, rng=n)
    filtered = np.array([oracles.fracdiff(row, -d) for row in innovations])
    expected = signal.lfilter([1, *ma], [1, *(-a for a in ar)], filtered)
    bound = 1e-11 * max(abs(expected).max(), abs(filtered).max())
    for source in ({"size": count, "rng": n}, {"innovations": innovations}):
        found = simulate.arfima(n, d, ar, ma, kind="truncated", **source)
        assert_allclose(found, expected, rtol=0, atol=bound)


@pytest.mark.parametrize("n", [250, 2000, 300_000])
@pytest.mark.parametrize("d", [-0.5, -0.3, 1e-9, 0.3, 0.5])
def test_error_of_the_impulse_response(n, d):
    lags = np.arange(1, n, dtype=np.longdouble)
    exact = np.append(1, np.cumprod((lags - 1 + d) / lags))
    found = simulate.arfima(n, d, kind="truncated", innovations=np.arange(n) == 0)
    assert np.linalg.norm(found - exact) < (1e-12 + 1e-16 * n) * np.linalg.norm(exact)


def test_extra_innovations_are_a_burn_in(rng):
    innovations = rng.normal(size=(3, 250))
    whole = simulate.arfima(250, 0.7, [0.5], kind="truncated", innovations=innovations)
    assert_allclose(
        simulate.arfima(90, 0.7, [0.5], kind="truncated", innovations=innovations), whole[:, 160:]
    )


def test_shapes():
    assert simulate.arfima(5, 0.1).shape == (5,)
    assert simulate.arfima(5, 0.1, size=1).shape == (1, 5)
    assert simulate.arfima(5, 0.1, size=0).shape == (0, 5)
    assert simulate.fgn(5, 0.1, size=(2, 3)).shape == (2, 3, 5)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"d": 0.5}, ValueError, "kind='truncated'"),
        ({"d": np.nan}, ValueError, "d must be finite"),
        ({"ar": [1.0]}, ValueError, "not stationary"),
        ({"ar": [0.5, np.inf]}, ValueError, "finite numbers"),
        ({"n": 0}, ValueError, "n must be at least 1"),
        ({"n": 10.5}, TypeError, "n must be an integer"),
        ({"size": -1}, ValueError, "size must be at least 0"),
        ({"kind": "exact"}, ValueError, "'stationary', 'truncated'"),
        ({"innovations": "t"}, ValueError, "give both"),
        ({"innovations": "t", "df": 2}, ValueError, "df must exceed 2"),
        ({"innovations": np.ones(5)}, ValueError, "at least 20"),
        ({"innovations": np.ones(20), "ar": [0.5]}, ValueError, "needs 75"),
        ({"innovations": np.ones((3, 20)), "size": 4}, ValueError, "size is 4"),
        ({"innovations": np.r_[np.ones(19), np.nan]}, ValueError, "NaN .* position 19"),
        ({"sigma": -1}, ValueError, "sigma must be positive"),
        ({"rng": "seed"}, TypeError, "rng must be"),
        ({"rng": -1}, ValueError, "rng must be"),
        ({"n": 5000, "ar": [2.0], "kind": "truncated"}, OverflowError, "outgrows"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        simulate.arfima(**{"n": 20, "d": 0.2} | arguments)
