"""The low-frequency test in plain NumPy, as docs/low-frequency-test.md defines it."""

import re
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
from scipy import fft, special

PRIOR = Path(__file__).parents[2] / "cpp" / "inference" / "low_frequency_prior.hpp"
# The prior, and whether the horizon is above 1.
TABLES = [("mean", False), ("mean", True), ("ratio", False), ("ratio", True), ("superseded", True)]
STATIONARY = np.array([-0.2, -0.1, *np.arange(9) / 20, 0.425, 0.45, 0.47, 0.485, 0.495])
MEMORIES = np.array([*STATIONARY, 0.52, 0.57, 0.63, 0.7, 0.78, 0.87, 0.97, 1.1])
KNOTS = np.array([4, 10, 25, 64, 160, 400, 1024])
# The knee as a share of q, the power of 1 + (j / knee)^2, and the noise over the variance at q.
SHAPES = np.array(
    [
        (1, 0, 0),
        *((knee, -1, 0) for knee in (1.4, 0.7, 0.35, 0.18, 0.09, 0.045)),
        *((knee, -0.3, 0) for knee in (0.2, 0.06)),
        *((knee, 1, 0) for knee in (1.4, 0.6)),
        *((1, 0, noise) for noise in (1, 3, 9)),
        (0.18, -1, 3),
        (0.045, -1, 20),
    ]
)


def count(n, h):
    return int(min(2 * n**0.65, n - 1, max(1.8 * n / h, 4), 1024) + 1e-9)


def edges(n, h):
    """Band b holds the transforms after edges[b], up to edges[b + 1]."""
    q, ends = count(n, h), [0]
    while ends[-1] < q:
        widest = q if h == 1 else q // 12
        ends.append(min(q, ends[-1] + max(1, min(ends[-1] // 3, widest))))
    return np.array(ends)


def fractional_variances(n, d, q):
    if n > 4096:
        j = np.arange(1, q + 1)
        ratios = np.append(n / 4096, np.sin(np.pi * j / 8192) / np.sin(np.pi * j / (2 * n)))
        return fractional_variances(4096, d, q) * ratios ** (2 * d)
    lags = np.arange(1, n)
    rho = np.cumprod((lags - 1 + d) / (lags - d))
    terms = np.vstack([n - lags, _terms(n, q)])
    return abs(1 + 2 / n * terms @ rho)


@lru_cache(1)
def _terms(n, q):
    lags, angles = np.arange(1, n), np.pi / n * np.arange(1, q + 1)[:, None]
    return (n - lags) * np.cos(lags * angles) - np.sin(lags * angles) / np.sin(angles)


def overlaps(n, h, q):
    if h == 1:
        return np.ones((1, q + 1))
    lags, angles = np.arange(1 - h, h), np.pi / n * np.arange(q + 1)
    windows = np.array([lags == 0, 1 - abs(lags) / h, (1 - abs(lags) / h) ** 2])
    gains = windows @ np.cos(np.outer(lags, angles))
    return np.maximum(gains / gains[:, :1], 0.01)


@cache
def variances(n, h):
    """Give those of the mean and then of each band, by overlap, shape and d."""
    q, ends = count(n, h), edges(n, h)
    memory = np.array([fractional_variances(n, d, q) for d in MEMORIES])
    knee, power, noise = SHAPES.T[:, :, None, None]
    v = memory * (1 + (np.arange(q + 1) / (knee * q)) ** 2) ** power
    v = (v + noise * v[..., -1:]) * overlaps(n, h, q)[:, None, None]
    return v[..., 0], np.add.reduceat(v[..., 1:], ends[:-1], axis=-1) / np.diff(ends)


def band_sums(z, h):
    n = z.shape[-1]
    squares = fft.dct(z, norm="ortho")[..., 1 : count(n, h) + 1] ** 2
    return np.add.reduceat(squares, edges(n, h)[:-1], axis=-1)


def models(z, h):
    """Give the log likelihood and the standard error of the mean, by series, overlap, shape, d."""
    n = z.shape[-1]
    q, (of_mean, of_bands) = count(n, h), variances(n, h)
    squares = np.tensordot(band_sums(z, h), 1 / of_bands, (-1, -1))
    likelihood = -(np.log(of_bands) @ np.diff(edges(n, h)) + q * np.log(squares)) / 2
    return likelihood, np.sqrt(of_mean * squares / (q * n))


@cache
def knot_weights(q):
    return np.array([np.interp(np.log(q), np.log(KNOTS), unit) for unit in np.eye(KNOTS.size)])


@cache
def features():
    """Give what each coefficient adds to the log prior, by overlap, shape and stationary d."""
    overlap, shape, d = np.indices((3, len(SHAPES), STATIONARY.size))
    by_shape = np.eye(len(SHAPES))[shape]
    slopes = by_shape * (4 * STATIONARY[d] - 1)[..., None]
    traits = np.stack([4 * STATIONARY[d] - 1, SHAPES[shape, 2] > 0, SHAPES[shape, 1] < 0], -1)
    by_overlap = [np.eye(3)[overlap], *(traits * (overlap == k)[..., None] for k in (1, 2))]
    return np.concatenate([np.eye(STATIONARY.size)[d], by_shape, slopes, *by_overlap], -1)


def coefficients():
    """By table, knot and feature."""
    numbers = re.findall(r"-?\d+\.\d+", PRIOR.read_text().partition("= {")[2])
    return np.array(numbers, float).reshape(len(TABLES), KNOTS.size, -1)


def log_prior(n, h, prior="mean"):
    own = knot_weights(count(n, h)) @ coefficients()[TABLES.index((prior, h > 1))]
    return features()[: 3 if h > 1 else 1] @ own


def weights(z, h, prior="mean"):
    """Give the weights and standard errors of the stationary models."""
    likelihood, errors = (part[..., : STATIONARY.size] for part in models(z, h))
    return special.softmax(likelihood + log_prior(z.shape[-1], h, prior), (-3, -2, -1)), errors


def pvalue(z, h=1, null_mean=0.0, prior="mean"):
    share, errors = weights(z, h, prior)
    t = (z.mean(axis=-1) - null_mean)[..., None, None, None] / errors
    return np.sum(share * 2 * special.stdtr(count(z.shape[-1], h), -abs(t)), (-3, -2, -1))
