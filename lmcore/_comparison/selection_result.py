"""The results of the procedures for many models."""

import math
import textwrap
from typing import Annotated, Any, Self, cast

import numpy as np

from .._core.public import public_in
from .._core.types import Columns, PerSeries
from .._output.axes import OWN, Flag, State, Varying
from .._output.hypothesis import HypothesisTest
from .._output.result import Result, record
from .._output.table import Table, tidy
from .verdict import FEWEST_PERIODS
from .wording import average, percent


class ByModel(Result[PerSeries]):
    """A result whose dicts have a number for each model, or for a batch an array."""

    mean_loss: dict[Any, PerSeries]
    # For each set and model: the first model with the same losses, and with parallel ones. The
    # first is -1 for losses that are infinite.
    _twins: Any
    notes: dict[Any, str]
    horizon: int
    n: int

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
        return cast(Self, self.take(k))

    def _settle(self, dates: Any) -> None:
        if self._twins is None:
            return
        names, means, notes = list(self.mean_loss), list(self.mean_loss.values()), {}
        for k, (twin, parallel) in enumerate(self._twins[0].T.astype(int).tolist()):
            if twin < 0:
                notes[names[k]] = "left out: some losses are infinite"
            elif math.isnan(means[k]):
                notes[names[k]] = "left out: some losses are missing"
            elif twin != k:
                notes[names[k]] = f"same losses as {names[twin]}"
            elif parallel != k:
                notes[names[k]] = f"losses of {names[parallel]} {means[k] - means[parallel]:+.3g}"
        vars(self).update(notes=notes, _twins=None)

    def _on_kept_models(self) -> str:
        """Explain a set that keeps a model with a higher mean loss than one that it drops."""
        kept, means = self._flags().get("included", {}), self.mean_loss
        dropped = [name for name in kept if not kept[name] and not math.isnan(means[name])]
        best = min(dropped, key=means.__getitem__, default=None)
        worse = [str(name) for name in kept if dropped and kept[name] and means[name] > means[best]]
        return bool(worse) * textwrap.fill(
            f"The set keeps {', '.join(worse)} and drops {best}, whose mean loss is lower. A model "
            "is dropped if it trails another steadily, however little. It is kept if its losses "
            "come in a few episodes or slow swings, so that its larger gap could still be chance.",
            100,
            break_on_hyphens=False,
        )

    def _flags(self) -> dict[str, dict[Any, Any]]:
        """Give, for each property that chooses models, whether it chooses each."""
        raise NotImplementedError

    def _joinable(self, name: str) -> Any:
        return self._flags().get(name) or getattr(self, name)

    def _ranked(self, columns: dict[str, dict[Any, Any]], title: str, note: str) -> Table:
        """Sort by the mean loss. A batch shows means, and so shares for what is true or false."""
        means = {name: average(values) for name, values in self.mean_loss.items()}
        records = [
            {"model": str(name), "mean_loss": means[name]}
            | {
                column: average(x[name]) if self._shape and name in x else x.get(name)
                for column, x in columns.items()
            }
            | ({"note": self.notes.get(name, "")} if self.notes else {})
            for name in sorted(means, key=lambda name: (np.isnan(means[name]), means[name]))
        ]
        lines = [note, "" if self._shape else self._on_kept_models()]
        if self.n < FEWEST_PERIODS * self.horizon:
            lines.append(
                f"{self.n} observations are too few for horizon {self.horizon}, so the p-values "
                "are inconclusive."
            )
        note = "\n".join(filter(None, lines))
        return tidy(records, title + "; means over the batch" * bool(self._shape), note)

    def _chosen(self, name: str) -> Any:
        flags = self._flags()[name]
        return flags if self._shape else tuple(filter(flags.get, flags))


@record
class _Selection(ByModel[PerSeries], HypothesisTest[PerSeries]):
    pvalues: dict[Any, PerSeries]
    d: PerSeries
    mean_loss: dict[Any, PerSeries]
    notes: Annotated[dict[Any, str], OWN]
    level: float
    horizon: int
    by_ratio: Flag = cast(Flag, False)
    _twins: State[Any] = None

    def _main(self) -> Columns:
        # The statistic and d may be absent where the p-values are sound.
        return {"pvalue": self.pvalue} | {f"pvalue of {k}": p for k, p in self.pvalues.items()}

    def _title(self, name: str) -> str:
        return (
            f"{name} at {percent(self.level)}: {self.method}, n = {self.n}, horizon {self.horizon}"
        )

    def _caveat(self) -> str:
        return "The bootstrap holds only under short memory." * (self.method == "bootstrap")


@public_in("lmcore")
@record
class ModelConfidenceSet(_Selection[PerSeries]):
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
    by_ratio : bool
        Whether the models were compared by the ratios of their losses.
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
    def included(self) -> Varying:
        """The names of the models in the set; for a batch, a dict of flags by name."""
        return self._chosen("included")

    @property
    def excluded(self) -> Varying:
        """The same for the models that are found worse than the best."""
        return self._chosen("excluded")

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
        columns = {"pvalue": self.pvalues, "in_set": self._flags()["included"]}
        return self._ranked(columns, self._title("Model confidence set"), self._caveat())

    def _flags(self) -> dict[str, dict[Any, Any]]:
        return {
            "included": {name: p >= self.level for name, p in self.pvalues.items()},
            "excluded": {name: p < self.level for name, p in self.pvalues.items()},
        }


@public_in("lmcore")
@record
class SpaTestResult(_Selection[PerSeries]):
    """The result of `spa_test`. A batch has arrays in the place of numbers.

    Attributes
    ----------
    pvalue, statistic : float
        For the hypothesis that no rival is better than the benchmark.
    pvalues : dict
        By rival: for the hypothesis that it is no better, adjusted for the number of rivals.
    benchmark : str
        Its name.
    d, status, mean_loss, by_ratio, notes, level, method, horizon, n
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
    def better(self) -> Varying:
        """The rivals found better at ``level``, the surest first; for a batch, a dict of flags."""
        chosen = self._chosen("better")
        return chosen if self._shape else tuple(sorted(chosen, key=self.pvalues.__getitem__))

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
        overall = (
            "" if self._shape else f"The hypothesis that none is better has p = {self.pvalue:.3g}. "
        )
        return self._ranked(
            {"adjusted_pvalue": self.pvalues, **self._flags()},
            self._title(f"Rivals against {self.benchmark}"),
            f"{overall}{self._caveat()}".strip(),
        )

    def _flags(self) -> dict[str, dict[Any, Any]]:
        return {"better": {name: p < self.level for name, p in self.pvalues.items()}}
