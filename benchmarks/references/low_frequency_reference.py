"""The low-frequency test in batched NumPy, with the kernel's bands and its tails from a table."""

from functools import cache

import low_frequency_oracle as oracle
import numpy as np
from scipy import fft, special

from references.numpy_reference import Array

_STEPS = 1 << 16


@cache
def plan(n: int) -> tuple[Array, ...]:
    """Give the stationary models as matrices, and the t tail as a table in t / (1 + t)."""
    q, ends, kept = oracle.count(n, 1), oracle.edges(n, 1), oracle.STATIONARY.size
    of_mean, of_bands = oracle.variances(n, 1)
    of_bands = of_bands[0, :, :kept].reshape(-1, ends.size - 1)
    constants = oracle.log_prior(n, 1).ravel() - np.log(of_bands) @ np.diff(ends) / 2
    grid = np.arange(_STEPS + 1) / (_STEPS + 1e-6)
    tails = 2 * special.stdtr(q, -grid / (1 - grid))
    scales = q * n / of_mean[0, :, :kept].ravel()
    return ends, np.ascontiguousarray(1 / of_bands.T), constants, scales, tails, np.diff(tails)


def pvalues(x: Array) -> Array:
    """Give the p-values alone, without the standard error or the distribution of d."""
    ends, precisions, constants, scales, tails, slopes = plan(x.shape[1])
    transforms = fft.dct(x, norm="ortho")[:, : ends[-1] + 1]
    squares = np.add.reduceat(transforms[:, 1:] ** 2, ends[:-1], axis=1) @ precisions
    weights = np.log(squares)
    weights *= -ends[-1] / 2
    weights += constants
    weights -= weights.max(axis=1, keepdims=True)
    np.exp(weights, out=weights)
    t = np.sqrt(np.divide(scales, squares, out=squares), out=squares)
    t *= abs(transforms[:, :1]) / np.sqrt(x.shape[1])
    t *= _STEPS / (1 + t)
    steps = t.astype(np.intp)
    t -= steps
    t *= slopes.take(steps)
    t += tails.take(steps)
    return np.einsum("ij,ij->i", weights, t) / weights.sum(axis=1)
