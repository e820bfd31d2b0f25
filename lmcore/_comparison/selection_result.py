"""The results of the procedures for many models."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from .._core.public import public_in
from .._core.types import PerSeries
from .._output.table import Table, Tabular, tidy
from .wording import average, percent


class ByModel(Tabular):
    """A result whose dicts have a number for each model, or for a batch an array."""

    mean_loss: dict[Any, PerSeries]
    notes: dict[Any, str]

    def __repr__(self) -> str:
        return repr(self.table())

    def of_series(self, k: int) -> Self:
        """Give the result for one series of a batch.

        Parameters
        ----------
        k : int
            Its position, counted through all the batch's dimensions.

        Returns
        -------
        object
            Of the same class.

        Examples
        --------
        >>> losses = lm.simulate.arfima(500, d=0.0, size=(4, 3), rng=1)  # four sets of three models
        >>> len(lm.model_confidence_set(losses).of_series(0).included)
        3
        """

        def own(value: Any) -> Any:
            if isinstance(value, dict):
                return {key: own(item) for key, item in value.items()}
            return np.ravel(value)[k].item() if np.ndim(value) else value

        whole: Any = self
        one: Self = replace(whole, **{f.name: own(getattr(self, f.name)) for f in fields(whole)})
        return one

    @property
    def _is_batch(self) -> bool:
        return bool(np.ndim(next(iter(self.mean_loss.values()))))

    def _tables(self) -> list[Table]:
        count = np.size(next(iter(self.mean_loss.values())))
        return [self.of_series(k).table() for k in range(count)]

    def _ranked(self, columns: dict[str, dict[Any, Any]], title: str, note: str) -> Table:
        """Sort by the mean loss. A batch shows means, and so shares for what is true or false."""
        means = {name: average(values) for name, values in self.mean_loss.items()}
        records = [
            {"model": str(name), "mean_loss": means[name]}
            | {
                column: average(x[name]) if self._is_batch and name in x else x.get(name)
                for column, x in columns.items()
            }
            | ({"note": self.notes.get(name, "")} if self.notes else {})
            for name in sorted(means, key=lambda name: (np.isnan(means[name]), means[name]))
        ]
        return tidy(records, title + "; means over the batch" * self._is_batch, note)

    def _chosen(self, flags: dict[Any, Any]) -> Any:
        return flags if self._is_batch else tuple(name for name, flag in flags.items() if flag)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _Selection(ByModel):
    pvalues: dict[Any, PerSeries]
    pvalue: PerSeries
    statistic: PerSeries
    d: PerSeries
    status: PerSeries
    mean_loss: dict[Any, PerSeries]
    notes: dict[Any, str]
    level: float
    method: str
    horizon: int
    n: int

    def _title(self, name: str) -> str:
        return (
            f"{name} at {percent(self.level)}: {self.method}, n = {self.n}, horizon {self.horizon}"
        )

    def _caveat(self) -> str:
        return "The bootstrap holds only under short memory." * (self.method == "bootstrap")


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ModelConfidenceSet(_Selection):
    """The result of `model_confidence_set`. A batch has arrays in the place of numbers.

    Attributes
    ----------
    pvalues : dict
        By model: the largest level at which it is in the set; NaN for a model with a gap.
    pvalue, statistic : float
        Of the first step, which tests whether all the models are equally good.
    d : float
        The median memory of the differentials; NaN for the bootstrap.
    status : Status
        Why a set has no result.
    mean_loss : dict
        By model.
    notes : dict
        For one set: the models that have a gap, or that repeat another's losses.
    level, method, horizon, n
        As used.

    References
    ----------
    Hansen, Lunde and Nason (2011).

    Examples
    --------
    >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
    >>> forecasts = {"rough": actual + 2 * a, "sharp": actual + b}
    >>> lm.model_confidence_set(lm.losses(actual, forecasts)).included
    ('sharp',)
    """

    @property
    def included(self) -> Any:
        """The names of the models in the set; for a batch, a dict of flags by name."""
        return self._chosen({name: p >= self.level for name, p in self.pvalues.items()})

    @property
    def excluded(self) -> Any:
        """The same for the models that are found worse than the best."""
        return self._chosen({name: p < self.level for name, p in self.pvalues.items()})

    def table(self) -> Table:
        """Give a row for each model, the lowest mean loss first.

        Returns
        -------
        Table

        Examples
        --------
        >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
        >>> forecasts = {"rough": actual + 2 * a, "sharp": actual + b}
        >>> lm.model_confidence_set(lm.losses(actual, forecasts)).table().columns
        ('model', 'mean_loss', 'pvalue', 'in_set')
        """
        flags = {name: p >= self.level for name, p in self.pvalues.items()}
        columns = {"pvalue": self.pvalues, "in_set": flags}
        return self._ranked(columns, self._title("Model confidence set"), self._caveat())


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SpaTestResult(_Selection):
    """The result of `spa_test`. A batch has arrays in the place of numbers.

    Attributes
    ----------
    pvalue, statistic : float
        For the hypothesis that no rival is better than the benchmark.
    pvalues : dict
        By rival: for the hypothesis that it is no better, adjusted for the number of rivals.
    benchmark : str
        Its name.
    d, status, mean_loss, notes, level, method, horizon, n
        As in `ModelConfidenceSet`.

    References
    ----------
    Hansen (2005); Romano and Wolf (2005).

    Examples
    --------
    >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
    >>> forecasts = {"rough": actual + 2 * a, "sharp": actual + b}
    >>> lm.spa_test(lm.losses(actual, forecasts), benchmark="rough").better
    ('sharp',)
    """

    benchmark: Any

    @property
    def better(self) -> Any:
        """The rivals found better at ``level``, the surest first; for a batch, a dict of flags."""
        flags = {name: p < self.level for name, p in self.pvalues.items()}
        return (
            flags
            if self._is_batch
            else tuple(sorted(self._chosen(flags), key=self.pvalues.__getitem__))
        )

    def table(self) -> Table:
        """Give a row for each model, the lowest mean loss first.

        Returns
        -------
        Table

        Examples
        --------
        >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
        >>> forecasts = {"rough": actual + 2 * a, "sharp": actual + b}
        >>> lm.spa_test(lm.losses(actual, forecasts)).table().columns
        ('model', 'mean_loss', 'adjusted_pvalue', 'better')
        """
        flags = {name: p < self.level for name, p in self.pvalues.items()}
        overall = (
            ""
            if self._is_batch
            else f"The hypothesis that none is better has p = {self.pvalue:.3g}. "
        )
        return self._ranked(
            {"adjusted_pvalue": self.pvalues, "better": flags},
            self._title(f"Rivals against {self.benchmark}"),
            f"{overall}{self._caveat()}".strip(),
        )
