"""numba references for the Hurst estimators, and an exact ARFIMA fit by Durbin and Levinson."""

import math

import numpy as np
from scipy import optimize, special

from references import numba_reference as nb
from references.numba_reference import Integers, inline, jit
from references.numpy_reference import Array


@inline
def slope_of(sizes: Integers, points: Array) -> float:
    logs = np.log(sizes) - np.log(sizes).mean()
    return np.sum(logs * points) / np.sum(logs * logs)


@jit
def dfa(x: Array, sizes: Integers) -> Array:
    n, estimates, points = x.shape[1], np.empty(len(x)), np.empty(sizes.size)
    times = np.arange(float(n))
    for i in range(len(x)):
        path = np.cumsum(x[i] - x[i].mean())
        for k, size in enumerate(sizes):
            total, middle = 0.0, (size - 1) / 2
            for offset in range(0, n % size + 1, max(n % size, 1)):
                for start in range(offset, n - size + 1, size):
                    block, level, tilt, squares = path[start : start + size], 0.0, 0.0, 0.0
                    for t in range(size):
                        y = block[t] - block[0]
                        level, tilt, squares = level + y, tilt + y * times[t], squares + y * y
                    tilt -= middle * level
                    total += squares - level**2 / size - tilt**2 * (12 / (size**3 - size))
            points[k] = math.log(total / (n // size * size * (1 + (n % size > 0)))) / 2
        estimates[i] = slope_of(sizes, points)
    return estimates


@jit
def rescaled_range(x: Array, sizes: Integers) -> Array:
    n, estimates, points = x.shape[1], np.empty(len(x)), np.empty(sizes.size)
    times, path, squares = np.arange(1.0, n + 1), np.zeros(n + 1), np.zeros(n + 1)
    for i in range(len(x)):
        for t in range(n):
            path[t + 1], squares[t + 1] = path[t] + x[i, t], squares[t] + x[i, t] ** 2
        for k, size in enumerate(sizes):
            total = 0.0
            for start in range(0, n - size + 1, size):
                block, origin = path[start + 1 : start + size + 1], path[start]
                mean, high, low = (block[-1] - origin) / size, origin, origin
                for t in range(size):
                    value = block[t] - mean * times[t]
                    high, low = max(high, value), min(low, value)
                total += (high - low) / math.sqrt(
                    (squares[start + size] - squares[start]) / size - mean**2
                )
            points[k] = math.log(total / (n // size))
        estimates[i] = slope_of(sizes, points)
    return estimates


@inline
def hurwitz_series(power: float) -> Array:
    """Give the coefficients of cpp/hurst/fgn_whittle.cpp."""
    terms, binomial, numbers = np.empty(16), 2.0, np.arange(1.0, 7)
    powers = numbers**-power
    for k in range(16):
        s, zeta = power + 2 * k, 0.0
        tail = (
            6 / (s - 1)
            - 0.5
            + s / 72 * (1 - (s + 1) * (s + 2) / 2160 * (1 - (s + 3) * (s + 4) / 1512))
        )
        for j in range(6):
            zeta += powers[j] * (1 + (j == 5) * tail)
            powers[j] /= numbers[j] ** 2
        terms[k], binomial = binomial * zeta, binomial * s * (s + 1) / ((2 * k + 1) * (2 * k + 2))
    return terms


@jit
def fgn_objective(hurst: float, ratios: Array, squares: Array, tables: tuple, f: Array) -> float:
    m, terms, total, logs = ratios.size, hurwitz_series(2 * hurst + 1), 0.0, 0.0
    nb.fill_powers(f, -2 * hurst - 1, m, tables, True)
    scale = squares[0] ** (-hurst - 0.5)
    for j in range(m):
        series = 0.0
        for k in range(16):
            series = series * squares[j] + terms[15 - k]
        f[j + 1] = f[j + 1] * scale + series
        total += ratios[j] / f[j + 1]
    for start in range(1, m + 1, 16):
        logs += math.log(f[start : start + 16].prod())
    return math.log(total) + logs / m


@jit
def fgn_whittle(x: Array, tables: tuple) -> Array:
    """Fit parabolas, from the value that the first autocorrelation implies."""
    n, m, estimates = x.shape[1], (x.shape[1] - 1) // 2, np.empty(len(x))
    turns, power, f = np.arange(1, m + 1) / n, nb.ordinates(x, m), np.empty(m + 1)
    gains, squares = np.sin(np.pi * turns) ** 2, turns**2
    for i in range(len(x)):
        ratios, c = (
            power[i] / gains,
            1 + math.log2(1 - np.sum(power[i] * gains) / power[i].sum()) / 2,
        )
        a, b = c - 0.01, c + 0.01
        at_a, at_b = (
            fgn_objective(a, ratios, squares, tables, f),
            fgn_objective(b, ratios, squares, tables, f),
        )
        while abs(c - b) > 1e-6:
            at_c = fgn_objective(c, ratios, squares, tables, f)
            slope = (at_c - at_b) / (c - b)
            a, b, c, at_a, at_b = (
                b,
                c,
                (b + c - slope * (c - a) / (slope - (at_b - at_a) / (b - a))) / 2,
                at_b,
                at_c,
            )
        estimates[i] = c
    return estimates


@jit
def autocovariances(n: int, d: float, variance: float, phi: float, theta: float) -> Array:
    size = n + 2 + int(40 / -math.log(max(abs(phi), 1e-3)))
    c = np.empty(size)
    c[0] = variance
    for h in range(1, size):
        c[h] = c[h - 1] * (h - 1 + d) / (h - d)
    for h in range(size - 2, -1, -1):
        c[h] += phi * c[h + 1]
    c[0] = (c[0] + phi * c[1]) / (1 - phi**2)
    for h in range(1, n + 1):
        c[h] += phi * c[h - 1]
    gamma = (1 + theta**2) * c[:n] + theta * c[1 : n + 1]
    gamma[0] += theta * c[1]
    gamma[1:] += theta * c[: n - 1]
    return gamma


@jit
def restricted_deviance(x: Array, gamma: Array) -> float:
    """The coefficients are kept in both directions, so that every loop vectorises."""
    n, variance, level = x.size, gamma[0], 1.0
    forward, backward = np.zeros(n), np.zeros(n)
    xx, x1, ones, logs = x[0] ** 2 / variance, x[0] / variance, 1 / variance, math.log(variance)
    rest = gamma[1]
    for t in range(1, n):
        partial, a, b = rest / variance, forward[:t], backward[n - t :]
        own, lagged, tail = x[:t], gamma[1 : t + 1], b[1:]
        for j in range(t - 1):
            a[j], tail[j] = a[j] - partial * tail[j], tail[j] - partial * a[j]
        a[t - 1] = b[0] = partial
        error, rest = x[t], gamma[min(t + 1, n - 1)]
        for j in range(t):
            error -= b[j] * own[j]
            rest -= b[j] * lagged[j]
        variance, level = variance * (1 - partial**2), level * (1 - partial)
        xx, x1, ones = (
            xx + error**2 / variance,
            x1 + error * level / variance,
            ones + level**2 / variance,
        )
        logs += math.log(variance)
    return (
        (n - 1) * (1 + math.log(2 * np.pi * (xx - x1**2 / ones) / (n - 1))) + logs + math.log(ones)
    )


def exact_fit(x: Array, with_arma: bool) -> float:
    """Give the restricted log-likelihood of (0, d, 0) or (1, d, 1), from a good start."""

    def cost(d: float, phi: float = 0.0, theta: float = 0.0) -> float:
        variance = special.gamma(1 - 2 * d) / special.gamma(1 - d) ** 2
        return restricted_deviance(x, autocovariances(x.size, d, variance, phi, theta)) / x.size

    if not with_arma:
        return (
            -x.size
            / 2
            * optimize.minimize_scalar(cost, bounds=(-0.499, 0.499), method="bounded").fun
        )
    bounds = [(-0.499, 0.499), (-0.999, 0.999), (-1, 1)]
    return (
        -x.size
        / 2
        * optimize.minimize(
            lambda point: cost(*point), [0.25, 0.4, 0.2], method="L-BFGS-B", bounds=bounds
        ).fun
    )
