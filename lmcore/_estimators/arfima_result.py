"""A fitted ARFIMA model."""

import math
from dataclasses import field
from typing import Any, Generic, NamedTuple

import numpy as np

from .._core import backend
from .._core.arguments import boolean, integer
from .._core.machine import require_memory, worker_count
from .._core.public import public_in
from .._core.types import AlongTime, Floats, PerSeries
from .._input.batch import SCRATCH
from .._input.status import report
from .._output.axes import Matrix, Row, State, Varying
from .._output.result import ConfidenceInterval, record
from .._output.table import Table
from .arfima_summary import residual_checks, summary_table
from .prediction import Forecast, forecast_of, target_labels
from .regressors import RegressionData
from .result import MemoryEstimate, normal_interval
from .settings import numbered


@public_in("lmcore")
class ArfimaMode(NamedTuple, Generic[PerSeries]):
    """A local maximum of an ARFIMA likelihood.

    References
    ----------
    Sowell (1992).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> round(lm.fit_arfima(x, method="reml").modes[0].d, 2)
    0.31
    """

    d: PerSeries
    ar: Floats
    ma: Floats
    loglike: PerSeries


@public_in("lmcore")
@record
class ArfimaFit(MemoryEstimate[PerSeries], Generic[PerSeries, AlongTime]):
    """The result of `fit_arfima`: a `MemoryEstimate`, whose objective for "css" is log(sigma2).

    The model is (1 - ar[0] L - ...) (1 - L)^d (x - X beta) = (1 + ma[0] L + ...) e. Coefficients
    run along a last axis of NumPy arrays. In a batch with chosen orders they are padded with zeros,
    and a parameter that was not estimated has the standard error zero. ``m`` and ``order`` are
    None.

    Attributes
    ----------
    p, q : int
        The orders.
    ar, ma : ndarray
        The coefficients.
    mean : float
        The constant. For an exact likelihood it is NaN if d >= 1/2 or ``diff`` hides it.
    beta, beta_se : ndarray
        For an exact likelihood: the coefficients of X, and their standard errors.
    regressors : tuple of str
        Their names: "const", or with ``diff`` "drift"; "trend"; and those of ``exog``.
    sigma2 : float
        The variance of e.
    residuals : ndarray, Series, DataFrame or None
        Shaped like the data. For an exact likelihood they are the one-step prediction errors,
        scaled to the variance sigma2; those that differences lose are zero.
    covariance, robust_covariance : ndarray
        Of (d, ar, ma). With J the derivatives of the residuals, the first is ``sigma2 (J'J)^-1``.
        The second, ``(J'J)^-1 J' diag(e^2) J (J'J)^-1``, holds under heteroskedasticity. For an
        exact likelihood the first comes from its Hessian. Both have an infinite diagonal if the
        parameters are not identified, or an exact fit lies on a bound.
    robust_se : float
        The robust counterpart of ``se``.
    ar_se, ma_se, ar_robust_se, ma_robust_se : ndarray
        The standard errors of the coefficients.
    loglikelihood, aic, bic : float
        The Gaussian log-likelihood, and the criteria with every estimated parameter counted, the
        mean and the variance among them. Compare them only for one ``likelihood`` and ``diff``, and
        under "reml" and "mpl" for the same X.
    likelihood, diff
        The arguments ``method`` and ``diff``.

    References
    ----------
    Sowell (1992); Cheang and Reinsel (2003).

    Examples
    --------
    >>> fit = lm.fit_arfima(lm.simulate.arfima(2000, d=0.3, ar=[0.4], rng=4), p=1, method="reml")
    >>> round(fit.d, 2), fit.ar.round(2).tolist(), round(fit.sigma2, 2)
    (0.31, [0.41], 1.0)
    """

    m: None = field(default=None, repr=False)
    order: None = field(default=None, repr=False)
    parameters: dict[str, PerSeries] = field(repr=False)
    p: Varying
    q: Varying
    ar: Row
    ma: Row
    mean: PerSeries
    sigma2: PerSeries
    residuals: AlongTime = field(repr=False)
    covariance: Matrix = field(repr=False)
    robust_covariance: Matrix = field(repr=False)
    robust_se: PerSeries
    ar_se: Row = field(repr=False)
    ma_se: Row = field(repr=False)
    ar_robust_se: Row = field(repr=False)
    ma_robust_se: Row = field(repr=False)
    loglikelihood: PerSeries
    aic: PerSeries
    bic: PerSeries
    likelihood: str = "css"
    diff: int = field(default=0, repr=False)
    regressors: tuple[str, ...] = field(default=(), repr=False)
    beta: Varying = field(default=None, repr=False)
    beta_se: Varying = field(default=None, repr=False)
    _modes: tuple[ArfimaMode[PerSeries], ...] = field(default=(), repr=False)
    _data: State[RegressionData | None] = field(default=None, repr=False)

    @property
    def loglike(self) -> PerSeries:
        """The same as ``loglikelihood``."""
        return self.loglikelihood

    @property
    def modes(self) -> tuple[ArfimaMode[PerSeries], ...]:
        """The local maxima: the estimate, and then up to three more by their likelihood.

        A batch always has four, with NaN for the series that have fewer.
        """
        return self._modes

    def confidence_interval(
        self, confidence_level: float = 0.95, *, robust: bool = False
    ) -> ConfidenceInterval[PerSeries]:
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

        Examples
        --------
        >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
        >>> [round(end, 2) for end in lm.fit_arfima(x).confidence_interval(robust=True)]
        [0.28, 0.34]
        """
        errors = self.robust_se if boolean("robust", robust) else self.se
        return normal_interval(self.d, errors, confidence_level)

    def forecast(
        self,
        horizon: int = 1,
        confidence_level: float = 0.95,
        *,
        exog: Any = None,
        index: Any = None,
        workers: int = 1,
    ) -> Forecast[AlongTime]:
        """Give the best linear forecasts from the whole sample, at the fitted d, ar and ma.

        The standard errors allow for the error in the constant and in ``beta``.

        Parameters
        ----------
        horizon, confidence_level, index
            As in `lmcore.forecast.FittedModel.forecast`.
        exog : optional
            The regressors at the steps ahead, if the fit has any.
        workers : int
            Threads; -1 uses all processors.

        Returns
        -------
        Forecast

        Examples
        --------
        >>> fit = lm.fit_arfima(lm.simulate.arfima(500, 0.3, rng=1), method="reml")
        >>> bool((np.diff(fit.forecast(5).se) > 0).all())
        True
        """
        if self._data is None:
            raise ValueError("This fit has not kept its data. Fit again, with residuals=True.")
        batch, horizon = self._data.x, integer("horizon", horizon, 1)
        require_memory(SCRATCH * horizon * (batch.count + 1), f"horizon={horizon}")
        labels, sources = target_labels(batch, horizon, index), self._data.extended(exog, horizon)
        orders = self.ar.shape[-1], self.ma.shape[-1]
        parameters = np.column_stack(
            [np.sqrt(np.ravel(self.sigma2)), np.ravel(self.d)]
            + [x.reshape(batch.count, k) for x, k in zip((self.ar, self.ma), orders, strict=True)]
        )
        task = backend.kernels.arfima_forecast_task(
            batch.n, horizon, *orders, parameters, self._data.exact, sources
        )
        rows, codes = backend.kernels.run_task(batch.source(), task, worker_count(workers))
        # What failed in the fit was reported then.
        report(batch, np.where(np.isnan(parameters[:, 0]), 0, codes).astype(np.uint8), True)
        codes = np.repeat(codes[:, None], horizon, axis=1)
        return forecast_of(
            batch, rows[:, :horizon], rows[:, horizon:], codes, labels, confidence_level
        )

    def checks(self, lags: int | None = None) -> Table:
        """Test the residuals of one series for autocorrelation, changing variance and normality.

        Parameters
        ----------
        lags : int, optional
            Of the two Ljung-Box tests. By default 20, or a fifth of a short sample.

        Returns
        -------
        Table

        Examples
        --------
        >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
        >>> [(row["test"], row["pvalue"] < 0.05) for row in lm.fit_arfima(x).checks(lags=10)]
        [('Ljung-Box', False), ('Ljung-Box of squares', False), ('Jarque-Bera', False)]
        """
        return residual_checks(self, lags)

    def summary(self, confidence_level: float = 0.95) -> Table:
        """Give the coefficients of one series with their tests, and below them the fit's `checks`.

        Parameters
        ----------
        confidence_level : float
            The coverage of the intervals.

        Returns
        -------
        Table

        Examples
        --------
        >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
        >>> "sigma2" in str(lm.fit_arfima(x, method="reml").summary())
        True
        """
        return summary_table(self, confidence_level)

    def _settle(self, dates: Any) -> None:
        own, p, q = vars(self), self.p, self.q
        own["_modes"] = tuple(mode for mode in self._modes if not math.isnan(mode.loglike))
        if self.status or (p, q) == (self.ar.size, self.ma.size):
            return
        kept = np.r_[: 1 + p, 1 + self.ar.size + np.arange(q)]
        own["_modes"] = tuple(x._replace(ar=x.ar[:p], ma=x.ma[:q]) for x in self._modes)
        own["parameters"] = {
            name: self.parameters[name] for name in numbered("ar", p) | numbered("ma", q)
        }
        for stem, order in (("ar", p), ("ma", q)):
            own |= {name: own[name][:order] for name in (stem, f"{stem}_se", f"{stem}_robust_se")}
        own |= {name: own[name][np.ix_(kept, kept)] for name in ("covariance", "robust_covariance")}
