import json
import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from arfima_oracle import gls, predictor
from numpy.testing import assert_allclose
from reference_values import rows_of, series
from scipy import optimize, stats

import lmcore as lm
from lmcore._cli import main
from lmcore._core import backend

pytestmark = pytest.mark.filterwarnings("ignore::lmcore.NearTieWarning")
on_bounds = pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")
reml = partial(lm.fit_arfima, method="reml")


def model_of(settings):
    ar, ma = (
        [value for key, value in settings.items() if key[:2] == stem] for stem in ("ar", "ma")
    )
    return settings["d"], ar, ma


def test_the_likelihood_at_the_points_of_r_arfima():
    for row in rows_of("likelihood-hurst", "loglik_at", "gls_mean_at"):
        exact = (row.settings.get("method", "ml"), True, False)
        found = backend.kernels.arfima_loglike(series(row.series), *model_of(row.settings), exact)
        assert found[row.quantity == "gls_mean_at"] == pytest.approx(row.value, abs=1e-7), row


def test_the_fits_of_r_arfima():
    for row in rows_of("likelihood-hurst", "exact_"):
        own, x = row.settings, series(row.series)
        steps = np.arange(1, x.size + 1)[:, None] > [150, 330, 440] if own["x"] == "steps" else None
        options = {"trend": own["x"] == "trend", "diff": own.get("diff", 0)}
        fit = lm.fit_arfima(x, own["p"], own["q"], own["method"], steps, **options)
        mode, i = fit.modes["mode" in own], own.get("i", 1) - 1
        value, tolerance = {
            "d": (mode.d, 1e-4),
            **{
                f"{part}{k}": (c, 1e-4)
                for part in ("ar", "ma")
                for k, c in enumerate(getattr(mode, part), 1)
            },
            "loglik": (mode.loglike, 1e-6),
            "sigma2": (fit.sigma2, 1e-5 * row.value),
            "beta": (fit.beta[i], 1e-6 if options["trend"] else 1e-4),
            "beta_se": (fit.beta_se[i], 0.01 * row.value),
            "d_se": (fit.se, 0.01 * row.value),
        }[row.quantity[6:]]
        if not ("mode" in own and row.quantity == "exact_d_se"):
            assert value == pytest.approx(row.value, abs=tolerance), row


def test_the_forecasts_of_r_arfima():
    for row in rows_of("likelihood-hurst", "forecast_"):
        own, (d, ar, ma), x = row.settings, model_of(row.settings), series(row.series)
        diff, h = bool(own.get("diff")), own["h"]
        mean = own["mean"] * (np.arange(x.size + h) if diff else np.ones(x.size + h))
        task = backend.kernels.arfima_forecast_task(
            x.size, h, len(ar), len(ma), np.array([1.0, d, *ar, *ma]), ("ml", False, diff), []
        )
        (found,), _ = backend.kernels.run_task(backend.kernels.array_source(x - mean[:-h]), task, 1)
        value = found[-1] ** 2 if "var" in row.quantity else found[h - 1] + mean[-1]
        assert value == pytest.approx(row.value, abs=1e-8), row


def test_the_likelihood_of_random_models(rng):
    def polynomial(order):
        return np.poly(rng.uniform(-0.95, 0.95, order))[1:].tolist() if order else []

    for _ in range(60):
        x, d, method = (
            rng.normal(3, 2, rng.integers(12, 150)),
            rng.uniform(-0.49, 0.49),
            rng.choice(["ml", "reml", "mpl"]),
        )
        ar, ma = [-c for c in polynomial(rng.integers(4))], polynomial(rng.integers(4))
        loglike, (mean,), *_ = gls(x, np.ones((x.size, 1)), d, ar, ma, method)
        found = backend.kernels.arfima_loglike(x, d, ar, ma, (str(method), True, False))
        assert found == pytest.approx((loglike, mean), rel=1e-6, abs=1e-7)


@pytest.mark.parametrize(("p", "q"), [(0, 0), (2, 0), (0, 2), (1, 1)])
@pytest.mark.parametrize(
    ("method", "d", "diff"),
    [
        ("ml", 0.1, 0),
        ("mpl", 0.1, 0),
        ("reml", 0.1, 0),
        ("reml", 0.45, 0),
        ("reml", 0.9, 0),
        ("ml", 1.1, 1),
        ("reml", 1.9, 1),
    ],
)
def test_all_fields_against_dense_matrices(p, q, method, d, diff, rng):
    n, h, z = 200, 6, rng.normal(5, 3, (206, 2))
    noise = lm.simulate.arfima(
        n, d, [-0.5, -0.3][:p], [-0.3 if p else 0.6, 0.3][:q], kind="truncated", rng=3
    )
    x = 40 + z[:n] @ [2, -1] + 3 * noise
    fit = lm.fit_arfima(x, p, q, method, z[:n], diff=diff, d=d)
    sums = diff + (d - diff > 0.5)
    design = np.diff(z, sums, axis=0)
    if sums == diff:
        design = np.column_stack([np.ones(len(design)), design])
    y, model = np.diff(x, sums), (d - sums, fit.ar, fit.ma)
    loglike, beta, spread, sigma2, residuals = gls(y, design[:-h], *model, method)
    assert (fit.loglike, fit.sigma2) == pytest.approx((loglike, sigma2), rel=1e-8)
    assert fit.aic == pytest.approx(2 * (p + q + 4 - loglike))
    assert_allclose(fit.beta[-beta.size :], beta, rtol=1e-7)
    assert_allclose(fit.beta_se[-beta.size :], np.sqrt(np.diag(spread)), rtol=1e-7)
    assert_allclose(fit.residuals, [*[0] * sums, *residuals], atol=1e-7)
    means, errors = predictor(y, design, *model)
    for level in reversed(range(sums)):
        means, errors = np.diff(x, level)[-1] + means.cumsum(), errors.cumsum(0).cumsum(1)
    found = fit.forecast(h, exog=z[n:])
    assert_allclose(found.mean, means, rtol=1e-8)
    assert_allclose(found.se, np.sqrt(sigma2 * np.diag(errors)), rtol=1e-7)


