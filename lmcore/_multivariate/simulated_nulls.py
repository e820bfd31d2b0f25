"""Null distributions that depend on d, simulated from independent series with a fixed seed."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from .._core.types import Floats
from .._core.warnings import muted
from .._distributions.simulated import BY_MEMORY_DRAWS, BY_MEMORY_TAILS, LimitByMemory
from .._simulate.fractional import arfima

# A longer series has the distribution of one of this length.
LONGEST = 1000
_SEED, _STEP, _RANGE = 2010, 0.1, (0.3, 1.6)


def simulated_null(
    formula: Callable[..., Floats], q: int, n: int, options: tuple[Any, ...], d: Floats
) -> LimitByMemory:
    """Give the distribution of formula(series, *options, workers) at each system's d."""
    places = np.clip(d, *_RANGE) / _STEP
    below = np.floor(places[places == places])
    nodes = np.union1d(below, below + 1).astype(int).tolist()
    return LimitByMemory({k: _log_quantiles(formula, q, n, k, options) for k in nodes}, places)


@lru_cache(maxsize=256)
def _log_quantiles(
    formula: Callable[..., Floats], q: int, n: int, node: int, options: tuple[Any, ...]
) -> bytes:
    size = max((1 << 19) // (q * n), 1)
    with muted(), np.errstate(all="ignore"):
        draws = [
            formula(
                arfima(
                    n,
                    node * _STEP,
                    size=(min(size, BY_MEMORY_DRAWS - k), q),
                    kind="truncated",
                    rng=_SEED,
                    start=k * q,
                ),
                *options,
                1,
            )
            for k in range(0, BY_MEMORY_DRAWS, size)
        ]
    return bytes(np.log(np.nanquantile(np.concatenate(draws), 1 - BY_MEMORY_TAILS)))
