"""What a release promises: its signatures, and the numbers in its draws, results and pickles.

This uses public names only, so that tools/record_release.py can run it under any release.
"""

import dataclasses
import enum
import inspect
import warnings
from contextlib import suppress
from functools import partial
from importlib import import_module

import numpy as np
import pandas as pd
from site_pages import MODULES

import lmcore as lm
from lmcore import forecast, montecarlo, multivariate, realized, simulate

X = simulate.arfima(64, 0.2, size=3, rng=1)
DATED = pd.Series(X[0], pd.date_range("2000-01-01", periods=64, freq="MS"), name="y")
MINUTES = np.datetime64("2020-01-06T10:00") + np.arange(64).astype("m8[m]")
EXOG = {"continuous": np.exp(X[1]), "jump": X[2] ** 2, "returns": X[1], "vix": 20 + X[2]}
MODELS = {
    "FI": forecast.FI(),
    "FI(gph)": forecast.FI(lm.gph, p=1),
    "FI(lpwn)": forecast.FI(partial(lm.lpwn, r_short=0), p=0),
    "AR": forecast.AR(),
    "HAR": forecast.HAR([1, 5]),
    "ETS": forecast.ETS(),
    "Mean": forecast.Mean(),
    "NoChange": forecast.NoChange(),
}
PRESETS = ("har_rv", "har_rv_tcj", "har_rv_tcj_l")
OF_ONE_SERIES = """
    periodogram autocovariance local_whittle gph local_polynomial_whittle exact_local_whittle
    adaptive_local_polynomial_whittle two_step_local_whittle hou_perron lpwn whittle global_whittle
    fit_arfima estimate_mean long_run_variance mac_variance mean_test lm_test qu_test qu_prewhiten
    arch_test bai_perron time_varying_ar variance_profile
"""
# The function, and the arguments after the data, for every member of every enumeration.
CHOICES = [
    *((lm.local_whittle, {"taper": t}) for t in ("hc", "cosine", "triangular", "kolmogorov")),
    *((lm.exact_local_whittle, {"mean": mean}) for mean in ("none", "init")),
    *((lm.estimate_mean, {"d": 0.6, "method": m}) for m in ("robinson", "shimotsu", "arithmetic")),
    *((lm.time_varying_ar, {"kernel": kernel}) for kernel in ("flat", "epanechnikov")),
    *((lm.long_run_variance, {"bandwidth": rule}) for rule in ("nw94", "nw94-integer", 5)),
    *((lm.long_run_variance, {"kernel": kernel}) for kernel in ("qs", "parzen", "bohman")),
    *((lm.mean_test, {"method": m}) for m in ("dm", "hln", "hac", "fixed-b", "mac")),
    *((lm.lm_test, {"method": m}) for m in ("tanaka", "breitung-hassler", "hcl", "augmented")),
    *((lm.qu_test, {"prewhiten": p}) for p in ("qu", "kruse", "extended", "random-coefficient")),
    *(
        (lm.lm_test, {"method": "wild-bootstrap", "p": 0, "rng": 1, "alternative": side})
        for side in ("greater", "less", "two-sided")
    ),
    (lm.mean_test, {"method": "efb-calibrated"}),
    (lm.mean_test, {"method": "mac", "horizon": 4, "m": 20, "m_d": 12}),
    (lm.bai_perron, {"n_breaks": 2}),
    (lm.bai_perron, {"select": "sequential"}),
    (lm.fit_arfima, {"p": 1, "d": 0.1}),
    (lm.fracdiff, {"d": 0.3}),
]
SPURIOUS = """
    random-walk-shifts stationary-shifts markov-mean markov-garch monotonic-trend cyclical-trend
"""
DRAWS = [
    *((simulate.arfima, {"d": 0.3, "kind": kind}) for kind in ("stationary", "truncated")),
    (simulate.arfima, {"d": 0.3, "ar": [0.5], "ma": [0.2], "innovations": "t", "df": 5}),
    (simulate.fgn, {"d": 0.2}),
    (simulate.integrated, {"d": 0.7, "short_memory": "ma9"}),
    (simulate.locally_stationary, {"d": 0.2, "ar": 0.3}),
    *((simulate.random_coefficient, {"part": part}) for part in ("ar", "ma")),
    *((simulate.heteroskedastic, {"model": model}) for model in "ABCDEFGHI"),
    *((simulate.spurious, {"kind": kind}) for kind in SPURIOUS.split()),
    *((simulate.forecast_pair, {"dgp": dgp, "d1": 0.1}) for dgp in range(1, 6)),
    *((simulate.loss_differential, {"dgp": 3, "c": 1, "loss": loss}) for loss in ("mae", "qlike")),
    *(
        (simulate.forecast_scenario, {"scenario": scenario, "window": 40})
        for scenario in ("level-shifts", "cointegrated", "correlated")
    ),
]

