"""What all results share: critical values, take and join."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lmcore as lm
from lmcore import multivariate

pytestmark = [pytest.mark.once, pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")]

X = lm.simulate.arfima(200, 0.1, size=3, rng=3)
WALKS = X[:2].cumsum(axis=1)
TESTS = {
    **{
        f"mean_test {method} {side}": lambda method=method, side=side: lm.mean_test(
            X[0], method, alternative=side
        )
        for method in ("hln", "mac", "efb", "low-frequency")
        for side in ("two-sided", "less", "greater")
    },
    **{
        name: lambda name=name: getattr(lm, name)(X[0])
        for name in ("kpss_test", "lo_test", "vs_test", "qu_test", "arch_test")
    },
    "kpss_test trend": lambda: lm.kpss_test(X[0], trend=True),
    **{
        f"lm_test {name}": lambda name=name: lm.lm_test(X[0], name)
        for name in ("robust", "breitung-hassler")
    },
    "lm_test less": lambda: lm.lm_test(X[0], "breitung-hassler", alternative="less"),
    "fluctuation_test": lambda: lm.fluctuation_test(*X),
    "giacomini_white_test": lambda: lm.giacomini_white_test(*X),
    "clark_west_test": lambda: lm.clark_west_test(*X, method="hac"),
    "mincer_zarnowitz": lambda: lm.mincer_zarnowitz(X[0] + X[1], X[1]),
    "pesaran_timmermann_test": lambda: lm.pesaran_timmermann_test(*X[:2]),
    "mlws_test": lambda: multivariate.mlws_test(X),
    **{
        f"equal {name}": lambda name=name: multivariate.equal_memory_test(
            X + [[0], [0], [1]] * X.cumsum(axis=1) / 9, name
        )
        for name in ("wald", "largest-pair")
    },
    **{
        name: lambda name=name: multivariate.no_cointegration_test(WALKS, name)
        for name in ("souza", "robinson", "wang", "nielsen")
    },
}


@pytest.mark.parametrize("name", TESTS)
def test_the_critical_value_at_the_pvalue_is_the_statistic(name):
    test = TESTS[name]()
    assert isinstance(test, lm.HypothesisTest)
    two_sided = getattr(test, "alternative", "") == "two-sided" or name == "wang"
    expected = abs(test.statistic) if two_sided else test.statistic
    assert test.critical_value(test.pvalue) == pytest.approx(expected, rel=2e-3, abs=2e-3)


def test_critical_values_against_tables():
    assert lm.kpss_test(X).critical_value() == pytest.approx(0.4614, abs=1e-4)
    assert lm.arch_test(X[0], 4).critical_value() == pytest.approx(stats.chi2.isf(0.05, 4))
    assert lm.arch_test(X[0]).n == 200
    with pytest.raises(ValueError, match="no critical value"):
        lm.spa_test(X).critical_value()


def test_a_simulated_pvalue_goes_on_falling():
    null = multivariate.no_cointegration_test(WALKS, "nielsen")
    assert null.critical_value(1e-6) > null.critical_value(1e-5) > null.critical_value(2e-4)
    walk, noise = lm.simulate.arfima(1000, 0.0, size=2, rng=1)
    pair = [walk.cumsum(), walk.cumsum() + noise]
    assert multivariate.no_cointegration_test(pair, "nielsen", d=1).pvalue < 1e-5


@pytest.mark.parametrize("method", ["hac", "fixed-b", "mac", "efb", "ewc"])
def test_encompassing_takes_every_test_of_the_mean(method):
    product = (X[0] - X[1]) * (X[2] - X[1])
    expected = lm.mean_test(product, method, alternative="greater").pvalue
    assert lm.encompassing_test(*X, method=method).pvalue == pytest.approx(expected)
    assert lm.clark_west_test(*X, method=method).pvalue == pytest.approx(expected)


@pytest.mark.parametrize("axis", [0, 1, 2])
def test_take_counts_row_by_row_wherever_time_lies(axis):
    x = lm.simulate.arfima(60, 0.2, size=(2, 3), rng=1)
    whole = lm.time_varying_ar(np.moveaxis(x, -1, axis), axis=axis)
    assert_allclose(whole.take(4).ar.low, lm.time_varying_ar(x[1, 1]).ar.low)
    assert_allclose(whole.take([5, 0]).take(0).residuals, lm.time_varying_ar(x[1, 2]).residuals)
    with pytest.raises(IndexError, match="among the 6 series"):
        whole.take(6)


def test_take_keeps_labels_and_dates():
    frame = pd.DataFrame(X.T, pd.date_range("2000", periods=200), [*"abc"])
    frame.iloc[120:, 1] += 9
    assert list(lm.bai_perron(frame).take(1).dates) == [frame.index[120]]
    assert list(lm.gph(frame).take([2, 0]).d.index) == ["c", "a"]
    assert lm.gph(frame).to_frame()["series"].tolist() == [*"abc"]


def test_a_table_has_the_coordinates_of_a_data_array():
    xarray = pytest.importorskip("xarray")
    x = lm.simulate.arfima(60, 0.2, size=(2, 3), rng=1)
    places = {"lat": [10, 20], "site": [*"abc"], "time": range(60)}
    (row,) = lm.gph(xarray.DataArray(x, places)).table().where(lat=20, site="a")
    assert row["d"] == pytest.approx(lm.gph(x[1, 0]).d)


def test_join_takes_results_of_any_length():
    parts = [lm.gph(X[0, :90]), lm.gph(X[1:])]
    joined = lm.Result.join(parts)
    assert_allclose(joined.d, [parts[0].d, *parts[1].d])
    assert joined.n.tolist() == [90, 200, 200]
    with pytest.raises(TypeError, match="all of one kind"):
        lm.Result.join([parts[0], lm.kpss_test(X[0])])
