"""Fit ARFIMA models by the conditional sum of squares or an exact likelihood."""

from functools import partial
from typing import Any, Literal, cast

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import boolean, choice, integer, real
from .._core.choices import Criterion
from .._core.public import public_in
from .._core.types import Floats, Several
from .._input.batch import ArrayBatch, Batch
from .._routes.procedure import Plan, procedure
from .arfima_layout import Layout
from .arfima_result import ArfimaFit
from .design import MIN_LENGTH, Design
from .regressors import Exact, RegressionData, checked_regressors
from .settings import (
    MAX_ITERATIONS,
    WIDEST_BOUND,
    Bandwidths,
    Bounds,
    OrderRange,
    checked_bounds,
    iteration_limit,
)

CSS_BOUNDS = (-0.5, 1.5)
# Doubles for each observation of one series, if d is estimated.
CSS_SCRATCH = 96
_HIGHEST_ORDER = 100
# The likelihoods that take the mean as known favour a d that is one too low, and so need more.
MARGINS = {"css": 3.0, "ml": 3.0, "reml": 1.0, "mpl": 1.0}
_OFF_WALL, _ESTIMATED = 1e-4, np.empty(0)


def exact_bounds(bounds: Bounds, exact: Exact, fixed: Floats = _ESTIMATED) -> Bounds:
    """Narrow the bounds to where the likelihood exists, and refuse a fixed d beyond that."""
    method, constant, diff = exact
    low, high = diff - 1 + _OFF_WALL, diff + 0.5 + (method == "reml" and constant) - _OFF_WALL
    narrowed = max(bounds[0], low), min(bounds[1], high)
    if (
        (fixed < low).any()
        or (fixed > high).any()
        or (not fixed.size and narrowed[0] >= narrowed[1])
    ):
        raise ValueError(
            f"This likelihood needs d from {low:g} to {high:g}, which "
            f"{'d' if fixed.size else 'bounds'} must respect. diff=1 raises both ends by one, and "
            "'reml' with a constant the upper."
        )
    return narrowed