LATER_DRAWS = [
    (simulate.arfima, {"d": 0.3, "sampler": "fast"}),
    (simulate.fbm, {"hurst": 0.7}),
    (simulate.cointegrated, {"correlation": 0.3}),
    *((f, {"d": [0.3, 0.1], "ar": np.eye(2) / 3}) for f in (simulate.fivarma, simulate.varfima)),
    *((simulate.forecast_pair, {"dgp": dgp, "innovations": "t", "df": 5}) for dgp in (1, 3, 5)),
]
LATER_CHOICES = [
    *((f, {}) for f in (lm.trimmed_gph, lm.kpss_test, lm.lo_test, lm.vs_test)),
    *((lm.hurst, {"method": m}) for m in ("whittle", "dfa", "rs", "wavelet")),
    *((lm.mean_test, {"method": m}) for m in ("ewc", "fixed-m", "low-frequency")),
    *((lm.fit_arfima, {"p": "bic", "method": m}) for m in ("ml", "reml")),
    (lm.kpss_test, {"trend": True}),
    (lm.local_whittle, {"m": (10, 20)}),
    (lm.mean_test, {"horizon": 4}),
    (lm.mean_test, {"horizon": 4, "exponent_d": 0.65}),
    (lm.mac_variance, {"d": "gph"}),
]
OF_PAIRS = """
    dm_test loss_differential giacomini_white_test fluctuation_test clark_west_test
    encompassing_test
"""
OF_SYSTEMS = [
    *((getattr(multivariate, name), {}) for name in multivariate.__all__ if name.islower()),
    *(
        (multivariate.no_cointegration_test, {"method": method})
        for method in ("chen-hurvich", "robinson", "wang", "nielsen", "marmol-velasco")
    ),
    (multivariate.equal_memory_test, {"method": "largest-pair"}),
    (multivariate.cointegrating_vector, {"method": "fmnbls"}),
    (lm.model_confidence_set, {}),
    (lm.spa_test, {"method": "bootstrap", "rng": 1}),
]
OF_SYSTEMS.remove((multivariate.common_memory, {}))
LONG = pd.concat(
    {
        name: pd.DataFrame(
            simulate.arfima(n, 0.2, size=3, rng=seed).T,
            pd.date_range(start, periods=n, freq="MS", name="date"),
            ["y", "old", "new"],
        )
        for seed, (name, start, n) in enumerate(
            [("a", "2000", 64), ("b", "2001", 80), ("c", "2002", 64)]
        )
    },
    names=["id"],
)
PANEL = lm.panel(LONG, "id", "date")
# A checkpoint of this study is recorded too, by `checkpoint`.
STATISTICS = {
    **{name: name for name in ("mac", "hac", "local-whittle", "gph", "fit-arfima")},
    "given exponent": partial(lm.mean_test, horizon=2, exponent_d=0.65),
    "plugged in": partial(lm.mean_test, d=lm.gph),
    **{f.__name__: f for f in (lm.hurst, lm.bai_perron, lm.kpss_test, lm.mac_variance)},
}


def checkpoint(replications, folder=None):
    process, grid = partial(simulate.arfima, 64), {"d": [0, 0.3]}
    return montecarlo.run(
        process, STATISTICS, replications, 1, 1, checkpoint=folder, grid=grid, batch_size=8
    )


def _backtest(y):
    return forecast.backtest(y, {name: MODELS[name] for name in ("FI", "AR")}, 40, [1, 2])


def _study(simulator, options):
    def first_values(*parts):
        return parts[-1][:, :3]

    process = partial(simulator, 12, **options)
    return montecarlo.run(process, first_values, 3, rng=5, workers=1)


def _log_of_first(x):
    return np.log(np.where(x[:, 0] > 0, x[:, 0], np.nan))


def _label(function, options):
    return " ".join([function.__name__, *(f"{key}={value}" for key, value in options.items())])


