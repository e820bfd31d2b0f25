"""numba with every device of lmcore's kernels, for the headline job and its parts.

Each series has a lane, so all inner loops vectorise. The ziggurat settles its rare draws later, the
filter is a sum of AR(1) recursions, the FFT works in place and leaves its output unordered, powers
come from the primes, and tables are made once. Arrays are flat, with LANES values for each step,
since numba vectorises loops over their slices. The FFT takes lengths with the factors 2 and 5 only.
"""

import math
from functools import cache

import numpy as np
from numba import uint64
from numba.cpython.unsafe.numbers import trailing_zeros

from references.numba_reference import EDGES, Integers, inline, jit, settle, sieve
from references.numpy_reference import Array

LANES = 32
# The filter takes four steps and four poles at once, and so many steps stay in the first cache.
TILE = 32
COS1, COS2 = math.cos(0.4 * math.pi), math.cos(0.8 * math.pi)
SIN1, SIN2 = math.sin(0.4 * math.pi), math.sin(0.8 * math.pi)


@cache
def recursions(n: int, d: float) -> tuple[Array, Array]:
    """Give poles and weights, as cpp/numerics/exponential_sum.cpp finds them."""
    u = np.arange(-math.log(n) - 4.5, 4.5, 0.25)
    rates = np.exp(u - np.exp(-u) / n)
    amplitudes = np.sqrt(rates * (1 + np.exp(-u) / n) * np.exp(-rates) * np.expm1(rates) ** -d)
    lags = np.unique(np.floor(np.geomspace(1, 0.7 * n, 80))) - 1
    states = amplitudes * np.exp(-np.outer(lags, rates))
    states /= np.linalg.norm(states, axis=1, keepdims=True)
    basis, rest = states[:1], states
    while (sizes := np.sum((rest := rest - rest @ basis.T @ basis) ** 2, axis=1)).max() > 1e-13:
        new = rest[sizes.argmax()] - rest[sizes.argmax()] @ basis.T @ basis
        basis = np.vstack([basis, new / np.linalg.norm(new)])
    leaks, vectors = np.linalg.eigh(basis * -np.expm1(-rates) @ basis.T)
    padding = (0, -leaks.size % 4)
    return np.pad(1 - leaks, padding), np.pad(d * vectors[0] ** 2, padding)


@cache
def fft_plan(n: int, m: int) -> tuple[Integers, Array, Integers, Array]:
    """Give the radices of n / 2, the twiddles of each block, and where each frequency ends up."""
    radices, twiddles, residues, left = [], [], np.zeros(1, int), n // 2
    while left > 1:
        radix = next(radix for radix in (5, 4, 2) if left % radix == 0)
        turns = np.outer(residues, np.arange(1, 5)) / (residues.size * radix)
        radices.append(radix), twiddles.append(np.exp(2j * np.pi * turns))
        residues, left = (
            np.add.outer(residues, np.arange(radix) * residues.size).ravel(),
            left // radix,
        )
    roots = np.exp(2j * np.pi * np.arange(m + 1) / n)
    return np.array(radices), np.vstack(twiddles), np.argsort(residues), roots


@jit
def fill_normals(generator: np.random.Generator, state: Integers, tile: Array) -> None:
    """SFC64 in each lane; the fifth row of ``state`` keeps the layers."""
    for start in range(0, tile.size, LANES):
        row, rare = tile[start:], uint64(0)
        for i in range(LANES):
            b, c, counter = state[LANES + i], state[2 * LANES + i], state[3 * LANES + i]
            bits = state[i] + b + counter
            state[i], state[LANES + i] = b ^ (b >> uint64(11)), c + (c << uint64(3))
            state[2 * LANES + i] = ((c << uint64(24)) | (c >> uint64(40))) + bits
            state[3 * LANES + i] = counter + uint64(1)
            state[4 * LANES + i] = layer = bits & uint64(255)
            row[i] = draw = (np.int64(bits) >> 11) * 2.0**-52 * EDGES[layer]
            rare |= uint64(abs(draw) >= EDGES[layer + uint64(1)]) << uint64(i)
        while rare:
            i, rare = np.int64(trailing_zeros(rare)), rare & (rare - uint64(1))
            row[i] = settle(generator, state[4 * LANES + i], row[i])