@public_in("lmcore")
@procedure(MIN_LENGTH, keep=False)
def fit_arfima(
    x: Batch,
    p: int | Criterion = 0,
    q: int | Criterion = 0,
    method: Literal["css", "ml", "reml", "mpl"] = "css",
    exog: Several = None,
    *,
    trend: bool = False,
    diff: int = 0,
    d: ArrayLike | None = None,
    max_p: int = 2,
    max_q: int = 2,
    bounds: Bounds = CSS_BOUNDS,
    margin: float | None = None,
    demean: bool = True,
    residuals: bool = True,
    max_iterations: int = MAX_ITERATIONS,
) -> Plan[ArfimaFit]:
    """Fit ARFIMA(p, d, q), with a mean or with regressors. Prefer ``method="reml"``.

    The likelihood often has several maxima: d with an AR root near one is nearly the model d + 1,
    and with an MA root near one d - 1. Of the maxima within ``margin`` of the highest, the result
    is the one whose roots are furthest from one.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    p, q : int or {"aic", "bic"}
        The AR and MA orders, or the criterion that chooses them.
    method : {"css", "reml", "ml", "mpl"}
        The conditional sum of squares, with zeros before the sample; or the exact restricted, full
        or modified profile likelihood. "reml" has the least bias, and covers d from -1 to 3/2. The
        last two need d < 1/2, or ``diff=1``.
    exog : array_like, DataFrame or dict, optional
        Regressors, with a row for each date and without a constant. Those of a dict may be batches.
    trend : bool
        Add the regressor 1, ..., n.
    diff : {0, 1}
        With 1, fit the differences of the series and regressors; d stays that of the levels.
    d : float or array_like, optional
        Fixes d, within -10 and 10, for all series or for each. By default it is estimated.
    max_p, max_q : int
        The highest orders that a criterion tries.
    bounds : (float, float)
        The interval searched for d, within -10 and 10, and within the range of the method.
    margin : float, optional
        In units of the log-likelihood: 1 for "reml" and "mpl", and 3 for the others. With 0 the
        result is the highest maximum.
    demean : bool
        Whether the model has a constant. "css" subtracts the sample mean, which for d near or above
        1 is a poor estimate of the level.
    residuals : bool
        Whether to keep the residuals, and the copy of the data that forecasts need.
    max_iterations : int
        The limit for each descent.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    ArfimaFit

    Warns
    -----
    BoundaryWarning
        If d lies on a bound, or the MA part has a root on the unit circle.
    ConvergenceWarning
        If a search did not converge.
    NearTieWarning
        If another maximum is within 2 of the log-likelihood, or above it; see ``modes``.

    References
    ----------
    Hosking (1981); Sowell (1992); An and Bloomfield (1993); Cheang and Reinsel (2003).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, 0.3, ma=[0.5], rng=1)
    >>> fit = lm.fit_arfima(x, q=1, method="reml")
    >>> round(fit.d, 1), fit.ma.round(1)
    (0.3, array([0.5]))
    """
    n, ends, fixed = x.n, checked_bounds(bounds), _fixed_memory(x, d)
    method, trend, demean = (
        choice("method", method, MARGINS),
        boolean("trend", trend),
        boolean("demean", demean),
    )
    if integer("diff", diff, 0) > 1:
        raise ValueError(f"diff must be 0 or 1; got {diff}.")
    regressors, is_css = checked_regressors(x, exog, trend), method == "css"
    exact = ("reml" if is_css else method, demean, diff == 1)
    if is_css and (regressors or diff):
        raise ValueError("exog, trend and diff need an exact likelihood. Pass method='reml'.")
    if diff and trend and demean:
        raise ValueError("With diff=1 the constant is the slope of a trend. Leave trend out.")
    if not is_css:
        ends = exact_bounds(ends, exact, fixed)
        if n < (fewest := len(regressors) + diff + 6):
            raise ValueError(f"{x.name} has {n} observations, and this fit needs {fewest}.")
    ar, ma = arma_orders(n - diff - len(regressors), p, q, max_p, max_q)
    if (gap := MARGINS[method] if margin is None else real("margin", margin)) < 0:
        raise ValueError(f"margin must not be negative; got {margin}.")
    counted = 1 + (d is None) + demean + len(regressors)
    data = RegressionData(cast(ArrayBatch, x), regressors, trend, exact)
    layout = Layout(ar, ma, boolean("residuals", residuals), method, data, counted)
    settings = (
        n,
        ar,
        ma,
        ends,
        fixed,
        demean,
        layout.residuals,
        iteration_limit(max_iterations),
        gap,
    )
    sources = [part.source() for part in regressors.values()]
    searched = not (ar.penalty or ma.penalty) and d is None and is_css
    note = f"Either d is at an end of ({ends[0]:g}, {ends[1]:g}), or a root is on the unit circle. "
    walled = not is_css and ends[1] < diff + 0.5
    return Design(
        "fit_arfima",
        partial(backend.kernels.arfima_method, *settings, None if is_css else exact, sources),
        Bandwidths([0]),
        {"d": ends, **layout.names} if searched else {},
        layout.fields,
        ArfimaFit,
        note
        + (
            "Try method='reml' with a constant, or diff=1."
            if walled
            else "Widen bounds, or lower the orders."
        ),
        scratch=(CSS_SCRATCH if d is None else 16)
        + (not is_css) * 4 * (layout.size + len(regressors)),
        details=8 * layout.size**2 + 2 * n * layout.residuals,
    )


def arma_orders(n: int, p: Any, q: Any, max_p: Any, max_q: Any) -> tuple[OrderRange, OrderRange]:
    """Check the orders of an ARMA part."""
    limit = min((n - 2) // 3, _HIGHEST_ORDER)
    ar = OrderRange.checked("p", p, max_p, n, limit)
    ma = OrderRange.checked("q", q, max_q, n, limit)
    if ar.penalty and ma.penalty and ar.penalty != ma.penalty:
        raise ValueError(f"p and q must be chosen by one criterion; got {p!r} and {q!r}.")
    return ar, ma


def _fixed_memory(batch: Batch, d: Any) -> Floats:
    if d is None:
        return _ESTIMATED
    values = batch.parameter("d", d) if np.ndim(d) else np.array([real("d", d)])
    if (abs(values) > WIDEST_BOUND).any():
        raise ValueError(f"d must lie between -{WIDEST_BOUND:g} and {WIDEST_BOUND:g}.")
    return values