MAKERS = {
    **{name: partial(getattr(lm, name), X[0]) for name in OF_ONE_SERIES.split()},
    **{f"{name} batch": partial(getattr(lm, name), X[:2]) for name in OF_ONE_SERIES.split()},
    **{_label(f, options): partial(f, X[0], **options) for f, options in CHOICES},
    **{_label(f, o): partial(f, 12, size=2, rng=7, start=3, **o) for f, o in DRAWS},
    **{f"study of {_label(f, o)}": partial(_study, f, o) for f, o in DRAWS[::3]},
    **{f"model {name}": partial(lambda model: model, model) for name, model in MODELS.items()},
    **{f"fit {name}": partial(model.fit, X[0]) for name, model in MODELS.items()},
    **{name: partial(getattr(forecast, name), vix=True) for name in PRESETS},
    **{
        f"fit {name}": partial(getattr(forecast, name)(vix=True).fit, np.exp(X[0]), EXOG)
        for name in PRESETS
    },
    **{
        f"fit ETS {error} {trend}": partial(forecast.ETS(error, trend).fit, 9 + X[0])
        for error in ("additive", "multiplicative")
        for trend in ("additive", "damped")
    },
    "fit with dates": partial(MODELS["AR"].fit, DATED),
    "forecast": lambda: MODELS["AR"].fit(X).forecast(2),
    "backtest": partial(_backtest, X[0]),
    "backtest with dates": partial(_backtest, DATED),
    "pairwise tests": lambda: _backtest(X[0]).tests(1),
    "table": lambda: _backtest(X[0]).table(),
    "dm_test": partial(lm.dm_test, *X),
    "loss_differential": partial(lm.loss_differential, *X, "mae"),
    "compare": partial(lm.compare, X[0], X[1:]),
    "compare batch": partial(lm.compare, X, [X[::-1] + 1, 0 * X]),
    "memory_report": partial(lm.memory_report, X[0]),
    "fixed_b": partial(lm.fixed_b, "bartlett", 0.6, 0.2),
    "fixed_b batch": partial(lm.fixed_b, "bartlett", 0.6, [0.1, 0.2]),
    "objective": partial(lm.objective, lm.lpwn, X[0], r_short=0),
    "intraday_returns": partial(realized.intraday_returns, np.exp(X[0] / 99), MINUTES),
    "measures": partial(realized.measures, X),
    "monthly": partial(realized.monthly, np.exp(X[0])),
    "key": partial(simulate.key, 1),
    "study": partial(
        montecarlo.run, simulate.arfima, ["mac", "efb", "gph"], 5, 1, grid={"n": 64, "d": [0, 0.3]}
    ),
    "study with failures": partial(
        montecarlo.run, partial(simulate.fgn, 8, 0.1), _log_of_first, 9, 1, workers=1
    ),
    "low-frequency": partial(lm.mean_test, X, "low-frequency", horizon=2),
    **{_label(f, o): partial(f, 12, size=2, rng=7, start=3, **o) for f, o in LATER_DRAWS},
    **{_label(f, o): partial(f, X[0], **o) for f, o in LATER_CHOICES},
    **{f"{_label(f, o)} batch": partial(f, X[:2], **o) for f, o in LATER_CHOICES},
    **{f"{name} of a pair": partial(getattr(lm, name), *X) for name in OF_PAIRS.split()},
    **{f.__name__: partial(f, *X[:2]) for f in (lm.mincer_zarnowitz, lm.pesaran_timmermann_test)},
    **{f"system {_label(f, o)}": partial(f, X[:2], **o) for f, o in OF_SYSTEMS},
    **{f"systems {_label(f, o)}": partial(f, np.array([X[:2], X[1:]]), **o) for f, o in OF_SYSTEMS},
    "system with labels": partial(multivariate.local_whittle, LONG.loc["a"]),
    "common_memory": partial(multivariate.common_memory, X[0], X[1:]),
    "multi_horizon_test": partial(lm.multi_horizon_test, X[0], X[:2] + 1, X[1:]),
    "losses": partial(lm.losses, X[0], X[1:], "mae"),
    "ranking": partial(lm.compare, X[0], [X[1], X[2], X[1] + X[2]]),
    "fit with regressors": partial(lm.fit_arfima, DATED, method="reml", exog={"x": X[1]}),
    "fit ARFIMA": partial(forecast.ARFIMA().fit, X[0]),
    "fit harq": partial(forecast.harq().fit, np.exp(X[0]), {"quarticity": np.exp(X[1])}),
    "variance_risk_premium": partial(realized.variance_risk_premium, 20 + X[0], np.exp(X[1])),
    "us_cpi": lambda: lm.datasets.us_cpi()[:12],
    "panel": lambda: PANEL,
    **{
        f"panel {name}": partial(getattr(lm, name), PANEL["y"])
        for name in (*OF_ONE_SERIES.split(), "hurst", "kpss_test")
    },
    **{
        f"panel {name}": partial(getattr(lm, name), PANEL["y"], PANEL["old"], PANEL["new"])
        for name in OF_PAIRS.split()
    },
    **{f"panel system {_label(f, o)}": partial(f, PANEL[["y", "old"]], **o) for f, o in OF_SYSTEMS},
    "panel bandwidths": partial(lm.gph, PANEL["y"], [10, 20]),
    "panel fit_arfima bic": partial(lm.fit_arfima, PANEL["y"], "bic"),
    "panel compare": partial(lm.compare, PANEL["y"], PANEL),
    "panel losses": partial(lm.losses, PANEL["y"], PANEL[["old", "new"]]),
    "panel fit": partial(MODELS["AR"].fit, PANEL["y"]),
    "panel backtest": partial(_backtest, PANEL["y"]),
    "panel pairwise tests": lambda: _backtest(PANEL["y"]).tests(1),
    "study of many kinds": partial(checkpoint, 20),
    "warning": partial(lm.BoundaryWarning, "text"),
    "functions": lambda: [item for item in public().values() if inspect.isfunction(item)],
}

