"""Whittle estimators that fit ARFI(p, d) to the whole periodogram."""

import math
from functools import partial
from typing import Any

from .._core import backend
from .._core.arguments import integer, real
from .._core.choices import Criterion
from .._core.public import public_in
from .._core.types import Columns
from .._input.batch import Batch
from .._routes.procedure import Plan, procedure
from .design import MIN_LENGTH, Design, named_columns, whole_numbers
from .result import MemoryEstimate
from .settings import DEFAULT_BOUNDS, Bandwidths, Bounds, OrderRange, checked_bounds, numbered

# The cost of a fit grows with the cube of the order.
_HIGHEST_ORDER = 200


@public_in("lmcore")
@procedure(MIN_LENGTH)
def whittle(
    x: Batch,
    p: int | Criterion = "aic",
    *,
    max_p: int | None = None,
    bounds: Bounds = DEFAULT_BOUNDS,
    margin: float | None = None,
) -> Plan[MemoryEstimate]:
    """Fit ARFI(p, d) by the parametric Whittle method, as in Hassler and Pohle (2022).

    It minimises ``log mean(I_j |1 - z_j|^(2d) |phi(z_j)|^2)`` with z_j = exp(i w_j), over all
    Fourier frequencies between 0 and pi. The innovation variance is ``2 pi exp(objective)``.

    Parameters
    ----------
    x, bounds
        As in `local_whittle`.
    p : int or {"aic", "bic"}
        The AR order, or the criterion that chooses it.
    max_p : int, optional
        The highest order that a criterion tries; by default floor(log n).
    margin : float, optional
        Any fit has a twin with d lower by one and an AR root near one, which is often the lower of
        the two by chance. So a minimum with a lower d is taken only if it lowers n times the
        objective by more than ``margin``. The default is 3 log n. Zero gives the lowest
        minimum, and infinity the one with the highest d.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    MemoryEstimate
        With p as its ``order``, and the parameters "ar1", "ar2", ..., which are zero beyond it.

    Warns
    -----
    BoundaryWarning
        If an estimate lies on a bound.

    References
    ----------
    Fox and Taqqu (1986); Hassler and Pohle (2022).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, ar=[0.4], rng=4)
    >>> fit = lm.whittle(x, p=1)
    >>> round(fit.d, 2), round(fit.parameters["ar1"], 2)
    (0.29, 0.42)
    """
    return _design("whittle", x, p, max_p, bounds, margin)


@public_in("lmcore")
@procedure(MIN_LENGTH)
def global_whittle(
    x: Batch,
    p: int | None = None,
    *,
    bounds: Bounds = DEFAULT_BOUNDS,
    margin: float | None = None,
) -> Plan[MemoryEstimate]:
    """Estimate d by the global semiparametric Whittle method (Bhansali et al. 2006).

    This is `whittle` with an order that grows with the sample, as in Hassler and Pohle (2022).

    Parameters
    ----------
    x, bounds, margin
        As in `whittle`.
    p : int, optional
        The AR order; by default floor(log n).
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    MemoryEstimate
        As for `whittle`.

    References
    ----------
    Bhansali et al. (2006); Hassler and Pohle (2022).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> round(lm.global_whittle(x).d, 2)
    0.26
    """
    order = _default_order(x.n) if p is None else integer("p", p, 0)
    return _design("global_whittle", x, order, None, bounds, margin)


def _order_limit(n: int) -> int:
    """Leave a frequency for each coefficient, for d and for the variance."""
    return min((n - 1) // 2 - 2, _HIGHEST_ORDER)


def _default_order(n: int) -> int:
    return max(0, min(int(math.log(n)), _order_limit(n)))


def _checked_margin(margin: Any) -> float:
    if isinstance(margin, float) and margin == math.inf:
        return 1e300
    if real("margin", margin) < 0:
        raise ValueError(f"margin must not be negative; got {margin}.")
    return float(margin)


def _design(
    name: str, batch: Batch, p: Any, max_p: Any, bounds: Any, margin: Any
) -> Design[MemoryEstimate]:
    n = batch.n
    if _order_limit(n) < 0:
        raise ValueError(f"{batch.name} has {n} observations, and {name} needs at least 5.")
    highest = _default_order(n) if max_p is None else max_p
    orders = OrderRange.checked("p", p, highest, n, _order_limit(n))
    gap = 3 * math.log(n) if margin is None else _checked_margin(margin)
    ends, names = checked_bounds(bounds), numbered("ar", orders.highest)
    chosen = isinstance(p, str)

    def own_fields(found: Columns) -> Columns:
        return {
            "order": whole_numbers(found["details"][:, 0]) if chosen else orders.highest,
            "parameters": named_columns(names, found["details"][:, 1:]),
        }

    return Design(
        name,
        partial(backend.kernels.parametric_whittle_method, batch.n, ends, orders, gap),
        Bandwidths([(n - 1) // 2]),
        {} if chosen else {"d": ends, **names},
        own_fields,
        scratch=24,
        details=orders.highest,
    )
