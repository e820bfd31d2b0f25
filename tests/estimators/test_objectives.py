"""Each objective equals its formula, and each estimator ends at a minimum of it."""

import pickle
from functools import partial

import estimator_oracles as oracle
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import minimize

import lmcore as lm

pytestmark = pytest.mark.filterwarnings(
    "ignore::lmcore.BoundaryWarning", "ignore::lmcore.NearTieWarning"
)

# The estimator, its formula as a function of (x, m, parameters), and the parameters after d.
LOCAL = {
    "plain": (lm.local_whittle, lambda x, m, p: oracle.spectral(x, m, p[0]), []),
    **{
        taper: (
            partial(lm.local_whittle, taper=taper),
            lambda x, m, p, taper=taper: oracle.tapered(x, m, p[0], taper),
            [],
        )
        for taper in ("hc", "cosine", "triangular", "kolmogorov")
    },
    "polynomial": (
        partial(lm.local_polynomial_whittle, order=3),
        lambda x, m, p: oracle.spectral(x, m, p[0], p[1:]),
        [0.3, -0.05, 0.002],
    ),
    "lpwn(0,0)": (
        partial(lm.lpwn, r_short=0),
        lambda x, m, p: oracle.spectral(x, m, p[0], rho=p[1]),
        [0.7],
    ),
    "lpwn(2,2)": (
        partial(lm.lpwn, r_short=2, r_noise=2),
        lambda x, m, p: oracle.spectral(x, m, p[0], p[1:3], rho=p[3], noise=p[4:]),
        [0.3, -0.02, 2.0, -0.2, 0.01],
    ),
    "hou_perron": (lm.hou_perron, lambda x, m, p: oracle.spectral(x, m, p[0], theta=p[1]), [3.0]),
    "hou_perron with noise": (
        partial(lm.hou_perron, noise=True),
        lambda x, m, p: oracle.spectral(x, m, p[0], theta=p[1], rho=p[2]),
        [3.0, 0.5],
    ),
    **{
        f"exact {mean}": (
            partial(lm.exact_local_whittle, mean=mean),
            lambda x, m, p, mean=mean: oracle.exact(x, m, p[0], mean),
            [],
        )
        for mean in ("none", "mean", "init")
    },
    **{
        f"two-step {trend}": (
            partial(lm.two_step_local_whittle, trend=trend),
            lambda x, m, p, trend=trend: oracle.two_step(x, m, p[0], trend),
            [],
        )
        for trend in (0, 3)
    },
}
PARAMETRIC = {
    "whittle(0)": (partial(lm.whittle, p=0), lambda x, _, p: oracle.whittle(x, p[0], []), []),
    "whittle(3)": (
        partial(lm.whittle, p=3),
        lambda x, _, p: oracle.whittle(x, p[0], p[1:]),
        [0.4, -0.2, 0.1],
    ),
    **{
        f"arfima({p},{q})": (
            partial(lm.fit_arfima, p=p, q=q),
            lambda x, _, point, p=p: oracle.css(x, point[0], point[1 : 1 + p], point[1 + p :]),
            [*[0.4, -0.2][:p], *[0.5, 0.2, -0.1][:q]],
        )
        for p, q in ((0, 0), (2, 0), (0, 1), (1, 1), (2, 3))
    },
}
CASES = LOCAL | PARAMETRIC


def sample(n, d):
    return 2 + lm.simulate.arfima(n, d, [0.3], [0.2], kind="truncated", rng=n)


