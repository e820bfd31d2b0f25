"""Fit ARFIMA models by the conditional sum of squares."""

import math
from dataclasses import dataclass, field
from functools import partial
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import boolean, real
from .._core.public import public_in
from .._core.types import AlongTime, Floats, NanPolicy, PerSeries
from .._input.batch import ArrayBatch, Batch
from .._input.panel_result import over_panels
from .._input.status import Status
from .._output.result import ConfidenceInterval
from .design import Design, Estimates, Shaper, estimate, estimator, named_columns, whole_numbers
from .result import MemoryEstimate, normal_interval
from .settings import (
    MAX_ITERATIONS,
    WIDEST_BOUND,
    Bandwidths,
    Bounds,
    OrderRange,
    checked_bounds,
    iteration_limit,
    numbered,
)

CSS_BOUNDS = (-0.5, 1.5)
# Doubles for each observation of one series, if d is estimated.
CSS_SCRATCH = 96
_HIGHEST_ORDER = 100
_SMALLEST = np.finfo(np.float64).smallest_normal


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ArfimaFit(MemoryEstimate):
    """The result of `fit_arfima`: a `MemoryEstimate` whose objective is log(sigma2).

    The model is (1 - ar[0] L - ...) (1 - L)^d (x - mean) = (1 + ma[0] L + ...) e. Coefficients run
    along a last axis of NumPy arrays. In a batch with chosen orders they are padded with zeros, and
    a parameter that was not estimated has the standard error zero. ``m`` and ``order`` are None.

    Attributes
    ----------
    p, q : int
        The orders.
    ar, ma : ndarray
        The coefficients.
    mean : float
        What was subtracted from the series.
    sigma2 : float
        The mean squared residual.
    residuals : ndarray, Series, DataFrame or None
        Shaped like the data.
    covariance, robust_covariance : ndarray
        Of (d, ar, ma). With J the derivatives of the residuals, the first is ``sigma2 (J'J)^-1``.
        The second, ``(J'J)^-1 J' diag(e^2) J (J'J)^-1``, holds under heteroskedasticity. Both have
        an infinite diagonal if the parameters are not identified.
    robust_se : float
        The robust counterpart of ``se``.
    ar_se, ma_se, ar_robust_se, ma_robust_se : ndarray
        The standard errors of the coefficients.
    loglikelihood, aic, bic : float
        The Gaussian conditional log-likelihood, and the criteria with every estimated parameter
        counted, the mean and the variance among them.
    """

    m: None = field(default=None, repr=False)
    order: None = field(default=None, repr=False)
    parameters: dict[str, PerSeries] = field(repr=False)
    p: PerSeries
    q: PerSeries
    ar: Floats
    ma: Floats
    mean: PerSeries
    sigma2: PerSeries
    residuals: AlongTime = field(repr=False)
    covariance: Floats = field(repr=False)
    robust_covariance: Floats = field(repr=False)
    robust_se: PerSeries
    ar_se: Floats = field(repr=False)
    ma_se: Floats = field(repr=False)
    ar_robust_se: Floats = field(repr=False)
    ma_robust_se: Floats = field(repr=False)
    loglikelihood: PerSeries
    aic: PerSeries
    bic: PerSeries

    def confidence_interval(
        self, confidence_level: float = 0.95, *, robust: bool = False
    ) -> ConfidenceInterval:
        """Give the interval for d from the asymptotic normal distribution.

        Parameters
        ----------
        confidence_level : float
            The coverage.
        robust : bool
            Use ``robust_se``.

        Returns
        -------
        ConfidenceInterval
        """
        return normal_interval(self.d, self.robust_se if robust else self.se, confidence_level)


def _plan_arfima(
    batch: ArrayBatch,
    p: Any,
    q: Any,
    d: Any,
    max_p: Any,
    max_q: Any,
    bounds: Any,
    demean: Any,
    residuals: Any,
    max_iterations: Any,
) -> Design:
    n, ends = batch.n, checked_bounds(bounds)
    ar, ma = arma_orders(n, p, q, max_p, max_q)
    layout = _Layout(batch, ar, ma, boolean("residuals", residuals))
    counted = 1 + (d is None) + boolean("demean", demean)
    limits = (bool(demean), layout.residuals, iteration_limit(max_iterations))
    return Design(
        "fit_arfima",
        partial(
            backend.kernels.arfima_method, batch.n, ar, ma, ends, _fixed_memory(batch, d), *limits
        ),
        Bandwidths([0]),
        {} if ar.penalty or ma.penalty or d is not None else {"d": ends, **layout.names},
        lambda found, shape: layout.fields(found, shape, counted),
        ArfimaFit,
        f"Either d is at an end of {ends}, or the MA part has a root on the unit circle. "
        "Widen bounds, or lower q.",
        scratch=16 if d is not None else CSS_SCRATCH,
        details=4 * layout.size**2 + n * layout.residuals,
    )


