"""How the horizon reaches the published tests, and options that a method does not use."""

from functools import partial

import numpy as np
import pytest
from designs import DESIGNS, average

import lmcore as lm

pytestmark = pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")
Z = average(1000, 0.2, 20, 3, np.random.default_rng(1))


def same(one, other):
    return np.array_equal(one.pvalue, other.pvalue)


@pytest.mark.parametrize("d", [None, "gph", partial(lm.lpwn, r_short=0)])
@pytest.mark.parametrize("method", ["efb", "efb-calibrated", "mac"])
def test_the_default_bandwidths_follow_the_horizon(method, d):
    test = partial(lm.mean_test, Z, method, d=d)
    own = {"m": 25} if method == "mac" else {}
    assert same(test(horizon=20), test(m_d=25, **own))
    assert not same(test(horizon=20), test())
    for given in ({"m_d": 60}, {"exponent_d": 0.65}, {"exponent_d": 0.7}):
        assert same(test(horizon=20, **given, **own), test(**given, **own))


def test_an_estimator_keeps_its_own_bandwidth_and_the_frequencies_that_it_needs():
    for d in (partial(lm.local_whittle, exponent=0.6), partial(lm.lpwn, r_short=9, r_noise=9)):
        assert same(lm.mean_test(Z, d=d, horizon=50), lm.mean_test(Z, d=d))


def test_the_runner_and_a_backtest_pass_it_on():
    process, test = partial(lm.simulate.arfima, 200, 0.2, [0.7]), partial(lm.mean_test, horizon=9)
    found = lm.montecarlo.run(process, test, 9, rng=1).values(None, "pvalue")
    assert np.array_equal(found, test(process(size=9, rng=1)).pvalue)

    models = {"FI": lm.forecast.FI(), "last": lm.forecast.NoChange()}
    result = lm.forecast.backtest(Z[0], models, 100, [1, 12])
    z = -np.diff(result.loss_matrix(12))[:, 0]
    for method, label in (("low-frequency", "low-frequency"), ("efb", "efb b=0.6")):
        expected = pytest.approx(lm.mean_test(z, method, horizon=12).pvalue)
        assert result.tests(12, method).pvalue[0, 1] == expected
        assert result.compare(12).tests["last"][label].pvalue == expected
    assert result.tests(12, "hac").horizon == 12  # without a warning


@pytest.mark.once
@pytest.mark.parametrize("method", ["mac", "efb", "efb-calibrated", "low-frequency"])
def test_nine_times_the_squared_error_is_found_22_steps_ahead(method, rng):
    good, poor = (average(2000, 0.0, 22, 500, rng) for _ in range(2))
    found = lm.dm_test(0 * good, good, 3 * poor, horizon=22, method=method)
    assert np.mean(found.pvalue < 0.05) > 0.6


@pytest.mark.once
@pytest.mark.parametrize(
    ("method", "option", "value"),
    [
        ("hac", "horizon", 12),
        ("mac", "b", 0.2),
        ("efb", "prewhiten", True),
        ("dm", "d", 0.2),
        ("fixed-b", "m_d", 20),
        ("low-frequency", "kernel", "qs"),
        ("low-frequency", "d", np.zeros(3)),
    ],
)
def test_an_option_of_another_method_is_named(method, option, value):
    with pytest.warns(lm.IgnoredOptionWarning, match=f"does not use {option}\\.") as caught:
        found = lm.mean_test(Z, method, **{option: value})
    assert caught[0].filename == __file__
    assert same(found, lm.mean_test(Z, method))


@pytest.mark.once
def test_so_is_one_of_lm_test():
    with pytest.warns(lm.IgnoredOptionWarning, match="p, draws"):
        lm.lm_test(Z, p=1, draws=99)


@pytest.mark.once
@pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")
@pytest.mark.parametrize(
    ("name", "n", "h"),
    [("No overlap", 250, 12), ("No overlap", 900, 24), ("Repeated, plus noise", 9600, 24)],
)
def test_the_size_holds_if_the_errors_overlap_less_than_the_horizon_says(name, n, h, rng):
    z = DESIGNS[name](n, 0.4, h, 1000, rng)
    size = np.mean(lm.mean_test(z, "low-frequency", horizon=h).pvalue < 0.05)
    assert size < 0.12 + 2 * np.sqrt(0.1 / 1000)


@pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")
@pytest.mark.parametrize(("n", "h"), [(20, 1), (168, 12), (480, 12)])
@pytest.mark.parametrize("method", ["efb", "efb-calibrated"])
def test_a_d_from_few_frequencies_gives_no_absurd_pvalue(method, n, h, rng):
    z = DESIGNS["Squared errors"](n, 0.0, h, 3000, rng)
    found = lm.mean_test(z, method, horizon=h)
    assert found.pvalue.min() > 1e-7
    k = found.pvalue.argmin()
    assert lm.mean_test(z[k], method, horizon=h).pvalue == pytest.approx(found.pvalue[k], 1e-5)
    assert np.median(lm.mean_test(z + 1e4, method, horizon=h).pvalue) < 1e-10
    if method == "efb":
        published = 2 * lm.fixed_b("bartlett", 0.6, found.d).sf(abs(found.statistic))
        assert np.maximum(found.pvalue, 1e-3) == pytest.approx(np.maximum(published, 1e-3))
