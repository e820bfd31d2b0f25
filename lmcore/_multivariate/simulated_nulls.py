"""Null distributions that depend on d, simulated from independent series with a fixed seed."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from .._core.types import Floats
from .._core.warnings import muted
from .._simulate.fractional import arfima

# A longer series has the distribution of one of this length.
LONGEST = 1000
_DRAWS, _SEED, _STEP, _RANGE = 5000, 2010, 0.1, (0.3, 1.6)
_TAILS = np.geomspace(1, 1 / _DRAWS, 200)


def simulated_pvalues(
    statistics: Floats, d: Floats, formula: Callable[..., Floats], q: int, n: int, *options: Any
) -> Floats:
    """Give upper tails of formula(series, *options, workers), from quantiles interpolated in d."""
    places = np.clip(d, *_RANGE) / _STEP
    pvalues, known = np.full(d.shape, np.nan), np.isfinite(places + statistics)
    for node in np.unique(np.floor(places[known])).astype(int).tolist():
        own = np.flatnonzero(known & (np.floor(places) == node))
        low, high = (_log_quantiles(formula, q, n, k, options) for k in (node, node + 1))
        quantiles, x = low + (places[own, None] - node) * (high - low), np.log(statistics[own])
        k, rows = (
            np.clip(np.sum(quantiles < x[:, None], axis=1), 1, _TAILS.size - 1),
            np.arange(own.size),
        )
        share = (x - quantiles[rows, k - 1]) / (quantiles[rows, k] - quantiles[rows, k - 1])
        pvalues[own] = _TAILS[k - 1] * _TAILS[1] ** np.clip(share, 0, 1)
    return pvalues


@lru_cache(maxsize=256)
def _log_quantiles(
    formula: Callable[..., Floats], q: int, n: int, node: int, options: tuple[Any, ...]
) -> Floats:
    size = max((1 << 19) // (q * n), 1)
    with muted(), np.errstate(all="ignore"):
        draws = [
            formula(
                arfima(
                    n,
                    node * _STEP,
                    size=(min(size, _DRAWS - k), q),
                    kind="truncated",
                    rng=_SEED,
                    start=k * q,
                ),
                *options,
                1,
            )
            for k in range(0, _DRAWS, size)
        ]
    return np.asarray(np.log(np.nanquantile(np.concatenate(draws), 1 - _TAILS)))
