"""A batched NumPy reference for the C-Tz test of Corsi, Pirino and Renò (2010)."""

from functools import cache

import numpy as np
from scipy import special

from references.numpy_reference import Array

THRESHOLD, REACH = 3.0, 25


@cache
def local_weights(n: int) -> Array:
    distance = abs(np.subtract.outer(np.arange(n), np.arange(n)))
    return np.exp(-((distance / REACH) ** 2) / 2) * (distance >= 2) * (distance <= REACH)


def local_variances(squares: Array) -> Array:
    """Iterate only the days whose set of kept returns still changes."""
    kernel, local = local_weights(squares.shape[1]), np.empty_like(squares)
    days, kept = np.arange(len(squares)), np.ones(squares.shape)
    for _ in range(100):
        own = squares[days]
        local[days] = found = (kept * own) @ kernel / (kept @ kernel)
        now = own <= THRESHOLD**2 * found
        changed = (now != kept).any(axis=1)
        days, kept = days[changed], now[changed].astype(float)
        if not days.size:
            break
    return local


def jump_statistic(returns: Array) -> Array:
    n, squares = returns.shape[1], returns**2
    limits = THRESHOLD**2 * local_variances(squares)
    large = squares > limits

    def corrected(powers: Array, p: float) -> Array:
        tail = special.gammaincc((p + 1) / 2, THRESHOLD**2 / 2) * special.gamma((p + 1) / 2)
        factor = (
            (2 / THRESHOLD**2) ** (p / 2) * tail / (2 * np.sqrt(np.pi) * special.ndtr(-THRESHOLD))
        )
        powers[large] = factor * limits[large] ** (p / 2)
        return powers

    size, z = corrected(abs(returns), 1), corrected(np.cbrt(squares) ** 2, 4 / 3)
    integrated = np.pi / 2 * np.einsum("ij,ij->i", size[:, 1:], size[:, :-1])
    quarticity = n * np.einsum("ij,ij,ij->i", z[:, 2:], z[:, 1:-1], z[:, :-2]) / 0.830860925**3
    spread = np.sqrt((np.pi**2 / 4 + np.pi - 5) * np.maximum(1, quarticity / integrated**2) / n)
    return (1 - integrated / squares.sum(axis=1)) / spread