@pytest.mark.once
def test_the_optimum_and_its_hessian():
    x = lm.simulate.arfima(300, 0.1, [0.2, -0.5], [0.5], rng=2)
    fit = reml(x, 2, 1)

    def cost(point):
        return -gls(x, np.ones((300, 1)), point[0], point[1:3], point[3:])[0]

    point, steps = np.r_[fit.d, fit.ar, fit.ma], 1e-3 * np.eye(4)
    assert optimize.minimize(cost, point).fun > -fit.loglike - 1e-7
    signs = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    hessian = [
        [sum(s * t * cost(point + s * a + t * b) for s, t in signs) / 4e-6 for a in steps]
        for b in steps
    ]
    assert_allclose(fit.covariance, np.linalg.inv(hessian), rtol=2e-3, atol=1e-6)
    assert fit.robust_se == pytest.approx(fit.se, rel=0.3)


@pytest.mark.once
@on_bounds
@pytest.mark.parametrize(
    ("d", "ar", "rmse"), [(0.3, 0, 0.15), (0.3, 0.3, 0.23), (0.3, 0.6, 0.17), (0.7, 0, 0.24)]
)
def test_the_root_rule_avoids_the_twin(d, ar, rmse):
    x = lm.simulate.arfima(
        250, d, [ar], size=1000, kind="truncated" if d > 0.5 else "stationary", rng=1
    )
    fit, best = reml(x, 1, workers=-1), reml(x, 1, margin=0, workers=-1)
    squares = (fit.d - d) ** 2
    assert squares.mean() < rmse**2 + 3 * np.sqrt(2 * squares.var() / 1000)
    assert (best.loglike >= fit.loglike - 1e-9).all() and (best.loglike < fit.loglike + 1).all()
    assert np.array_equal(~np.isnan(fit.rival_d), fit.modes[1].loglike > fit.loglike - 2)
    if d < 0.5:
        assert np.median(lm.fit_arfima(x, 1).d) > 0.05


@pytest.mark.once
def test_near_ties_warn():
    twin = next(row for row in rows_of("likelihood-hurst", "exact_d") if "mode" in row.settings)
    with pytest.warns(lm.NearTieWarning, match="Another optimum"):
        fit = reml(series(twin.series), 1)
    assert fit.modes[1].d == fit.rival_d and fit.modes[1].ar[0] > fit.ar[0]
    rng = np.random.default_rng(360)
    x = rng.standard_normal(500) + np.cumsum((rng.random(500) < 0.01) * rng.standard_normal(500))
    with pytest.warns(lm.NearTieWarning):
        fit = lm.hou_perron(x)
    assert fit.d < -0.3 < 0.3 < fit.rival_d


@pytest.mark.once
@pytest.mark.parametrize("m", [8, 12, 30, 100])
@on_bounds
def test_the_standard_error_with_the_taper_of_hurvich_and_chen(m):
    fit = lm.local_whittle(lm.simulate.arfima(500, 0.3, size=4000, rng=1), m=m, taper="hc")
    assert np.mean(fit.se) == pytest.approx(np.std(fit.d), rel=0.15)


@pytest.mark.once
@on_bounds
@pytest.mark.parametrize(("d", "ar"), [(0.0, []), (0.4, []), (0.3, [-0.4]), (0.8, [])])
def test_intervals_cover(d, ar):
    y = lm.simulate.arfima(
        520, d, ar, size=3000, kind="truncated" if d > 0.5 else "stationary", rng=1
    )
    found = reml(y[:, :500], len(ar), workers=-1).forecast(20, workers=-1)
    covered = np.mean((found.lower < y[:, 500:]) & (y[:, 500:] < found.upper), axis=0)[[0, -1]]
    assert (abs(covered - 0.95) < 0.02).all(), covered


