"""Table 8 of Hassler and Pohle (2022) without ES, as a NumPy loop and in numba.

Both give forecasts by origin, model and horizon. The numba version takes its FFTs in blocks, shares
them between the models, and builds the normal equations from lagged products. With ``tuned`` it
also uses lmcore's own devices: one factorisation for all AR orders, and powers from the primes.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

import lmcore as lm
from references import numba_reference as nb, numpy_reference as ref
from references.numba_reference import Integers, inline, jit
from references.numpy_reference import Array

WINDOW, HIGHEST = 500, 18
HORIZONS = np.array([1, 3, 5, 10, 20, 40, 80])
STEPS = int(HORIZONS[-1])
EXPONENTS = (0.5, 0.65, 0.8)
BANDWIDTHS = tuple(int(WINDOW**power) for power in EXPONENTS)
MODELS = {
    **{f"FI(n^{power})": lm.forecast.FI(None, power) for power in EXPONENTS},
    "FI(0.5)": lm.forecast.FI(0.5),
    "FI(1)": lm.forecast.FI(1),
    "LAR": lm.forecast.AR(),
    "Mean": lm.forecast.Mean(),
    "HAR": lm.forecast.HAR(),
}


def with_lmcore(y: Array) -> Array:
    tables = lm.forecast.backtest(y, MODELS, WINDOW, HORIZONS, progress=False).forecasts
    found = np.zeros((y.size - WINDOW, len(MODELS), HORIZONS.size))
    for model, table in enumerate(tables.values()):
        for k, horizon in enumerate(HORIZONS):
            found[: len(found) - horizon + 1, model, k] = table[horizon - 1 :, k]
    return found


def weights(d: float, n: int) -> Array:
    lags = np.arange(1, n)
    return np.cumprod(np.append(1, (lags - 1 - d) / lags))


def extended(u: Array, intercept: float, ar: Array) -> Array:
    path, backwards = np.append(u, np.empty(STEPS)), ar[::-1].copy()
    for t in range(u.size, path.size):
        path[t] = intercept + backwards @ path[t - ar.size : t]
    return path


def least_squares_path(u: Array, intercept: bool) -> Array:
    lags = sliding_window_view(np.append(np.zeros(HIGHEST), u[:-1]), HIGHEST)[:, ::-1]
    design, best = np.column_stack([np.ones(u.size), lags])[:, 1 - intercept :], (np.inf, u)
    for p in range(HIGHEST + 1):
        x, target = design[p:, : p + intercept], u[p:]
        moments = x.T @ target
        slopes = np.linalg.solve(x.T @ x, moments)
        aic = u.size * math.log((target @ target - slopes @ moments) / target.size) + 2 * p
        best = min(best, (aic, slopes), key=lambda pair: pair[0])
    return extended(u, best[1][0] if intercept else 0, best[1][intercept:])


def numpy_window(y: Array) -> Array:
    mean, at, paths = y.mean(), WINDOW - 1 + HORIZONS, []
    y = y - mean
    power = ref.ordinates(y[None], BANDWIDTHS[-1])
    for d in (*(ref.whittle(power[:, :m])[0] for m in BANDWIDTHS), 0.5, 1.0):
        filtered, ones = np.convolve(weights(d, WINDOW), y)[:WINDOW], weights(d - 1, WINDOW)
        level = ones @ filtered / (ones @ ones)
        path, integral = least_squares_path(filtered - level * ones, False), weights(-d, at[-1] + 1)
        paths.append([level + integral[t::-1] @ path[: t + 1] for t in at])
    sums = np.append(0, y.cumsum())
    averages = [(sums[22:-1] - sums[22 - span : -1 - span]) / span for span in (1, 5, 22)]
    x = np.column_stack([np.ones(WINDOW - 22), *averages])
    intercept, *slopes = np.linalg.solve(x.T @ x, x.T @ y[22:])
    ar = sum(
        slope * (np.arange(22) < span) / span
        for slope, span in zip(slopes, (1, 5, 22), strict=True)
    )
    paths += [least_squares_path(y, True)[at], 0 * at, extended(y, intercept, ar)[at]]
    return mean + np.array(paths)


def with_numpy(y: Array, origins: int) -> Array:
    return np.array([numpy_window(y[k : k + WINDOW]) for k in range(origins)])


@inline
def dot(a: Array, b: Array) -> float:
    total = 0.0
    for t in range(a.size):
        total += a[t] * b[t]
    return total


@jit
def fill_weights(d: float, output: Array) -> None:
    output[0] = product = 1.0
    for k in range(1, output.size):
        product *= (k - 1 - d) / k
        output[k] = product


@jit
def factor(u: Array, p: int, c: int, lagged: Array, total: float, a: Array, y: Array) -> float:
    """Leave the unit triangle of X'X in ``a``, with the pivots on its diagonal; give the RSS."""
    n, size = u.size, p + c
    rss = lagged[0] - dot(u[:p], u)
    for i in range(1, p + 1):
        y[c + i - 1] = lagged[i] - dot(u[i:p], u)
    if c:
        a[0, 0], y[0] = n - p, total - u[:p].sum()
        for i in range(1, p + 1):
            a[0, i] = (a[0, i - 1] if i > 1 else y[0]) + u[p - i] - u[n - i]
    for i in range(1, p + 1):
        for k in range(i, p + 1):
            above = a[c + i - 2, c + k - 2] if i > 1 else y[c + k - 2] if k > 1 else rss
            a[c + i - 1, c + k - 1] = above + u[p - i] * u[p - k] - u[n - i] * u[n - k]
    for j in range(size):
        inverse = 1 / a[j, j]
        for i in range(j + 1, size):
            share = a[j, i] * inverse
            for k in range(i, size):
                a[i, k] -= share * a[j, k]
            y[i] -= share * y[j]
            a[j, i] = share
        rss -= y[j] * y[j] * inverse
        y[j] *= inverse
    return rss


