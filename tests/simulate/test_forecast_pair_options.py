"""The burn-in, the multivariate t and the loadings of the forecast pairs."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import lmcore as lm

SHARED = {"innovations": "multivariate-t", "df": 5}


def standardised(x):
    return x / x.std(axis=-1, ddof=1, keepdims=True)


@pytest.mark.parametrize("options", [{}, {"innovations": "t", "df": 5}, SHARED])
def test_a_burn_in_is_the_start_of_a_longer_series(options):
    short = lm.simulate.forecast_pair(50, 5, 0.1, 0.6, 9, 1, burn_in=77, **options)
    long = lm.simulate.forecast_pair(127, 5, 0.1, 0.6, 9, 1, **options)
    assert_allclose(short, standardised(np.array(long)[..., 77:]), atol=1e-8)


@pytest.mark.parametrize("df", [2.5, 5, 30])
def test_the_multivariate_t_scales_the_normals_by_one_chi_square(df):
    def white(**options):
        return np.array(lm.simulate.forecast_pair(20_001, 2, rng=1, d_y=0, **options))

    scales = white(innovations="multivariate-t", df=df) / white()
    assert_allclose(scales[1:] / scales[1:, :1], [scales[0] / scales[0, 0]] * 2, rtol=1e-6)
    # Standardising leaves a constant, which cancels in a ratio of two dates.
    ratios = (scales[0, 1::2] / scales[0, :-1:2]) ** 2
    assert stats.kstest(ratios, stats.f(df, df).cdf).pvalue > 0.001


def test_the_draws_are_keyed_by_replication():
    whole = lm.simulate.loss_differential(40, 3, size=20, rng=1, workers=2, **SHARED)
    assert_allclose(
        lm.simulate.loss_differential(40, 3, size=3, rng=1, start=11, **SHARED), whole[11:14]
    )


def test_loadings_replace_those_of_the_process():
    def pair(dgp, **options):
        return lm.simulate.forecast_pair(60, dgp, size=3, rng=1, **options)

    assert_array_equal(pair(4, loadings=(1.5, 1, 2)), pair(3))
    assert_array_equal(pair(3, loadings=(0, 0, 0), d_y=0.25), pair(1))


@pytest.mark.parametrize(
    ("loadings", "simulated", "derived"),
    [
        (1.0, ValueError, TypeError),
        ((1, 2), ValueError, TypeError),
        ((1, np.nan), ValueError, TypeError),
        ("one", TypeError, TypeError),
        (("one", 2), TypeError, TypeError),
        ((1, 2, np.nan), ValueError, ValueError),
    ],
)
def test_bad_loadings_raise_what_each_function_was_released_with(loadings, simulated, derived):
    with pytest.raises(simulated, match="loadings"):
        lm.simulate.forecast_pair(60, 3, loadings=loadings)
    with pytest.raises(derived, match="loadings"):
        lm.loss_differential_memory((0, 0, 0), loadings=loadings)
