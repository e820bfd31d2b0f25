"""One table for three or more forecasts."""

from typing import Annotated, Any, cast

import numpy as np

from .._core import backend
from .._core.public import public_in
from .._core.types import Floats, PerSeries
from .._core.warnings import muted
from .._inference.mean_plan import MIN_LENGTH
from .._input.alignment import Joint
from .._input.sets import SeriesSets
from .._output.axes import OWN, Flag, State, Varying
from .._output.result import record
from .._output.table import Table
from .loss_sets import of_forecasts
from .named_losses import CheckedLoss, least_qlike
from .selection import selection_columns
from .selection_result import ByModel
from .wording import percent


@public_in("lmcore")
@record
class Ranking(ByModel[PerSeries]):
    """Forecasts by their mean loss, with the low-frequency `spa_test` and `model_confidence_set`.

    Attributes
    ----------
    benchmark : str
        The name of the first forecast.
    mean_loss, ratio : dict
        By forecast: the mean loss, and its ratio to the benchmark's. Under QLIKE the ratio counts
        both from the loss of a perfect forecast. It is NaN if a mean loss is negative.
    adjusted_pvalues : dict
        By rival: for the hypothesis that it is no better than the benchmark.
    set_pvalues : dict
        By forecast: the largest level at which it is in the set.
    d : float
        The median memory of the differentials.
    by_ratio, notes, horizon, n
        As in `ModelConfidenceSet`.
    level : float
        Of the set.

    References
    ----------
    Hansen, Lunde and Nason (2011); Hansen (2005).

    Examples
    --------
    >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
    >>> forecasts = {"rough": actual + 2 * a, "sharp": actual + b}
    >>> ranking = lm.compare(actual, forecasts | {"biased": actual + b + 1}).ranking
    >>> {name: round(ratio, 2) for name, ratio in ranking.ratio.items()}
    {'rough': 1.0, 'sharp': 0.25, 'biased': 0.55}
    """

    benchmark: str
    mean_loss: dict[str, PerSeries]
    ratio: dict[str, PerSeries]
    adjusted_pvalues: dict[str, PerSeries]
    set_pvalues: dict[str, PerSeries]
    d: PerSeries
    notes: Annotated[dict[str, str], OWN]
    level: float
    horizon: int
    n: int
    by_ratio: Flag = cast(Flag, False)
    _twins: State[Any] = None

    @property
    def included(self) -> Varying:
        """The names of the forecasts in the set; for a batch, a dict of flags by name."""
        return self._chosen("included")

    def table(self) -> Table:
        """Give a row for each forecast, the lowest mean loss first.

        Returns
        -------
        Table

        Examples
        --------
        >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
        >>> forecasts = {"rough": actual + 2 * a, "sharp": actual + b}
        >>> lm.compare(actual, forecasts | {"biased": actual + b + 1}).ranking.table().columns
        ('model', 'mean_loss', 'ratio', 'adjusted_pvalue', 'set_pvalue', 'in_set')
        """
        columns = {"ratio": self.ratio, "adjusted_pvalue": self.adjusted_pvalues}
        columns |= {"set_pvalue": self.set_pvalues, "in_set": self._flags()["included"]}
        note = (
            f"adjusted_pvalue: that the forecast is no better than {self.benchmark}, allowing for "
            f"all the rivals.\nin_set: of the forecasts that cannot be told from the best, at "
            f"{percent(self.level)}. Both allow for long memory."
        )
        if not self._shape and self.d >= 0.5:
            note += "\nMost differentials look non-stationary, so the p-values are inconclusive."
        title = f"Ranking against {self.benchmark}: n = {self.n}, horizon {self.horizon}"
        return self._ranked(columns, title, note)

    def _flags(self) -> dict[str, dict[Any, Any]]:
        return {"included": {name: p >= self.level for name, p in self.set_pvalues.items()}}


def ranking_of(
    actual: Any,
    keyed: list[tuple[str, Any]],
    loss: CheckedLoss,
    axis: int | None,
    horizon: int,
    level: float,
    workers: int,
) -> Ranking:
    """Rank the forecasts against the first. One with a gap is left out."""
    sets, least = of_forecasts(actual, keyed, loss, axis, MIN_LENGTH), np.zeros(1)
    sets.layout.run_with("propagate", workers)
    if loss == "qlike":
        sets, least = _from_a_perfect_forecast(sets)
    procedure = backend.kernels.pooled_procedure(horizon, True), "low-frequency", horizon
    with muted():
        best, rivals = (selection_columns(sets, first, *procedure, level) for first in (None, 0))
    means, benchmark = best["mean_loss"], sets.names[0]
    with np.errstate(divide="ignore", invalid="ignore"):
        # With a mean below zero, a ratio would rank the wrong way round.
        base = np.where(np.fmin.reduce(list(means.values())) < 0, np.nan, means[benchmark])
        best["ratio"] = {name: mean / base for name, mean in means.items()}
    best["mean_loss"] = {name: mean + least for name, mean in means.items()}
    pvalues = {"adjusted_pvalues": rivals["pvalues"], "set_pvalues": best["pvalues"]}
    return Ranking._of(sets.layout, benchmark=benchmark, **best | pvalues)


def _from_a_perfect_forecast(sets: SeriesSets) -> tuple[SeriesSets, Floats]:
    """Count QLIKE from its zero. The array receives that zero's mean as the sets are read."""
    actual, means = cast(Joint, sets.layout).inputs[0], np.empty(sets.layout.count)

    def stack(start: int, stop: int) -> Floats:
        losses = sets.stack(start, stop)
        least = least_qlike(actual.rows(start, stop), list(losses.swapaxes(0, 1)))
        with np.errstate(invalid="ignore"):
            means[start:stop] = least.mean(axis=1)
            return np.asarray(np.maximum(losses - least[:, None], 0))

    return sets._replace(stack=stack), means