@pytest.mark.once
@on_bounds
def test_orders_are_chosen_and_a_batch_is_its_series():
    x = lm.simulate.arfima(1000, 0.2, [-0.6], size=30, rng=1)
    fit = reml(x, "bic", "bic", workers=2)
    assert np.mean((fit.p == 1) & (fit.q == 0)) > 0.8
    alone = reml(x[3], int(fit.p[3]), int(fit.q[3]))
    assert (alone.d, alone.bic) == pytest.approx((fit.d[3], fit.bic[3]), abs=1e-6)
    assert_allclose(alone.forecast(4).mean, fit.forecast(4).mean[3], atol=1e-6)
    study = lm.montecarlo.run(
        partial(lm.simulate.arfima, 200, 0.3), {"d": partial(reml, trend=True)}, 500, 1
    )
    assert abs(study.values("d", "d").mean() - 0.3) < 0.015


@pytest.mark.parametrize("scale", [1e-100, 1e100])
def test_units_change_only_the_scale(scale):
    x = lm.simulate.arfima(300, 0.3, ma=[0.5], rng=1)
    plain, scaled = reml(x, q=1, trend=True), reml(scale * (x + 1e6), q=1, trend=True)
    assert scaled.d == pytest.approx(plain.d, abs=1e-6)
    assert_allclose(scaled.forecast(3).se, scale * plain.forecast(3).se, rtol=1e-6)


@pytest.mark.once
def test_labels_pickles_and_bad_regressors(rng):
    dates = pd.period_range("2000-01", periods=303, freq="M")
    exog = pd.DataFrame(rng.normal(size=(303, 2)), dates, ["oil", "rate"])
    y = lm.simulate.arfima(300, 0.2, rng=1) + exog["oil"][:300]
    fit = pickle.loads(pickle.dumps(reml(y, exog=exog[:300])))
    ahead = fit.forecast(3, exog=exog[300:][["rate", "oil"]]).mean
    assert ahead.index.equals(dates[300:]) and ahead.equals(
        fit.forecast(3, exog=exog[300:].values).mean
    )
    assert list(fit.summary()["parameter"]) == ["const", "oil", "rate", "d", "sigma2"]
    assert fit.checks()["statistic"][2] == pytest.approx(stats.jarque_bera(fit.residuals).statistic)
    for call, message in [
        (lambda: fit.forecast(3), "next 3 values"),
        (lambda: reml(y, exog=exog[1:301]), "indexes"),
        (lambda: reml(y, exog=exog[:300].assign(one=1)), "constant"),
        (lambda: reml(y, exog=exog[:300].assign(twice=2 * exog["oil"])), "collinear"),
        (lambda: reml(np.arange(50.0), trend=True), "collinear"),
        (lambda: lm.fit_arfima(y, exog=exog[:300]), "reml"),
        (lambda: lm.fit_arfima(y, method="ml", d=0.7), "diff=1"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
    long = pd.DataFrame(
        {
            "id": np.arange(300) // 170,
            "t": range(300),
            "y": y.values,
            "oil": exog["oil"].values[:300],
        }
    )
    panel = lm.panel(long, "id", "t")
    fits = reml(panel["y"], exog=panel["oil"])
    assert fits.d[1] == fits.modes[0].d[1] == reml(y[170:], exog=exog["oil"][170:300]).d and repr(
        fits
    )
    assert_allclose(reml(panel["y"]).forecast(2).mean[1], reml(y[170:]).forecast(2).mean)


@pytest.mark.parametrize("expanding", [False, True])
def test_the_model_in_a_backtest(expanding):
    y, model = 5 + lm.simulate.arfima(140, 0.4, [-0.4], rng=1), lm.forecast.ARFIMA(1)
    found = lm.forecast.backtest(y, {"m": model}, 120, [1, 3], expanding=expanding).forecasts["m"]
    window = y[0 if expanding else 7 : 127]
    expected, fitted = reml(window, 1), model.fit(window)
    assert_allclose([found[7, 0], found[9, 1]], expected.forecast(3).mean[::2], rtol=1e-7)
    assert_allclose(fitted.forecast(3).se, expected.forecast(3).se, rtol=1e-6)
    assert_allclose(
        [fitted.parameters["mean"], *fitted.parameters["ar"]],
        [expected.mean, *expected.ar],
        rtol=1e-6,
    )


@pytest.mark.once
def test_the_commands(tmp_path, capsys, rng):
    oil, path = rng.normal(size=300), str(tmp_path / "x.csv")
    y = lm.simulate.arfima(300, 0.3, [-0.5], rng=1) + oil
    pd.DataFrame({"y": y, "oil": oil}).to_csv(path, index=False)
    common = [path, "--column", "y", "--json", "--plot", str(tmp_path / "p.png")]
    assert main(["fit", *common, "--exog", "oil"]) == 0
    assert json.loads(capsys.readouterr().out)["d"] == pytest.approx(
        reml(y, "bic", "bic", exog=oil).d
    )
    assert main(["forecast", *common, "--p", "1", "--q", "0", "--horizon", "2", "--trend"]) == 0
    rows = json.loads(capsys.readouterr().out)["forecasts"]
    assert_allclose([row["upper"] for row in rows], reml(y, 1, trend=True).forecast(2).upper)
    assert main(["fit", path, "--column", "y"]) == 0 and "Ljung-Box" in capsys.readouterr().out
