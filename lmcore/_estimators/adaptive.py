"""The adaptive local polynomial Whittle estimator."""

import math
from functools import lru_cache, partial

import numpy as np

from .._core import backend
from .._core.arguments import real, whole_if_close
from .._core.public import public_in
from .._core.types import Columns
from .._input.batch import Batch
from .._routes.procedure import Plan, procedure
from .design import MIN_LENGTH, Design, whole_numbers
from .result import MemoryEstimate
from .settings import DEFAULT_BOUNDS, HIGHEST_DEGREE, Bandwidths, Bounds, checked_bounds


@public_in("lmcore")
@procedure(MIN_LENGTH)
def adaptive_local_polynomial_whittle(
    x: Batch,
    *,
    psi1: float = 0.3,
    psi2: float = 0.2,
    max_smoothness: float = 10.0,
    bounds: Bounds = DEFAULT_BOUNDS,
) -> Plan[MemoryEstimate]:
    """Estimate d by `local_polynomial_whittle`, choosing m and the order (Andrews and Sun 2004).

    A smoothness s has m = psi1 n^(2s / (2s + 1)) frequencies and the order ceil(s / 2) - 1. On the
    grid s = 1 + k / log n, this takes the largest s whose estimate lies within
    ``psi2 log(n) sqrt(log log n)`` standard errors of the estimate for every smaller s.

    The defaults of ``psi1`` and ``psi2`` are unconfirmed: they could not be checked against the
    article or another implementation.

    Parameters
    ----------
    x, bounds
        As in `local_whittle`.
    psi1, psi2 : float
        The tuning constants, both positive.
    max_smoothness : float
        The end of the grid, from 1 to 42.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    MemoryEstimate
        With the chosen ``m`` and ``order`` of each series, and the parameter "smoothness". The
        standard error takes that choice as given.

    References
    ----------
    Andrews and Sun (2004).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> round(lm.adaptive_local_polynomial_whittle(x).d, 2)
    0.3
    """
    for name, value in (("psi1", psi1), ("psi2", psi2)):
        if real(name, value) <= 0:
            raise ValueError(f"{name} must be positive; got {value}.")
    most = 2 * HIGHEST_DEGREE + 2
    if not 1 <= real("max_smoothness", max_smoothness) <= most:
        raise ValueError(f"max_smoothness must lie from 1 to {most}; got {max_smoothness}.")
    grid = _grid(x.n, float(psi1), float(psi2), float(max_smoothness))
    steps = list(grid.values())

    def own_fields(found: Columns) -> Columns:
        # The last element serves the series that failed.
        chosen = whole_numbers(found["details"][:, 0])
        m, order = np.array([step[:2] for step in steps] + [(-1, -1)])[chosen].T
        smoothness = np.array([*grid, np.nan])[chosen]
        return {
            "m": m,
            "order": order,
            "parameters": {"smoothness": smoothness},
        }

    return Design(
        "adaptive_local_polynomial_whittle",
        partial(backend.kernels.adaptive_whittle_method, x.n, steps, checked_bounds(bounds)),
        Bandwidths([steps[-1][0]]),
        {},
        own_fields,
        scratch=24 + steps[-1][1],
    )


@lru_cache(maxsize=16)
def _grid(n: int, psi1: float, psi2: float, highest: float) -> dict[float, tuple[int, int, float]]:
    """Give m, the order and the tolerance, for each smoothness that has enough frequencies."""
    errors = psi2 * math.log(n) * math.sqrt(math.log(math.log(n)))
    grid = {}
    for k in range(int((highest - 1) * math.log(n)) + 1):
        s = 1 + k / math.log(n)
        m = int(whole_if_close(min(min(psi1, n) * n ** (2 * s / (2 * s + 1)), n // 2)))
        order = math.ceil(s / 2) - 1
        if m >= order + 2:
            grid[s] = (m, order, errors * backend.kernels.whittle_standard_error(m, order, -1, 0))
    if not grid:
        raise ValueError(
            f"With psi1={psi1}, {n} observations give too few frequencies. Raise psi1, or use a "
            "longer series."
        )
    return grid
