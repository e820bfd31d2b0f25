"""Exact upper tails of functions of a Brownian bridge."""

from functools import cache

import numpy as np

from .._core.types import Floats

# Terms below exp(-_REACH) are left out.
_REACH, _INTERVALS, _NODES = 40.0, 64, 32


def range_tail(x: Floats) -> Floats:
    """Give that of the range (Kuiper 1960). Below 1, the other tail has the shorter series."""
    v, j = np.maximum(x, 0.1)[:, None], np.arange(1, 7)
    upper = 2 * np.sum((4 * (j * v) ** 2 - 1) * np.exp(-2 * (j * v) ** 2), axis=1)
    lower = np.sum(j**2 * np.exp(-((np.pi * j / v) ** 2) / 2) / v**3, axis=1) * np.sqrt(
        2 * np.pi**5
    )
    return np.asarray(np.where(x < 1, 1 - lower, upper))


def variance_tail(x: Floats) -> Floats:
    """Give that of the integrated square about the mean (Watson 1961)."""
    from scipy.special import kolmogorov

    return np.asarray(kolmogorov(np.pi * np.sqrt(x)))


def square_tail(x: Floats, trend: bool) -> Floats:
    """Give that of the integrated square, by Smirnov's (1937) alternating sum of integrals."""
    rates, weights = _intervals(trend)
    tails, open_ = np.where(np.isnan(x), np.nan, 0.0), np.flatnonzero(x * rates[-1, 0] > _REACH)
    for own_rates, own_weights in zip(rates, weights, strict=True):
        if not open_.size:
            break
        tails[open_] += np.sum(np.exp(-x[open_, None] * own_rates) * own_weights, axis=1)
        open_ = open_[x[open_] * (own_rates[-1] - rates[0, 0]) < _REACH]
    return np.where(x * rates[-1, 0] <= _REACH, 1.0, np.minimum(tails, 1))


@cache
def _intervals(trend: bool) -> tuple[Floats, Floats]:
    """Lay Chebyshev nodes between each odd root of the Fredholm determinant and the next."""
    k = np.arange(1.0, _INTERVALS + 1)[:, None]
    low, high = (2 * k - 1) * np.pi, 2 * k * np.pi
    if trend:
        low = high
        for _ in range(30):  # to tan(high / 2) = high / 2
            high = low + 2 * np.arctan(high / 2)
    angles = np.pi * (np.arange(_NODES) + 0.5) / _NODES
    mu = (low + high) / 2 - (high - low) / 2 * np.cos(angles)
    determinant = 12 * (2 - mu * np.sin(mu) - 2 * np.cos(mu)) / mu**4 if trend else np.sin(mu) / mu
    widths = (high - low) * np.sin(angles) / _NODES
    return mu**2 / 2, -((-1) ** k) * widths / (mu * np.sqrt(-determinant))
