"""Batched NumPy and numba references for the tests of long memory."""

from functools import cache

import numpy as np
from scipy import fft
from scipy.signal import lfilter

from references import numba_reference as nb, numpy_reference as ref
from references.numpy_reference import Array


@cache
def harmonic_spectrum(n: int) -> Array:
    return fft.rfft(1 / np.arange(1, n + 1), 2 * fft.next_fast_len(n, real=True))


def harmonic_sums(u: Array) -> Array:
    spectrum = harmonic_spectrum(u.shape[1])
    transform = fft.rfft(u, 2 * (spectrum.size - 1))
    transform *= spectrum
    return fft.irfft(transform, overwrite_x=True)[:, : u.shape[1]]


def products(a: Array, b: Array) -> Array:
    return np.einsum("ij,ij->i", a, b)


def robust_lm(x: Array) -> Array:
    n = x.shape[1]
    u, first = x - x.mean(axis=1, keepdims=True), int(8 * (n / 100) ** 0.25) + 1
    terms = u[:, first:] * harmonic_sums(u[:, :-first])
    return terms.sum(axis=1) / np.sqrt(n * ref.quadratic_spectral(terms))


@nb.jit
def first_frequency(n: int, m: int) -> int:
    return max(1, int((0.05 if n < 500 else 0.02) * m))


def qu(x: Array) -> Array:
    m = int(x.shape[1] ** 0.7)
    power, logs = ref.ordinates(x, m), np.log(np.arange(1, m + 1))
    logs -= logs.mean()
    power *= np.exp(2 * ref.whittle(power)[:, None] * logs)
    power *= m / power.sum(axis=1, keepdims=True)
    power -= 1
    power *= logs / np.sqrt(logs @ logs)
    return abs(power.cumsum(axis=1)[:, first_frequency(x.shape[1], m) - 1 :]).max(axis=1)


@nb.jit
def fused_robust_lm(x: Array, first: int, harmonics: nb.Complexes) -> Array:
    count, n = len(x), x.shape[1] - first
    sums, terms, means = (
        np.zeros((count, 2 * harmonics.size - 2)),
        np.empty((count, n)),
        np.empty(count),
    )
    for i in range(count):
        means[i] = x[i].mean()
        for t in range(n):
            sums[i, t] = x[i, t] - means[i]
    nb.convolve(sums, harmonics)
    for i in range(count):
        for t in range(n):
            terms[i, t] = (x[i, t + first] - means[i]) * sums[i, t]
    return terms.sum(axis=1) / np.sqrt(x.shape[1] * nb.quadratic_spectral(terms))


def numba_robust_lm(x: Array) -> Array:
    first = int(8 * (x.shape[1] / 100) ** 0.25) + 1
    return fused_robust_lm(x, first, harmonic_spectrum(x.shape[1] - first))


def numba_qu(x: Array) -> Array:
    m = int(x.shape[1] ** 0.7)
    return fused_qu(x, m, nb.sieve(m))


@nb.jit
def fused_qu(x: Array, m: int, tables: tuple) -> Array:
    power, powers = nb.ordinates(x, m), np.empty(m + 1)
    logs = tables[0][1:] - tables[0][1:].mean()
    logs /= np.sqrt(np.sum(logs**2))
    d = nb.whittle(power, m, tables, True)
    result, first = np.zeros(len(x)), first_frequency(x.shape[1], m)
    for i in range(len(x)):
        nb.fill_powers(powers, 2 * d[i], m, tables, True)
        total = running = 0.0
        for j in range(m):
            powers[j + 1] *= power[i, j]
            total += powers[j + 1]
        for j in range(m):
            running += logs[j] * (powers[j + 1] * (m / total) - 1)
            if j + 1 >= first:
                result[i] = max(result[i], abs(running))
    return result


def ar1_score(u: Array) -> tuple[Array, Array, Array]:
    """Give the statistics, the coefficients and the residuals."""
    u = u - u.mean(axis=1, keepdims=True)
    lagged, size = u[:, :-1], products(u[:, :-1], u[:, :-1])
    phi = products(u[:, 1:], lagged) / size
    e = u.copy()
    e[:, 1:] -= phi[:, None] * lagged
    h = harmonic_sums(e)[:, :-1]
    information = products(h, h) - products(h, lagged) ** 2 / size
    return products(e[:, 1:], h) / np.sqrt(information * products(e, e) / u.shape[1]), phi, e


def wild_bootstrap(x: Array, draws: int = 499) -> tuple[float, float]:
    """Give the statistic and its p-value."""
    (observed,), (phi,), (e,) = ar1_score(x[None])
    e, generator, higher = e - e.mean(), np.random.Generator(np.random.SFC64(1)), 0
    block = ref.block_size(x.size)
    for first in range(0, draws, block):
        shape = (min(block, draws - first), -(-x.size // 8))
        bits = np.unpackbits(generator.integers(0, 256, shape, np.uint8), 1, x.size)
        samples = lfilter([1], [1, -phi], (2 * bits.view(np.int8) - 1) * e)
        higher += np.count_nonzero(ar1_score(samples)[0] >= observed)
    return observed, (1 + higher) / (1 + draws)