# What else a result gives than its fields.
DERIVED = {
    "MemoryEstimate": {"interval": lambda fit: fit.confidence_interval()},
    "MeanTestResult": {
        "interval": lambda test: test.confidence_interval(0.9),
        "critical": lambda test: test.critical_value(),
    },
    "Breaks": {"critical": lambda breaks: breaks.critical_value()},
    "FittedModel": {"forecast": lambda fit: fit.forecast(2)},
    "FixedB": {"ppf": lambda null: null.ppf(0.9), "rvs": lambda null: null.rvs((3, 2), rng=1)},
    "Panel": {"lengths": lambda data: data.lengths, "d": lambda data: lm.gph(data["y"]).d},
    "Objective": {"value": lambda function: function.value_and_gradient([0.3, 1.0])},
    "Backtest": {"forecasts": lambda result: result.forecasts, "mse": lambda result: result.mse},
    "MonteCarloResult": {
        "summary": lambda result: result.summary(),
        "failures": lambda result: result.failures(),
        "values": lambda result: result.values(result.statistics[0]),
    },
}


def make(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lm.LmcoreWarning)
        return MAKERS[name]()


def content(value):
    """Give all that a user can read from a value, as JSON holds it."""
    if isinstance(value, pd.Series | pd.DataFrame):
        labels = {"index": value.index, "columns": getattr(value, "columns", None)}
        return content({"values": value.to_numpy(), **labels})
    if isinstance(value, pd.MultiIndex):
        return [content(value.get_level_values(k)) for k in range(value.nlevels)]
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, lm.PanelResult):
        return content(_members(value))
    if isinstance(value, pd.Index) or getattr(getattr(value, "dtype", None), "kind", "") == "M":
        return [str(label)[:10] for label in value]
    if isinstance(value, np.ndarray | np.generic):
        return content(value.tolist())
    if isinstance(value, enum.Enum):
        return value.value
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, dict):
        return {str(key): content(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(content, value))
    if isinstance(value, partial):
        return content([value.func, value.keywords])
    if inspect.isfunction(value):
        return value.__name__
    if isinstance(value, Warning):
        return repr(value)
    fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
    parts = {field.name: getattr(value, field.name) for field in fields if field.name[0] != "_"}
    if dataclasses.is_dataclass(value):
        properties = inspect.getmembers(type(value), lambda member: isinstance(member, property))
        parts |= {name: getattr(value, name) for name, _ in properties if name[0] != "_"}
    for kind in type(value).__mro__:
        parts |= {name: read(value) for name, read in DERIVED.get(kind.__name__, {}).items()}
    return content(parts)


def _members(result):
    """Give what a panel's result has, and what its methods without arguments return."""
    found = {}
    for name in dir(result):
        if name in ("to_csv", "to_frame", "to_latex"):
            continue
        # Some need arguments, and a release may have failed on others.
        with suppress(TypeError, ValueError, IndexError, KeyError):
            member = getattr(result, name)
            found[name] = member() if callable(member) else member
    return found


def public():
    modules = map(import_module, MODULES)
    return {f"{m.__name__}.{name}": getattr(m, name) for m in modules for name in m.__all__}


def _parameters(function):
    return [
        [name, parameter.kind.name, None if parameter.default is parameter.empty else shown]
        for name, parameter in inspect.signature(function).parameters.items()
        for shown in [getattr(parameter.default, "__name__", repr(parameter.default))]
    ]


def signatures():
    """Give the parameters of each function and method, the value of each constant, or None."""
    found = {}
    for name, item in public().items():
        item = getattr(item, "py_func", item)
        if inspect.isfunction(item) or (
            isinstance(item, type) and issubclass(item, forecast.Model)
        ):
            found[name] = _parameters(item)
        else:
            found[name] = item if isinstance(item, int) else None
        if not isinstance(item, type):
            continue
        fields = dataclasses.fields(item) if dataclasses.is_dataclass(item) else ()
        found |= {f"{name}.{field.name}": None for field in fields if field.name[0] != "_"}
        foreign = {*dir(int), *dir(tuple), *dir(Warning)}
        for member in {*dir(item), *getattr(item, "__members__", ())} - foreign:
            if member[0] != "_":
                own = getattr(item, member)
                plain = int(own) if isinstance(own, enum.Enum) else None
                found[f"{name}.{member}"] = _parameters(own) if inspect.isfunction(own) else plain
    return dict(sorted(found.items()))
