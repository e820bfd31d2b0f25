"""What the estimators of d share, and what is particular to each beyond its objective."""

import math
from functools import partial

import numpy as np
import pandas as pd
import pytest
from calls import ESTIMATORS
from numpy.testing import assert_allclose, assert_array_equal

import lmcore as lm

pytestmark = pytest.mark.filterwarnings(
    "ignore::lmcore.BoundaryWarning", "ignore::lmcore.NearTieWarning"
)

ALL = ESTIMATORS | {
    "triangular": partial(lm.local_whittle, taper="triangular"),
    "lpwn(1,1)": partial(lm.lpwn, r_noise=1),
    "hou_perron with noise": partial(lm.hou_perron, noise=True),
    "arfima(1,1)": partial(lm.fit_arfima, p=1, q=1),
    "arfima(0,2)": partial(lm.fit_arfima, q=2),
}
WITH_BANDWIDTH = [
    name for name in ALL if not name.startswith(("adaptive", "whittle", "global", "arfima"))
]


def hard_series(count, n):
    """White noise, near-unit roots, over-differencing, heavy tails, cycles, shifts and outliers."""
    generator, size = np.random.default_rng(count), count // 10
    simulate = partial(lm.simulate.arfima, n, size=size, kind="truncated", rng=generator)
    t = np.arange(n)
    return np.concatenate(
        [
            simulate(0),
            simulate(0, ar=[0.999]),
            simulate(0, ar=[-0.99]),
            simulate(0, ma=[-1]),
            simulate(1.0),
            simulate(1.9),
            lm.fracdiff(generator.standard_cauchy((size, n)), generator.uniform(-1, 0.5, size)),
            np.cos(np.outer(generator.uniform(0, np.pi, size), t)) + 1e-3 * simulate(0),
            simulate(0.2) + 30 * (t > generator.integers(0, n, (size, 1))),
            1.0 * (generator.random((size, n)) < 0.1) + (t == n // 2),
        ]
    )


@pytest.mark.once
@pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")
@pytest.mark.parametrize("name", ALL)
def test_a_hundred_thousand_hard_series(name):
    fit = ALL[name](hard_series(100_000, 64), workers=-1)
    sound = fit.status == lm.Status.OK
    assert_array_equal(np.isfinite(fit.d), sound)
    assert_array_equal(np.isfinite(fit.objective), sound)
    assert_array_equal(fit.se > 0, sound)
    assert sound.mean() > 0.99
    assert fit.converged[sound].mean() > 0.998


@pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")
@pytest.mark.parametrize("name", ALL)
def test_a_series_alone_and_in_a_batch(name):
    y = hard_series(30, 150)
    batch = ALL[name](y)
    # The two that run with one series per lane take another path for a single series.
    tolerance = 1e-9 if name in ("local_whittle", "gph") else 0
    for field in ("d", "se", "objective", "at_bound", "converged"):
        alone = [getattr(ALL[name](x), field) for x in y]
        assert_allclose(alone, getattr(batch, field), rtol=0, atol=tolerance)


@pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")
@pytest.mark.parametrize("name", ALL)
def test_every_short_length_gives_a_result_or_a_clear_error(rng, name):
    messages = []
    for n in range(1, 41):
        try:
            fit = ALL[name](rng.normal(size=(5, n)))
        except ValueError as error:
            messages.append(str(error))
            assert n < 25
        else:
            assert np.isfinite(fit.d).all()
    assert all(any(word in text for word in ("at least", "limit", "too few")) for text in messages)


@pytest.mark.parametrize("name", WITH_BANDWIDTH)
def test_many_bandwidths_in_one_call(name):
    y, counts = lm.simulate.arfima(400, 0.3, size=5, rng=1), [90, 17, 44, 17]
    estimator = partial(ALL[name], first=5) if name == "trimmed-gph" else ALL[name]
    many = estimator(y, m=counts)
    assert list(many.m) == counts
    for k, m in enumerate(counts):
        one = estimator(y, m=m)
        assert_allclose(many.objective[:, k], one.objective, atol=1e-10)
        assert_allclose([many.d[:, k], many.se[:, k]], [one.d, one.se], atol=1e-5)
    assert {values.shape for values in (many.status, *many.parameters.values())} == {(5, 4)}


@pytest.mark.once
def test_bandwidths_take_the_place_of_time():
    y = lm.simulate.arfima(1024, 0.3, size=2, rng=1)
    expected = lm.gph(y, [32, 64]).d
    assert_array_equal(lm.gph(y.T, exponent=(0.5, 0.6), axis=0).d, expected.T)
    assert lm.gph(y[0], np.array([32])).d.shape == (1,)
    found = lm.gph(pd.DataFrame(y.T, columns=["a", "b"]), [32, 64])
    assert found.d.loc[64, "a"] == expected[0, 1]
    assert found.confidence_interval().low.shape == (2, 2)


def test_a_bandwidth_without_power_fails_alone():
    cycle = np.cos(2 * np.pi * 30 * np.arange(200) / 200)
    y = np.stack([np.round(np.tile(cycle[:20], 10), 3), np.arange(200.0) ** 0.5])
    with pytest.warns(lm.DegenerateSeriesWarning, match="no variation"):
        fit = lm.local_polynomial_whittle(y, [9, 40])
    assert fit.status.tolist() == [[lm.Status.NO_POWER, 0], [0, 0]]
    assert np.isnan(fit.parameters["short1"]).tolist() == [[True, False], [False, False]]


@pytest.mark.parametrize(
    "call",
    [
        lambda t: lm.gph(t % 4, 60),
        lambda t: lm.exact_local_whittle(t % 2),
        lambda t: lm.two_step_local_whittle(3 + 0.1 * t, trend=1),
        lambda t: lm.local_whittle(t, taper="hc"),
        lambda t: lm.whittle(t % 2),
        lambda t: lm.mean_test(t % 2, d="lpwn"),
    ],
)
def test_exact_cycles_and_trends(call):
    with pytest.raises(ValueError, match="no variation at the frequencies"):
        call(np.arange(200.0))


@pytest.mark.once
@pytest.mark.parametrize(
    ("name", "d"),
    [
        *((name, 0.3) for name in ("gph", "polynomial", "hou_perron", "global_whittle")),
        *((name, 1.2) for name in ("hc", "cosine", "triangular", "kolmogorov", "two_step")),
        ("exact", 0.3),
    ],
)
def test_standard_errors_describe_the_spread(name, d):
    count, options = 1000, {"m": 900} if name in WITH_BANDWIDTH else {}
    y = lm.simulate.arfima(6000, d, size=count, kind="truncated", rng=1)
    fit = ALL[name](y, workers=-1, **options)
    # The asymptotic formulas fall short by up to 10% at this size.
    ratio = fit.d.std() / fit.se.mean()
    assert 1 - 4 / math.sqrt(2 * count) < ratio < 1.1 + 4 / math.sqrt(2 * count)
    assert abs(fit.d.mean() - d) < fit.se.mean()


def test_confidence_interval(rng):
    fit = lm.exact_local_whittle(rng.normal(size=500), 64)
    assert fit.confidence_interval(0.9) == pytest.approx(
        fit.d + np.array([-1, 1]) * 1.644854 / 16, abs=1e-6
    )


def test_polynomial_standard_errors(rng):
    x = rng.normal(size=500)
    errors = np.array([lm.local_polynomial_whittle(x, 100, order).se for order in range(5)])
    assert_allclose(400 * errors**2, [1, 2.25, 3.515625, 4.785156, 6.056213], atol=1e-6)
    fit = lm.lpwn(x, 100, 2, 1)
    assert fit.se == lm.lpwn_standard_error(fit.d, 100, 2, 1)


def test_a_polynomial_of_high_order_converges(rng):
    fits = [
        lm.local_polynomial_whittle(rng.normal(size=4000), 1500, 20),
        lm.lpwn(rng.normal(size=4000), 1500, 6),
    ]
    assert all(fit.converged for fit in fits)


@pytest.mark.parametrize(("psi1", "psi2"), [(0.3, 0.2), (0.8, 0.05)])
def test_the_adaptive_choice(psi1, psi2):
    n = 600
    y = lm.simulate.arfima(n, 0.2, [0.7], size=20, rng=1)
    grid = 1 + np.arange(int(5 * np.log(n)) + 1) / np.log(n)
    steps = [
        (min(int(psi1 * n ** (2 * s / (2 * s + 1))), n // 2), math.ceil(s / 2) - 1) for s in grid
    ]
    fits = [lm.local_polynomial_whittle(y, *step) for step in steps]
    d = np.array([fit.d for fit in fits])
    limits = psi2 * np.log(n) * np.sqrt(np.log(np.log(n))) * np.array([fit.se for fit in fits])
    agrees = [(abs(d[: k + 1] - d[k]) <= limits[: k + 1]).all(axis=0) for k in range(len(grid))]
    chosen = np.array([np.flatnonzero(column)[-1] for column in np.transpose(agrees)])
    assert len(set(chosen)) > 2

    found = lm.adaptive_local_polynomial_whittle(y, psi1=psi1, psi2=psi2, max_smoothness=6)
    assert_allclose(found.parameters["smoothness"], grid[chosen])
    assert list(zip(found.m, found.order, strict=True)) == [steps[k] for k in chosen]
    assert_allclose(found.d, d[chosen, np.arange(20)], atol=1e-8)


@pytest.mark.parametrize(("criterion", "penalty"), [("aic", 2), ("bic", math.log(500))])
def test_whittle_chooses_its_order(criterion, penalty):
    y = lm.simulate.arfima(500, 0.3, [0.4, -0.2], size=40, rng=1)
    fits = [lm.whittle(y, p) for p in range(7)]
    expected = np.argmin([500 * fit.objective + penalty * fit.order for fit in fits], axis=0)
    found = lm.whittle(y, criterion)
    assert_array_equal(found.order, expected)
    assert_allclose(found.d, [fits[p].d[k] for k, p in enumerate(expected)], atol=1e-8)
    assert_array_equal(found.parameters["ar2"] != 0, expected >= 2)
    assert_array_equal(lm.global_whittle(y).d, fits[6].d)


def test_whittle_passes_over_the_twin_with_a_unit_root():
    y = lm.simulate.arfima(1500, 0.4, size=100, rng=1)
    default, lowest = lm.whittle(y, 1), lm.whittle(y, 1, margin=0)
    assert abs(default.d - 0.4).max() < 0.2
    assert (lowest.objective <= default.objective).all()
    assert np.mean(lowest.parameters["ar1"] > 0.98) > 0.5
    # A root near one that is real does win.
    y = lm.simulate.arfima(6000, 0.1, [0.9], size=20, rng=1)
    assert abs(lm.whittle(y, 1).d - 0.1).max() < 0.15


def test_robust_estimators_see_through_contamination(rng):
    signal = lm.simulate.arfima(4000, 0.4, size=200, rng=1)
    noisy = signal + 2 * rng.normal(size=signal.shape)
    shifted = signal + (
        5 * rng.normal(size=signal.shape) * (rng.random(signal.shape) < 0.002)
    ).cumsum(axis=1)
    for y, robust in (
        (noisy, partial(lm.lpwn, r_short=0)),
        (noisy, partial(lm.hou_perron, noise=True)),
        (shifted, lm.hou_perron),
    ):
        bias = lm.local_whittle(y, 700).d.mean() - 0.4
        assert abs(robust(y, 700).d.mean() - 0.4) < abs(bias) / 2


@pytest.mark.parametrize("estimator", [lm.lpwn, lm.hou_perron, partial(lm.fit_arfima, p=1, q=1)])
def test_a_search_cut_short_is_flagged(estimator):
    y = lm.simulate.arfima(500, 0.3, [0.4], size=30, rng=1) + np.linspace(0, 9, 500)
    with pytest.warns(lm.ConvergenceWarning, match=r"did not converge in \d+ of 30"):
        fit = estimator(y, max_iterations=1)
    assert np.isfinite(fit.d).all()
    assert fit.converged.sum() < 30
    with pytest.warns(lm.ConvergenceWarning):
        lm.estimate_mean(y, partial(estimator, max_iterations=1))


@pytest.mark.parametrize("name", [name for name in ALL if "gph" not in name])
def test_bounds(name):
    x = lm.simulate.arfima(2000, 0.7, kind="truncated", rng=1)
    with pytest.warns(lm.BoundaryWarning, match="on a bound"):
        fit = ALL[name](x, bounds=(0.1, 0.11))
    assert fit.at_bound
    assert fit.d in (0.1, 0.11)


@pytest.mark.once
@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: lm.gph(x, []), "m is empty"),
        (lambda x: lm.gph(x, [10, 2.5]), "must be an integer"),
        (lambda x: lm.local_whittle(x, 5, taper="cosine"), "at least 6"),
        (lambda x: lm.local_polynomial_whittle(x, order=21), "limit is 20"),
        (lambda x: lm.lpwn(x, 4, 1, 1), "at least 5"),
        (lambda x: lm.lpwn(x, r_short=-1), "r_short must be at least 0"),
        (lambda x: lm.lpwn(x, bounds=(-0.2, 0.9)), "above zero"),
        (lambda x: lm.lpwn(x, max_iterations=0), "at least 1"),
        (lambda x: lm.lpwn_standard_error(0, 100), "positive"),
        (lambda x: lm.hou_perron(x, noise="yes"), "True or False"),
        (lambda x: lm.exact_local_whittle(x, mean="median"), "mean must be one of"),
        (lambda x: lm.adaptive_local_polynomial_whittle(x, psi2=0), "positive"),
        (lambda x: lm.adaptive_local_polynomial_whittle(x, psi1=1e-3), "too few"),
        (lambda x: lm.adaptive_local_polynomial_whittle(x, max_smoothness=0.5), "from 1 to"),
        (lambda x: lm.whittle(x, "hqic"), "p must be one of"),
        (lambda x: lm.whittle(x, margin=-1), "negative"),
        (lambda x: lm.fit_arfima(x, "aic", "bic"), "one criterion"),
        (lambda x: lm.fit_arfima(x, d=11), "between -10 and 10"),
        (lambda x: lm.estimate_mean(x, -11), "between -10 and 10"),
        (lambda x: lm.estimate_mean(x, method="median"), "method must be one of"),
        (lambda x: lm.mean_test(x, d="elw"), "d must be one of .*exact-local-whittle"),
        (lambda x: lm.mean_test(x, d=partial(lm.gph, m=[9, 10])), "one bandwidth"),
    ],
)
def test_bad_arguments(rng, call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(rng.normal(size=100))


@pytest.mark.parametrize("name", ALL)
def test_every_estimator_supplies_d_to_the_tests(name, monkeypatch):
    actual, noise = lm.simulate.arfima(300, 0.2, size=(2, 7), rng=1)
    forecasts = [0.3 * noise, 0 * actual + 0.5]
    z = lm.loss_differential(actual, *forecasts)
    fit = ALL[name](z)
    expected = lm.mean_test(z, d=fit)
    # The kernels read the series in place, and nothing hands them to a Python function.
    monkeypatch.setattr("lmcore._inference.plug_in._estimate", None)
    comparison = lm.compare(actual, forecasts, d=ALL[name], workers=2)
    assert_array_equal(comparison.d["forecast2"], fit.d)
    for found in (
        lm.mean_test(z, d=ALL[name]),
        lm.dm_test(actual, *forecasts, d=ALL[name]),
        lm.dm_test(actual, *forecasts, lambda a, f: (a - f) ** 2, d=ALL[name]),
        comparison.tests["forecast2"]["efb b=0.6"],
    ):
        assert_allclose(found.pvalue, expected.pvalue, atol=1e-6)
        assert_array_equal(found.at_bound, expected.at_bound)


def test_the_bandwidth_of_a_supplied_estimator():
    z = lm.simulate.arfima(1000, 0.25, rng=1)
    for d, options, m in (
        ("gph", {"exponent_d": 0.8}, 251),
        (lm.gph, {"m_d": 40}, 40),
        (partial(lm.gph, m=50), {"m_d": 40}, 50),
        (partial(lm.gph, exponent=0.8), {"m_d": 40}, 251),
    ):
        assert lm.mean_test(z, d=d, **options).d == lm.gph(z, m).d


@pytest.mark.once
def test_a_supplied_estimator_on_its_bound_warns_once(rng):
    with pytest.warns(lm.BoundaryWarning, match="end of the range") as caught:
        result = lm.mean_test(
            np.diff(rng.normal(size=(3000, 400))), d=partial(lm.hou_perron, bounds=(0, 0.4))
        )
    assert len(caught) == 1
    assert result.at_bound.all()
