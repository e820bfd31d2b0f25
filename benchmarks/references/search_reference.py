"""numba references for the estimators that search: one descent from one start for each series.

They do less than lmcore, which also looks for other minima and gives standard errors.
"""

import math

import numpy as np

from references import numba_reference as nb
from references.numba_reference import inline, jit
from references.numpy_reference import Array
from references.scipy_reference import frequencies, log_filter


@jit
def solve(matrix: Array, step: Array) -> bool:
    """Eliminate in place; False if the matrix is not positive definite."""
    for i in range(step.size):
        if not matrix[i, i] > 0:
            return False
        for k in range(step.size):
            if k != i:
                factor = matrix[k, i] / matrix[i, i]
                step[k] -= factor * step[i]
                for j in range(step.size):
                    matrix[k, j] -= factor * matrix[i, j]
    for i in range(step.size):
        step[i] /= matrix[i, i]
    return True


@jit
def descend(objective: object, data: tuple, x: Array, lower: Array, upper: Array) -> float:
    """Take damped Newton steps in a box. The objective writes its gradient and Hessian."""
    size, damping = x.size, 0.0
    (gradient, new_gradient), (hessian, new_hessian) = (
        np.empty((2, size)),
        np.empty((2, size, size)),
    )
    value = objective(data, x, gradient, hessian)
    for _ in range(200):
        step, matrix = -gradient, hessian.copy()
        for i in range(size):
            matrix[i, i] += damping * abs(matrix[i, i])
            if (x[i] == lower[i] and step[i] < 0) or (x[i] == upper[i] and step[i] > 0):
                matrix[i], matrix[:, i], matrix[i, i], step[i] = 0, 0, 1, 0
        definite, new = solve(matrix, step), 1e300
        if definite and -np.sum(step * gradient) < 1e-9 / (1 + damping):
            return value
        trial = np.minimum(np.maximum(x + step, lower), upper)
        if definite:
            new = objective(data, trial, new_gradient, new_hessian)
        if new < value:
            x[:], gradient[:], hessian[:] = trial, new_gradient, new_hessian
        value, damping = min(value, new), damping / 10 if new < value else max(10 * damping, 1e-3)
    return value


@jit
def contaminated(data: tuple, x: Array, gradient: Array, hessian: Array) -> float:
    """The spectrum is exp(x[0] logs + x[2] squares) + x[1] added; x[2] may be absent."""
    power, logs, squares, added = data
    m, size = power.size, x.size
    signal = np.exp(x[0] * logs + (x[2] if size > 2 else 0.0) * squares)
    inverse = 1 / (signal + x[1] * added)
    ratios, slopes = power * inverse, np.empty((3, m))
    total, product, log_sum = ratios.sum(), 1.0, 0.0
    for j in range(m):
        share = signal[j] * inverse[j]
        slopes[0, j], slopes[1, j] = share * logs[j], added[j] * inverse[j]
        slopes[2, j] = share * squares[j]
        ratios[j] /= total
        product *= inverse[j]
        if j % 16 == 15:
            product, log_sum = 1.0, log_sum + math.log(product)
    means = np.zeros(size)
    for i in range(size):
        plain = weighted = 0.0
        for j in range(m):
            plain, weighted = plain + slopes[i, j], weighted + slopes[i, j] * ratios[j]
        gradient[i], means[i] = plain / m - weighted, weighted
        for k in range(i + 1):
            entry, curved, term = 0.0, i != 1 and k != 1, logs if k == 0 else squares
            for j in range(m):
                pull = 1 / m - ratios[j]
                entry += slopes[i, j] * (
                    slopes[k, j] * (ratios[j] - pull) + curved * pull * term[j]
                )
            hessian[i, k] = hessian[k, i] = entry - means[i] * means[k]
    return math.log(total / m) - (log_sum + math.log(product)) / m


@jit
def _hou_perron(power: Array, logs: Array, squares: Array, n: int) -> Array:
    d, added = np.empty(len(power)), 1 / (n * squares)
    lower, upper = np.array([-0.4999, 0]), np.array([0.99, 1e4])
    for i in range(len(power)):
        x = np.array([0.25, 0])
        descend(contaminated, (power[i], logs, squares, added), x, lower, upper)
        d[i] = x[0]
    return d


def hou_perron(x: Array, m: int) -> Array:
    return _hou_perron(nb.ordinates(x, m), *frequencies(x.shape[1], m), x.shape[1])


@jit
def _lpwn(power: Array, logs: Array, squares: Array) -> Array:
    values, ones = np.empty(len(power)), np.ones(logs.size)
    lower, upper = np.array([0.01, 1e-6, -1e300]), np.array([0.99, 1e6, 1e300])
    for i in range(len(power)):
        data, x = (power[i], logs, squares, ones), np.array([0.25, 1, 0])
        descend(contaminated, data, x[:2], lower[:2], upper[:2])
        if not (lower[0] < x[0] < upper[0] and lower[1] < x[1] < upper[1]):
            x[0], x[1] = 0.25, 1
        values[i] = descend(contaminated, data, x, lower, upper)
    return values


