"""What may come before Qu's test."""

from typing import Any, NamedTuple

from .._core import backend
from .._core.arguments import (
    boolean,
    choice,
    frequency_count,
    integer,
    probability,
)
from .._core.choices import PrewhiteningName
from .._core.public import public_in
from .._core.types import Task
from .._distributions.limits import SupF
from .._estimators.arfima import CSS_SCRATCH, arma_orders
from .._estimators.contaminated import hou_perron
from .._estimators.lookup import OwnEstimator
from .._estimators.settings import Bounds, OrderRange, checked_bounds
from .._input.batch import Batch
from .._input.tasks import run_task
from .._output.axes import Path
from .._routes.procedure import Plan, procedure
from .breaks import TRIM, shortest_regime
from .time_varying import checked_smoothing

PREWHITENINGS = ("qu", "kruse", "extended", "random-coefficient")
MIN_LENGTH = 8
# The criterion, the highest orders and the range of d. A model that can imitate level shifts, such
# as d near 1 with an MA root near 1, removes them, and leaves the test without power.
_MODELS: dict[str, tuple[Any, ...]] = {
    "qu": ("aic", 1, 1, (-0.5, 0.5)),
    "extended": ("bic", 3, 0, (0.0, 1.0)),
}


class Prewhitening(NamedTuple):
    """The options of the prewhitenings, unchecked."""

    p: Any = None
    q: Any = None
    max_p: Any = None
    max_q: Any = None
    bounds: Any = None
    max_breaks: Any = 2
    break_trim: Any = TRIM
    break_level: Any = 0.05
    kernel: Any = "gaussian"
    bandwidth: Any = None
    attractor: Any = False

    @classmethod
    def checked(cls, options: dict[str, Any]) -> "Prewhitening":
        """Refuse unknown options."""
        if unknown := options.keys() - cls._fields:
            raise TypeError(f"There is no option {', '.join(map(repr, sorted(unknown)))}.")
        return cls(**options)

    def _model(self, n: int, method: str) -> tuple[OrderRange, OrderRange, Bounds]:
        criterion, *usual = _MODELS[method]
        max_p, max_q, bounds = (
            default if value is None else value
            for value, default in zip((self.max_p, self.max_q, self.bounds), usual, strict=True)
        )
        if self.max_p is None:
            max_p = min(max_p, (n - 2) // 3)
        left_out = criterion if self.p is None and self.q is None else 0
        p, q = (left_out if order is None else order for order in (self.p, self.q))
        return *arma_orders(n, p, q, max_p, max_q), checked_bounds(bounds)

    def task(self, batch: Batch, method: str, m: int) -> Task:
        """Check the options of one method, and give its kernel."""
        n, kernels = batch.n, backend.kernels
        if method == "kruse":
            return kernels.differenced_task(
                n, OwnEstimator(hou_perron, {"m": m}).design(batch).method()
            )
        if method == "random-coefficient":
            smoothing = checked_smoothing(n, self.kernel, self.bandwidth)
            return kernels.time_varying_residual_task(
                n, *smoothing, boolean("attractor", self.attractor)
            )
        model = self._model(n, method)
        if method == "qu":
            return kernels.short_memory_task(n, model)
        size, level = (
            shortest_regime(n, "break_trim", self.break_trim),
            probability("break_level", self.break_level),
        )
        most = min(integer("max_breaks", self.max_breaks, 0), n // size - 1)
        return kernels.rescaled_residual_task(
            n, model, size, SupF(size / n).critical_values(level, most)
        )


@public_in("lmcore")
@procedure(MIN_LENGTH)
def qu_prewhiten(
    x: Batch,
    method: PrewhiteningName = "qu",
    *,
    m: int | None = None,
    exponent: float = 0.7,
    **options: Any,
) -> Plan[Path]:
    """Give the series that `qu_test` tests after a prewhitening.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    method : str
        - "qu": remove the ARMA part of an ARFIMA fit, chosen by AIC. For short-run dynamics.
        - "kruse": subtract the mean, and difference by the estimate of `hou_perron` (Kruse 2015).
          For d near or above 1/2.
        - "extended": take the residuals of an ARFIMA fit, chosen by BIC; date shifts in their
          squares by sequential tests; and divide each regime by its standard deviation (Will 2018).
          For a variance that changes.
        - "random-coefficient": the residuals of an AR(1) with a drifting coefficient, as in
          `time_varying_ar`, with zero for the first. For short-run dynamics that change.
    m, exponent
        The frequencies of "kruse", as in `qu_test`.
    axis, nan_policy, workers
        As in `periodogram`.
    **options
        For "qu" and "extended": ``p``, ``q``, ``max_p``, ``max_q`` and ``bounds``, as in
        `fit_arfima`; if one order is given, the other is 0. "qu" tries orders up to (1, 1) with d
        in (-0.5, 0.5), and "extended" up to (3, 0) with d in (0, 1).

        For "extended" also ``max_breaks`` (2), ``break_trim`` (0.15) and ``break_level`` (0.05), as
        in `bai_perron`.

        For "random-coefficient": ``kernel`` and ``bandwidth``, as in `time_varying_ar`, and
        ``attractor``. By default the mean is constant. With ``attractor=True`` the local mean is
        removed, which empties the lowest frequencies and makes the test reject too often.

    Returns
    -------
    ndarray, Series or DataFrame
        Shaped like ``x``.

    References
    ----------
    Qu (2011); Kruse (2015); Will (2018), chapter 4.

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, ar=[0.6], rng=1)
    >>> round(lm.local_whittle(x, 400).d, 1), round(lm.local_whittle(lm.qu_prewhiten(x), 400).d, 1)
    (0.5, 0.3)
    """
    name, m = choice("method", method, PREWHITENINGS), frequency_count(x.n, m, exponent, minimum=3)
    task = Prewhitening.checked(options).task(x, name, m)
    return lambda batch: batch.along_time(run_task(batch, task, CSS_SCRATCH)[0])
