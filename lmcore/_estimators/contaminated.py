"""Estimators of d that allow for added noise or for level shifts."""

from functools import partial

from .._core import backend
from .._core.arguments import boolean, integer, real
from .._core.public import public_in
from .._core.types import Counts, Exponents
from .._input.batch import Batch
from .._routes.procedure import Plan, procedure
from .design import MIN_LENGTH, Design
from .result import MemoryEstimate
from .settings import (
    MAX_ITERATIONS,
    Bandwidths,
    Bounds,
    checked_bounds,
    degree,
    iteration_limit,
    numbered,
)

_RHO, _THETA = backend.kernels.lpwn_noise_range, backend.kernels.hou_perron_weight_range


def fewest_lpwn_frequencies(r_short: int, r_noise: int) -> int:
    """Count one for each coefficient, for d, for rho and for the scale."""
    return r_short + r_noise + 3


@public_in("lmcore")
@procedure(MIN_LENGTH)
def lpwn(
    x: Batch,
    m: Counts | None = None,
    r_short: int = 1,
    r_noise: int = 0,
    *,
    exponent: Exponents = 0.65,
    bounds: Bounds = (0.01, 0.99),
    max_iterations: int = MAX_ITERATIONS,
) -> Plan[MemoryEstimate]:
    """Estimate d by local polynomial Whittle with noise (Frederiksen, Nielsen and Nielsen 2012).

    The spectrum near zero is ``w^(-2d) exp(A) + rho exp(B)``, up to a constant, where A and B are
    polynomials in w^2 without a constant term. The estimate is consistent for 0 < d < 1, and
    normal for d < 3/4.

    The objective can have several local minima. This descends from the fit of orders (0, 0), or
    from d = 0.25 and rho = 1 if that lies on a bound. If both orders are positive, it takes the
    lowest of that descent and two more.

    Parameters
    ----------
    x, m, exponent
        As in `local_whittle`. Kruse, Leschinski and Will (2017) use ``exponent=0.8``.
    r_short, r_noise : int
        The orders of A and B. Orders (0, 0) still have the noise.
    bounds : (float, float)
        The interval searched, above zero.
    max_iterations : int
        The limit for each descent.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    MemoryEstimate
        With the parameters "short1", ..., "rho", "noise1", ...

    Warns
    -----
    BoundaryWarning, ConvergenceWarning
        If an estimate lies on a bound, or a search did not converge.

    References
    ----------
    Frederiksen, Nielsen and Nielsen (2012); Kruse, Leschinski and Will (2017).

    Examples
    --------
    >>> signal = lm.simulate.arfima(20_000, d=0.4, rng=1)
    >>> x = signal + lm.simulate.arfima(20_000, d=0.0, sigma=3, rng=2)
    >>> round(lm.local_whittle(x).d, 2), round(lm.lpwn(x, r_short=0).d, 2)
    (0.27, 0.48)
    """
    short, noise = degree("r_short", r_short), degree("r_noise", r_noise)
    ends = checked_bounds(bounds)
    if ends[0] <= 0:
        raise ValueError(
            f"bounds must lie above zero, where the signal can be told from the noise; got "
            f"{bounds!r}. For other d, use local_polynomial_whittle."
        )
    box = {"d": ends, **numbered("short", short), "rho": _RHO, **numbered("noise", noise)}
    bandwidths = Bandwidths.checked(x.n, m, exponent, fewest_lpwn_frequencies(short, noise))
    return Design(
        "lpwn",
        partial(
            backend.kernels.lpwn_method,
            x.n,
            bandwidths.counts,
            ends,
            short,
            noise,
            iteration_limit(max_iterations),
        ),
        bandwidths,
        box,
        bound_note=f"lpwn searches d from {ends[0]} to {ends[1]}; at the lower end, the series "
        "may have no long memory.",
        scratch=24 + len(box),
    )


@public_in("lmcore")
def lpwn_standard_error(d: float, m: int, r_short: int = 1, r_noise: int = 0) -> float:
    """Give the asymptotic standard error of `lpwn`.

    Parameters
    ----------
    d : float
        The memory parameter, above zero.
    m : int
        The number of frequencies.
    r_short, r_noise : int
        The orders.

    Returns
    -------
    float

    References
    ----------
    Frederiksen, Nielsen and Nielsen (2012).

    Examples
    --------
    >>> round(lm.lpwn_standard_error(d=0.4, m=400), 3)
    0.084
    """
    if real("d", d) <= 0:
        raise ValueError(f"d must be positive; got {d}.")
    count = min(integer("m", m, 1), 2**63)
    orders = degree("r_short", r_short), degree("r_noise", r_noise)
    return float(backend.kernels.whittle_standard_error(count, *orders, d))


@public_in("lmcore")
@procedure(MIN_LENGTH)
def hou_perron(
    x: Batch,
    m: Counts | None = None,
    *,
    exponent: Exponents = 0.65,
    noise: bool = False,
    bounds: Bounds = (-0.4999, 0.99),
    max_iterations: int = MAX_ITERATIONS,
) -> Plan[MemoryEstimate]:
    """Estimate d robustly to level shifts and smooth trends (Hou and Perron 2014).

    The spectrum near zero is ``w^(-2d) + theta w^-2 / n``, up to a constant. The result is the
    lowest minimum from several starts, local Whittle among them.

    Parameters
    ----------
    x, m, exponent, bounds
        As in `local_whittle`.
    noise : bool
        Add a constant ``theta_noise`` to the spectrum, for a series with added noise. The standard
        error is then that of `lpwn` with orders (0, 0), and infinite for d <= 0.
    max_iterations : int
        The limit for each descent.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    MemoryEstimate
        With the parameters "theta" and, with noise, "theta_noise".

    Warns
    -----
    BoundaryWarning, ConvergenceWarning
        If an estimate lies on a bound, or a search did not converge.
    NearTieWarning
        If a minimum more than two standard errors away is within 2 of the log-likelihood.

    References
    ----------
    Hou and Perron (2014).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.0, rng=1) + lm.simulate.step(2000, 0.5, 0, 1)
    >>> round(lm.local_whittle(x).d, 2), round(lm.hou_perron(x).d, 2)
    (0.38, 0.11)
    """
    box = {"d": checked_bounds(bounds), "theta": _THETA}
    if boolean("noise", noise):
        box["theta_noise"] = _THETA
    bandwidths = Bandwidths.checked(x.n, m, exponent, len(box) + 1)
    return Design(
        "hou_perron",
        partial(
            backend.kernels.hou_perron_method,
            x.n,
            bandwidths.counts,
            box["d"],
            bool(noise),
            iteration_limit(max_iterations),
        ),
        bandwidths,
        box,
        scratch=24,
    )
