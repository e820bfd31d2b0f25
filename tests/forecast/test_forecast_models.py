from functools import partial

import forecast_oracles as oracle
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize

import lmcore as lm
from lmcore.forecast import AR, ETS, FI, HAR, Mean, NoChange, har_rv, har_rv_tcj, har_rv_tcj_l

pytestmark = pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")

STEPS = np.arange(1, 13)
MODELS = {
    **{f"FI({d})": (FI(d), partial(oracle.fractional, d=d)) for d in (0.5, 1, 0, -0.7, 1.6, -2.2)},
    "FI(LW)": (
        FI(None, 0.7),
        lambda y, h: oracle.fractional(y, h, lm.local_whittle(y, None, 0.7).d),
    ),
    "FI(ELW)": (
        FI("exact_local_whittle", m=12),
        lambda y, h: oracle.fractional(y, h, lm.exact_local_whittle(y, 12).d),
    ),
    "LAR": (AR(), oracle.long_ar),
    "AR(3)": (AR(3), partial(oracle.long_ar, orders=[3])),
    "AR(BIC)": (AR("bic", max_p=4), lambda y, h: oracle.long_ar(y, h, range(5), np.log(len(y)))),
    "HAR": (HAR(), oracle.iterated_har),
    "HAR(2, 7)": (HAR([2, 7]), partial(oracle.iterated_har, spans=(2, 7))),
    "Mean": (
        Mean(),
        lambda y, _: (y.mean() + 0 * STEPS, y.std(ddof=1) * np.sqrt(1 + 1 / len(y) + 0 * STEPS)),
    ),
    "NoChange": (
        NoChange(),
        lambda y, _: (y[-1] + 0 * STEPS, np.sqrt(np.mean(np.diff(y) ** 2) * STEPS)),
    ),
}


@pytest.mark.parametrize("name", MODELS)
@given(n=st.integers(40, 400))
@settings(max_examples=6)
def test_paths_and_errors_match_the_formulas(name, n):
    model, formula = MODELS[name]
    y = 4 + lm.simulate.arfima(n, 0.3, [0.4, -0.3], size=5, rng=n)
    means, errors = np.moveaxis([formula(x, 12) for x in y], 1, 0)
    batch, alone = model.fit(y).forecast(12, 0.9), model.fit(y[3]).forecast(12)
    assert_allclose([batch.mean, batch.se], [means, errors], rtol=1e-6)
    assert_allclose([alone.mean, alone.se], [means[3], errors[3]], rtol=1e-6)
    assert_allclose([batch.upper - means, means - batch.lower], [1.644854 * errors] * 2, rtol=1e-4)


def test_long_series_and_high_orders():
    y = lm.simulate.arfima(6000, 0.4, size=2, rng=1)
    assert_allclose(AR(41).fit(y).forecast(5).mean[1], oracle.long_ar(y[1], 5, [41])[0], rtol=1e-9)
    assert_allclose(
        AR(41).fit(y[:, :900]).forecast(5).mean[1], oracle.long_ar(y[1, :900], 5, [41])[0]
    )
    assert_allclose(FI().fit(y).forecast(5).mean[1], oracle.fractional(y[1], 5, 0.5)[0], rtol=1e-9)


def test_fitted_parameters():
    y = 4 + lm.simulate.arfima(300, 0.3, [0.4, -0.3], rng=1)
    intercept, ar, sigma = oracle.autoregression(y, True, oracle.usual_orders(300))
    found = AR().fit(y).parameters
    assert_allclose(
        [found["intercept"], found["sigma"], found["p"], *found["ar"]],
        [intercept, sigma, len(ar), *ar],
    )
    assert_allclose(AR().fit([y, y[::-1]]).parameters["ar"][0], np.r_[ar, np.zeros(16 - len(ar))])
    found = FI(None).fit(y).parameters
    assert (found["d"], found["at_bound"]) == (lm.local_whittle(y).d, False)
    assert found["mean"] == pytest.approx(lm.estimate_mean(y))
    slopes, sigma, _ = oracle.regression([oracle.averages(y, span) for span in (1, 5, 22)], y, 1)
    found = HAR().fit(y).parameters
    assert_allclose(
        [found[key] for key in ("intercept", "lag1", "lag5", "lag22", "sigma")], [*slopes, sigma]
    )


