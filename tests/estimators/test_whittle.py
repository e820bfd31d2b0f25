import numpy as np
import oracles
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose

import lmcore as lm


@pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")
@given(st.integers(4, 1500), st.floats(0, 1), st.sampled_from([(-1, 2.2), (0.3, 0.4), (-10, 10)]))
def test_matches_a_root_finder(n, share, bounds):
    m = 2 + int(share * (n // 2 - 2))
    x = lm.fracdiff(lm.simulate.arfima(n, 0.0, size=9, rng=n), np.linspace(-2.5, 1.5, 9))
    fit = lm.local_whittle(x, m, bounds=bounds)
    expected = [oracles.local_whittle(row, m, bounds) for row in x]
    assert_allclose(fit.d, expected, atol=1e-8)
    objectives = [oracles.whittle_objective(row, m, d) for row, d in zip(x, expected, strict=True)]
    assert_allclose(fit.objective, objectives, atol=1e-8)
    assert list(fit.at_bound) == [d in bounds for d in expected]
    assert lm.local_whittle(x[4], m, bounds=bounds).d == pytest.approx(fit.d[4], abs=1e-10)


@pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")
@pytest.mark.parametrize("noise", [1e-2, 1e-5, 1e-9])
def test_converges_when_one_frequency_dominates(rng, noise):
    cycles = np.cos(2 * np.pi * np.outer(np.arange(1, 41), np.arange(400)) / 400)
    x = cycles + noise * rng.normal(size=cycles.shape)
    expected = [oracles.local_whittle(row, 40, (-10, 10)) for row in x]
    assert_allclose(lm.local_whittle(x, 40, bounds=(-10, 10)).d, expected, atol=1e-5)


def test_fields(rng):
    fit = lm.local_whittle(rng.normal(size=2000))
    assert (fit.m, fit.n, fit.at_bound, fit.status) == (139, 2000, False, lm.Status.OK)
    assert fit.se == 1 / (2 * np.sqrt(139))
    assert lm.local_whittle(rng.normal(size=1024), exponent=0.6).m == 64


def test_no_power_at_the_frequencies_used():
    with pytest.raises(ValueError, match="no variation at the frequencies"):
        lm.local_whittle(np.tile([1.0, -1.0], 100))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"m": 1}, "at least 2"),
        ({"exponent": 1.5}, "strictly between 0 and 1"),
        ({"bounds": (1, 0)}, "must increase"),
        ({"bounds": (0, np.inf)}, "finite"),
        ({"taper": "unknown"}, "taper must be"),
    ],
)
def test_bad_arguments(rng, arguments, message):
    with pytest.raises(ValueError, match=message):
        lm.local_whittle(rng.normal(size=100), **arguments)
