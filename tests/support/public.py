"""A valid call of every public function, by keyword, for tests that spoil one argument."""

import inspect
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import lmcore as lm
from lmcore import forecast, montecarlo, multivariate, plot, realized, simulate

X = simulate.arfima(120, 0.1, size=3, rng=1)
PAIR = {"actual": X[0], "forecast1": X[1], "forecast2": X[2]}
RIVALS = {"actual": X[0], "forecasts": X[1:]}
LOSSES = {"loss1": X[0] ** 2, "loss2": X[1] ** 2}
LONG = pd.DataFrame({"i": np.arange(120) // 60, "t": range(120), "y": X[0], "a": X[1], "b": X[2]})
SEEDED = {"n": 30, "rng": 1}
STUDY = {"process": simulate.fgn, "statistics": "hac", "replications": 8, "rng": 1, "workers": 1}
STUDY["grid"] = {"n": 20, "d": [0.0, 0.1]}
MINUTES = np.datetime64("2020-01-06T10:00") + np.arange(120).astype("m8[m]")
NULL, FIT = lm.fixed_b("bartlett", 0.6, 0.1), forecast.FI().fit(X[0])
MODELS = {"a": forecast.Mean(), "b": forecast.AR(1)}
BACKTEST, RESULT = forecast.backtest(X[0], MODELS, 50), montecarlo.run(**STUDY)
TEST, EXACT = lm.mean_test(X[0]), lm.fit_arfima(X[0], method="reml")
# These take no data and no numbers.
WITHOUT_INPUT = {lm.build_info, lm.get_include, lm.c_api}
WITHOUT_INPUT |= {montecarlo.load, montecarlo.merge, montecarlo.compiled}

ARGUMENTS = {
    lm.clark_west_test: {"actual": X[0], "small": X[1], "large": X[2], "method": "published"},
    lm.compare: RIVALS,
    lm.compare_frame: {"frame": LONG, "actual": "y", "id": "i", "time": "t"},
    lm.compare_losses: {"losses": X**2},
    lm.loss_ratio_test: LOSSES,
    lm.outlook: LOSSES,
    lm.pool_losses: {"losses": lm.panel(LONG, "i", "t")},
    simulate.loss_pair: SEEDED | {"dgp": 1},
    lm.encompassing_test: PAIR,
    lm.fluctuation_test: PAIR,
    lm.giacomini_white_test: PAIR,
    lm.losses: RIVALS,
    lm.mincer_zarnowitz: {"actual": X[0], "forecast": X[1]},
    lm.model_confidence_set: {"losses": X, "method": "bootstrap"},
    lm.multi_horizon_test: {
        "actual": X[0],
        "forecast1": X[:2],
        "forecast2": X[1:],
        "kind": "average",
        "method": "bootstrap",
    },
    lm.pesaran_timmermann_test: {"actual": X[0], "forecast": X[1]},
    lm.spa_test: {"losses": X, "method": "bootstrap"},
    plot.ranking: {"result": lm.compare(X[0], [X[1], X[2], X[1] + X[2]]).ranking},
    lm.dm_test: PAIR,
    lm.fixed_b: {"kernel": "bartlett", "b": 0.6},
    lm.fracdiff: {"x": X[0], "d": 0.3},
    lm.loss_differential: PAIR,
    lm.loss_differential_memory: {"d": (0.1, 0.2, 0.3)},
    lm.lpwn_standard_error: {"d": 0.3, "m": 50},
    lm.mean_test: {"z": X[0]},
    lm.objective: {"estimator": lm.local_whittle, "x": X[0]},
    lm.panel: {"frame": pd.DataFrame({"i": 0, "t": range(120), "x": X[0]}), "id": "i", "time": "t"},
    lm.product_memory: {"d_a": 0.3, "d_b": 0.2},
    simulate.arfima: SEEDED | {"d": 0.2},
    simulate.arfima_autocovariance: {"max_lag": 5, "d": 0.2},
    simulate.fbm: SEEDED | {"hurst": 0.7},
    simulate.cointegrated: SEEDED,
    simulate.fivarma: SEEDED | {"d": [0.3, 0.1]},
    simulate.varfima: SEEDED | {"d": [0.3, 0.1]},
    **{
        getattr(multivariate, name): {"x": X[:2]} for name in multivariate.__all__ if name.islower()
    },
    multivariate.common_memory: RIVALS,
    forecast.harq: {},
    lm.hurst: {"x": X[0], "method": "dfa"},
    plot.hurst: {"result": lm.hurst(X[0]), "x": X[0]},
    simulate.fgn: SEEDED | {"d": 0.2},
    simulate.fgn_autocovariance: {"max_lag": 5, "d": 0.2},
    simulate.forecast_pair: SEEDED | {"dgp": 3},
    simulate.forecast_scenario: SEEDED | {"scenario": "correlated"},
    simulate.heteroskedastic: SEEDED | {"model": "A"},
    simulate.integrated: SEEDED | {"d": 0.4},
    simulate.key: {"rng": 1},
    simulate.locally_stationary: SEEDED,
    simulate.loss_differential: SEEDED | {"dgp": 1, "c": 1},
    simulate.random_coefficient: SEEDED,
    simulate.spurious: SEEDED | {"kind": "stationary-shifts"},
    simulate.step: {"n": 30, "fraction": 0.5, "before": 1, "after": 2},
    forecast.backtest: {"y": X[0], "models": MODELS, "window": 100},
    forecast.har_rv: {},
    forecast.har_rv_tcj: {},
    forecast.har_rv_tcj_l: {},
    realized.intraday_returns: {"prices": np.exp(X[0]), "times": MINUTES},
    realized.measures: {"returns": X[0]},
    realized.monthly: {"x": np.exp(X[0])},
    realized.variance_risk_premium: {"vix": np.exp(X[0]), "variance": np.exp(X[1])},
    montecarlo.run: STUDY,
    plot.breaks: {"result": lm.bai_perron(X[0], 1), "x": X[0]},
    plot.cumulative_loss: RIVALS,
    plot.forecast: {"result": FIT.forecast(3), "history": X[0]},
    plot.rejection_curves: {"result": RESULT},
    plot.time_varying: {"result": lm.time_varying_ar(X[0])},
    plot.variance_profile: {"result": lm.variance_profile(X[0])},
}
FUNCTIONS = {
    f"{module.__name__}.{name}": (function, ARGUMENTS.get(function, {"x": X[0]}))
    for module in (lm, simulate, forecast, multivariate, realized, montecarlo, plot)
    for name in module.__all__
    if inspect.isfunction(function := getattr(module, name)) and function not in WITHOUT_INPUT
}


def _fitted(model):
    def call(**arguments):
        return model(**arguments).fit(X[0]).forecast(2)

    call.__signature__ = inspect.signature(model)
    return call


FUNCTIONS |= {
    f"{model.__name__}()": (_fitted(model), {})
    for model in (forecast.AR, forecast.ARFIMA, forecast.ETS, forecast.FI, forecast.HAR)
}
FUNCTIONS |= {
    method.__qualname__: (method, arguments)
    for method, arguments in [
        (forecast.FI().fit, {"y": X[0]}),
        (FIT.forecast, {"horizon": 2}),
        (EXACT.forecast, {"horizon": 2}),
        (EXACT.checks, {}),
        (EXACT.summary, {}),
        (NULL.cdf, {"x": 1.0}),
        (NULL.sf, {"x": 1.0}),
        (NULL.ppf, {"q": 0.9}),
        (NULL.rvs, {"rng": 1}),
        (TEST.confidence_interval, {}),
        (TEST.critical_value, {}),
        (BACKTEST.compare, {"horizon": 1}),
        (BACKTEST.loss_matrix, {"horizon": 1}),
        (BACKTEST.ranking, {"horizon": 1}),
        (BACKTEST.tests, {"horizon": 1}),
        (RESULT.accuracy, {"field": "statistic"}),
        (RESULT.rejection_rates, {}),
        (RESULT.size_adjusted_power, {"null": {"d": 0}}),
    ]
}
AX = Figure().subplots()


def call_of(name):
    function, arguments = FUNCTIONS[name]
    if "ax" in inspect.signature(function).parameters:
        arguments = arguments | {"ax": AX}
    return partial(function, **arguments)