@jit
def extend(path: Array, intercept: float, ar: Array) -> None:
    for t in range(WINDOW, path.size):
        total = intercept
        for lag in range(ar.size, 0, -1):
            total += ar[lag - 1] * path[t - lag]
        path[t] = total


@jit
def extend_by_aic(path: Array, c: int, work: Array, tuned: bool) -> None:
    u, a, y, w, lagged = path[:WINDOW], work[:-3], work[-3], work[-2], work[-1]
    for lag in range(HIGHEST + 1):
        lagged[lag] = dot(u[lag:], u)
    total = u.sum() if c else 0.0
    rss, best, order = factor(u, HIGHEST, c, lagged, total, a, y), np.inf, 0
    for p in range(HIGHEST, -1, -1):
        aic = WINDOW * math.log(rss / (WINDOW - p)) + 2 * p
        if aic <= best:
            best, order = aic, p
        if p == 0:
            break
        if not tuned:
            rss = factor(u, p - 1, c, lagged, total, a, y)
            continue
        size, target, spread = p + c - 1, u[p - 1], 1.0
        rss += y[size] ** 2 * a[size, size]
        w[0] = 1
        for lag in range(1, p):
            w[c + lag - 1] = u[p - 1 - lag]
        for j in range(size):
            x = w[j]
            scaled = x / a[j, j]
            wider = spread + x * scaled
            gain, a[j, j], spread = scaled / wider, a[j, j] * wider / spread, wider
            for k in range(j + 1, size):
                w[k] -= x * a[j, k]
                a[j, k] += gain * w[k]
            target -= x * y[j]
            y[j] += gain * target
        rss += target**2 / spread
    factor(u, order, c, lagged, total, a, y)
    for j in range(order + c - 1, -1, -1):
        y[j] -= dot(a[j, j + 1 : order + c], y[j + 1 :])
    extend(path, y[0] if c else 0.0, y[c : order + c])


