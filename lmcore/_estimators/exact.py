"""Exact local Whittle estimators, for stationary and non-stationary series alike."""

from functools import partial
from typing import Literal

from .._core import backend
from .._core.arguments import at_most, choice
from .._core.public import public_in
from .._core.types import Counts, Exponents
from .._input.batch import Batch
from .._routes.procedure import Plan, procedure
from .design import MIN_LENGTH, Design
from .result import MemoryEstimate
from .settings import DEFAULT_BOUNDS, Bandwidths, Bounds, checked_bounds, degree

# The first step needs two tapered ordinates of the differences.
_SHORTEST_FOR_TWO_STEPS = 7


@public_in("lmcore")
@procedure(MIN_LENGTH)
def exact_local_whittle(
    x: Batch,
    m: Counts | None = None,
    mean: Literal["none", "mean", "init"] = "mean",
    *,
    exponent: Exponents = 0.65,
    bounds: Bounds = DEFAULT_BOUNDS,
) -> Plan[MemoryEstimate]:
    """Estimate d by the exact local Whittle method (Shimotsu and Phillips 2005).

    It minimises ``log mean(I_j) - 2 d mean(log w_j)``, where I is the periodogram of the series
    differenced d times. This is not convex, so a grid is scanned and every local minimum on it is
    refined. With a known mean the estimate is valid for any d, in an interval no wider than 9/2.

    Parameters
    ----------
    x, m, exponent, bounds
        As in `local_whittle`.
    mean : {"mean", "init", "none"}
        Subtract the sample mean, which suits d below 1; subtract the first observation and drop
        it, which suits d above 1/2; or take the mean to be zero. `two_step_local_whittle` moves
        between the first two by itself.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    MemoryEstimate

    Warns
    -----
    BoundaryWarning
        If an estimate lies on a bound.

    References
    ----------
    Shimotsu and Phillips (2005).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=1.2, kind="truncated", rng=1)
    >>> round(lm.exact_local_whittle(x, mean="init").d, 2)
    1.24
    """
    level, ends = choice("mean", mean, backend.kernels.levels), checked_bounds(bounds)
    bandwidths = Bandwidths.checked(x.n, m, exponent, 2, (x.n - (level == "init")) // 2)
    return Design(
        "exact_local_whittle",
        partial(backend.kernels.exact_whittle_method, x.n, bandwidths.counts, ends, level),
        bandwidths,
        {"d": ends},
        scratch=32,
    )


@public_in("lmcore")
@procedure(MIN_LENGTH)
def two_step_local_whittle(
    x: Batch,
    m: Counts | None = None,
    trend: int = 0,
    *,
    exponent: Exponents = 0.65,
    bounds: Bounds = DEFAULT_BOUNDS,
) -> Plan[MemoryEstimate]:
    """Estimate d by exact local Whittle with an unknown mean and trend (Shimotsu 2010).

    The level subtracted moves from the sample mean to the first observation as d goes from 1/2 to
    3/4. The first step is `local_whittle` with the taper "hc". The second finds the lowest minimum
    within 2.576 of its standard errors, and follows the objective beyond if it still falls there.
    The estimate is valid for -1/2 < d < 2.

    Parameters
    ----------
    x, m, exponent, bounds
        As in `local_whittle`.
    trend : int
        The degree of the polynomial in time to remove; 0 is a constant.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    MemoryEstimate

    Warns
    -----
    BoundaryWarning
        If an estimate lies on a bound.

    References
    ----------
    Shimotsu (2010).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> round(lm.two_step_local_whittle(x + np.linspace(0, 9, 2000), trend=1).d, 2)
    0.3
    """
    if x.n < _SHORTEST_FOR_TWO_STEPS:
        raise ValueError(
            f"{x.name} has {x.n} observations, and two_step_local_whittle needs at "
            f"least {_SHORTEST_FOR_TWO_STEPS}."
        )
    order, ends = degree("trend", trend), checked_bounds(bounds)
    at_most("trend", order, x.n // 2, x.n)
    bandwidths = Bandwidths.checked(x.n, m, exponent, 2)
    return Design(
        "two_step_local_whittle",
        partial(backend.kernels.two_step_method, x.n, bandwidths.counts, ends, order),
        bandwidths,
        {"d": ends},
        scratch=64 + order,
    )
