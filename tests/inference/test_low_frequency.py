import pickle
from functools import partial

import low_frequency_oracle as oracle
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import fft, linalg, special
from size_and_power import pvalues

import lmcore as lm

pytestmark = pytest.mark.filterwarnings("ignore::lmcore.NonStationaryWarning")
run = partial(lm.mean_test, method="low-frequency")


def series(n, size=11):
    """Means and memories that give p-values from near one to very small."""
    memories = np.linspace(-0.3, 0.7, size)
    z = [lm.simulate.arfima(n, d, kind="truncated", rng=k) for k, d in enumerate(memories)]
    return np.array(z) + np.geomspace(3, 0.03, size)[:, None] * (-1) ** np.arange(size)[:, None]


@pytest.mark.once
@pytest.mark.parametrize("d", [-0.2, 0.3, 0.495])
def test_the_oracle_has_the_variances_of_the_transforms(d):
    gamma = lm.simulate.arfima_autocovariance(59, d)
    basis = fft.dct(np.eye(60), norm="ortho", axis=0)
    expected = np.diag(basis @ linalg.toeplitz(gamma / gamma[0]) @ basis.T)
    assert_allclose(oracle.fractional_variances(60, d, 59), expected, rtol=1e-9)


@pytest.mark.parametrize(
    ("n", "h"),
    [
        *((n, 1) for n in (*range(4, 36), 250, 251, 2000, 3953, 20_000)),
        (9, 8),
        (100, 4),
        (5000, 22),
    ],
)
def test_against_the_plain_formula(n, h):
    z = series(n)
    found, (weights, errors) = run(z, horizon=h, null_mean=0.01), oracle.weights(z, h)
    assert_allclose(found.pvalue, oracle.pvalue(z, h, 0.01), rtol=1e-7, atol=1e-10)
    assert_allclose(1 / found.standard_error, np.sum(weights / errors, (1, 2, 3)), rtol=1e-8)
    assert_allclose(found.statistic, (z.mean(axis=1) - 0.01) / found.standard_error)
    assert_array_equal(found.bandwidth, oracle.count(n, h))
    alone = run(z[4], horizon=h, null_mean=0.01)
    assert alone.pvalue == pytest.approx(found.pvalue[4], rel=1e-8)


@pytest.mark.parametrize("h", [1, 5])
def test_the_range_of_d_and_the_largest_d_against_the_plain_formula(h):
    z, edges = series(300), np.r_[-0.25, (oracle.MEMORIES[1:] + oracle.MEMORIES[:-1]) / 2, 1.165]
    edges[16] = 0.5
    prior = np.outer([15] + [1] * 15, np.diff(edges))
    likelihood, errors = oracle.models(z, h)
    mass = special.softmax(likelihood + np.log(prior), (1, 2, 3)).sum((1, 2))
    expected = [np.interp([0.1, 0.5, 0.9], np.r_[0, row.cumsum()], edges) for row in mass]
    found = run(z, horizon=h)
    low, high = found.d_interval(0.8)
    assert_allclose(np.c_[low, found.d, high], expected, atol=1e-8)
    assert_array_equal(found.at_bound, found.d >= 0.5)

    tails = 2 * special.stdtr(
        found.bandwidth[0], -abs(z.mean(axis=1))[:, None, None, None] / errors
    )
    by_d = np.sum(special.softmax(likelihood + np.log(prior), (1, 2)) * tails, (1, 2))[:, :16]
    expected = [np.interp(0.05, row, oracle.STATIONARY, left=np.nan) for row in by_d]
    assert_allclose(found.largest_d(), expected, atol=1e-8)
    assert 2 < np.isnan(expected).sum() + 2 < len(z)


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
def test_the_interval_and_the_critical_value_invert_the_test(alternative):
    z = series(200)
    found = run(z, alternative=alternative, horizon=3)
    both = run(z, horizon=3).pvalue
    towards = {"greater": found.mean > 0, "less": found.mean < 0}.get(alternative)
    assert_allclose(
        found.pvalue, both if towards is None else np.where(towards, both / 2, 1 - both / 2)
    )
    for row, *ends in zip(z, *found.confidence_interval(0.9), strict=True):
        for end in filter(np.isfinite, ends):
            at_end = run(row, alternative=alternative, horizon=3, null_mean=end)
            assert at_end.pvalue == pytest.approx(0.1)
            size = abs(at_end.critical_value(0.1))
            assert abs(at_end.statistic) == pytest.approx(size)
    if towards is not None:
        assert np.isnan(found.largest_d()[~towards]).all()


