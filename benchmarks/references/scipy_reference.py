"""SciPy references: one L-BFGS-B search for each series, with analytic gradients."""

from functools import cache

import numpy as np
from scipy import fft
from scipy.optimize import minimize
from scipy.signal import lfilter

from references.numpy_reference import Array, ordinates


@cache
def frequencies(n: int, m: int) -> tuple[Array, Array]:
    """Give -2 log w and w^2."""
    w = 2 * np.pi * np.arange(1, m + 1) / n
    return -2 * np.log(w), w**2


def lpwn(x: Array, m: int) -> float:
    """Give the objective of orders (1, 0), by the starting rule of LongMemoryTS."""
    power = ordinates(x[None], m)[0]
    logs, squares = frequencies(x.size, m)

    def objective(point: Array) -> tuple[float, Array]:
        d, rho, *short = point
        signal = np.exp(d * logs + short[0] * squares if short else d * logs)
        spectrum = signal + rho
        ratios = power / spectrum
        total = ratios.sum()
        pull = (1 / m - ratios / total) / spectrum
        signal *= pull
        gradient = [signal @ logs, pull.sum(), *([signal @ squares] if short else [])]
        return np.log(total / m) + np.log(spectrum).sum() / m, np.array(gradient)

    box = [(0.01, 0.99), (1e-6, 1e6)]
    first = minimize(objective, [0.25, 1], jac=True, method="L-BFGS-B", bounds=box).x
    inside = all(low < value < high for value, (low, high) in zip(first, box, strict=True))
    start = [*(first if inside else (0.25, 1)), 0]
    found = minimize(objective, start, jac=True, method="L-BFGS-B", bounds=[*box, (None, None)])
    return found.fun


@cache
def log_filter(n: int) -> tuple[int, Array, Array]:
    """Give a length for convolutions, the lags 1..n-1, and the transform of log(1 - L)."""
    size, lags = fft.next_fast_len(2 * n - 1, real=True), np.arange(1.0, n)
    return size, lags, fft.rfft(np.r_[0, -1 / lags], size)


def arfima(x: Array) -> float:
    """Give the log mean square of ARFIMA(1, d, 1), from a single start."""
    n = x.size
    size, lags, logarithm = log_filter(n)
    spectra = np.empty((2, size // 2 + 1), complex)
    spectra[0] = fft.rfft(x - x.mean(), size)
    spectra[1] = fft.rfft(fft.irfft(spectra[0] * logarithm, size)[:n], size)
    weights = np.zeros(size)
    weights[0] = 1

    def objective(point: Array) -> tuple[float, Array]:
        d, phi, theta = point
        np.cumprod((lags - 1 - d) / lags, out=weights[1:n])
        u, slope = fft.irfft(spectra * fft.rfft(weights), size)[:, :n]
        e = lfilter([1, -phi], [1, theta], u)
        # Filtering the residuals backwards gives all three derivatives.
        back = lfilter([1], [1, theta], e[::-1])[::-1].copy()
        squares, ahead = e @ e, back[1:]
        gradient = [back @ slope - phi * (ahead @ slope[:-1]), -ahead @ u[:-1], -ahead @ e[:-1]]
        return np.log(squares / n), np.array(gradient) * (2 / squares)

    box = [(-0.5, 1.5), (None, None), (-1, 1)]
    found = minimize(objective, [0.25, 0, 0], jac=True, method="L-BFGS-B", bounds=box)
    return found.fun