def test_a_fit_keeps_its_own_copy_of_the_data(rng):
    y = rng.normal(size=100)
    fit = FI().fit(y)
    expected = fit.forecast(3).mean
    y[:] = 0
    assert_array_equal(fit.forecast(3).mean, expected)


@pytest.mark.parametrize("pairs", [None, 150])
@pytest.mark.parametrize("vix", [False, True])
@pytest.mark.filterwarnings("ignore:exog is not used")
def test_direct_models(rng, pairs, vix):
    y = np.exp(lm.simulate.arfima(300, 0.4, rng=1))
    jump = y * rng.random(300) * (rng.random(300) < 0.3)
    exog = {
        "jump": jump,
        "continuous": y - jump,
        "returns": rng.normal(size=300),
        "vix": 15 + y**0.5,
    }

    def monthly(x):
        return [22 * oracle.averages(x, span) for span in (1, 5, 22)]

    split = [*np.log(monthly(y - jump)), *np.log1p(monthly(jump))]
    names, options = ["returns"] * vix, {"vix": vix, "pairs": pairs}
    plain, implied = [exog["returns"]] * vix, [np.log(exog["vix"] ** 2 / 12)] * vix
    for model, columns in {
        HAR(direct=True, regressors=names, pairs=pairs): [*np.divide(monthly(y), 22), *plain],
        HAR(direct=True, log=True, regressors=names, pairs=pairs): [*np.log(monthly(y)), *plain],
        har_rv(**options): [*np.log(monthly(y)), *implied],
        har_rv_tcj(**options): [*split, *implied],
        har_rv_tcj_l(**options): [*split, *np.minimum(monthly(exog["returns"]), 0), *implied],
    }.items():
        fit = model.fit(y, exog, horizon=22)
        found = fit.forecast(22)
        for h in (1, 5, 22):
            target = oracle.averages(y, h)
            target = np.log(22 * target) if getattr(model, "log", True) else target
            slopes, sigma, value = oracle.regression(columns, target, h, pairs)
            assert (found.mean[h - 1], found.se[h - 1]) == pytest.approx((value, sigma))
        assert_allclose(list(fit.parameters.values()), [slopes[0], sigma, *slopes[1:]], rtol=1e-7)


@pytest.mark.parametrize("error", ["additive", "multiplicative"])
@pytest.mark.parametrize("trend", ["none", "additive", "damped"])
def test_ets_maximises_the_likelihood(error, trend):
    shocks = lm.simulate.arfima(60, 0.0, size=3, rng=1)
    y = (
        40
        + shocks
        + shocks.cumsum(axis=1) * [[0.3], [1], [0.4]]
        + shocks.cumsum(1).cumsum(1) * [[0], [0], [0.1]]
    )
    fit = ETS(error, trend).fit(y)
    count = {"none": 3, "additive": 5, "damped": 6}[trend]
    shares, slopes = ((0, 0), (0, 0)) if trend == "none" else ((0, 1), (None, None))
    box = [
        (1e-4, 0.9999),
        shares,
        (0.8, 0.98) if trend == "damped" else (1, 1),
        (None, None),
        slopes,
    ]
    for k, x in enumerate(y):
        point = [fit.parameters[key][k] for key in ("alpha", "beta", "phi", "level", "slope")]
        deviance, level, slope = oracle.smoothing(x, *point, error == "multiplicative")
        assert fit.parameters["aicc"][k] == pytest.approx(deviance + 2 * count * 60 / (59 - count))
        assert_allclose(fit.forecast(12).mean[k], level + slope * np.cumsum(point[2] ** STEPS))

        def objective(free, x=x):
            beta = (1e-4 + free[1] * (free[0] - 1e-4)) * (trend != "none")
            return oracle.smoothing(x, free[0], beta, *free[2:], error == "multiplicative")[0]

        for start in ([0.2, 0, 0.9, x[0], 0], [0.8, 0.3, 0.9, x[0], 0]):
            assert deviance < minimize(objective, start, bounds=box).fun + 1e-6


def test_ets_chooses_by_aicc(rng):
    shocks = rng.normal(size=(40, 80))
    y = 30 * np.exp(0.05 * shocks + rng.uniform(0, 0.01, (40, 1)) * shocks.cumsum(1).cumsum(1) / 2)
    fits = [
        ETS(e, t).fit(y).parameters
        for e in ("additive", "multiplicative")
        for t in ("none", "additive", "damped")
    ]
    best = np.argmin([fit["aicc"] for fit in fits], axis=0)
    assert len(set(best)) > 3
    assert list(ETS().fit(y).parameters["form"]) == [fits[k]["form"][0] for k in best]
    assert {
        form[0] for form in ETS().fit(y - y.mean(axis=1, keepdims=True)).parameters["form"]
    } == {"A"}