@jit
def integrate(shocks: Array, poles: Array, weights: Array, states: Array, output: Array) -> None:
    for k in range(shocks.size):
        output[k] = shocks[k]
    for k in range(0, poles.size, 4):
        p0, p1, p2, p3 = poles[k], poles[k + 1], poles[k + 2], poles[k + 3]
        w0, w1, w2, w3 = weights[k], weights[k + 1], weights[k + 2], weights[k + 3]
        own = states[k * LANES :]
        for start in range(0, shocks.size, 4 * LANES):
            e, y = shocks[start:], output[start:]
            for i in range(LANES):
                s0, s1, s2, s3 = own[i], own[LANES + i], own[2 * LANES + i], own[3 * LANES + i]
                for step in range(4):
                    at = step * LANES + i
                    shock = e[at]
                    y[at] = y[at] + w0 * s0 + w1 * s1 + w2 * s2 + w3 * s3
                    s0, s1, s2, s3 = (
                        s0 * p0 + shock,
                        s1 * p1 + shock,
                        s2 * p2 + shock,
                        s3 * p3 + shock,
                    )
                own[i], own[LANES + i], own[2 * LANES + i], own[3 * LANES + i] = s0, s1, s2, s3


@jit
def draw(generator: np.random.Generator, state: Integers, recursion: tuple, x: Array) -> None:
    """Fill ``x``, which has whole tiles."""
    states, shocks = np.zeros(recursion[0].size * LANES), np.empty(TILE * LANES)
    for start in range(0, x.size, TILE * LANES):
        fill_normals(generator, state, shocks)
        integrate(shocks, *recursion, states, x[start:])


@inline
def _get(x: Array, i: int) -> complex:
    return complex(x[i], x[LANES + i])


@inline
def _put(x: Array, i: int, value: complex) -> None:
    x[i], x[LANES + i] = value.real, value.imag


@inline
def _turned(value: complex) -> complex:
    return complex(-value.imag, value.real)


@inline
def _mix(a: float, x: complex, b: float, y: complex) -> complex:
    return complex(a * x.real + b * y.real, a * x.imag + b * y.imag)


@jit
def transform(x: Array, size: int, radices: Integers, twiddles: Array) -> None:
    """Take consecutive observations as the parts of a complex number."""
    length, block = size * 2 * LANES, 0
    for radix in radices:
        stride = length // radix
        for first in range(0, size * 2 * LANES, length):
            w1, w2, w3, w4 = (
                twiddles[block, 0],
                twiddles[block, 1],
                twiddles[block, 2],
                twiddles[block, 3],
            )
            block += 1
            for at in range(first, first + stride, 2 * LANES):
                x0, x1, x2 = x[at:], x[at + stride :], x[at + 2 * stride :]
                x3, x4 = x[at + 3 * stride :], x[at + 4 * stride :]
                if radix == 2:
                    for i in range(LANES):
                        a, b = _get(x0, i), _get(x1, i) * w1
                        _put(x0, i, a + b), _put(x1, i, a - b)
                elif radix == 4:
                    for i in range(LANES):
                        a, b, c, e = (
                            _get(x0, i),
                            _get(x1, i) * w1,
                            _get(x2, i) * w2,
                            _get(x3, i) * w3,
                        )
                        _put(x0, i, (a + c) + (b + e)), _put(x2, i, (a + c) - (b + e))
                        _put(x1, i, (a - c) + _turned(b - e)), _put(x3, i, (a - c) - _turned(b - e))
                else:
                    for i in range(LANES):
                        a, b, c = _get(x0, i), _get(x1, i) * w1, _get(x2, i) * w2
                        e, f = _get(x3, i) * w3, _get(x4, i) * w4
                        near, far = (
                            a + _mix(COS1, b + f, COS2, c + e),
                            a + _mix(COS2, b + f, COS1, c + e),
                        )
                        up = _turned(_mix(SIN1, b - f, SIN2, c - e))
                        out = _turned(_mix(SIN2, b - f, -SIN1, c - e))
                        _put(x0, i, a + (b + f) + (c + e))
                        _put(x1, i, near + up), _put(x4, i, near - up)
                        _put(x2, i, far + out), _put(x3, i, far - out)
        length = stride


