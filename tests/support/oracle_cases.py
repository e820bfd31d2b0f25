"""For each case, generated input gives lmcore's answer and that of a plain formula."""

from functools import partial

import arfima_oracle
import estimator_oracles as objectives
import forecast_oracles
import lm_oracles
import loss_ratio_oracle
import low_frequency_oracle
import numpy as np
import oracles
import realized_oracle
from scipy import fft, signal, special

import lmcore as lm
from lmcore import forecast, multivariate, realized, simulate

CASES = {}


def case(function=None, tolerance=1e-8):
    """The tolerance is a share of the largest expected value, or of 1."""
    if function is None:
        return partial(case, tolerance=tolerance)
    CASES[function.__name__] = function, tolerance
    return function


# Each of these solves normal equations, whose condition is the square of the data's.
regression = case(tolerance=1e-5)


def bartlett(x, lags):
    return oracles.long_run_variance(x, "bartlett", lags + 1)


def studentised(z, kernel, bandwidth):
    return z.mean() * np.sqrt(z.size / abs(oracles.long_run_variance(z, kernel, bandwidth)))


def with_frequencies(g, least=3, high=600):
    x = g.series(2 * least + 2, high)
    return x, g.whole(least, (x.size - 1) // 2)


@case
def periodogram(g):
    x = g.series(2, 3000)
    return g.through(lambda y: lm.periodogram(y).ordinates, x, 2), oracles.periodogram(x)


@case
def autocovariance(g):
    x = g.series(2, 1000)
    lag = g.whole(0, x.size - 1)
    found = g.through(lambda y: lm.autocovariance(y, lag), x, 2)
    return found, oracles.autocovariance(x)[: lag + 1]


@case
def fracdiff(g):
    x, d = g.series(1, 1000), g.uniform(-3, 3)
    return g.through(lambda y: lm.fracdiff(y, d), x, 1), oracles.fracdiff(x, d)


@case(tolerance=1e-7)
def local_whittle(g):
    x, m = with_frequencies(g, 2)
    return g.through(lambda y: lm.local_whittle(y, m).d, x), oracles.local_whittle(x, m)


@case(tolerance=1e-6)
def gph(g):
    x, m = with_frequencies(g)
    w, power = objectives.spectrum(x, m)
    expected = np.polyfit(-2 * np.log(2 * np.sin(w / 2)), np.log(power), 1)[0]
    return g.through(lambda y: lm.gph(y, m).d, x), expected


def named(fit, stem):
    return [value for name, value in fit.parameters.items() if name.startswith(stem)]


def at_a_minimum(fit, objective, low=-0.9, high=0.9):
    """The objective is right at the estimate, and no lower a little to either side."""
    beside = [objective(d) for d in fit.d + np.array([-1e-3, 1e-3]) if low < d < high]
    return [fit.objective] * 2, [objective(fit.d), min([objective(fit.d), *beside])]


@case(tolerance=1e-7)
def exact_local_whittle(g):
    (x, m), mean = with_frequencies(g, high=300), g.pick(["mean", "init"])
    m = min(m, (x.size - 2) // 2)
    fit = lm.exact_local_whittle(x, m, mean, bounds=(-0.9, 1.9))
    return at_a_minimum(fit, lambda d: objectives.exact(x, m, d, mean), high=1.9)


@case(tolerance=1e-7)
def two_step_local_whittle(g):
    (x, m), trend = with_frequencies(g, 9, 300), g.whole(0, 1)
    fit = lm.two_step_local_whittle(x, m, trend)
    return fit.objective, objectives.two_step(x, m, fit.d, trend)


@case(tolerance=1e-7)
def tapered_local_whittle(g):
    (x, m), taper = with_frequencies(g, 9, 200), g.pick(["hc", "cosine", "kolmogorov"])
    fit = lm.local_whittle(x, m - 1, bounds=(-0.9, 0.9), taper=taper)
    return at_a_minimum(fit, lambda d: objectives.tapered(x, m - 1, d, taper))


@case(tolerance=1e-7)
def local_polynomial_whittle(g):
    x, m = with_frequencies(g, 6)
    fit = lm.local_polynomial_whittle(x, m, g.whole(1, 2), bounds=(-0.9, 0.9))
    return at_a_minimum(fit, lambda d: objectives.spectral(x, m, d, named(fit, "short")))


@case(tolerance=1e-7)
def lpwn(g):
    x, m = with_frequencies(g, 8, 300)
    fit = lm.lpwn(x, m, bounds=(0.01, 0.9))
    short, rho = named(fit, "short"), fit.parameters["rho"]
    return at_a_minimum(fit, lambda d: objectives.spectral(x, m, d, short, rho=rho), 0.01)


@case(tolerance=1e-7)
def hou_perron(g):
    x, m = with_frequencies(g, 6, 300)
    fit = lm.hou_perron(x, m, bounds=(-0.9, 0.9))
    return at_a_minimum(fit, lambda d: objectives.spectral(x, m, d, **fit.parameters))


@case(tolerance=1e-7)
def whittle(g):
    x = g.series(20, 300)
    fit = lm.whittle(x, g.whole(0, 2))
    return fit.objective, objectives.whittle(x, fit.d, named(fit, "ar"))


@case(tolerance=1e-7)
def fit_arfima_css(g):
    x = g.series(24, 200)
    fit = lm.fit_arfima(x, g.whole(0, 1), g.whole(0, 1))
    return fit.objective, objectives.css(x, fit.d, fit.ar, fit.ma)


@regression
def fit_arfima_exact(g):
    x, method, steps = g.series(16, 100), g.pick(["ml", "reml", "mpl"]), g.whole(1, 5)
    fit = lm.fit_arfima(x, method=method, bounds=(-0.49, 0.49))
    loglike = arfima_oracle.gls(x, np.ones((x.size, 1)), fit.d, method=method)[0]
    path = arfima_oracle.predictor(x, np.ones((x.size + steps, 1)), fit.d)[0]
    return [fit.loglike, *fit.forecast(steps).mean], [loglike, *path]


@case
def estimate_mean(g):
    x, d = g.series(3), g.uniform(-0.45, 1.4)
    return g.through(lambda y: lm.estimate_mean(y, d), x, 1), objectives.robinson_mean(x, d)


@case
def long_run_variance(g):
    x, kernel = g.series(4), g.pick(oracles.KERNELS)
    bandwidth = g.uniform(0.5, x.size)
    call = partial(lm.long_run_variance, kernel=kernel, bandwidth=bandwidth, allow_negative=True)
    found = g.through(lambda y: call(y).variance, x, 2)
    return found / x.var(), oracles.long_run_variance(x, kernel, bandwidth) / x.var()


@case
def mac_variance(g):
    (x, m), d = with_frequencies(g, 2), g.uniform(-0.49, 0.49)
    found = g.through(lambda y: lm.mac_variance(y, d, m).variance, x, 2)
    return found, oracles.mac_variance(x, d, m)


@case
def mean_test(g):
    x, b, d = g.series(), g.pick([0.2, 0.6]), g.uniform(-0.4, 0.49)
    found = g.through(lambda y: lm.mean_test(y, "efb", b=b, d=d).statistic, x)
    return found, studentised(x, "bartlett", round(b * x.size, 9))


@case(tolerance=1e-7)
def low_frequency_test(g):
    x = g.of_length(g.pick([5, 17, 40, 101, 256]))  # the oracle keeps a table for each length
    x, horizon = x - x.mean() + x.std() * g.normal() / 4, g.whole(1, 3)
    found = g.through(lambda y: lm.mean_test(y, "low-frequency", horizon=horizon).pvalue, x)
    return found, low_frequency_oracle.pvalue(x[None], horizon)[0]


@case(tolerance=1e-7)
def ewc_test(g):
    x = g.series(12)
    result = lm.mean_test(x, "ewc")
    cosines = fft.dct(x, norm="ortho")[1 : int(result.bandwidth) + 1]
    return result.statistic, x.mean() * np.sqrt(x.size / np.mean(cosines**2))


@case(tolerance=1e-7)
def dm_test(g):
    (y, a, b), loss, lags = g.forecasts(2), g.pick(["mse", "mae"]), g.whole(0, 9)
    z = (y - a) ** 2 - (y - b) ** 2 if loss == "mse" else abs(y - a) - abs(y - b)
    found = lm.dm_test(y, a, b, loss, 1, "hac", kernel="bartlett", bandwidth=lags + 1)
    t = studentised(z, "bartlett", lags + 1)
    return [found.statistic, found.pvalue], [t, 2 * special.ndtr(-abs(t))]


def squared_errors(g):
    y, a, b = g.forecasts(2)
    return (y - a) ** 2, (y - b) ** 2, g.whole(1, 3)


@case(tolerance=1e-6)
def loss_ratio_test(g):
    pair = squared_errors(g)
    return lm.loss_ratio_test(*pair).pvalue, loss_ratio_oracle.pvalue(*pair)


@case(tolerance=1e-6)
def outlook(g):
    pair = squared_errors(g)
    return lm.outlook(*pair).probability, 1 - loss_ratio_oracle.outlook_cdf(*pair)(0)


@case
def losses(g):
    y, a, b = (np.exp(x / abs(x).max()) for x in g.forecasts(2))
    found = lm.losses(y, {"a": a, "b": b}, "qlike")
    return [found["a"], found["b"]], [np.log(f) + y / f for f in (a, b)]


@case(tolerance=1e-7)
def clark_west_test(g):
    (y, a, b), lags = g.forecasts(2), g.whole(0, 5)
    found = lm.clark_west_test(y, a, b, method="published", lags=lags)
    return found.statistic, studentised(2 * (y - a) * (b - a), "bartlett", lags + 1)


@case(tolerance=1e-7)
def encompassing_test(g):
    y, a, b = g.forecasts(2)
    z = (y - a) * (b - a)
    found = lm.encompassing_test(y, a, b, method="published")
    return found.statistic, z.mean() / z.std(ddof=1) * np.sqrt(z.size)


@regression
def giacomini_white_test(g):
    y, a, b = g.forecasts(2)
    z = abs(y - a) - abs(y - b)
    moments = np.column_stack([z[1:], z[1:] * z[:-1]])
    fitted = moments @ np.linalg.lstsq(moments, np.ones(len(moments)), rcond=None)[0]
    return lm.giacomini_white_test(y, a, b, loss="mae").statistic, fitted @ fitted


@case(tolerance=1e-7)
def fluctuation_test(g):
    y, a, b = g.forecasts(2)
    z, found = (y - a) ** 2 - (y - b) ** 2, lm.fluctuation_test(y, a, b, 0.5)
    sums = np.convolve(z, np.ones(found.window), "valid")
    return found.statistic, abs(sums).max() / np.sqrt(found.window * (z @ z) / (z.size - 1))


@regression
def mincer_zarnowitz(g):
    y, a = g.forecasts(1)
    found = lm.mincer_zarnowitz(y, a, method="ols")
    return [found.slope, found.intercept], np.polyfit(a, y, 1)


@case
def pesaran_timmermann_test(g):
    y, a = (x - np.median(x) for x in g.forecasts(1))
    n, p, q, hits = y.size, np.mean(y > 0), np.mean(a > 0), np.mean((y > 0) == (a > 0))
    variance = 4 * p * q * (1 - p) * (1 - q) * (n - 1) / n**2
    expected = (hits - p * q - (1 - p) * (1 - q)) / np.sqrt(variance)
    return lm.pesaran_timmermann_test(y, a).statistic, expected


@case(tolerance=1e-7)
def two_model_sets(g):
    n = g.pick([17, 40, 101])
    pair = np.array([g.of_length(n), g.of_length(n)])
    p = low_frequency_oracle.pvalue(pair[:1] - pair[1:], 1)[0]
    one_sided = p / 2 if pair[0].mean() > pair[1].mean() else 1 - p / 2
    found = (function(pair, ratios=False) for function in (lm.model_confidence_set, lm.spa_test))
    return [own.pvalue for own in found], [p, one_sided]


@regression
def lm_test(g):
    x, (method, formula, options) = g.series(40, 300), g.pick(lm_oracles.CASES)
    found = g.through(lambda y: lm.lm_test(y, method, **options).statistic, x)
    return found, formula(x - x.mean(), **options)


@case(tolerance=1e-6)
def qu_test(g):
    x = g.series(40, 499)
    m = g.whole(10, x.size // 2 - 1)
    result, logs = lm.qu_test(x, m), np.log(np.arange(1, m + 1))
    weights = np.exp(2 * result.d * logs) * oracles.periodogram(x)[:m]
    logs -= logs.mean()
    sums = np.cumsum(logs * (weights / weights.mean() - 1)) / np.sqrt(logs @ logs)
    return result.statistic, abs(sums[max(1, int(0.05 * m)) - 1 :]).max()


@case
def partial_sum_tests(g):
    x = g.series()
    lags, path = g.whole(0, x.size // 4), np.cumsum(x - x.mean())
    unit = x.size * bartlett(x, lags)
    test, expected = g.pick(
        [
            (lm.kpss_test, np.mean(path**2) / unit),
            (lm.vs_test, path.var() / unit),
            (lm.lo_test, np.ptp(path) / np.sqrt(unit)),
        ]
    )
    return g.through(lambda y: test(y, lags).statistic, x), expected


@case(tolerance=1e-7)
def hurst(g):
    x, method = g.series(64, 1000), g.pick(["dfa", "aggregated-variance"])
    sizes, points = [g.whole(4, 8), g.whole(9, 16)], []
    for size in sizes:
        blocks = (x - x.mean())[: x.size // size * size].reshape(-1, size)
        line, path = np.vander(np.arange(size), 2), blocks.cumsum(axis=1).T
        left = path - line @ np.linalg.lstsq(line, path, rcond=None)[0]
        points.append(left.std() if method == "dfa" else size * blocks.mean(axis=1).std(ddof=1))
    found = g.through(lambda y: lm.hurst(y, method, scales=sizes, both_ends=False).hurst, x)
    return found, np.log(points[1] / points[0]) / np.log(sizes[1] / sizes[0])


@regression
def arch_test(g):
    x, p = g.series(20), g.whole(1, 4)
    squares = (x - x.mean()) ** 2 / x.var()
    design = np.column_stack([np.ones(x.size), lm_oracles.lags(squares, p)])[p:]
    left = lm_oracles.least_squares(squares[p:], design)[1]
    found = g.through(lambda y: lm.arch_test(y, p, demean=True).statistic, x)
    return found, left.size * (1 - left.var() / squares[p:].var())


@case
def variance_profile(g):
    x = g.series(12)
    found = g.through(lambda y: lm.variance_profile(y, bandwidth=3, demean=False).profile, x)
    return found, np.cumsum(x**2) / (x @ x)


@case(tolerance=1e-7)
def bai_perron(g):
    x, size = g.series(12, 300), g.whole(2, 5)
    u, t = x - x.mean(), np.arange(size, x.size - size + 1)
    gain = np.max(np.cumsum(u)[t - 1] ** 2 * x.size / (t * (x.size - t)))
    return g.through(lambda y: lm.bai_perron(y, 1, size).rss, x, 2) / (u @ u), 1 - gain / (u @ u)


@regression
def forecast_models(g):
    x, steps, d = g.series(60, 300), g.whole(1, 8), g.uniform(-0.4, 1.2)
    p = g.whole(0, 4)
    model, formula = g.pick(
        [
            (forecast.AR(p), partial(forecast_oracles.long_ar, orders=[p])),
            (forecast.FI(d), partial(forecast_oracles.fractional, d=d)),
            (forecast.HAR(), forecast_oracles.iterated_har),
        ]
    )
    return g.through(lambda y: model.fit(y).forecast(steps).mean, x, 1), formula(x, steps)[0]


@case
def exponential_smoothing(g):
    x, alpha, level = g.series(12), g.uniform(0.01, 0.99), g.normal()
    found = forecast.ETS("additive", "none", alpha=alpha, level=level).fit(x).forecast(1).mean
    return found, [forecast_oracles.smoothing(x, alpha, 0, 1, level, 0, False)[1]]


@case
def backtest(g):
    x, window = g.series(30, 200), g.whole(5, 20)
    found = forecast.backtest(x, {"mean": forecast.Mean()}, window, progress=False)
    means = np.convolve(x, np.ones(window) / window, "valid")[:-1]
    return np.ravel(found.loss_matrix()), (x[window:] - means) ** 2


@case(tolerance=1e-7)
def realized_measures(g):
    r = g.standard_t(g.pick([2, 5, 50]), g.length(4, 150)) * 1e-3
    found = realized.measures(r)
    expected = np.array(realized_oracle.by_formula(r))
    units = [expected[0]] * 3 + [1]
    fields = [found.variance, found.bipower, found.threshold_bipower, found.statistic]
    return np.divide(fields, units), expected / units


@case
def arfima_filter(g):
    e, d = g.series(1, 1000), g.uniform(-1, 2)
    ar, ma = g.uniform(-0.45, 0.45, g.whole(0, 2)), g.uniform(-1, 1, g.whole(0, 2))
    found = simulate.arfima(e.size, d, ar, ma, kind="truncated", innovations=e)
    return found, signal.lfilter([1, *ma], [1, *-ar], oracles.fracdiff(e, -d))


@case
def fgn_autocovariance(g):
    lags, d = g.length(1, 300), g.uniform(-0.49, 0.49)
    return simulate.fgn_autocovariance(lags - 1, d), oracles.fgn_autocovariance(lags, d)


@case
def fivarma(g):
    n, d, ar = g.length(2, 60), g.uniform(-0.4, 1.2, 2), g.uniform(-0.45, 0.45, (2, 2))
    u = np.array([g.of_length(n), g.of_length(n)])
    found = simulate.fivarma(n, d, ar, burn_in=0, innovations=u)
    for t in range(1, n):
        u[:, t] += ar @ u[:, t - 1]
    return found, [oracles.fracdiff(row, -own) for row, own in zip(u, d, strict=True)]


def system(g):
    n = g.length(40, 500)
    x = np.array([g.of_length(n) for _ in range(g.whole(2, 4))])
    m = g.whole(12, (n - 1) // 2)
    return x, m, fft.fft(x)[:, 1 : m + 1].conj() / np.sqrt(2 * np.pi * n)


@case
def cross_periodogram(g):
    x, m, w = system(g)
    return multivariate.cross_periodogram(x, m).ordinates, w[:, None] * w.conj()


@case(tolerance=1e-7)
def multivariate_local_whittle(g):
    x, m, w = system(g)
    fit, angles = multivariate.local_whittle(x, m), 2 * np.pi * np.arange(1, m + 1) / x.shape[1]
    v = w * np.exp(fit.d[:, None] * (np.log(angles) - 0.5j * (np.pi - angles)))
    log_determinant = np.linalg.slogdet((v @ v.conj().T).real / m)[1]
    return fit.objective, log_determinant - 2 * fit.d.sum() * np.log(angles).mean()


@regression
def narrow_band_least_squares(g):
    x, m, w = system(g)
    rows = np.concatenate([w.real, w.imag], axis=1)
    found = multivariate.cointegrating_vector(x, "fdls", m).beta
    return np.ravel(found), np.linalg.lstsq(rows[1:].T, rows[0], rcond=None)[0]
