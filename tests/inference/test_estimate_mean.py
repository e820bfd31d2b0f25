import estimator_oracles as oracle
import numpy as np
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import lmcore as lm

MEMORY = np.array([-2, -1, -0.7, -0.5, -1e-9, 0, 0.2, 0.5, 0.6, 0.7, 0.75, 1, 1.3, 2, 3.5])


@given(st.integers(4, 600))
def test_against_the_formulas(n):
    y = 5 + lm.simulate.arfima(n, 0.4, size=MEMORY.size, rng=n)
    expected = [oracle.robinson_mean(x, d) for x, d in zip(y, MEMORY, strict=True)]
    assert_allclose(lm.estimate_mean(y, MEMORY), expected, rtol=1e-10)
    assert_allclose(
        [lm.estimate_mean(*pair) for pair in zip(y, MEMORY, strict=True)], expected, 1e-10
    )
    weight = oracle.mean_weight(MEMORY)
    expected = weight * y.mean(axis=1) + (1 - weight) * y[:, 0]
    assert_allclose(lm.estimate_mean(y, MEMORY, "shimotsu"), expected, rtol=1e-13)
    assert_allclose(lm.estimate_mean(y, method="arithmetic"), y.mean(axis=1), rtol=1e-13)


@pytest.mark.parametrize("d", [-0.45, 0.45, 0.9])
def test_a_long_series_with_a_large_mean(d):
    x = lm.simulate.arfima(300_000, d, kind="truncated", rng=1)
    ones = lm.fracdiff(np.ones(x.size), d)
    expected = ones @ lm.fracdiff(x, d) / (ones @ ones)
    assert lm.estimate_mean(x, d) == pytest.approx(expected, abs=1e-11)
    assert lm.estimate_mean(x + 1e8, d) - 1e8 == pytest.approx(expected, abs=1e-7)


def test_an_estimated_d_is_not_clipped():
    y = lm.simulate.arfima(500, 0.9, size=9, kind="truncated", rng=1)
    for d, options, fit in (
        (None, {}, lm.local_whittle(y)),
        (None, {"m_d": 30}, lm.local_whittle(y, 30)),
        ("two_step_local_whittle", {}, lm.two_step_local_whittle(y)),
        (lm.gph(y), {}, lm.gph(y)),
        (lambda x: lm.gph(x).d, {}, lm.gph(y)),
    ):
        assert_array_equal(lm.estimate_mean(y, d, **options), lm.estimate_mean(y, fit.d))
    with pytest.warns(lm.BoundaryWarning, match="bound of its estimator for 9 of 9"):
        lm.estimate_mean(y.cumsum(axis=1), "lpwn")


def test_a_given_d_needs_no_variation():
    assert lm.estimate_mean(np.full(30, 0.1), 0.4) == lm.estimate_mean([0.1], 0.4) == 0.1
    with pytest.warns(lm.DegenerateSeriesWarning, match="no finite value of d"):
        means = lm.estimate_mean(np.ones((2, 9)), [0.3, np.nan])
    assert_array_equal(means, [1, np.nan])
