"""Exact upper tails of functions of a Brownian bridge."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from .._core.public import public_in
from .._core.types import Floats

# Terms below exp(-_REACH) are left out.
_REACH, _INTERVALS, _NODES = 40.0, 64, 32


@public_in("lmcore.stored")
class Bridge(NamedTuple):
    """The distribution of one of the functions in `_TAILS`."""

    name: str

    def sf(self, x: Floats) -> Floats:
        """Give the upper tail."""
        return _TAILS[self.name](x)

    def isf(self, level: float) -> float:
        """Invert `sf`."""
        from scipy.optimize import brentq

        return float(brentq(lambda x: self.sf(np.array([x]))[0] - level, 1e-4, 1e3, xtol=1e-14))

    def quick_sf(self, statistic: Floats) -> Floats:
        """Interpolate the logarithm of `sf`, for the four tests of a variance profile."""
        power, grid, logs = _table(self.name)
        return np.asarray(np.exp(np.interp(statistic**power, grid, logs)))


@cache
def _table(name: str) -> tuple[int, Floats, Floats]:
    """Tabulate against the statistic, or for a supremum its square, whose tail is exponential."""
    power = 2 if name in ("ks", "kuiper") else 1
    x = np.geomspace({"ks": 0.04, "kuiper": 0.12, "cvm": 0.006, "ad": 0.05}[name], 100, 1500)
    logs = np.log(_TAILS[name](x ** (1 / power)))
    # The last point continues the line to below the least double.
    beyond = logs[-1] + 1000 * (logs[-1] - logs[-2]) / (x[-1] - x[-2])
    return power, np.append(x, x[-1] + 1000), np.append(logs, beyond)


def _range_tail(x: Floats) -> Floats:
    """Give that of the range (Kuiper 1960). Below 1, the other tail has the shorter series."""
    v, j = np.maximum(x, 0.1)[:, None], np.arange(1, 7)
    upper = 2 * np.sum((4 * (j * v) ** 2 - 1) * np.exp(-2 * (j * v) ** 2), axis=1)
    lower = np.sum(j**2 * np.exp(-((np.pi * j / v) ** 2) / 2) / v**3, axis=1) * np.sqrt(
        2 * np.pi**5
    )
    return np.asarray(np.where(x < 1, 1 - lower, upper))


def _supremum_tail(x: Floats) -> Floats:
    """Give that of the largest absolute value (Kolmogorov 1933)."""
    from scipy.special import kolmogorov

    return np.asarray(kolmogorov(x))


def _square_tail(x: Floats, kind: str) -> Floats:
    """Give that of the integrated square, by Smirnov's (1937) alternating sum of integrals."""
    rates, weights = _intervals(kind)
    tails, open_ = np.where(np.isnan(x), np.nan, 0.0), np.flatnonzero(x * rates[-1, 0] > _REACH)
    for own_rates, own_weights in zip(rates, weights, strict=True):
        if not open_.size:
            break
        tails[open_] += np.sum(np.exp(-x[open_, None] * own_rates) * own_weights, axis=1)
        open_ = open_[x[open_] * (own_rates[-1] - rates[0, 0]) < _REACH]
    return np.where(x * rates[-1, 0] <= _REACH, 1.0, np.minimum(tails, 1))


@cache
def _intervals(kind: str) -> tuple[Floats, Floats]:
    """Lay Chebyshev nodes between each odd root of the Fredholm determinant and the next."""
    k = np.arange(1.0, _INTERVALS + 1)[:, None]
    low, high = (2 * k - 1) * np.pi, 2 * k * np.pi
    if kind == "weighted":
        low, high = np.sqrt(2 * k * (2 * k - 1)), np.sqrt(2 * k * (2 * k + 1))
    elif kind == "detrended":
        low = high
        for _ in range(30):  # to tan(high / 2) = high / 2
            high = low + 2 * np.arctan(high / 2)
    angles = np.pi * (np.arange(_NODES) + 0.5) / _NODES
    mu = (low + high) / 2 - (high - low) / 2 * np.cos(angles)
    determinant = {
        "plain": np.sin(mu) / mu,
        "detrended": 12 * (2 - mu * np.sin(mu) - 2 * np.cos(mu)) / mu**4,
        "weighted": -np.cos(np.pi * np.sqrt(mu**2 + 0.25)) / (np.pi * mu**2),
    }[kind]
    widths = (high - low) * np.sin(angles) / _NODES
    return mu**2 / 2, -((-1) ** k) * widths / (mu * np.sqrt(-determinant))


_TAILS: dict[str, Callable[[Floats], Floats]] = {
    "ks": _supremum_tail,
    "kuiper": _range_tail,
    "watson": lambda x: _supremum_tail(np.pi * np.sqrt(x)),  # the variance; Watson (1961)
    "cvm": partial(_square_tail, kind="plain"),
    "detrended cvm": partial(_square_tail, kind="detrended"),
    "ad": partial(_square_tail, kind="weighted"),
}
