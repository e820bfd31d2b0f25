"""Upper tail probabilities of four functionals of a Brownian bridge."""

from functools import cache

import numpy as np

from .._core.types import Floats


def tail(name: str, statistic: Floats) -> Floats:
    """Give the p-values of "ks", "kuiper", "cvm" or "ad", by interpolating their logarithms."""
    grid, logs = _table(name)
    x = statistic**2 if name in ("ks", "kuiper") else statistic
    slope = (logs[-1] - logs[-2]) / (grid[-1] - grid[-2])
    return np.asarray(np.exp(np.interp(x, grid, logs) + slope * np.maximum(x - grid[-1], 0)))


@cache
def _table(name: str) -> tuple[Floats, Floats]:
    """Tabulate against the statistic, or for a supremum its square, whose tail is exponential."""
    k = np.arange(1.0, 41)[:, None]
    x = np.geomspace({"ks": 0.04, "kuiper": 0.12, "cvm": 0.006, "ad": 0.05}[name], 100, 1500)
    if name == "ks":
        terms = -2 * (-1) ** k * np.exp(-2 * k**2 * x)
    elif name == "kuiper":
        terms = 2 * (4 * k**2 * x - 1) * np.exp(-2 * k**2 * x)
    else:
        terms = np.array([_smirnov_term(name, pair, x) for pair in range(1, 13)])
    return x, np.log(np.minimum(terms.sum(axis=0), 1))


def _smirnov_term(name: str, pair: int, x: Floats) -> Floats:
    """Integrate between two roots of the Fredholm determinant of a sum of weighted squares."""
    low, high = (
        np.pi**2 * k**2 if name == "cvm" else k * (k + 1.0) for k in (2 * pair - 1, 2 * pair)
    )
    # Gauss-Chebyshev nodes absorb the square-root singularities at both roots.
    y = low + (high - low) * np.sin(np.pi * (np.arange(64) + 0.5) / 128) ** 2
    if name == "cvm":
        determinant = np.sinc(np.sqrt(y) / np.pi)
    else:
        determinant = np.cos(np.pi / 2 * np.sqrt(1 + 4 * y)) / (np.pi * y)
    weights = np.sqrt((y - low) * (high - y) / abs(determinant)) / y
    return np.asarray((-1) ** (pair + 1) * np.mean(weights * np.exp(-np.outer(x, y) / 2), axis=1))