def lpwn(x: Array, m: int) -> Array:
    """Give the objective of orders (1, 0), by the starting rule of LongMemoryTS."""
    return _lpwn(nb.ordinates(x, m), *frequencies(x.shape[1], m))


@inline
def filter_weights(d: float, n: int, size: int) -> Array:
    weights, weight = np.zeros((1, size)), 1.0
    for k in range(n):
        weights[0, k] = weight
        weight *= (k - d) / (k + 1)
    return weights


@inline
def filtered(spectra: nb.Complexes, weights: Array) -> Array:
    output, product = np.empty((len(spectra), weights.size)), spectra.copy()
    nb.multiply(product, nb.transform(weights)[0])
    nb.rocket_fft.c2r(product, output, np.ones(1, np.int64), False, 1 / weights.size, 1)
    return output


@jit
def exact_objective(data: tuple, d: float) -> float:
    spectrum, first, n, size, m, mean_log = data
    weights = filter_weights(d, n, size)
    u = filtered(spectrum, weights)[:, :n].copy()
    if first and d > 0.5:
        u[0] -= (1 - math.cos(4 * np.pi * min(d, 0.75))) / 2 * first * np.cumsum(weights[0, :n])
    return math.log(nb.ordinates(u, m).mean()) + d * mean_log


@jit
def _exact_whittle(
    x: Array, starts: Array, size: int, m: int, mean_log: float, adaptive: bool
) -> Array:
    """Fit parabolas through the last three points."""
    n = x.shape[1]
    for i in range(len(x)):
        centred = x[i : i + 1] - x[i].mean()
        data = (
            nb.transform(nb.padded(centred, size)),
            adaptive * centred[0, 0],
            n,
            size,
            m,
            mean_log,
        )
        a, b, c = starts[i] - 0.01, starts[i] + 0.01, starts[i]
        at_a, at_b = exact_objective(data, a), exact_objective(data, b)
        for _ in range(30):
            at_c = exact_objective(data, c)
            slope = (at_c - at_b) / (c - b)
            curvature = (slope - (at_b - at_a) / (b - a)) / (c - a)
            a, b, c, at_a, at_b = b, c, (b + c - slope / curvature) / 2, at_b, at_c
            c = min(max(c, b - 0.05), b + 0.05) if curvature > 0 else b - math.copysign(0.05, slope)
            if abs(c - b) < 1e-7:
                break
        starts[i] = c
    return starts


def exact_whittle(x: Array, m: int, adaptive: bool) -> Array:
    """Start from local Whittle. If ``adaptive``, the mean is that of Shimotsu (2010)."""
    n, starts = x.shape[1], nb.whittle(nb.ordinates(x, m), m, nb.sieve(m), True)
    return _exact_whittle(x, starts, log_filter(n)[0], m, frequencies(n, m)[0].mean(), adaptive)


@jit
def sum_of_squares(data: tuple, x: Array, gradient: Array, hessian: Array) -> float:
    """Give the Hessian of Gauss and Newton."""
    spectra, n, size = data
    (u, slope), (_, phi, theta) = filtered(spectra, filter_weights(x[0], n, size)), x
    e = by_d = by_phi = by_theta = last = last_slope = 0.0
    rows = np.empty((4, n))
    for t in range(n):
        by_theta, by_phi = -e - theta * by_theta, -last - theta * by_phi
        e, by_d = u[t] - phi * last - theta * e, slope[t] - phi * last_slope - theta * by_d
        rows[0, t], rows[1, t], rows[2, t], rows[3, t] = by_d, by_phi, by_theta, e
        last, last_slope = u[t], slope[t]
    products = rows @ rows.T
    gradient[:], hessian[:] = (
        2 * products[3, :3] / products[3, 3],
        2 * products[:3, :3] / products[3, 3],
    )
    return math.log(products[3, 3] / n)


@jit
def _arfima(x: Array, size: int, logarithm: nb.Complexes) -> Array:
    n, values = x.shape[1], np.empty(len(x))
    lower, upper = np.array([-0.5, -1e300, -1]), np.array([1.5, 1e300, 1])
    for i in range(len(x)):
        rows = np.zeros((2, size))
        rows[:, :n] = x[i] - x[i].mean()
        nb.convolve(rows[1:], logarithm)[0, n:] = 0
        data = (nb.transform(rows), n, size)
        values[i] = descend(sum_of_squares, data, np.array([0.25, 0.4, 0.2]), lower, upper)
    return values


def arfima(x: Array) -> Array:
    """Give the log mean square of ARFIMA(1, d, 1), from a start near the truth."""
    size, _, logarithm = log_filter(x.shape[1])
    return _arfima(x, size, logarithm)
