import estimator_oracles as oracle
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.optimize import least_squares

import lmcore as lm

pytestmark = pytest.mark.filterwarnings(
    "ignore::lmcore.BoundaryWarning", "ignore::lmcore.NearTieWarning"
)

MODELS = [([], []), ([0.5, -0.4], []), ([], [0.6]), ([-0.6], [0.3]), ([0.5, -0.6], [0.4, 0.5])]


@pytest.mark.parametrize(("ar", "ma"), MODELS)
@pytest.mark.parametrize("fixed", [False, True])
def test_against_least_squares_from_the_truth(ar, ma, fixed):
    n, p = 701, len(ar)
    x = 3 + 10 * lm.simulate.arfima(n, 0.25, ar, ma, kind="truncated", rng=1)
    fit = lm.fit_arfima(x, p, len(ma), d=0.25 if fixed else None)
    assert fit.mean == pytest.approx(x.mean())
    assert_allclose(fit.residuals, oracle.residuals(x - x.mean(), fit.d, fit.ar, fit.ma), atol=1e-8)
    assert fit.sigma2 == pytest.approx(np.mean(fit.residuals**2))
    assert fit.loglikelihood == pytest.approx(
        stats.norm.logpdf(fit.residuals, 0, fit.sigma2**0.5).sum()
    )
    count = 3 - fixed + p + len(ma)
    assert (fit.aic, fit.bic) == pytest.approx(
        -2 * fit.loglikelihood + count * np.array([2, np.log(n)])
    )
    if fixed:
        assert (fit.d, fit.se, fit.robust_se, fit.at_bound) == (0.25, 0, 0, False)
    if count == 2:
        return

    def residuals(free):
        point = np.r_[0.25, free] if fixed else free
        return oracle.residuals(x - x.mean(), point[0], point[1 : 1 + p], point[1 + p :])

    found = np.r_[fit.d, fit.ar, fit.ma][fixed:]
    expected = least_squares(residuals, np.r_[0.25, ar, ma][fixed:], xtol=1e-14, ftol=1e-14).x
    assert_allclose(found, expected, atol=1e-5)
    slopes = oracle.jacobian(residuals, found)
    bread = np.linalg.inv(slopes.T @ slopes)
    plain, robust = fit.sigma2 * bread, bread @ (slopes.T * fit.residuals**2) @ slopes @ bread
    assert_allclose(fit.covariance[fixed:, fixed:], plain, rtol=1e-5)
    assert_allclose(fit.robust_covariance[fixed:, fixed:], robust, rtol=1e-5)
    assert_allclose(np.r_[fit.se, fit.ar_se, fit.ma_se][fixed:] ** 2, plain.diagonal(), rtol=1e-5)
    errors = np.r_[fit.robust_se, fit.ar_robust_se, fit.ma_robust_se]
    assert_allclose(errors[fixed:] ** 2, robust.diagonal(), rtol=1e-5)


@pytest.mark.parametrize(("d", "bounds"), [(1.4, (-0.5, 1.5)), (2.3, (1.2, 3)), (-1.4, (-10, 10))])
def test_any_range_of_d_without_demeaning(d, bounds):
    x = lm.simulate.arfima(1000, d, kind="truncated", rng=1)
    fit = lm.fit_arfima(x, bounds=bounds, demean=False)
    assert (fit.mean, abs(fit.d - d) < 4 * fit.se) == (0, True)
    assert_allclose(fit.residuals, oracle.residuals(x, fit.d), atol=1e-6)


@pytest.mark.once
def test_only_the_robust_interval_covers_after_a_break_in_variance(rng):
    count, n = 2000, 1500
    shocks = rng.normal(size=(count, n)) * np.where(np.arange(n) < 0.8 * n, 1, 5)
    fit = lm.fit_arfima(lm.fracdiff(shocks, -0.3), demean=False, residuals=False, workers=-1)
    assert fit.residuals is None
    plain, robust = (
        np.mean((low < 0.3) & (high > 0.3))
        for low, high in (fit.confidence_interval(), fit.confidence_interval(robust=True))
    )
    assert plain < 0.8
    assert robust == pytest.approx(0.95, abs=4 * np.sqrt(0.05 * 0.95 / count))


