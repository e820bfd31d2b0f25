"""Daily measures of variation from intraday returns."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._core import backend
from .._core.arguments import boolean, integer, probability, real
from .._core.machine import worker_count
from .._core.public import public_in
from .._core.types import Codes, Data, Floats, NanPolicy, PerSeries
from .._core.warnings import DegenerateSeriesWarning, warn
from .._distributions.null import Student
from .._input.batch import Batch, as_batch, propagates
from .._input.conversion import real_array
from .._input.status import Status
from .._output.axes import Code, Count
from .._output.result import Result, record
from .._routes.panels import over_panels
from .sampling import IntradayReturns

_LONGEST_REACH, _THRESHOLDS = 10_000, (1.0, 100.0)
_REMEDY = "Remove it, or pass nan_policy='propagate' to get NaN for that day."


@public_in("lmcore.realized")
@record
class RealizedMeasures(Result[PerSeries]):
    """The result of `measures`, with one value for each day.

    Attributes
    ----------
    variance : float
        The realized variance: the sum of the squared returns.
    bipower : float
        pi / 2 times the sum of the products of neighbouring absolute returns.
    threshold_bipower : float
        The same, without the returns beyond the threshold.
    statistic, pvalue : float
        The C-Tz test for jumps, which is one-sided and standard normal without them.
    jump : float
        On a day when the test rejects, ``max(variance - threshold_bipower, 0)``; otherwise zero.
    continuous : float
        ``variance - jump``.
    count : int
        The number of returns.
    status : Status
        Why a day has no test: TOO_SHORT with fewer than four returns, and CONSTANT if all are zero.
        Such a day has its sums, and no jump.

    References
    ----------
    Corsi, Pirino and Reno (2010).

    Examples
    --------
    >>> days = lm.realized.measures(lm.simulate.arfima(78, d=0.0, size=3, sigma=0.1, rng=1))
    >>> days.variance.round(2).tolist(), days.jump.tolist()
    ([0.56, 0.72, 0.72], [0.0, 0.0, 0.0])
    """

    variance: PerSeries
    bipower: PerSeries
    threshold_bipower: PerSeries
    statistic: PerSeries
    pvalue: PerSeries
    jump: PerSeries
    continuous: PerSeries
    count: Count
    status: Code


@public_in("lmcore.realized")
@over_panels()
def measures(
    returns: Data | IntradayReturns,
    *,
    level: float = 0.001,
    threshold: float = 3.0,
    local_threshold: float = 3.0,
    reach: int = 25,
    skip_zeros: bool = False,
    small_sample: bool = False,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> RealizedMeasures:
    """Measure each day's variation, and split it into a continuous part and jumps.

    The threshold bipower variation and the C-Tz test are those of Corsi, Pirino and Reno (2010),
    by default without small-sample factors, as in Kruse, Leschinski and Will (2017).

    Parameters
    ----------
    returns : array_like, list of array_like or IntradayReturns
        One day; days of equal length as a batch, with the time of day as time; a list of days of
        any lengths; or the result of `intraday_returns`.
    level : float
        The significance level at which a jump counts.
    threshold : float
        A return beyond this many local standard deviations is left out, from 1 to 100.
    local_threshold : float
        The same, while the local variance is estimated.
    reach : int
        The local variance is a Gaussian-kernel average of this many squared returns to each side,
        within the day, and without the return itself and its two neighbours.
    skip_zeros : bool
        Drop returns of exactly zero first. Where stale prices cause many, they pull the bipower
        variation down, and the test finds jumps that are not there.
    small_sample : bool
        In the test, scale the sums of N - 1 and N - 2 products up to N. Without it the test rejects
        somewhat too often on short days.
    axis, nan_policy, workers
        As in `lmcore.periodogram`.

    Returns
    -------
    RealizedMeasures

    Warns
    -----
    DegenerateSeriesWarning
        If a day is too short for the test, or has no variation.

    References
    ----------
    Corsi, Pirino and Reno (2010); Kruse, Leschinski and Will (2017).

    Examples
    --------
    >>> returns = lm.simulate.arfima(78, d=0.0, sigma=0.1, rng=1)
    >>> returns[40] = 2.0  # a jump
    >>> day = lm.realized.measures(returns)
    >>> round(day.continuous, 1), round(day.jump, 1)
    (0.5, 4.0)
    """
    level, propagate = probability("level", level), propagates(nan_policy)
    for name, value in (("threshold", threshold), ("local_threshold", local_threshold)):
        if not _THRESHOLDS[0] <= real(name, value) <= _THRESHOLDS[1]:
            raise ValueError(f"{name} must lie from 1 to 100 standard deviations; got {value}.")
    if integer("reach", reach, 2) > _LONGEST_REACH:
        raise ValueError(f"reach is {reach}, but the limit is {_LONGEST_REACH}.")
    switches = boolean("skip_zeros", skip_zeros), boolean("small_sample", small_sample)
    options = (threshold, local_threshold, reach, *switches)
    batch: Batch
    if (days := _days_of_any_length(returns)) is not None:
        table, codes = backend.kernels.realized_days(
            days.values, days.starts.tolist(), options, worker_count(workers)
        )
        labels = days.days
        batch = Batch(
            "returns", (len(days),), 0, None if isinstance(labels, np.ndarray) else labels
        )
        if not propagate and (gaps := np.flatnonzero(codes == Status.NOT_FINITE)).size:
            place = np.argmin(np.isfinite(days[int(gaps[0])]))
            raise ValueError(
                f"returns has a value that is not finite at position {place} of day "
                f"{labels[gaps[0]]}. {_REMEDY}"
            )
        _report(codes, lambda day: f"day {labels[day]}")
    else:
        batch = as_batch(returns, "returns", axis, min_length=1)
        if not propagate:
            batch.require_finite(_REMEDY)
        table, codes = backend.kernels.realized_equal_days(
            batch.source(), options, worker_count(workers)
        )
        _report(codes, batch.series_text if batch.shape else lambda _: "the only one")

    columns = dict(zip(backend.kernels.realized_columns, table.T.copy(), strict=True))
    variance, pvalue = columns["variance"], Student().sf(columns["statistic"])
    jump = np.maximum(variance - columns["threshold_bipower"], 0) * (pvalue < level)
    columns |= {"pvalue": pvalue, "jump": jump, "continuous": variance - jump, "status": codes}
    return RealizedMeasures._of(batch, **columns | {"count": columns["count"].astype(np.int64)})


def _days_of_any_length(returns: Any) -> IntradayReturns | None:
    if isinstance(returns, IntradayReturns):
        return returns
    if not (isinstance(returns, list | tuple) and returns and np.ndim(returns[0]) == 1):
        return None
    days: list[Floats] = [real_array(day, f"Day {k} of returns") for k, day in enumerate(returns)]
    if any(day.ndim != 1 for day in days):
        raise ValueError("Each day in the list returns must be one series.")
    starts = np.cumsum([0, *map(len, days)])
    values = np.concatenate(days, dtype=np.float64)
    return IntradayReturns(days=np.arange(len(days)), values=values, starts=starts)


def _report(codes: Codes, name_of: Callable[[int], str]) -> None:
    causes = {
        Status.TOO_SHORT: "has fewer than four returns",
        Status.CONSTANT: "has only returns of zero",
        Status.OUT_OF_RANGE: "has squares outside the range of double precision; rescale it",
    }
    flags = (codes != Status.OK) & (codes != Status.NOT_FINITE)
    if (failed := np.flatnonzero(flags)).size:
        warn(
            f"There is no test for jumps on {failed.size} of {codes.size} day(s). The first, "
            f"{name_of(int(failed[0]))}, {causes[Status(codes[failed[0]])]}.",
            DegenerateSeriesWarning,
            flags,
        )