def test_ets_with_some_parameters_fixed():
    y = lm.simulate.arfima(200, 0.9, kind="truncated", rng=1)
    free = ETS(trend="damped").fit(y).parameters
    for key in ("alpha", "beta", "phi", "level", "slope"):
        found = ETS(trend="damped", **{key: free[key]}).fit(y).parameters
        assert (found[key], found["sse"]) == pytest.approx((free[key], free["sse"]))
    found = ETS(beta=0.97).fit(y).parameters
    assert found["alpha"] >= found["beta"] == 0.97


def smoothed(rng, count, n, multiplicative):
    level, slope, rows = np.full(count, 100.0), np.zeros(count), []
    for shock in rng.normal(size=(n, count)):
        forecast = level + 0.9 * slope
        error = shock * (0.01 * forecast if multiplicative else 1)
        level, slope = forecast + 0.5 * error, 0.9 * slope + 0.1 * error
        rows.append(forecast + error)
    return np.transpose(rows)


@pytest.mark.once
@pytest.mark.parametrize(
    "name", ["FI", "FI(LW)", "AR", "HAR", "direct", "ETS A", "ETS M", "Mean", "NoChange"]
)
def test_intervals_cover(rng, name):
    # The intervals leave out the error in the parameters, which overlapping targets enlarge.
    count, n = 2000, 4012 if name == "direct" else 1012
    simulate = partial(lm.simulate.arfima, n, size=count, kind="truncated", rng=1)
    model, y = {
        "FI": lambda: (FI(), simulate(0.5, [0.3])),
        "FI(LW)": lambda: (FI(None), simulate(0.3, [0.3])),
        "AR": lambda: (AR(), simulate(0, [0.5, 0.2])),
        "HAR": lambda: (HAR(), simulate(0, [0.4, *[0.06] * 4, *[0.01] * 17])),
        "direct": lambda: (HAR(direct=True), simulate(0, [0.6])),
        "ETS A": lambda: (ETS("additive"), smoothed(rng, count, n, False)),
        "ETS M": lambda: (ETS("multiplicative"), smoothed(rng, count, n, True)),
        "Mean": lambda: (Mean(), simulate(0)),
        "NoChange": lambda: (NoChange(), simulate(1)),
    }[name]()
    found, later = model.fit(y[:, :-12], workers=-1).forecast(12, 0.9), y[:, -12:]
    outcome = later.cumsum(axis=1) / STEPS if name == "direct" else later
    coverage = np.mean((found.lower < outcome) & (outcome < found.upper), axis=0)
    assert_allclose(coverage, 0.9, atol=4 * np.sqrt(0.09 / count))


@pytest.mark.filterwarnings("ignore:exog is not used")
def test_exact_patterns():
    t = np.arange(120.0)
    assert_allclose(AR().fit(3 + 0.5 * t).forecast(4).mean, [63, 63.5, 64, 64.5])
    assert_allclose(ETS().fit(3 + 0.5 * t).forecast(4).mean, [63, 63.5, 64, 64.5])
    assert_allclose(AR().fit(t % 3).forecast(4).mean, [0, 1, 2, 0], atol=1e-9)
    assert_array_equal(Mean().fit(0 * t + 2).forecast(2).upper, [2, 2])
    for model in (AR(2), HAR(), HAR(direct=True, regressors="x")):
        with pytest.raises(ValueError, match="collinear"):
            model.fit(
                t if model != HAR(direct=True, regressors="x") else np.sin(t**2), {"x": 0 * t}
            )


@pytest.mark.parametrize("model", [FI(), FI(None), AR(), AR(2), HAR(), ETS(), NoChange()], ids=repr)
def test_scale_level_and_failed_neighbours(model):
    y = lm.simulate.arfima(150, 0.3, size=6, rng=1)
    expected = model.fit(y).forecast(5)
    for scale in (1e-200, 1e200):
        found = model.fit(y * scale).forecast(5)
        assert_allclose([found.mean / scale, found.se / scale], [expected.mean, expected.se], 1e-6)
    assert_allclose(model.fit(y - 1e8).forecast(5).mean + 1e8, expected.mean, atol=1e-5)
    y[0, 3], y[2], y[4] = np.nan, np.arange(150) % 2, 7
    with pytest.warns(lm.DegenerateSeriesWarning) if model != NoChange() else np.errstate():
        found = model.fit(y, nan_policy="propagate").forecast(5)
    assert_array_equal(found.mean[1::2], expected.mean[1::2])
    assert_array_equal(np.isnan(found.mean), found.status != lm.Status.OK)
    assert found.status[0, 0] == lm.Status.NOT_FINITE


