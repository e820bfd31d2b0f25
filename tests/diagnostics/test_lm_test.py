import warnings

import numpy as np
import pytest
import wild_bootstrap_oracle
from estimator_oracles import difference, robinson_mean
from hypothesis import given, settings, strategies as st
from lm_oracles import (
    CASES,
    score,
)
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.signal import lfilter

import lmcore as lm


@pytest.mark.parametrize(("method", "formula", "options"), CASES)
@given(n=st.integers(30, 500), d=st.sampled_from([0, 0.3, 1, -0.2]), demean=st.booleans())
@settings(max_examples=12)
def test_against_the_formulas(method, formula, options, n, d, demean):
    x = 0.2 + lm.simulate.arfima(n, d, [0.3], kind="truncated", rng=n)
    expected = formula(difference(x - demean * robinson_mean(x, d), d), **options)
    found = lm.lm_test(x, method, demean, d=d, **options)
    law = stats.chi2(1) if method == "breitung-hassler" else stats.norm
    assert (found.statistic, found.pvalue) == pytest.approx((expected, law.sf(expected)), abs=1e-8)


def test_alternatives(rng):
    x = np.diff(rng.normal(size=200))
    both, less = (lm.lm_test(x, "breitung-hassler", alternative=side) for side in (None, "less"))
    assert less.statistic < 0
    assert (less.statistic**2, 2 * less.pvalue) == pytest.approx((both.statistic, both.pvalue))
    sides = ("greater", "less", "two-sided")
    found = [lm.lm_test(x, "wild-bootstrap", p=0, alternative=side, rng=1).pvalue for side in sides]
    assert found == [1, 1 / 500, 1 / 500]


@pytest.mark.parametrize(
    ("ar", "ma"), [([], []), ([0.5], []), ([], [0.5]), ([0.5, -0.3], [0.4, 0.2])]
)
@pytest.mark.filterwarnings("ignore::lmcore.NearTieWarning")
def test_the_bootstrap_against_a_plain_one(rng, ar, ma):
    n, draws, options = 200, 400, {"p": len(ar), "q": len(ma)}
    x = 1 + lfilter(
        np.r_[1, ma], np.r_[1, -np.array(ar)], rng.normal(size=n) * np.linspace(1, 4, n)
    )
    fit = lm.fit_arfima(x, d=0, **options)
    observed = score(x - x.mean(), fit.ar, fit.ma)
    shocks = (fit.residuals - fit.residuals.mean()) * rng.choice([-1, 1], (draws, n))
    samples = lfilter(np.r_[1, fit.ma], np.r_[1, -fit.ar], shocks)
    with warnings.catch_warnings(action="ignore", category=lm.BoundaryWarning):
        refits = lm.fit_arfima(samples, d=0, **options)
    values = [
        score(u - u.mean(), *both) for u, *both in zip(samples, refits.ar, refits.ma, strict=True)
    ]
    found = lm.lm_test(x, "wild-bootstrap", draws=3999, rng=1, **options)
    assert found.statistic == pytest.approx(observed, abs=1e-5)
    error = np.sqrt(found.pvalue * (1 - found.pvalue) * (1 / draws + 1 / 4000))
    assert found.pvalue == pytest.approx(np.mean(np.array(values) >= observed), abs=4 * error)


@pytest.mark.once
@pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")
def test_the_bootstrap_of_an_ma_has_size_power_and_the_pvalues_of_the_thesis(rng):
    def drawn(d, size):
        sigma = lm.simulate.step(250, 0.25, 1, 1 / 3)
        y = lm.simulate.locally_stationary(250, d, ma=0.5, sigma=sigma, size=size, rng=1)
        return y, lm.lm_test(y, "wild-bootstrap", False, q=1, p=0, draws=199, rng=1).pvalue

    y, found = drawn(0.0, 1000)
    assert np.mean(found <= 0.05) == pytest.approx(0.05, abs=3 * np.sqrt(0.0475 / 1000))
    assert np.mean(drawn(0.2, 200)[1] <= 0.05) > 0.6
    # Each p-value has a standard error of at most 0.5 / sqrt(199).
    gaps = wild_bootstrap_oracle.pvalues(y[:20], 199, rng) - found[:20]
    assert np.sqrt(np.mean(gaps**2)) < 1.5 * np.sqrt(0.5 / 199)


def test_the_bootstrap_is_reproducible_and_chooses_by_bic():
    y = lm.simulate.arfima(300, 0.0, [0.2], [0.1], size=200, rng=1)
    found = lm.lm_test(y, "wild-bootstrap", draws=39, rng=5)
    assert_array_equal(
        lm.lm_test(y, "wild-bootstrap", draws=39, rng=5, workers=3).pvalue, found.pvalue
    )
    assert lm.lm_test(y[0], "wild-bootstrap", draws=39, rng=5).pvalue == found.pvalue[0]
    assert len(set(lm.lm_test(y[[0] * 9], "wild-bootstrap", rng=5).pvalue)) > 1
    with warnings.catch_warnings(action="ignore", category=lm.BoundaryWarning):
        fit = lm.fit_arfima(y, "bic", "bic", d=0, max_p=1, max_q=1)
    assert_array_equal([found.p, found.q], [fit.p, fit.q])


def test_the_bootstrap_draws_stay_as_released():
    x = np.sin(np.arange(300.0) ** 2)
    assert lm.lm_test(x, "wild-bootstrap", p=1, rng=1).pvalue == pytest.approx(0.278)


@pytest.mark.parametrize(
    "method", ["robust", "tanaka", "breitung-hassler", "hcl", "augmented", "wild-bootstrap"]
)
@pytest.mark.parametrize("d", [0, 0.4, 1])
def test_level_and_scale_change_nothing(method, d):
    x = lm.simulate.arfima(200, d, size=3, kind="truncated", rng=1)
    expected, found = (lm.lm_test(y, method, d=d, rng=1) for y in (x, 1e5 - 300 * x))
    assert_allclose(
        [found.statistic, found.pvalue], [expected.statistic, expected.pvalue], atol=1e-6
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "score"}, "method must be one of"),
        ({"s": 200}, "limit for 100 observations is 95"),
        ({"s": -1}, "negative"),
        ({"d": 11}, "between -10 and 10"),
        ({"method": "tanaka", "p": 2}, "0 or 1"),
        ({"method": "augmented", "p": 49}, "limit for 100 observations is 48"),
        ({"method": "breitung-hassler", "p": "bic"}, "integer"),
        ({"method": "hcl", "c": 0}, "at least 1"),
        ({"method": "wild-bootstrap", "draws": 0}, "at least 1"),
    ],
)
@pytest.mark.once
def test_bad_arguments(rng, arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        lm.lm_test(rng.normal(size=100), **arguments)


def test_an_exact_pattern_is_an_error():
    with pytest.raises(ValueError, match="collinear"):
        lm.lm_test(np.arange(100.0) % 2, "augmented")
