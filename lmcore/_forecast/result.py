"""The result of a backtest."""

import sys
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._comparison.compare import compare
from .._comparison.named_losses import (
    CheckedLoss,
    Loss,
    checked_loss,
    is_for_variances,
    loss_values,
    need_text,
    refused,
)
from .._comparison.ranking import Ranking, ranking_of
from .._comparison.result import Comparison
from .._core.arguments import DataError, at_most, one_or_several
from .._core.choices import MeanTestMethod
from .._core.public import public_in
from .._core.types import Codes, Floats
from .._inference.mean_plan import MIN_LENGTH
from .._input.sets import require_keys
from .._output.axes import LABELS, Axis, Matrix
from .._output.result import Result, record
from .._output.table import Table, text_table, tidy
from .pairwise import PairwiseTests, pairwise_tests

_ByHorizon: TypeAlias = dict[str, Annotated[Floats, Axis("series", 1, "horizons")]]


@public_in("lmcore.forecast")
@record
class Backtest(Result):
    """The result of `backtest`. It prints as a table of relative mean squared errors.

    With three or more models, their `ranking` at the first horizon follows.

    Tables have a row for each target date and a column for each horizon, and are NaN where there
    is no forecast. They are DataFrames for a pandas Series, and otherwise arrays with the batch's
    dimensions first.

    Attributes
    ----------
    horizons : ndarray
        The horizons.
    index : ndarray or pandas.Index
        The target dates, or their positions in the series.
    labels : pandas.Index or None
        The names of the series, if they came in a DataFrame.
    window, expanding, target, loss
        As used.

    References
    ----------
    Hassler and Pohle (2022).

    Examples
    --------
    >>> y = lm.simulate.arfima(400, d=0.4, rng=1)
    >>> models = {"FI": lm.forecast.FI(), "mean": lm.forecast.Mean()}
    >>> result = lm.forecast.backtest(y, models, window=180)
    >>> result.forecasts["FI"].shape  # target dates by horizons
    (220, 1)
    """

    horizons: NDArray[np.int64]
    index: Any
    labels: Annotated[Any, LABELS]
    window: int
    expanding: bool
    target: str
    loss: CheckedLoss
    _actual: Matrix
    _forecasts: dict[str, Matrix]
    _status: dict[str, Annotated[Codes, Axis("series", 2)]]

    @property
    def names(self) -> tuple[str, ...]:
        """The models."""
        return tuple(self._forecasts)

    @property
    def actual(self) -> Any:
        """The table of outcomes."""
        return self._table(self._actual)

    @property
    def forecasts(self) -> dict[str, Any]:
        """A table for each model."""
        return {name: self._table(values) for name, values in self._forecasts.items()}

    @property
    def status(self) -> dict[str, Any]:
        """For each model, a table of the reasons for NaN; see `lmcore.Status`."""
        return {name: self._table(codes) for name, codes in self._status.items()}

    @cached_property
    def errors(self) -> dict[str, Any]:
        """For each model, a table of the outcomes less the forecasts."""
        return {
            name: self._table(self._actual - values) for name, values in self._forecasts.items()
        }

    @property
    def losses(self) -> dict[str, Any]:
        """For each model, a table of the losses."""
        return {name: self._table(values) for name, values in self._losses.items()}

    @cached_property
    def mse(self) -> _ByHorizon:
        """For each model, the mean squared error at each horizon, of the forecasts it has."""
        with np.errstate(over="ignore"):  # infinite then; relative_mse still has a value
            return {
                name: _mean((self._actual - values) ** 2)
                for name, values in self._forecasts.items()
            }

    @property
    def mean_loss(self) -> _ByHorizon:
        """The same for the loss."""
        return {name: _mean(values) for name, values in self._losses.items()}

    def with_loss(self, loss: Loss) -> "Backtest":
        """Judge the same forecasts by another loss.

        Parameters
        ----------
        loss : str, tuple or callable
            As in `backtest`.

        Returns
        -------
        Backtest

        Examples
        --------
        >>> y = lm.simulate.arfima(400, d=0.4, rng=1)
        >>> models = {"FI": lm.forecast.FI(), "mean": lm.forecast.Mean()}
        >>> result = lm.forecast.backtest(y, models, window=180)
        >>> np.round(result.with_loss("mae").mean_loss["FI"], 2).tolist()
        [0.81]
        """
        return replace(self, loss=checked_loss(loss))

    def relative_mse(self, benchmark: str | None = None) -> _ByHorizon:
        """Divide each model's mean squared error by the benchmark's, on the dates that both have.

        Parameters
        ----------
        benchmark : str, optional
            By default the first model.

        Returns
        -------
        dict
            For each model, one value for each horizon.

        Examples
        --------
        >>> y = lm.simulate.arfima(400, d=0.4, rng=1)
        >>> models = {"FI": lm.forecast.FI(), "mean": lm.forecast.Mean()}
        >>> result = lm.forecast.backtest(y, models, window=180)
        >>> np.round(result.relative_mse(benchmark="mean")["FI"], 2).tolist()
        [0.6]
        """
        theirs = self._actual - self._forecasts[self._known([benchmark or self.names[0]])[0]]
        # In units of the benchmark's errors, no square overflows.
        unit = _mean(abs(theirs))[..., None, :]
        unit[unit == 0] = 1
        ratios = {}
        with np.errstate(all="ignore"):
            for name, values in self._forecasts.items():
                ours = self._actual - values
                ratios[name] = _mean((ours / unit) ** 2 + 0 * theirs) / _mean(
                    (theirs / unit) ** 2 + 0 * ours
                )
        return ratios

    def loss_matrix(self, horizon: int | None = None, *, drop_missing: bool = False) -> Any:
        """Give the losses by date and model, as the model confidence set of ``arch`` takes them.

        Parameters
        ----------
        horizon : int, optional
            Needed if the backtest has several.
        drop_missing : bool
            Leave out the dates at which a model has no forecast. By default they are an error.

        Returns
        -------
        ndarray or DataFrame

        Examples
        --------
        >>> y = lm.simulate.arfima(400, d=0.4, rng=1)
        >>> models = {"FI": lm.forecast.FI(), "mean": lm.forecast.Mean()}
        >>> result = lm.forecast.backtest(y, models, window=180)
        >>> result.loss_matrix(horizon=1).shape
        (220, 2)
        """
        column, rows = self._complete(horizon, self.names, drop_missing)
        matrix = np.stack([values[..., rows, column] for values in self._losses.values()], axis=-1)
        unbroken = rows.size and rows.size == len(self.index) - rows[0]
        return self._frame(
            matrix, self.index[rows[0] :] if unbroken else self.index[rows], self.names
        )

    def tests(
        self,
        horizon: int | None = None,
        method: MeanTestMethod = "efb",
        *,
        drop_missing: bool = False,
        **options: Any,
    ) -> PairwiseTests:
        """Test every pair of models for equal accuracy.

        Parameters
        ----------
        horizon, drop_missing
            As in `loss_matrix`.
        method, **options
            As in `lmcore.mean_test`.

        Returns
        -------
        PairwiseTests

        Examples
        --------
        >>> y = lm.simulate.arfima(400, d=0.4, rng=1)
        >>> models = {"FI": lm.forecast.FI(), "mean": lm.forecast.Mean()}
        >>> result = lm.forecast.backtest(y, models, window=180)
        >>> round(float(result.tests(horizon=1, method="low-frequency").pvalue[0, 1]), 2)
        0.3
        """
        losses = np.asarray(self.loss_matrix(horizon, drop_missing=drop_missing))
        steps = int(self.horizons[self._column(horizon)])
        return pairwise_tests(
            np.moveaxis(losses, -1, -2),
            self.names,
            lambda matrix: self._frame(matrix, self.names, self.names),
            {"method": method, "horizon": steps, **options},
        )

    def compare(
        self,
        horizon: int | None = None,
        names: Any = None,
        *,
        drop_missing: bool = False,
        **options: Any,
    ) -> Comparison:
        """Run all the tests of `lmcore.compare`, for a benchmark against its rivals.

        Parameters
        ----------
        horizon, drop_missing
            As in `loss_matrix`.
        names : sequence of str, optional
            The benchmark, and then the rivals. By default all the models.
        **options
            As in `lmcore.compare`.

        Returns
        -------
        Comparison

        Examples
        --------
        >>> y = lm.simulate.arfima(400, d=0.4, rng=1)
        >>> models = {"FI": lm.forecast.FI(), "mean": lm.forecast.Mean()}
        >>> result = lm.forecast.backtest(y, models, window=180)
        >>> result.compare(horizon=1).outcomes
        {'mean': 'no evidence'}
        """
        chosen = self._known(self.names if names is None else names)
        column, rows = self._complete(horizon, chosen, drop_missing)
        judged = self.with_loss(options.pop("loss", self.loss))
        found = compare(
            judged._in_units_of_loss(self._actual[..., rows, column]),
            {
                name: judged._in_units_of_loss(self._forecasts[name][..., rows, column])
                for name in chosen
            },
            loss=checked_loss(judged.loss),
            horizon=int(self.horizons[column]),
            **options,
        )
        if found.overlapping or found._overlapping:  # a backtest knows its horizon
            found = replace(found, overlapping=(), _overlapping=None)
        return found._dated(self.index[rows])

    def ranking(
        self,
        horizon: int | None = None,
        names: Any = None,
        *,
        level: float = 0.1,
        drop_missing: bool = False,
        workers: int = 1,
    ) -> Ranking:
        """Rank the models, with p-values that allow for long memory and for their number.

        Parameters
        ----------
        horizon, names
            As in `compare`.
        level : float
            Of the model confidence set.
        drop_missing : bool
            Leave out the dates at which a model has no forecast. By default that model is left out.
        workers : int
            Threads; -1 uses all processors.

        Returns
        -------
        Ranking

        Examples
        --------
        >>> y = lm.simulate.arfima(400, d=0.4, rng=1)
        >>> models = {"FI": lm.forecast.FI(), "mean": lm.forecast.Mean()}
        >>> result = lm.forecast.backtest(y, models, window=180)
        >>> round(result.ranking(horizon=1).ratio["mean"], 2)
        1.67
        """
        chosen = self._known(self.names if names is None else names)
        require_keys(chosen, "names", "model")
        column, rows = self._complete(horizon, chosen if drop_missing else (), True)
        actual, *forecasts = (
            self._in_units_of_loss(values[..., rows, column])
            for values in (self._actual, *map(self._forecasts.__getitem__, chosen))
        )
        keyed, steps = list(zip(chosen, forecasts, strict=True)), int(self.horizons[column])
        at_most("horizon", steps, rows.size - 1, rows.size)
        return ranking_of(actual, keyed, self.loss, -1, steps, level, workers)

    def table(self) -> Table:
        """Give the errors of each model at each horizon; for a batch, their means over the series.

        Returns
        -------
        Table

        Examples
        --------
        >>> y = lm.simulate.arfima(400, d=0.4, rng=1)
        >>> models = {"FI": lm.forecast.FI(), "mean": lm.forecast.Mean()}
        >>> result = lm.forecast.backtest(y, models, window=180)
        >>> result.table().columns
        ('model', 'horizon', 'mse', 'relative_mse')
        """
        figures = {"mse": self.mse, "relative_mse": self.relative_mse()}
        records = [
            {"model": name, "horizon": horizon}
            | {
                key: _mean(values[name].reshape(-1, self.horizons.size))[column]
                for key, values in figures.items()
            }
            for name in self.names
            for column, horizon in enumerate(self.horizons)
        ]
        return tidy(records)

    def __repr__(self) -> str:
        kind = "an expanding window from" if self.expanding else "a rolling window of"
        batch = self._shape
        title = f"MSE of {self.names[0]}, and of the others relative to it; {kind} {self.window}"
        columns = self.relative_mse() | {self.names[0]: self.mse[self.names[0]]}
        if batch:
            title += f"; means over {int(np.prod(batch)):,} series"
        means = [_mean(values.reshape(-1, self.horizons.size)) for values in columns.values()]
        rows = [
            [str(horizon), f"{first:.5g}", *(f"{value:.3f}" for value in others)]
            for horizon, first, *others in zip(self.horizons, *means, strict=True)
        ]
        text = f"{title}\n\n{text_table([['horizon', *self.names], *rows])}"
        first = int(self.horizons[0])
        if batch or len(self.names) < 3 or len(self.index) < max(MIN_LENGTH, first + 1):
            return text
        return f"{text}\n\n{self.ranking(first)!r}"

    @cached_property
    def _losses(self) -> dict[str, Floats]:
        actual, losses = self._in_units_of_loss(self._actual), {}
        for name, values in self._forecasts.items():
            known = ~np.isnan(actual + values)
            pair = actual[known], self._in_units_of_loss(values[known])
            if np.any(refused(self.loss, *pair)):
                hint = "Are the data logarithms? Use with_loss('mse'), or a model of logarithms."
                raise ValueError(
                    f"{need_text(self.loss)}, but a forecast of {name!r} or its outcome is not so. "
                    + (hint if is_for_variances(self.loss) else "Use another loss, by with_loss.")
                )
            losses[name] = np.full(values.shape, np.nan)
            losses[name][known] = loss_values(self.loss, *pair)
        return losses

    def _in_units_of_loss(self, values: Floats) -> Floats:
        in_logarithms = self.target == "log-monthly" and is_for_variances(self.loss)
        return np.exp(values) if in_logarithms else values

    def _frame(self, values: NDArray[Any], rows: Any, columns: Any) -> Any:
        if values.ndim > 2 or isinstance(self.index, np.ndarray):
            return values
        return sys.modules["pandas"].DataFrame(values, rows, columns)

    def _table(self, values: NDArray[Any]) -> Any:
        return self._frame(values, self.index, self.horizons)

    def _known(self, names: Any) -> list[str]:
        chosen = list(one_or_several(names))
        for name in chosen:
            if np.ndim(name) or name not in self.names:
                raise ValueError(f"There is no model {name!r}; the names are {self.names}.")
        return chosen

    def _column(self, horizon: Any) -> int:
        horizons = self.horizons.tolist()
        if horizon is None and len(horizons) == 1:
            return 0
        if np.ndim(horizon) or horizon not in horizons:
            raise ValueError(f"horizon must be one of the backtest's, {horizons}; got {horizon!r}.")
        return int(horizons.index(horizon))

    def _complete(self, horizon: Any, names: Any, drop: bool) -> tuple[int, NDArray[np.intp]]:
        """Give the column of a horizon, and its rows."""
        column = self._column(horizon)
        rows = np.arange(self.horizons[column] - self.horizons[0], len(self.index))
        for name in names:
            errors = (self._actual[..., column] - self._forecasts[name][..., column])[..., rows]
            gaps = np.asarray(np.isnan(errors).any(axis=tuple(range(errors.ndim - 1))))
            if gaps.any() and not drop:
                raise DataError(
                    f"{name!r} has no forecast error for {gaps.sum()} date(s), the first "
                    f"{self.index[rows[gaps][0]]}. Pass drop_missing=True to leave those out."
                )
            rows = rows[~gaps]
        return column, rows


def _mean(table: Floats) -> Floats:
    """Average over the dates that are not NaN."""
    with np.errstate(invalid="ignore"):
        means: Floats = np.nansum(table, axis=-2) / np.sum(~np.isnan(table), axis=-2)
    return means