@public_in("lmcore")
@estimator(_plan_arfima)
@over_panels()
def fit_arfima(
    x: ArrayLike,
    p: int | str = 0,
    q: int | str = 0,
    *,
    d: ArrayLike | None = None,
    max_p: int = 2,
    max_q: int = 2,
    bounds: Bounds = CSS_BOUNDS,
    demean: bool = True,
    residuals: bool = True,
    max_iterations: int = MAX_ITERATIONS,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> ArfimaFit:
    """Fit ARFIMA(p, d, q) by the conditional sum of squares, which is Gaussian quasi-ML.

    All filters take zeros before the sample. The AR part is free, and the MA part is kept
    invertible. The result is the lowest minimum reached from a grid of starts. Note that d with an
    AR root near one is nearly the same model as d + 1; ``bounds`` can rule either out.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    p, q : int or {"aic", "bic"}
        The AR and MA orders, or the criterion that chooses them.
    d : float or array_like, optional
        Fixes d, within -10 and 10, for all series or for each. By default it is estimated.
    max_p, max_q : int
        The highest orders that a criterion tries.
    bounds : (float, float)
        The interval searched for d, within -10 and 10.
    demean : bool
        Subtract the sample mean first. For d near or above 1 that is a poor estimate of the level:
        subtract `estimate_mean` yourself, and pass False.
    residuals : bool
        Whether to keep the residuals, which take as much memory as the data.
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
    """
    plan = partial(
        _plan_arfima,
        p=p,
        q=q,
        d=d,
        max_p=max_p,
        max_q=max_q,
        bounds=bounds,
        demean=demean,
        residuals=residuals,
        max_iterations=max_iterations,
    )
    return cast(ArfimaFit, estimate(x, plan, axis, nan_policy, workers))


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
        return np.empty(0)
    values = batch.parameter("d", d) if np.ndim(d) else np.array([real("d", d)])
    if (abs(values) > WIDEST_BOUND).any():
        raise ValueError(f"d must lie between -{WIDEST_BOUND:g} and {WIDEST_BOUND:g}.")
    return values


@dataclass
class _Layout:
    """Where the kernel puts its details; see cpp/arma/arfima_fit.hpp."""

    batch: ArrayBatch
    ar: OrderRange
    ma: OrderRange
    residuals: bool

    @property
    def size(self) -> int:
        return 1 + self.ar.highest + self.ma.highest

    @property
    def names(self) -> dict[str, Bounds]:
        return numbered("ar", self.ar.highest) | numbered("ma", self.ma.highest)

    def fields(self, found: Estimates, shape: Shaper, counted: int) -> dict[str, Any]:
        """Give the result's own fields; ``counted`` parameters are not ARMA coefficients."""
        batch, size = self.batch, self.size
        lost = (found.details[:, 3] < _SMALLEST) | (found.details[:, 3] == np.inf)
        found.status[lost], found.numbers[lost] = Status.OUT_OF_RANGE, np.nan
        found.at_bound[lost] = found.converged[lost] = False
        p, q, mean, sigma2 = found.details[:, :4].T.copy()
        ends = np.cumsum([4, size - 1, size**2, size**2])
        _, coefficients, plain, robust, residuals = np.split(found.details, ends, axis=1)

        kept_p, kept_q = self.ar.highest, self.ma.highest
        if not batch.shape and found.status[0] == Status.OK:
            kept_p, kept_q = int(p[0]), int(q[0])
        kept = np.r_[: 1 + kept_p, 1 + self.ar.highest + np.arange(kept_q)]
        coefficients = coefficients[:, kept[1:] - 1]
        plain, robust = (
            part.reshape(-1, size, size)[:, kept][:, :, kept] for part in (plain, robust)
        )
        errors, robust_errors = (np.sqrt(np.diagonal(part, 0, 1, 2)) for part in (plain, robust))

        def arrays(**parts: Floats) -> dict[str, Floats]:
            return {
                name: part.reshape(*batch.shape, *part.shape[1:]) for name, part in parts.items()
            }

        deviance = batch.n * (found.numbers[:, 2] + math.log(2 * math.pi) + 1)
        names = [*numbered("ar", kept_p), *numbered("ma", kept_q)]
        return {
            "m": None,
            "parameters": named_columns(names, coefficients, shape),
            "p": shape(whole_numbers(p)) if self.ar.penalty else self.ar.highest,
            "q": shape(whole_numbers(q)) if self.ma.penalty else self.ma.highest,
            "mean": shape(mean),
            "sigma2": shape(sigma2),
            "residuals": batch.along_time(residuals) if self.residuals else None,
            "robust_se": shape(robust_errors[:, 0]),
            "loglikelihood": shape(-deviance / 2),
            "aic": shape(deviance + 2 * (counted + p + q)),
            "bic": shape(deviance + math.log(batch.n) * (counted + p + q)),
            **arrays(
                ar=coefficients[:, :kept_p],
                ma=coefficients[:, kept_p:],
                covariance=plain,
                robust_covariance=robust,
                ar_se=errors[:, 1 : 1 + kept_p],
                ma_se=errors[:, 1 + kept_p :],
                ar_robust_se=robust_errors[:, 1 : 1 + kept_p],
                ma_robust_se=robust_errors[:, 1 + kept_p :],
            ),
        }
