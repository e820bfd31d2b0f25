"""The loss-ratio test and the outlook in plain NumPy, as docs/loss-ratios.md defines them."""

from functools import cache

import low_frequency_oracle
import numpy as np
from scipy import fft, special

KNEE = np.log(4)
MEMORIES = 0.07 * np.arange(16) - 0.09
# Of white noise, and of AR(0.5) noise.
NOISES = [(0, 0), (2, 0), (8, 0), (0, 2)]


def stretched(g):
    return g * np.maximum(1, abs(g) / KNEE)


def edges(n, parts):
    return np.arange(parts + 1) * n // parts


def window_shares(loss):
    """Give for each date the share of the loss in its cell and the two beside it."""
    n = loss.shape[-1]
    ends = edges(n, cells := min(n, 60))
    sums = np.add.reduceat(loss, ends[:-1], axis=-1)
    if cells >= 40:
        padded = np.pad(sums, [(0, 0)] * (sums.ndim - 1) + [(1, 1)])
        sums = padded[..., :-2] + sums + padded[..., 2:]
    return np.repeat(sums / loss.sum(axis=-1, keepdims=True), np.diff(ends), axis=-1)


def influence(first, second):
    """Give the log ratio of the means, and each date's influence on it."""
    losses = np.array([first, second], float)
    means, shares = losses.mean(axis=-1, keepdims=True), window_shares(losses)
    shares = np.clip(shares, 1e-9, 1 - 1e-9)
    moves = np.maximum(shares, stretched(np.log(shares / (1 - shares))))
    limits = np.where(means < means[::-1], np.maximum(moves[::-1], 1), np.inf)
    parts = losses / means * np.minimum(moves, limits) / shares
    return np.log(means[0] / means[1])[..., 0], parts[0] - parts[1]


def pvalue(first, second, h=1, null_ratio=1.0):
    g, u = influence(first, second)
    distance = stretched(g - np.log(null_ratio))[..., None]
    z = u - u.mean(axis=-1, keepdims=True) + distance
    return low_frequency_oracle.pvalue(z, h, prior="ratio")


@cache
def _covariances(blocks, ahead):
    """By model: of the cosine transforms, and then the future mean less the sample's."""
    ends = np.append(np.arange(blocks + 1.0), blocks + ahead)
    contrasts = np.zeros((blocks, blocks + 1))
    contrasts[:-1, :-1] = fft.dct(np.eye(blocks), norm="ortho", axis=0)[1:]
    contrasts[-1] = [*np.full(blocks, -1 / blocks), 1]
    contrasts /= np.diff(ends)

    def of(variance_of_sum):
        sums = -np.diff(np.diff(variance_of_sum(abs(ends[:, None] - ends)), axis=0), axis=1)
        found = contrasts @ sums @ contrasts.T
        return found / found[-2, -2]

    white, ar = of(lambda x: x), of(lambda x: x - (1 - 0.5**x) / np.log(2))
    signals = [of(lambda x, d=d: x ** (2 * d + 1)) for d in MEMORIES]
    return np.array([signal + a * white + b * ar for a, b in NOISES for signal in signals])


def outlook_cdf(first, second, h=1, ahead=None):
    """Give the distribution function of the future log ratio, or else of the future difference."""
    n = len(first)
    ends = edges(n, blocks := min(max(8, min(48, n // max(h, 4))), n))
    a, b = (np.add.reduceat(x, ends[:-1]) / np.diff(ends) for x in (first, second))
    series = [a - b]
    if min(first.min(), second.min()) >= 0:
        g = np.log(a.mean() / b.mean())
        series = [g + a / a.mean() - b / b.mean()]
        series = [np.where(series[0] / g < -1, -g, series[0])] if abs(g) > KNEE else series
        series += [np.log(a / b)] if (a * b).all() else []
    joint = _covariances(blocks, blocks * (ahead or max(n // 4, 1)) / n)
    past, cross = joint[:, :-1, :-1], joint[:, :-1, -1]
    slopes = np.linalg.solve(past, cross[..., None])[..., 0]
    left = joint[:, -1, -1] - np.sum(slopes * cross, axis=1)
    parts = []
    for y in series:
        x = fft.dct(y, norm="ortho")[1:]
        squares = np.linalg.inv(past) @ x @ x
        weights = special.softmax(-(np.linalg.slogdet(past)[1] + x.size * np.log(squares)) / 2)
        parts.append([weights, y.mean() + slopes @ x, np.sqrt(left * squares / x.size)])
    weights, centres, scales = np.concatenate(parts, axis=1)
    return lambda y: weights @ special.stdtr(blocks - 1, (y - centres) / scales) / len(series)
