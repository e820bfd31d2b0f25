"""numba references: fused loops with fastmath, and pocketfft over blocks through rocket-fft.

With ``tuned``, they also use two devices of lmcore's own kernels: an inlined ziggurat in place of
NumPy's generator, and powers j^(2d) from the primes in place of one exponential each.
lanes_reference.py has the rest of those devices.
"""

import math
from functools import cache

import numpy as np
import rocket_fft
from numba import njit, uint64
from numpy.typing import NDArray

from references.numpy_reference import Array, filter_spectrum

Integers = NDArray[np.int64]
Complexes = NDArray[np.complex128]

jit = njit(fastmath=True, error_model="numpy")
inline = njit(fastmath=True, error_model="numpy", inline="always")

TAIL = 3.6541528853610088  # of the ziggurat with 256 layers


def ziggurat_edges() -> Array:
    density = math.exp(-(TAIL**2) / 2)
    area = TAIL * density + math.sqrt(math.pi / 2) * math.erfc(TAIL / math.sqrt(2))
    edges = [area / density, TAIL]
    while len(edges) < 256:
        edges.append(math.sqrt(-2 * math.log(math.exp(-(edges[-1] ** 2) / 2) + area / edges[-1])))
    return np.array([*edges, 0.0])


EDGES = ziggurat_edges()
HEIGHTS = np.exp(-(EDGES**2) / 2)


@jit
def settle(generator: np.random.Generator, layer: int, x: float) -> float:
    """Finish a draw that fell outside the inner part of its layer."""
    if layer == 0:
        while True:
            excess = generator.standard_exponential() / TAIL
            if 2 * generator.standard_exponential() > excess * excess:
                return math.copysign(TAIL + excess, x)
    height = HEIGHTS[layer] + generator.random() * (HEIGHTS[layer + 1] - HEIGHTS[layer])
    return x if height < math.exp(-x * x / 2) else generator.standard_normal()


@jit
def normals(generator: np.random.Generator, x: Array, n: int, tuned: bool) -> None:
    """Fill the first n columns."""
    if not tuned:
        for i in range(len(x)):
            for t in range(n):
                x[i, t] = generator.standard_normal()
        return
    a, b, c = generator.integers(0, 2**63, 3).astype(np.uint64)
    counter = uint64(1)
    for i in range(len(x)):
        row = x[i]
        for t in range(n):
            bits = a + b + counter  # SFC64
            counter += uint64(1)
            a, b = b ^ (b >> uint64(11)), c + (c << uint64(3))
            c = ((c << uint64(24)) | (c >> uint64(40))) + bits
            layer = bits & uint64(255)
            draw = (np.int64(bits) >> 11) * 2.0**-52 * EDGES[layer]
            row[t] = (
                draw if abs(draw) < EDGES[layer + uint64(1)] else settle(generator, layer, draw)
            )