@pytest.mark.parametrize("name", CASES)
@given(n=st.integers(24, 700), share=st.floats(0, 1), d=st.floats(-1.2, 2.6))
@settings(max_examples=15)
def test_value_and_gradient(name, n, share, d):
    estimator, formula, rest = CASES[name]
    x, m, point = sample(n, 0.4), 8 + int(share * (n // 2 - 10)), np.array([d, *rest])
    function = lm.objective(estimator, x, **({"m": m} if name in LOCAL else {}))
    value, gradient = function.value_and_gradient(point)
    assert value == pytest.approx(formula(x, m, point), abs=1e-9)
    assert function(point) == pytest.approx(value, abs=1e-12)
    assert_allclose(gradient, oracle.jacobian(partial(formula, x, m), point, 1e-6), 1e-4, 1e-6)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(("n", "d"), [(201, -0.3), (256, 0.3), (330, 0.62), (499, 1.3)])
def test_the_estimate_is_a_minimum_of_the_formula(name, n, d):
    estimator, formula, _ = CASES[name]
    x, options = sample(n, d), {"m": 70} if name in LOCAL else {}
    fit, function = estimator(x, **options), lm.objective(estimator, x, **options)
    point = np.array([fit.d, *fit.parameters.values()])
    assert fit.converged
    assert function.names == ("d", *fit.parameters)
    assert formula(x, 70, point) == pytest.approx(fit.objective, abs=1e-9)
    assert fit.at_bound or function.bounds[0][0] < fit.d < function.bounds[0][1]
    if not (fit.at_bound and "arfima" in name):  # the box leaves out invertibility
        polished = minimize(function.value_and_gradient, point, jac=True, bounds=function.bounds)
        assert polished.fun > fit.objective - 1e-8


@pytest.mark.parametrize("mean", ["none", "mean", "init"])
def test_exact_local_whittle_finds_the_lowest_minimum(rng, mean):
    """A level or a trend adds a second, narrow minimum."""
    y = lm.fracdiff(rng.normal(size=(60, 200)), rng.uniform(-1.6, 0.5, 60))
    y += 10.0 ** rng.uniform(-1, 3, (60, 1)) + np.outer(rng.random(60) < 0.3, np.arange(200))
    grid, several = np.linspace(-1, 2.2, 1601)[:, None], 0
    for x, found in zip(y, lm.exact_local_whittle(y, 30, mean).objective, strict=True):
        values = lm.objective("exact_local_whittle", x, m=30, mean=mean)(grid)
        several += np.sum((values[1:-1] < values[2:]) & (values[1:-1] < values[:-2])) > 1
        assert found <= values.min() + 1e-10
    assert several > 5 or mean != "none"


def test_exact_objective_of_a_long_series_with_many_frequencies():
    x = sample(20_011, 0.8)
    function = lm.objective(lm.exact_local_whittle, x, m=9000)
    for d in (-0.5, 0.5, 0.77):
        assert function(d) == pytest.approx(oracle.exact(x, 9000, d, "mean"), abs=1e-10)


def test_hou_perron_is_no_higher_than_any_point_of_a_grid(rng):
    shifts = (rng.normal(size=(40, 400)) * (rng.random((40, 400)) < 0.02)).cumsum(axis=1)
    y = shifts + lm.fracdiff(rng.normal(size=(40, 400)), rng.uniform(-0.9, 0.3, 40))
    grid = np.stack(np.meshgrid(np.linspace(-0.49, 0.99, 38), np.r_[0, np.logspace(-2, 4, 31)]), -1)
    for x, found in zip(y, lm.hou_perron(y, 60).objective, strict=True):
        assert found <= lm.objective("hou_perron", x, m=60)(grid).min() + 1e-10


def test_points_without_a_value(rng):
    function = lm.objective("hou_perron", rng.normal(size=100))
    values, gradients = function.value_and_gradient([[0.1, 1], [0.1, -1e6], [1e9, 1]])
    assert list(np.isinf(values)) == list(np.isnan(gradients[:, 0])) == [False, True, True]
    assert lm.objective("fit_arfima", rng.normal(size=3000), q=1)([0, 3]) == np.inf


@pytest.mark.once
def test_an_objective_keeps_its_data_and_pickles(rng):
    x = rng.normal(size=100)
    function = lm.objective(partial(lm.lpwn, r_short=0), x, m=30)
    expected = function([0.2, 1])
    x[:] = 0
    assert function([0.2, 1]) == pickle.loads(pickle.dumps(function))([0.2, 1]) == expected
    assert repr(function) == "Objective(lpwn, names=('d', 'rho'))"


@pytest.mark.once
@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: lm.objective("gph", x), "no single objective"),
        (lambda x: lm.objective("whittle", x), "fixed orders"),
        (lambda x: lm.objective("fit_arfima", x, d=0.2), "a free d"),
        (lambda x: lm.objective("lpwn", [x, x]), "one series"),
        (lambda x: lm.objective("lpwn", x, m=[10, 20]), "one bandwidth"),
        (lambda x: lm.objective("lpwn", 0 * x), "constant"),
        (lambda x: lm.objective("lpwn", np.r_[x, np.nan]), "position 100"),
        (lambda x: lm.objective(np.mean, x), "one of lmcore's"),
        (lambda x: lm.objective("lpwn", x)(0.3), "3 value.* d, short1, rho"),
        (lambda x: lm.objective("local_whittle", x)(np.nan), "finite"),
    ],
)
def test_bad_arguments(rng, call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(rng.normal(size=100))