@jit
def ordinates(x: Array, n: int, plan: tuple, power: Array) -> None:
    """Overwrite ``x``, and write frequencies 1..m from the second step of ``power`` on."""
    radices, twiddles, positions, roots = plan
    transform(x, n // 2, radices, twiddles)
    for j in range(1, roots.size):
        plus, minus = x[positions[j] * 2 * LANES :], x[positions[n // 2 - j] * 2 * LANES :]
        row, root = power[j * LANES :], roots[j]
        for i in range(LANES):
            a, b = _get(plus, i), _get(minus, i).conjugate()
            twice = a + b - _turned(a - b) * root
            row[i] = (twice.real**2 + twice.imag**2) * (1 / (8 * np.pi * n))


@inline
def _exp(x: float) -> float:
    """A series at x / 64 and six squarings, since the library's exp does not vectorise."""
    r, total = x / 64, 1 / 39916800
    for inverse in (1 / 3628800, 1 / 362880, 1 / 40320, 1 / 5040, 1 / 720, 1 / 120, 1 / 24, 1 / 6):
        total = total * r + inverse
    total = ((total * r + 0.5) * r + 1) * r + 1
    for _ in range(6):
        total *= total
    return total


@jit
def fill_powers(powers: Array, d: Array, m: int, tables: tuple) -> None:
    logs, factors, cofactors, _ = tables
    for j in range(1, m + 1):
        row, rate = powers[j * LANES :], 2 * logs[j]
        if factors[j]:
            a, b = powers[factors[j] * LANES :], powers[cofactors[j] * LANES :]
            for i in range(d.size):
                row[i] = a[i] * b[i]
        else:
            for i in range(d.size):
                row[i] = _exp(rate * d[i])


@jit
def whittle(power: Array, powers: Array, m: int, tables: tuple) -> Array:
    d, centre, largest = np.full(LANES, 0.25), tables[0][1 : m + 1].mean(), 1.0
    while largest >= 1e-4:
        fill_powers(powers, d, m, tables)
        sums, largest = np.zeros(4 * LANES), 0.0
        for j in range(1, m + 1):
            a, b, v = power[j * LANES :], powers[j * LANES :], tables[0][j] - centre
            for i in range(LANES):
                weight = a[i] * b[i]
                sums[i] += weight
                sums[LANES + i] += weight * v
                sums[2 * LANES + i] += weight * (v * v)
                sums[3 * LANES + i] += weight * (v * v * v)
        for i in range(LANES):
            mean = sums[LANES + i] / sums[i]
            variance = sums[2 * LANES + i] / sums[i] - mean**2
            third = sums[3 * LANES + i] / sums[i] - mean * (3 * variance + mean**2)
            newton = -mean / (2 * variance)
            step = newton / (1 + newton * third / variance)
            d[i], largest = d[i] + step, max(largest, abs(step))
    return d


@jit
def mean_and_bartlett(x: Array, n: int, bandwidth: int) -> tuple[Array, Array]:
    """The partial sums run twice, a bandwidth apart, and are never stored."""
    mean, own = np.zeros(LANES), np.zeros(3 * LANES)
    for t in range(n):
        row = x[t * LANES :]
        for i in range(mean.size):
            mean[i] += row[i]
    mean /= n
    for t in range(n):
        row, before, weight = (
            x[t * LANES :],
            x[max(t - bandwidth, 0) * LANES :],
            1.0 * (t >= bandwidth),
        )
        for i in range(LANES):
            ahead = own[i] + row[i] - mean[i]
            behind = own[LANES + i] + (before[i] - mean[i]) * weight
            own[i], own[LANES + i] = ahead, behind
            own[2 * LANES + i] += ahead * (ahead - behind)
    return mean, 2 * own[2 * LANES :] / (n * bandwidth)


@jit
def mac_level(power: Array, powers: Array, d: Array, m: int, tables: tuple) -> Array:
    """Give n^(2d) times the MAC variance."""
    level = np.zeros(LANES)
    fill_powers(powers, d, m, tables)
    for j in range(1, m + 1):
        a, b = power[j * LANES :], powers[j * LANES :]
        for i in range(level.size):
            level[i] += a[i] * b[i]
    for i in range(LANES):
        factor = (2 * np.pi) ** (1 + 2 * d[i]) * math.gamma(1 - 2 * d[i]) * np.sinc(d[i])
        level[i] *= factor / (m * (1 + 2 * d[i]))
    return level


@jit
def statistics(x: Array, n: int, settings: tuple, scratch: Array, result: Array) -> None:
    m_d, m, bandwidth, plan, tables = settings
    mean, variance = mean_and_bartlett(x, n, bandwidth)
    ordinates(x, n, plan, scratch[0])
    d = np.minimum(np.maximum(whittle(scratch[0], scratch[1], m_d, tables), -0.49), 0.49)
    mac = mac_level(scratch[0], scratch[1], d, m, tables)
    for i in range(LANES):
        result[i, 0] = mean[i] * math.sqrt(n / mac[i])
        result[i, 1] = mean[i] * math.sqrt(n / variance[i])


@jit
def to_lanes(rows: Array, x: Array) -> None:
    for first in range(0, rows.shape[1], TILE):
        tile = x[first * LANES :]
        for i in range(LANES):
            row = rows[min(i, len(rows) - 1), first:]
            for t in range(min(TILE, row.size)):
                tile[t * LANES + i] = row[t]


def _aligned(size: int) -> Array:
    spare = np.zeros(size + 8)
    return spare[-spare.ctypes.data // 8 % 8 :][:size]


@cache
def _room(n: int, m: int = 0) -> tuple[Array, Array]:
    return _aligned((n + -n % TILE) * LANES), _aligned(2 * (m + 1) * LANES).reshape(2, -1)


def _seeds(generator: np.random.Generator) -> Integers:
    return generator.bit_generator.random_raw(5 * LANES)


@jit
def _replicate(
    generator: np.random.Generator,
    state: Integers,
    n: int,
    recursion: tuple,
    settings: tuple,
    room: tuple,
    result: Array,
) -> None:
    for first in range(0, len(result), LANES):
        draw(generator, state, recursion, room[0])
        statistics(room[0], n, settings, room[1], result[first:])


def headline(
    generator: np.random.Generator, count: int, n: int, d: float, m_d: int, m: int, bandwidth: int
) -> Array:
    result, settings = np.empty((count, 2)), (m_d, m, bandwidth, fft_plan(n, m), sieve(m))
    _replicate(generator, _seeds(generator), n, recursions(n, d), settings, _room(n, m), result)
    return result


def statistics_of(innovations: Array, d: float, m_d: int, m: int, bandwidth: int) -> Array:
    """Do the same for LANES rows of given innovations."""
    n, result = innovations.shape[1], np.empty((LANES, 2))
    (x, scratch), recursion = _room(n, m), recursions(n, d)
    shocks = np.pad(innovations.T.ravel(), (0, x.size - innovations.size))
    integrate(shocks, *recursion, np.zeros(recursion[0].size * LANES), x)
    statistics(x, n, (m_d, m, bandwidth, fft_plan(n, m), sieve(m)), scratch, result)
    return result


def simulate(generator: np.random.Generator, count: int, n: int, d: float) -> Array:
    """Give truncated FI(d) as a view with time across, which spares the transposition."""
    state, x, result = _seeds(generator), _room(n)[0], np.empty((n, count))
    for first in range(0, count, LANES):
        draw(generator, state, recursions(n, d), x)
        result[:, first : first + LANES] = x.reshape(-1, LANES)[:n, : count - first]
    return result.T


def estimates(rows: Array, m_d: int, m: int) -> Array:
    """Give the local Whittle estimates; or the MAC variances, if m exceeds m_d."""
    n, found, tables = rows.shape[1], [], sieve(m)
    x, (power, powers) = _room(n, m)
    for first in range(0, len(rows), LANES):
        to_lanes(rows[first : first + LANES], x)
        ordinates(x, n, fft_plan(n, m), power)
        d = whittle(power, powers, m_d, tables)
        if m > m_d:
            d = np.clip(d, -0.49, 0.49)
            d = mac_level(power, powers, d, m, tables) * float(n) ** (-2 * d)
        found.append(d)
    return np.concatenate(found)[: len(rows)]