@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_order_selection(criterion):
    y = lm.simulate.arfima(300, 0.2, [-0.4], [-0.2, 0.3], size=12, rng=1)
    fits = [lm.fit_arfima(y, p, q) for p in range(3) for q in range(3)]
    best = [fits[k] for k in np.argmin([getattr(fit, criterion) for fit in fits], axis=0)]
    found = lm.fit_arfima(y, criterion, criterion)
    assert len(set(zip(found.p, found.q, strict=True))) > 1
    for k, fit in enumerate(best):
        assert (found.p[k], found.q[k]) == (fit.p, fit.q)
        assert_allclose(found.ar[k], np.r_[fit.ar[k], 0, 0][:2], atol=1e-6)
        assert_allclose(found.ma_se[k], np.r_[fit.ma_se[k], 0, 0][:2], atol=1e-6)
        assert_allclose(found.residuals[k], fit.residuals[k], atol=1e-6)
        alone = lm.fit_arfima(y[k], criterion, criterion)
        assert (alone.ar.shape, alone.ma.shape) == ((fit.p,), (fit.q,))
        assert_allclose(alone.robust_covariance, fit.robust_covariance[k], atol=1e-6)


@pytest.mark.parametrize("q", [1, 2, 3])
def test_the_ma_part_stays_invertible(rng, q):
    y = np.diff(rng.normal(size=(40, 60)), prepend=0)
    with pytest.warns(lm.BoundaryWarning, match="unit circle"):
        fit = lm.fit_arfima(y, 0, q, d=0, demean=False)
    largest = np.array([abs(np.roots([1, *ma])).max() for ma in fit.ma])
    assert largest.max() < 1 + 1e-7
    assert_array_equal(fit.at_bound, largest > 1 - 1e-7)


def test_one_fixed_d_for_each_series():
    y = lm.simulate.arfima(200, 0.2, [0.5], size=3, rng=1)
    with pytest.warns(lm.DegenerateSeriesWarning, match="no finite value of d"):
        fit = lm.fit_arfima(y, 1, d=[0.1, np.nan, 0.9])
    assert np.isnan(fit.residuals[1]).all()
    for k, d in ((0, 0.1), (2, 0.9)):
        assert fit.ar[k] == lm.fit_arfima(y[k], 1, d=d).ar


def test_a_model_that_the_data_cannot_identify():
    fit = lm.fit_arfima(np.r_[np.zeros(49), 1], 1, demean=False)
    assert (fit.se, fit.ar_robust_se[0]) == (np.inf, np.inf)


def test_extreme_scales():
    x = lm.simulate.arfima(300, 0.2, [0.5], rng=1)
    fit = lm.fit_arfima(x, 1, 1)
    for scale in (1e-100, 1e100):
        scaled = lm.fit_arfima(x * scale, 1, 1)
        found = (scaled.d, scaled.robust_se, scaled.sigma2 / scale**2)
        assert found == pytest.approx((fit.d, fit.robust_se, fit.sigma2), rel=1e-7)
        with pytest.raises(ValueError, match="range of double precision"):
            lm.fit_arfima(x * scale**2)


@pytest.mark.once
def test_labels():
    dates = pd.date_range("2020-01-01", periods=200)
    frame = pd.DataFrame(lm.simulate.arfima(200, 0.2, size=2, rng=1).T, dates, ["a", "b"])
    fit = lm.fit_arfima(frame, 2)
    assert fit.residuals.axes[0].equals(dates)
    assert fit.parameters["ar2"]["b"] == fit.ar[1, 1] == lm.fit_arfima(frame["b"], 2).ar[1]


@pytest.mark.parametrize("d", [-0.4, 0.3, 1.2])
def test_long_series_agree_with_the_tabulated_fit(d):
    # Leading zeros change no residual, and take the series past the length that is tabulated.
    x = lm.simulate.arfima(2**17, d, [0.5], [0.3], kind="truncated", rng=1)
    short, long = (lm.fit_arfima(y, 1, 1, demean=False) for y in (x, np.r_[0, x]))
    np.testing.assert_allclose([long.d, long.se], [short.d, short.se], atol=1e-7)
    np.testing.assert_allclose(long.residuals[1:], short.residuals, atol=1e-5)
