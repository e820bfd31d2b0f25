"""Tests of equal accuracy for every pair of models."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.public import public_in
from .._core.types import Floats
from .._inference.mean_plan import MIN_LENGTH, used_by
from .._inference.mean_test import MEAN_TEST_OPTIONS, mean_test
from .._input.batch import ArrayBatch, as_batch
from .._output.axes import LabelledMatrix
from .._output.result import Result, record
from .._output.table import Table, text_table, tidy
from .._routes.procedure import plan_of


@public_in("lmcore.forecast")
@record
class PairwiseTests(Result):
    """The result of `Backtest.tests`. The p-values are not adjusted for the number of pairs.

    Entry (i, j) of a matrix is for the loss of model i less that of model j, so a negative
    statistic favours the model of the row. The diagonals are NaN.

    Attributes
    ----------
    names : tuple of str
        The models.
    method, horizon
        As used.
    statistic, pvalue, d, mean : ndarray or DataFrame
        As in `lmcore.MeanTestResult`.

    References
    ----------
    Diebold and Mariano (1995); Kruse, Leschinski and Will (2017).

    Examples
    --------
    >>> y = lm.simulate.arfima(400, d=0.4, rng=1)
    >>> models = {"FI": lm.forecast.FI(), "mean": lm.forecast.Mean()}
    >>> result = lm.forecast.backtest(y, models, window=180)
    >>> tests = result.tests()
    >>> tests.names, tests.pvalue.shape
    (('FI', 'mean'), (2, 2))
    """

    names: tuple[str, ...]
    method: str
    horizon: int
    statistic: LabelledMatrix
    pvalue: LabelledMatrix
    d: LabelledMatrix
    mean: LabelledMatrix

    def table(self) -> Table:
        """Give a row for each ordered pair, and for each series of a batch.

        Returns
        -------
        Table

        Examples
        --------
        >>> y = lm.simulate.arfima(400, d=0.4, rng=1)
        >>> models = {"FI": lm.forecast.FI(), "mean": lm.forecast.Mean()}
        >>> result = lm.forecast.backtest(y, models, window=180)
        >>> result.tests().table().columns
        ('model', 'less', 'mean', 'd', 'statistic', 'pvalue')
        """
        shape, count = np.shape(self.pvalue), len(self.names)
        figures = {
            name: np.reshape(np.asarray(getattr(self, name)), (-1, count, count))
            for name in ("mean", "d", "statistic", "pvalue")
        }
        records = [
            ({"series": series} if len(shape) > 2 else {})
            | {"model": self.names[row], "less": self.names[column]}
            | {name: values[series, row, column] for name, values in figures.items()}
            for series, row, column in np.ndindex(figures["mean"].shape)
            if row != column
        ]
        return tidy(records, f"{self.method.upper()} tests at horizon {self.horizon}")

    def __repr__(self) -> str:
        title = f"{self.method.upper()} tests of row less column at horizon {self.horizon}"
        statistic, pvalue = np.asarray(self.statistic), np.asarray(self.pvalue)
        if pvalue.ndim > 2:
            return f"{title}, for a batch of shape {pvalue.shape[:-2]}"
        rows = [
            [
                name,
                *("" if np.isnan(t) else f"{t:.2f} ({p:.3f})" for t, p in zip(*row, strict=True)),
            ]
            for name, *row in zip(self.names, statistic, pvalue, strict=True)
        ]
        return f"{title}: statistic (p-value)\n\n{text_table([['', *self.names], *rows])}"


@dataclass
class _Pairs(ArrayBatch):
    """Loss differentials, with the pair on the last axis before time."""

    pairs: tuple[str, ...] = ()

    def series_text(self, series: int) -> str:
        return self.pairs[series % len(self.pairs)]


def pairwise_tests(
    losses: Floats, names: tuple[str, ...], label: Callable[[Floats], Any], options: dict[str, Any]
) -> PairwiseTests:
    """Test losses that run by model and then by time."""
    if len(names) < 2:
        raise ValueError("A test needs two models, and the backtest has one.")
    if unknown := options.keys() - MEAN_TEST_OPTIONS:
        raise TypeError(f"mean_test has no option {', '.join(map(repr, sorted(unknown)))}.")
    rows, columns = np.nonzero(~np.eye(len(names), dtype=bool))
    differences = losses[..., rows, :] - losses[..., columns, :]
    batch = _Pairs(
        **vars(as_batch(differences, "the loss differentials", None, MIN_LENGTH)),
        pairs=tuple(f"{names[i]!r} less {names[j]!r}" for i, j in zip(rows, columns, strict=True)),
    )
    batch.run_with(options.pop("nan_policy", "raise"), options.pop("workers", 1))
    horizon = options.pop("horizon")
    found = vars(
        plan_of(mean_test, batch, **options | used_by(options["method"], horizon=horizon))(batch)
    )
    matrices = {}
    for key in ("statistic", "pvalue", "d", "mean"):
        matrix = np.full((*losses.shape[:-1], len(names)), np.nan)
        matrix[..., rows, columns] = found[key]
        matrices[key] = label(matrix)
    return PairwiseTests(names=names, method=found["method"], horizon=horizon, **matrices)