@jit
def transform(x: Array) -> Complexes:
    result = np.empty((len(x), x.shape[1] // 2 + 1), np.complex128)
    rocket_fft.r2c(x, result, np.ones(1, np.int64), True, 1.0, 1)
    return result


@jit
def power_of(spectrum: Complexes, m: int, n: int) -> Array:
    power, factor = np.empty((len(spectrum), m)), 1 / (2 * np.pi * n)
    for i in range(len(spectrum)):
        for j in range(m):
            power[i, j] = (spectrum[i, j + 1].real ** 2 + spectrum[i, j + 1].imag ** 2) * factor
    return power


@jit
def ordinates(x: Array, m: int) -> Array:
    return power_of(transform(x), m, x.shape[1])


@jit
def multiply(spectrum: Complexes, weights: Complexes) -> None:
    for i in range(len(spectrum)):
        for j in range(weights.size):
            spectrum[i, j] *= weights[j]


@jit
def square(spectrum: Complexes) -> None:
    for i in range(len(spectrum)):
        for j in range(spectrum.shape[1]):
            spectrum[i, j] = spectrum[i, j].real ** 2 + spectrum[i, j].imag ** 2


@jit
def padded(x: Array, size: int) -> Array:
    result = np.zeros((len(x), size))
    for i in range(len(x)):
        for t in range(x.shape[1]):
            result[i, t] = x[i, t]
    return result


@jit
def convolve(x: Array, weights: Complexes) -> Array:
    """Filter zero-padded rows in place."""
    spectrum = transform(x)
    multiply(spectrum, weights)
    rocket_fft.c2r(spectrum, x, np.ones(1, np.int64), False, 1 / x.shape[1], 1)
    return x


def fracdiff(x: Array, d: float) -> Array:
    weights = filter_spectrum(x.shape[1], d)
    return convolve(padded(x, 2 * (weights.size - 1)), weights)[:, : x.shape[1]]


@jit
def draws(generator: np.random.Generator, count: int, n: int) -> Array:
    x = np.empty((count, n))
    normals(generator, x, n, True)
    return x


@jit
def stationary(generator: np.random.Generator, count: int, roots: Array) -> Array:
    spectrum = draws(generator, count, 2 * roots.size).view(np.complex128)
    multiply(spectrum, roots)
    x = np.empty((count, 2 * roots.size - 2))
    rocket_fft.c2r(spectrum, x, np.ones(1, np.int64), False, 1 / x.shape[1], 1)
    return x


@jit
def autocovariance(x: Array) -> Array:
    n = x.shape[1]
    rows = np.zeros((len(x), 2 * rocket_fft.good_size(n, True)))
    for i in range(len(x)):
        row, given, mean = rows[i], x[i], x[i].mean()
        for t in range(n):
            row[t] = given[t] - mean
    spectrum = transform(rows)
    square(spectrum)
    rocket_fft.c2r(spectrum, rows, np.ones(1, np.int64), False, 1 / (n * rows.shape[1]), 1)
    return rows[:, :n]


@jit
def quadratic_spectral(x: Array) -> Array:
    """Give the QS estimate with the bandwidth of Andrews (1991); sines come by rotation."""
    n, covariances, result = x.shape[1], autocovariance(x), np.empty(len(x))
    for i in range(len(x)):
        row, mean, products, squares = x[i], x[i, :-1].mean(), 0.0, 0.0
        for t in range(n - 1):
            products += (row[t] - mean) * row[t + 1]
            squares += (row[t] - mean) ** 2
        rho = products / squares
        step = 1.2 * np.pi / (1.3221 * (4 * n * rho**2 / (1 - rho) ** 4) ** 0.2)
        turn, point, total = np.exp(1j * step), 1 + 0j, 0.0
        for lag in range(1, n):
            point *= turn
            inverse = 1 / (step * lag)
            total += (point.imag * inverse - point.real) * inverse**2 * covariances[i, lag]
        result[i] = covariances[i, 0] + 6 * total
    return result


@jit
def _factorise(m: int) -> tuple[Integers, Integers]:
    factors, cofactors = np.zeros(m + 1, np.uint32), np.zeros(m + 1, np.uint32)
    for j in range(2, m + 1):
        if factors[j] == 0:
            for k in range(j, m // j + 1):
                factors[j * k], cofactors[j * k] = j, k
    return factors, cofactors


@cache
def sieve(m: int) -> tuple[Array, Integers, Integers, Array]:
    """Give the logarithm, a prime factor (0 for a prime), its cofactor and the root of 0..m."""
    numbers = np.maximum(np.arange(m + 1), 1)
    return np.log(numbers), *_factorise(m), np.sqrt(numbers)


@inline
def fill_powers(powers: Array, exponent: float, m: int, tables: tuple, tuned: bool) -> None:
    logs, factors, cofactors, _ = tables
    for j in range(1, m + 1):
        if tuned and factors[j]:
            powers[j] = powers[factors[j]] * powers[cofactors[j]]
        else:
            powers[j] = math.exp(exponent * logs[j])


@jit
def whittle(power: Array, m: int, tables: tuple, tuned: bool) -> Array:
    """Take Halley steps; the powers of the first are the same for all series."""
    logs, estimates = tables[0][1 : m + 1], np.empty(len(power))
    centred, start, later = logs - logs.mean(), tables[3], np.empty(m + 1)
    for i in range(len(power)):
        d, powers = 0.25, start
        while True:
            total = first = second = third = 0.0
            for j in range(m):
                weight = power[i, j] * powers[j + 1]
                total += weight
                first += weight * centred[j]
                second += weight * centred[j] ** 2
                third += weight * centred[j] ** 3
            mean = first / total
            variance = second / total - mean**2
            newton = -mean / (2 * variance)
            step = newton / (
                1 + newton * (third / total - mean * (3 * variance + mean**2)) / variance
            )
            d += step
            if not abs(step) >= 1e-4:
                break
            powers = later
            fill_powers(powers, 2 * d, m, tables, tuned)
        estimates[i] = d
    return estimates


@jit
def mac_variance(power: Array, n: int, d: Array, tables: tuple, tuned: bool) -> Array:
    m = power.shape[1]
    powers, result = np.empty(m + 1), np.empty(len(power))
    for i in range(len(power)):
        fill_powers(powers, 2 * d[i], m, tables, tuned)
        level = 0.0
        for j in range(m):
            level += power[i, j] * powers[j + 1]
        level *= (2 * np.pi / n) ** (2 * d[i]) / m
        result[i] = level * 2 * np.pi * math.gamma(1 - 2 * d[i]) * np.sinc(d[i]) / (1 + 2 * d[i])
    return result


@jit
def mac(x: Array, m_d: int, m: int, tables: tuple) -> Array:
    power = ordinates(x, m)
    d = np.minimum(np.maximum(whittle(power, m_d, tables, True), -0.49), 0.49)
    return mac_variance(power, x.shape[1], d, tables, True)


@jit
def mean_and_bartlett(x: Array, n: int, bandwidth: int) -> tuple[Array, Array]:
    """Take the first n columns; a slice would hide from numba that the rows are contiguous."""
    sums, means, variances = np.empty(n), np.empty(len(x)), np.empty(len(x))
    for i in range(len(x)):
        mean = running = squares = products = 0.0
        for t in range(n):
            mean += x[i, t]
        mean /= n
        for t in range(n):
            running += x[i, t] - mean
            sums[t] = running
            squares += running * running
        ahead = sums[bandwidth:]
        for t in range(n - bandwidth):
            products += sums[t] * ahead[t]
        means[i], variances[i] = mean, 2 * (squares - products) / (n * bandwidth)
    return means, variances


@jit
def statistics(
    innovations: Array, n: int, weights: Complexes, m_d: int, m: int, bandwidth: int, tables: tuple
) -> Array:
    """Give the MAC and EFB statistics of zero-padded innovations, as two columns."""
    rows = convolve(innovations, weights)
    power = ordinates(rows[:, :n], m)
    d = np.minimum(np.maximum(whittle(power, m_d, tables, False), -0.49), 0.49)
    mean, variance = mean_and_bartlett(rows, n, bandwidth)
    mac = mean * n ** (0.5 - d) / np.sqrt(mac_variance(power, n, d, tables, False))
    return np.column_stack((mac, mean * np.sqrt(n / variance)))