@pytest.mark.once
@pytest.mark.parametrize(
    ("design", "limit", "power"),
    [
        (("FI(d)", 20, 1, 0.4), 0.065, 0.5),
        (("FI(d)", 250, 1, 0.0), 0.065, 0.63),
        (("FI(d)", 1000, 1, 0.45), 0.09, 0.5),
        (("AR part 0.8", 1000, 1, 0.2), 0.065, 0.26),
        (("AR part -0.5", 250, 1, 0.4), 0.065, 0.47),
        (("Plus noise", 1000, 1, 0.4), 0.12, 0.8),
        (("Squared errors", 1000, 5, 0.2), 0.065, 0.71),
        (("FI(d)", 250, 12, 0.4), 0.065, 0.42),
        (("FI(d)", 1000, 22, 0.0), 0.065, 0.53),
        # The prior was not fitted on these.
        (("t(5) shocks", 400, 3, 0.3), 0.065, 0.4),
        (("Absolute errors", 600, 1, 0.3), 0.065, 0.5),
        (("DGP4, QLIKE", 500, 1, 0.2), 0.065, 0.5),
        (("Backtest", 300, 6, 0.3), 0.065, 0.5),
    ],
)
def test_size_and_power(design, limit, power):
    name, n, h, d = design
    size, found = np.mean(pvalues(name, n, h, d, ["low-frequency"], 4000)[0] <= 0.05, axis=1)
    assert size < limit + 2 * np.sqrt(limit * (1 - limit) / 4000)
    assert found > power - 2 * np.sqrt(0.25 / 4000)


def test_in_the_runner_it_is_fused_and_gives_the_same():
    process = partial(lm.simulate.arfima, 120, 0.2, kind="truncated")
    tests = {"plain": "low-frequency", "far": partial(run, horizon=6), "mac": "mac"}
    study = lm.montecarlo.run(process, tests, 50, rng=1)
    for name, h in (("plain", 1), ("far", 6)):
        expected = run(process(size=50, rng=1), horizon=h)
        for field in ("statistic", "pvalue", "d", "at_bound"):
            assert_array_equal(study.values(name, field), getattr(expected, field))


def test_a_bad_series_leaves_its_neighbours_and_the_labels():
    frame = pd.DataFrame(series(100, 4).T, columns=list("abcd")).assign(b=1.0)
    frame["c"] = np.cos(np.pi * 90 * (np.arange(100) + 0.5) / 100)
    with pytest.warns(lm.DegenerateSeriesWarning):
        found = pickle.loads(pickle.dumps(run(frame)))
    assert list(found.status) == [0, lm.Status.CONSTANT, lm.Status.NO_POWER, 0]
    for values in (found.pvalue, found.d_interval().low, found.confidence_interval().high):
        assert values.isna().to_dict() == {"a": False, "b": True, "c": True, "d": False}
    assert found.pvalue["d"] == pytest.approx(run(frame["d"]).pvalue)


def test_a_random_walk_is_flagged_and_the_result_says_how_d_matters(rng):
    with pytest.warns(lm.NonStationaryWarning, match="check horizon"):
        assert run(rng.normal(size=500).cumsum()).at_bound
    assert "The data support d from" in repr(run(rng.normal(size=500)))
    with pytest.raises(ValueError, match="needs method='low-frequency'"):
        lm.mean_test(rng.normal(size=500)).d_interval()
