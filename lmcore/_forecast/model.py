"""What all models share: fitting one, and forecasting from the fit."""

from dataclasses import field
from typing import Any, overload

import numpy as np

from .._core import backend, types
from .._core.arguments import boolean, integer
from .._core.machine import require_memory
from .._core.public import public_in
from .._core.types import Codes, Columns, Floats, ForecastModel, NanPolicy, PerSeries, Several
from .._core.warnings import BoundaryWarning, warn
from .._estimators.prediction import Forecast, forecast_of, target_labels
from .._input.batch import SCRATCH, ArrayBatch, propagates
from .._input.panel import Panel
from .._input.status import Status, report
from .._output.axes import Code, State
from .._output.panel_result import PanelResult
from .._output.result import Result, record
from .._routes.panels import over_panels
from .data import Data
from .targets import kept_in_range

# A group of longer windows, one to a SIMD lane, would fall out of the cache.
LONGEST_IN_LANES = 4096


@public_in("lmcore.forecast")
class Model:
    """Base of lmcore's forecasting models. For your own model, see `backtest`.

    Examples
    --------
    >>> isinstance(lm.forecast.FI(), lm.forecast.Model)
    True
    """

    @overload
    def fit(  # type: ignore[overload-overlap]
        self,
        y: Panel,
        exog: Several = None,
        *,
        horizon: int = 1,
        nan_policy: NanPolicy = "raise",
        workers: int = 1,
    ) -> PanelResult: ...
    @overload
    def fit(
        self,
        y: types.Data,
        exog: Several = None,
        *,
        horizon: int = 1,
        axis: int | None = None,
        nan_policy: NanPolicy = "raise",
        workers: int = 1,
    ) -> "FittedModel": ...
    @over_panels(by_dates=True)
    def fit(
        self,
        y: types.Data,
        exog: Several = None,
        *,
        horizon: int = 1,
        axis: int | None = None,
        nan_policy: NanPolicy = "raise",
        workers: int = 1,
    ) -> "FittedModel | PanelResult":
        """Fit the model to the whole of each series.

        Parameters
        ----------
        y : array_like
            One series or a batch.
        exog : dict or DataFrame, optional
            Regressors by name, aligned with ``y``. Element t must be known at time t.
        horizon : int
            For a direct model, the horizon whose regression ``parameters`` describes.
        axis, nan_policy, workers
            As in `lmcore.periodogram`.

        Returns
        -------
        FittedModel

        Examples
        --------
        >>> batch = lm.simulate.arfima(500, d=0.4, size=3, rng=1)
        >>> lm.forecast.FI().fit(batch).parameters["sigma"].round(2).tolist()
        [0.96, 0.99, 0.98]
        """
        data = Data.checked(y, exog, self._regressors(), axis, propagates(nan_policy)).snapshot()
        batch, horizon = data.y.run_with(nan_policy, workers), integer("horizon", horizon, 1)
        self._require(data, batch.n, horizon, f"y has {batch.n} observation(s)")
        kernel, sources = (
            self._whole_series_kernel(batch),
            data.sources(self._regressors()),
        )
        raw, codes = backend.kernels.fit_models(
            sources, kernel, min(horizon, batch.n), batch.workers
        )
        report(batch, codes)
        parameters = self._parameters(raw.copy(), batch.n)
        if np.count_nonzero(stuck := parameters.get("at_bound", False)):
            share = f" for {batch.tally(stuck)}" if batch.shape else ""
            warn(f"The estimate of d lies on a bound{share}.", BoundaryWarning, stuck)
        state = (data, raw, codes.copy(), batch.workers)
        return FittedModel._of(batch, model=self, parameters=parameters, status=codes, _state=state)

    def _require(self, data: Data, length: int, horizon: int, subject: str) -> None:
        """Refuse data that the model cannot take, or windows of a length that is too short."""
        if length < (shortest := self._shortest(horizon)):
            at = f" at horizon {horizon}" if self._target() else ""
            raise ValueError(f"{subject}, and {self!r} needs at least {shortest}{at}.")

    def _whole_series_kernel(self, batch: ArrayBatch) -> ForecastModel:
        in_lanes = bool(batch.shape) and batch.n <= LONGEST_IN_LANES
        return self._kernel(range(batch.n, batch.n + 1), in_lanes)

    def _regressors(self) -> tuple[Any, ...]:
        return ()

    def _target(self) -> str | None:
        """Name what a direct model forecasts. The others forecast the series itself."""
        return None

    def _shortest(self, horizon: int) -> int:
        raise NotImplementedError

    def _kernel(self, lengths: range, in_lanes: bool) -> ForecastModel:
        """Return the model as the kernels hold it, for windows of these lengths."""
        raise NotImplementedError

    def _parameters(self, raw: Floats, n: int) -> Columns:
        raise NotImplementedError


