"""Batched NumPy references: blocks that stay in cache, scipy.fft, and cached spectra."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import fft, special

Array = NDArray[np.float64]


def block_size(n: int) -> int:
    """Give 32 series at n = 2000, and as many observations at other lengths."""
    return max(1, 64_000 // n)


def by_blocks(function: Callable[[Array], Array], x: Array) -> Array:
    step = block_size(x.shape[-1])
    return np.concatenate([function(x[k : k + step]) for k in range(0, len(x), step)])


def ordinates(x: Array, m: int) -> Array:
    transform = fft.rfft(x)[:, 1 : m + 1]
    power = transform.real**2
    power += transform.imag**2
    power *= 1 / (2 * np.pi * x.shape[1])
    return power


def autocovariance(x: Array) -> Array:
    n = x.shape[1]
    size = fft.next_fast_len(2 * n - 1, real=True)
    transform = fft.rfft(x - x.mean(axis=1, keepdims=True), size)
    return fft.irfft(transform.real**2 + transform.imag**2, size)[:, :n] / n


@cache
def filter_spectrum(n: int, d: float) -> NDArray[np.complex128]:
    lags = np.arange(1, n)
    weights = np.cumprod(np.append(1, (lags - 1 - d) / lags))
    return fft.rfft(weights, 2 * fft.next_fast_len(n, real=True))


def fracdiff(x: Array, d: float) -> Array:
    spectrum = filter_spectrum(x.shape[1], d)
    transform = fft.rfft(x, 2 * (spectrum.size - 1))
    transform *= spectrum
    return fft.irfft(transform, overwrite_x=True)[:, : x.shape[1]]


@cache
def embedding_roots(n: int, d: float) -> Array:
    half = fft.next_fast_len(n, real=True)
    lags = np.arange(half)
    variance = special.gamma(1 - 2 * d) / special.gamma(1 - d) ** 2
    row = np.cumprod(np.append(variance, (lags + d) / (lags + 1 - d)))
    roots = np.sqrt(fft.dct(row, type=1) * half)
    roots[[0, -1]] *= np.sqrt(2)
    return roots


def stationary(generator: np.random.Generator, count: int, n: int, d: float) -> Array:
    roots = embedding_roots(n, d)
    spectrum = generator.standard_normal((count, 2 * roots.size)).view(np.complex128)
    spectrum *= roots
    return fft.irfft(spectrum, overwrite_x=True)[:, :n]


@cache
def log_moments(m: int) -> Array:
    """Give the powers 0 to 3 of the centred logarithms of 1..m, as columns."""
    logs = np.log(np.arange(1, m + 1))
    return np.vander(logs - logs.mean(), 4, increasing=True)


def whittle(power: Array) -> Array:
    """Take Halley steps on all series at once; the first needs no exponential per series."""
    moments = log_moments(power.shape[1])
    d = np.full(len(power), 0.25)
    weights = power * np.exp(0.5 * moments[:, 1])
    while True:
        total, *sums = (weights @ moments).T
        mean, second, third = sums / total
        variance = second - mean**2
        newton = -mean / (2 * variance)
        step = newton / (1 + newton * (third - mean * (3 * variance + mean**2)) / variance)
        d += step
        if abs(step).max() < 1e-4:
            return d
        np.exp(np.multiply.outer(2 * d, moments[:, 1]), out=weights)
        weights *= power


@cache
def gph_weights(n: int, m: int) -> Array:
    regressor = -2 * np.log(2 * np.sin(np.pi * np.arange(1, m + 1) / n))
    regressor -= regressor.mean()
    return regressor / (regressor @ regressor)


def gph(x: Array, m: int) -> Array:
    return np.log(ordinates(x, m)) @ gph_weights(x.shape[1], m)


@cache
def robinson_weights(n: int, d: float) -> Array:
    """Give the weight of each observation in the regression of (1 - L)^d x on (1 - L)^d 1."""
    ones = fracdiff(np.ones((1, n)), d)
    return fracdiff(ones[:, ::-1], d)[0, ::-1] / np.sum(ones**2)


def mac_variance(power: Array, n: int, d: Array) -> Array:
    m = power.shape[1]
    powers = np.exp(np.multiply.outer(2 * d, np.log(2 * np.pi / n * np.arange(1, m + 1))))
    level = np.einsum("ij,ij->i", powers, power) / m
    return level * 2 * np.pi * special.gamma(1 - 2 * d) * np.sinc(d) / (1 + 2 * d)


def bartlett(x: Array, bandwidth: int) -> Array:
    sums = x - x.mean(axis=1, keepdims=True)
    np.cumsum(sums, axis=1, out=sums)
    squares = np.einsum("ij,ij->i", sums, sums)
    products = np.einsum("ij,ij->i", sums[:, bandwidth:], sums[:, :-bandwidth])
    return 2 * (squares - products) / (x.shape[1] * bandwidth)


def quadratic_spectral(x: Array) -> Array:
    """Give the QS estimate with the bandwidth of Andrews (1991)."""
    n = x.shape[1]
    before = x[:, :-1] - x[:, :-1].mean(axis=1, keepdims=True)
    rho = np.einsum("ij,ij->i", before, x[:, 1:]) / np.einsum("ij,ij->i", before, before)
    bandwidth = 1.3221 * (4 * n * rho**2 / (1 - rho) ** 4) ** 0.2
    y = np.multiply.outer(1.2 * np.pi / bandwidth, np.arange(1, n))
    covariances = autocovariance(x)
    weights = (np.sin(y) / y - np.cos(y)) / (y * y)
    return covariances[:, 0] + 6 * np.einsum("ij,ij->i", weights, covariances[:, 1:])


def statistics(innovations: Array, d: float, m_d: int, m: int, bandwidth: int) -> Array:
    """Give the MAC and EFB statistics of the filtered innovations, as two columns."""
    n = innovations.shape[1]
    x = fracdiff(innovations, -d)
    power = ordinates(x, m)
    estimate = np.clip(whittle(power[:, :m_d]), -0.49, 0.49)
    mean = x.mean(axis=1)
    mac = mean * n ** (0.5 - estimate) / np.sqrt(mac_variance(power, n, estimate))
    return np.column_stack([mac, mean * np.sqrt(n / bartlett(x, bandwidth))])
