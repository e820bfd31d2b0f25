"""Shifts in the mean."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core import backend
from .._core.arguments import at_most, choice, integer, probability, whole_if_close
from .._core.public import public_in
from .._core.types import Floats, NanPolicy, PerSeries
from .._estimators.design import whole_numbers
from .._input.batch import as_batch
from .._input.panel_result import over_panels
from .._input.status import status_field
from .._input.tasks import run_task
from .._output.result import Result
from .simulated_limits import SupF

TRIM = 0.15


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Breaks(Result):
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

    breaks: NDArray[np.int64]
    dates: Any = field(repr=False)
    n_breaks: PerSeries
    rss: PerSeries
    means: Floats
    rss_by_count: Floats = field(repr=False)
    bic: Floats = field(repr=False)
    statistic: Floats
    min_size: int
    n: int
    status: PerSeries

    @property
    def pvalue(self) -> Floats:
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


@public_in("lmcore")
@over_panels()
def bai_perron(
    x: ArrayLike,
    n_breaks: int | None = None,
    min_size: int | None = None,
    *,
    max_breaks: int = 5,
    select: str = "bic",
    level: float = 0.05,
    trim: float = TRIM,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> Breaks:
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
    batch, select = (
        as_batch(x, "x", axis, min_length=4),
        choice("select", select, ("bic", "sequential")),
    )
    n, level = batch.n, probability("level", level)
    size = (
        shortest_regime(n, "trim", trim) if min_size is None else integer("min_size", min_size, 1)
    )
    at_most("min_size", size, n // 2, n)
    fitting = min(n // size - 1, n - 2)
    if n_breaks is None:
        most = min(integer("max_breaks", max_breaks, 0), fitting)
    else:
        most, select = integer("n_breaks", n_breaks, 0), "given"
        at_most(f"With min_size={size}, n_breaks", most, fitting, n)
    critical = SupF(size / n).critical_values(level, most) if select == "sequential" else []
    task = backend.kernels.breaks_task(n, size, most, select, critical)
    rows, codes = run_task(batch, task, nan_policy, workers, scratch=most + 4)

    count = whole_numbers(rows[:, 0])
    breaks, means, logs, statistic = (
        part.reshape(*batch.shape, part.shape[1])
        for part in np.split(rows[:, 1:], np.cumsum([most, most + 1, most + 1]), axis=1)
    )
    positions, dates = whole_numbers(breaks), None
    if not batch.shape:
        positions, means = positions[positions > 0], means[: count[0] + 1]
        dates = None if batch.index is None else batch.index[positions]
    with np.errstate(over="ignore"):
        rss = np.exp(logs)
    return Breaks(
        breaks=positions,
        dates=dates,
        n_breaks=batch.per_series(count),
        rss=batch.per_series(rss.reshape(-1, most + 1)[np.arange(batch.count), count]),
        means=means,
        rss_by_count=rss,
        bic=n * (logs - math.log(n)) + 2 * np.arange(1, most + 2) * math.log(n),
        statistic=statistic,
        min_size=size,
        n=n,
        status=status_field(batch, codes),
    )


def shortest_regime(n: int, name: str, trim: Any) -> int:
    """Turn a share of the sample into observations."""
    if probability(name, trim) > 0.5:
        raise ValueError(f"{name} is a share of the sample, and must be at most 0.5; got {trim}.")
    return max(int(whole_if_close(trim * n)), 2)