@jit
def fractional(filtered: Array, d: Array, horizons: Integers, output: Array, tuned: bool) -> None:
    path, ones = np.empty(WINDOW + STEPS), np.empty(WINDOW)
    integral, backwards, work = np.empty_like(path), np.empty_like(path), np.empty((22, 20))
    for i in range(len(filtered)):
        if i == 0 or d[i] != d[i - 1]:
            fill_weights(d[i] - 1, ones)
            fill_weights(-d[i], integral)
            for t in range(path.size):
                backwards[t] = integral[path.size - 1 - t]
        level = dot(ones, filtered[i]) / dot(ones, ones)
        for t in range(WINDOW):
            path[t] = filtered[i, t] - level * ones[t]
        extend_by_aic(path, 0, work, tuned)
        for k, horizon in enumerate(horizons):
            output[i, k] = level + dot(backwards[STEPS - horizon :], path)


@jit
def own_filters(spectra: nb.Complexes, d: Array, size: int) -> Array:
    rows = np.zeros((len(d), size))
    for i in range(len(d)):
        fill_weights(d[i], rows[i, :WINDOW])
    return inverse(nb.transform(rows) * spectra, rows)


@jit
def inverse(spectra: nb.Complexes, rows: Array) -> Array:
    nb.rocket_fft.c2r(spectra, rows, np.ones(1, np.int64), False, 1 / rows.shape[1], 1)
    return rows


@jit
def short_memory(windows: Array, horizons: Integers, output: Array, tuned: bool) -> None:
    path, work, ar = np.empty(WINDOW + STEPS), np.empty((22, 20)), np.empty(22)
    sums, x, gram = np.zeros(WINDOW + 1), np.ones((5, WINDOW - 22)), np.empty((4, 5))
    for i, y in enumerate(windows):
        for t in range(WINDOW):
            path[t], sums[t + 1] = y[t], sums[t] + y[t]
        extend_by_aic(path, 1, work, tuned)
        for k, horizon in enumerate(horizons):
            output[i, 5, k] = path[WINDOW - 1 + horizon]
        for t in range(WINDOW - 22):
            x[1, t], x[4, t] = y[t + 21], y[t + 22]
            x[2, t], x[3, t] = (sums[t + 22] - sums[t + 17]) / 5, (sums[t + 22] - sums[t]) / 22
        for j in range(4):
            for k in range(j, 5):
                gram[j, k] = dot(x[j], x[k])
        for j in range(4):
            for r in range(j + 1, 4):
                for k in range(r, 5):
                    gram[r, k] -= gram[j, r] / gram[j, j] * gram[j, k]
        for j in range(3, -1, -1):
            for k in range(j + 1, 4):
                gram[j, 4] -= gram[j, k] * gram[k, 4]
            gram[j, 4] /= gram[j, j]
        for lag in range(22):
            ar[lag] = gram[1, 4] * (lag < 1) + gram[2, 4] * (lag < 5) / 5 + gram[3, 4] / 22
        extend(path, gram[0, 4], ar)
        for k, horizon in enumerate(horizons):
            output[i, 7, k] = path[WINDOW - 1 + horizon]


def with_numba(y: Array, tuned: bool) -> Array:
    every, size = sliding_window_view(y[:-1], WINDOW), 2 * fft.next_fast_len(WINDOW, real=True)
    found = np.zeros((len(every), len(MODELS), HORIZONS.size))
    for first in range(0, len(every), 32):
        block, output = every[first : first + 32], found[first : first + 32]
        means = block.mean(axis=1, keepdims=True)
        windows = block - means
        power, rows = nb.ordinates(windows, BANDWIDTHS[-1]), nb.padded(windows, size)
        spectra = nb.transform(rows)
        for k, m in enumerate(BANDWIDTHS):
            d = nb.whittle(power, m, nb.sieve(m), tuned)
            fractional(own_filters(spectra, d, size), d, HORIZONS, output[:, k], tuned)
        half = inverse(spectra * ref.filter_spectrum(WINDOW, 0.5), rows)
        for k, d, filtered in ((3, 0.5, half), (4, 1.0, np.diff(windows, prepend=0))):
            fractional(filtered, np.full(len(block), d), HORIZONS, output[:, k], tuned)
        short_memory(windows, HORIZONS, output, tuned)
        output += means[:, None]
    for k, horizon in enumerate(HORIZONS):
        found[len(found) - horizon + 1 :, :, k] = 0  # these targets lie beyond the data
    return found
