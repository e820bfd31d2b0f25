"""The forecasting models, straight from their formulas: paths and their standard errors."""

import numpy as np
from estimator_oracles import difference
from scipy.signal import lfilter


def autoregression(u, intercept, orders, penalty=2):
    fits = []
    for p in orders:
        x = np.column_stack([np.ones(len(u) - p), *(u[p - k : -k] for k in range(1, p + 1))])
        x = x[:, 1 - intercept :]
        slopes = np.linalg.lstsq(x, u[p:], rcond=None)[0]
        rss = np.sum((u[p:] - x @ slopes) ** 2)
        sigma = np.sqrt(rss / (len(x) - len(slopes)))
        criterion = len(u) * np.log(rss / len(x)) + penalty * p
        fits.append((criterion, slopes[0] if intercept else 0, slopes[intercept:], sigma))
    return min(fits, key=lambda fit: fit[0])[1:]


def usual_orders(n):
    return range(min(round(12 * (n / 100) ** 0.25), (n - 2) // 3) + 1)


def iterate(u, intercept, ar, sigma, steps, d=0):
    path = list(u)
    for _ in range(steps):
        path.append(intercept + sum(a * path[-k] for k, a in enumerate(ar, 1)))
    weights = lfilter([1], np.r_[1, -np.asarray(ar)], difference(np.eye(steps)[0], -d))
    return difference(np.array(path), -d)[-steps:], sigma * np.sqrt(np.cumsum(weights**2))


def long_ar(y, steps, orders=None, penalty=2):
    return iterate(y, *autoregression(y, True, orders or usual_orders(len(y)), penalty), steps)


def fractional(y, steps, d):
    ones, filtered = difference(np.ones(len(y)), d), difference(y, d)
    mean = ones @ filtered / (ones @ ones)
    u = filtered - mean * ones
    path, errors = iterate(u, *autoregression(u, False, usual_orders(len(y))), steps, d)
    return mean + path, errors


def averages(x, span):
    return np.r_[np.full(span - 1, np.nan), np.convolve(x, np.ones(span) / span, "valid")]


def regression(columns, target, horizon, pairs=None):
    """Give the coefficients, sigma and the fit at the last row."""
    x = np.column_stack([np.ones(len(target)), *columns])
    rows = np.flatnonzero(~np.isnan(x.sum(axis=1)))[:-horizon][-(pairs or 0) :]
    slopes, rss, *_ = np.linalg.lstsq(x[rows], target[rows + horizon], rcond=None)
    return slopes, np.sqrt(rss[0] / (len(rows) - len(slopes))), x[-1] @ slopes


def iterated_har(y, steps, spans=(1, 5, 22)):
    (intercept, *slopes), sigma, _ = regression([averages(y, span) for span in spans], y, 1)
    lags = np.arange(max(spans))
    ar = sum(slope * (lags < span) / span for slope, span in zip(slopes, spans, strict=True))
    return iterate(y, intercept, ar, sigma, steps)


def smoothing(y, alpha, beta, phi, level, slope, multiplicative):
    """Give -2 times the log-likelihood, less a constant, and the last states."""
    forecasts = []
    for value in y:
        forecasts.append(level + phi * slope)
        error = value - forecasts[-1]
        level, slope = forecasts[-1] + alpha * error, phi * slope + beta * error
    sizes = np.abs(forecasts) if multiplicative else np.ones(len(y))
    deviance = len(y) * np.log(np.sum(((y - forecasts) / sizes) ** 2)) + 2 * np.log(sizes).sum()
    return deviance, level, slope
