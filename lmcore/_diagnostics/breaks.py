"""Shifts in the mean."""

import math
from dataclasses import field
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._core import backend
from .._core.arguments import at_most, choice, integer, probability, whole_if_close
from .._core.public import public_in
from .._core.types import Floats, PerSeries
from .._distributions.limits import SupF
from .._estimators.design import whole_numbers
from .._input.batch import ArrayBatch, Batch
from .._input.tasks import run_task
from .._output.axes import OWN, Axis, Code, Count, Row
from .._output.result import Result, record
from .._routes.procedure import Plan, procedure

TRIM = 0.15


@public_in("lmcore")
@record
class Breaks(Result[PerSeries]):
    """The result of `bai_perron`.

    Breaks, regimes and counts run along a last axis of NumPy arrays. In a batch, ``breaks`` is
    padded with -1 and ``means`` with NaN.

    Attributes
    ----------
    breaks : ndarray of int
        The count of observations before each break, which is the position of the first after it.
    dates : pandas.Index or None
        For a pandas Series, the labels at those positions.
    n_breaks : int
        Their number.
    rss : float
        The residual sum of squares; infinite or zero if it is beyond double precision.
    means : ndarray
        Of the regimes.
    rss_by_count, bic : ndarray
        For 0, 1, ... breaks. BIC is n log(RSS / n) + (2 k + 2) log n.
    statistic : ndarray
        supF(l + 1 | l) for l = 0, 1, ...: the largest fall in RSS from one more break, over the
        variance. It assumes errors that are uncorrelated and have one variance.
    min_size, n : int
        The shortest regime allowed, and the length of the series.
    status : Status
        Why a series has NaN.

    References
    ----------
    Bai and Perron (1998, 2003).

    Examples
    --------
    >>> x = lm.simulate.arfima(600, d=0.0, rng=1) + lm.simulate.step(600, 0.5, 0, 3)
    >>> np.round(lm.bai_perron(x).means, 1).tolist()
    [0.0, 2.9]
    """

    breaks: Annotated[NDArray[np.int64], Axis("series", 1)]
    dates: Annotated[Any, OWN] = field(repr=False)
    n_breaks: Count
    rss: PerSeries
    means: Row
    rss_by_count: Row = field(repr=False)
    bic: Row = field(repr=False)
    statistic: Row
    min_size: int
    n: int
    status: Code
    _index: Any = field(default=None, repr=False)

    @property
    def pvalue(self) -> Row:
        """The p-values of ``statistic``, from its simulated limit."""
        return SupF(self.min_size / self.n).sf(self.statistic)

    def critical_value(self, level: float = 0.05) -> Floats:
        """Give the values beyond which each ``statistic`` rejects.

        Parameters
        ----------
        level : float
            The significance level.

        Returns
        -------
        ndarray

        Examples
        --------
        >>> x = lm.simulate.arfima(500, d=0.0, rng=1)
        >>> lm.bai_perron(x, max_breaks=1).critical_value(0.05).round().tolist()
        [9.0, 10.0]
        """
        level, count = probability("level", level), self.statistic.shape[-1]
        return np.array(SupF(self.min_size / self.n).critical_values(level, count))

    def _settle(self, dates: Any) -> None:
        index, positions = self._index if dates is None else dates, self.breaks[self.breaks > 0]
        vars(self).update(breaks=positions, means=self.means[: self.n_breaks + 1], _index=None)
        vars(self)["dates"] = None if index is None else index[positions]


@public_in("lmcore")
@procedure(min_length=4)
def bai_perron(
    x: Batch,
    n_breaks: int | None = None,
    min_size: int | None = None,
    *,
    max_breaks: int = 5,
    select: Literal["bic", "sequential"] = "bic",
    level: float = 0.05,
    trim: float = TRIM,
) -> Plan[Breaks]:
    """Date shifts in the mean by global least squares (Bai and Perron 1998, 2003).

    Each break beyond the first costs O(n^2) time and O(n) memory. Both ways to choose their number
    assume uncorrelated errors, and find too many breaks in a series with memory.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    n_breaks : int, optional
        The number of breaks. By default it is chosen.
    min_size : int, optional
        The shortest regime. By default floor(trim n), and at least 2.
    max_breaks : int
        The most that are tried, as far as they fit.
    select : {"bic", "sequential"}
        Choose by BIC, or add breaks as long as supF(l + 1 | l) rejects.
    level : float
        The significance level of those tests.
    trim : float
        Without ``min_size``, the shortest regime as a share of the sample.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    Breaks

    References
    ----------
    Bai and Perron (1998, 2003).

    Examples
    --------
    >>> x = lm.simulate.arfima(600, d=0.0, rng=1) + lm.simulate.step(600, 0.5, 0, 3)
    >>> lm.bai_perron(x).breaks.tolist()
    [297]
    """
    rule: str = choice("select", select, ("bic", "sequential"))
    n, level = x.n, probability("level", level)
    size = (
        shortest_regime(n, "trim", trim) if min_size is None else integer("min_size", min_size, 1)
    )
    at_most("min_size", size, n // 2, n)
    fitting = min(n // size - 1, n - 2)
    if n_breaks is None:
        most = min(integer("max_breaks", max_breaks, 0), fitting)
    else:
        most, rule = integer("n_breaks", n_breaks, 0), "given"
        at_most(f"With min_size={size}, n_breaks", most, fitting, n)
    critical = SupF(size / n).critical_values(level, most) if rule == "sequential" else []
    task = backend.kernels.breaks_task(n, size, most, rule, critical)

    def run(batch: ArrayBatch) -> Breaks:
        rows, codes = run_task(batch, task, scratch=most + 4)
        count, ends = whole_numbers(rows[:, 0]), np.cumsum([most, most + 1, most + 1])
        breaks, means, logs, statistic = np.split(rows[:, 1:], ends, axis=1)
        with np.errstate(over="ignore"):
            rss = np.exp(logs)
        return Breaks._of(
            batch,
            breaks=whole_numbers(breaks),
            n_breaks=count,
            rss=rss[np.arange(batch.count), count],
            means=means,
            rss_by_count=rss,
            bic=n * (logs - math.log(n)) + 2 * np.arange(1, most + 2) * math.log(n),
            statistic=statistic,
            min_size=size,
            status=codes,
            _index=batch.index,
        )

    return run


def shortest_regime(n: int, name: str, trim: Any) -> int:
    """Turn a share of the sample into observations."""
    if probability(name, trim) > 0.5:
        raise ValueError(f"{name} is a share of the sample, and must be at most 0.5; got {trim}.")
    return max(int(whole_if_close(trim * n)), 2)