@pytest.mark.once
@pytest.mark.parametrize(
    ("index", "expected"),
    [
        (
            pd.date_range(end="2020-12-01", periods=60, freq="MS"),
            pd.to_datetime(["2021-01", "2021-02"]),
        ),
        (
            pd.DatetimeIndex(list(pd.date_range(end="2020-12-01", periods=60, freq="MS"))),
            pd.to_datetime(["2021-01", "2021-02"]),
        ),
        (
            pd.bdate_range(end="2020-12-04", periods=61).delete(9),
            pd.to_datetime(["2020-12-07", "2020-12-08"]),
        ),
        (
            pd.date_range(end="2020-12-04", periods=60).strftime("%Y-%m-%d"),
            pd.to_datetime(["2020-12-05", "2020-12-06"]),
        ),
        (
            pd.period_range(end="2020Q4", periods=60, freq="Q"),
            pd.PeriodIndex(["2021Q1", "2021Q2"], freq="Q"),
        ),
        (pd.Index(np.arange(1900, 2020, 2)), [2020, 2022]),
        (pd.Index(np.arange(60) ** 2), [1, 2]),
    ],
)
def test_forecasts_carry_the_target_dates(rng, index, expected):
    y = pd.Series(rng.normal(size=60), index, name="cpi")
    found = AR().fit(y).forecast(2)
    assert (list(found.mean.index), list(found.upper.index), found.mean.name) == (
        list(expected),
        list(expected),
        "cpi",
    )
    frame = AR().fit(pd.DataFrame({"a": y, "b": -y})).forecast(2, index=["x", "y"]).mean
    assert frame.loc["y", "b"] == pytest.approx(-found.mean.iloc[1])


@pytest.mark.once
@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda y: FI(11), "between -10 and 10"),
        (lambda y: FI(np.mean), "estimator of lmcore"),
        (lambda y: FI([0.1, 0.2]), "one number"),
        (lambda y: FI(None, m=51).fit(y), "limit for 100 observations is 50"),
        (lambda y: AR(-1), "at least 0"),
        (lambda y: AR(50).fit(y), "limit for 100 observations is 49"),
        (lambda y: AR().fit(y[:3]), "needs at least 4"),
        (lambda y: AR().fit(y).forecast(0), "at least 1"),
        (lambda y: AR().fit(y).forecast(2, 95), "between 0 and 1"),
        (lambda y: AR().fit(y).forecast(2, index=[1, 2]), "needs pandas"),
        (
            lambda y: AR().fit(1.9 ** np.arange(100) * (1 + y / 1e3)).forecast(5000),
            "double precision",
        ),
        (lambda y: HAR().fit(y[:26]), "needs at least 27"),
        (lambda y: HAR([1, 1]), "all differ"),
        (lambda y: HAR(log=True), "direct=True"),
        (lambda y: HAR(direct=True, regressors=[y]), "names"),
        (lambda y: HAR(pairs=4), "at least 5"),
        (lambda y: HAR(direct=True).fit(y).forecast(80), "at least 106 at horizon 80"),
        (lambda y: har_rv().fit(y), "logarithms"),
        (lambda y: har_rv(vix=True).fit(y**2), "needs the regressor.* 'vix'"),
        (lambda y: har_rv(vix=True).fit(y**2, y), "dict of series"),
        (lambda y: har_rv(vix=True).fit(y**2, {"vix": y[1:]}), "has 100 observations and exog"),
        (
            lambda y: har_rv(vix=True).fit(y**2, {"vix": np.r_[np.nan, y[1:]]}),
            r"exog\['vix'\] has a NaN",
        ),
        (lambda y: ETS("multiplicative").fit(y), "positive data"),
        (lambda y: ETS(trend="none", phi=0.9), "no use"),
        (lambda y: ETS(alpha=2), "from 0 to 1"),
        (lambda y: ETS().fit(y[:4]), "needs at least 5"),
    ],
)
def test_bad_arguments(rng, call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(rng.normal(size=100))