@public_in("lmcore.forecast")
@record
class FittedModel(Result[PerSeries]):
    """A model fitted to one series or to each of a batch.

    Attributes
    ----------
    model : Model
        The model.
    n : int
        The length of the series.
    parameters : dict
        By name; each model lists its own. Coefficients run along a last axis of NumPy arrays, and
        in a batch they are padded with zeros.
    status : Status
        Why a series has NaN.

    Examples
    --------
    >>> fit = lm.forecast.AR(1).fit(lm.simulate.arfima(500, d=0.0, ar=[0.5], rng=1))
    >>> fit.n, sorted(fit.parameters)
    (500, ['ar', 'intercept', 'p', 'sigma'])
    """

    model: Model
    n: int
    parameters: dict[str, PerSeries]
    status: Code
    _state: State[tuple[Data, Floats, Codes, int]] = field(repr=False)

    def forecast(
        self,
        horizon: int = 1,
        confidence_level: float = 0.95,
        *,
        index: Any = None,
        within_range: bool = False,
    ) -> Forecast:
        """Forecast from the end of the data.

        Parameters
        ----------
        horizon : int
            The last step.
        confidence_level : float
            The coverage of the prediction intervals.
        index : sequence, optional
            For pandas input, the labels of the steps, in place of those that follow from the data.
        within_range : bool
            As in `backtest`.

        Returns
        -------
        Forecast

        Examples
        --------
        >>> fit = lm.forecast.AR(1).fit(lm.simulate.arfima(500, d=0.0, ar=[0.5], rng=1))
        >>> fit.forecast(3).se.round(2).tolist()
        [0.95, 1.08, 1.11]
        """
        data, raw, fitted, workers = self._state
        batch, model, horizon = data.y, self.model, integer("horizon", horizon, 1)
        require_memory(SCRATCH * horizon * (batch.count + 1), f"horizon={horizon}")
        model._require(data, batch.n, horizon, f"y has {batch.n} observation(s)")
        labels = target_labels(batch, horizon, index)
        means, errors, codes = backend.kernels.forecast(
            data.sources(model._regressors()),
            model._whole_series_kernel(batch),
            (batch.n, 1, batch.n),
            range(1, horizon + 1),
            raw,
            workers,
        )
        codes = codes.reshape(-1, horizon)
        # What failed in the fit was reported then.
        report(batch, np.where(fitted, 0, codes.max(axis=1)).astype(np.uint8), propagate=True)
        codes = np.where(codes == Status.NO_FORECAST, fitted[:, None], codes)
        if boolean("within_range", within_range):
            target, y = model._target() or "value", batch.rows(0, batch.count)
            ends = range(batch.n, batch.n + 1)
            means = kept_in_range(
                means[:, None], y, ends, batch.n, np.arange(1, horizon + 1), target
            )[:, 0]
        return forecast_of(batch, means, errors, codes, labels, confidence_level)

    def _settle(self, dates: Any) -> None:
        for name, order in (("ar", "p"), ("ma", "q")):
            if isinstance(self.parameters.get(name), np.ndarray):
                self.parameters[name] = self.parameters[name][: max(self.parameters[order], 0)]
