"""From prices with timestamps to returns on a grid."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core.arguments import boolean
from .._core.machine import require_memory
from .._core.public import public_in
from .._core.types import Flags, Floats
from .._input.batch import as_batch
from .._input.conversion import is_pandas, real_array
from .._input.frames import is_xarray, with_time_axis
from .._input.timestamps import DAY, Nanoseconds, Times, duration, session_times
from .._output.result import Record, record

# A market rests if it has no prices for this long each day. Over midnight, it has closed if it has
# none for longer than that and than the interval, or for hours.
_SHORTEST_BREAK, _HOURS = DAY // 48, DAY // 6


@public_in("lmcore.realized")
@record
class IntradayReturns(Record):
    """Log returns by day. ``len`` counts the days, and ``[k]`` gives the returns of day k.

    Attributes
    ----------
    days : ndarray of datetime64, or pandas.DatetimeIndex
        The dates.
    values : ndarray
        All the returns, day after day.
    starts : ndarray
        Where each day begins in ``values``, and at last where the last one ends.

    Examples
    --------
    >>> times = np.datetime64("2024-01-02T10:00") + np.arange(61).astype("m8[m]")
    >>> returns = lm.realized.intraday_returns(100 + np.arange(61), times)
    >>> len(returns), len(returns[0])
    (1, 12)
    """

    days: Any
    values: Floats
    starts: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.days)

    def __getitem__(self, day: int) -> Floats:
        number = range(len(self))[day]
        return self.values[self.starts[number] : self.starts[number + 1]]


@public_in("lmcore.realized")
def intraday_returns(
    prices: ArrayLike,
    times: ArrayLike | None = None,
    interval: Any = "5min",
    *,
    overnight: bool = False,
    session: tuple[Any, Any] | None = None,
    percent: bool = False,
) -> IntradayReturns:
    """Sample prices on a grid within each day, and take log returns.

    Each point of the grid takes the last price up to it, so a gap gives returns of zero; but a
    break of half an hour or more, at the same time on nearly every day, gives one return across it.
    Where trading goes on over midnight, the return across it is the first of the new day. A day
    runs from its first price to its last, and its first and last interval may be shorter than the
    others. Days and sessions follow the clock that the times are written in, so give them in the
    exchange's time zone; a change of daylight saving time then does no harm.

    Parameters
    ----------
    prices : array_like
        One series of positive prices.
    times : array_like, optional
        Their times, in order: datetime64, pandas times, ``datetime`` objects or ISO text. By
        default the index of a pandas Series. Of equal times, the last counts.
    interval : str or timedelta
        The spacing of the grid, such as "5min", "30s" or "1h".
    overnight : bool
        Begin each day but the first with the return from the last price of the day before.
    session : (str, str), optional
        Keep only the prices from one time of day to another, such as ("09:30", "16:00"). The grid
        starts at the first, and otherwise at midnight.
    percent : bool
        Multiply the returns by 100. Variances are then in squared percent, like the VIX.

    Returns
    -------
    IntradayReturns

    References
    ----------
    Corsi, Pirino and Reno (2010).

    Examples
    --------
    >>> times = np.datetime64("2024-01-02T10:00") + np.arange(11).astype("m8[m]")
    >>> prices = 100 + np.arange(11)
    >>> lm.realized.intraday_returns(prices, times, "5min", percent=True)[0].round(2).tolist()
    [4.88, 4.65]
    """
    step, overnight = duration(interval), boolean("overnight", overnight)
    logs, (instants, clock) = _checked(prices, times)
    opening, closing = (0, DAY) if session is None else session_times(session)
    inside = (clock % DAY >= opening) & (clock % DAY <= closing)
    if not inside.any():
        raise ValueError(
            f"No price lies within session={session!r}. Check the time zone of the times."
        )
    logs, instants, clock = logs[inside], instants[inside], clock[inside]
    dates = np.maximum.accumulate(clock // DAY)
    firsts = np.flatnonzero(np.diff(dates, prepend=dates[0] - 1))
    begin, end = instants[firsts], instants[np.append(firsts[1:], dates.size) - 1]

    anchors = begin - (clock[firsts] % DAY - opening) % step
    points = np.where(end > begin, -((anchors - end) // step), 0) + 1
    require_memory(8 * int(points.sum()), f"The grid of interval={interval!r}")
    day, edges = np.repeat(np.arange(firsts.size), points), _starts(points)
    grid = np.clip(anchors[day] + step * (np.arange(day.size) - edges[day]), begin[day], end[day])
    latest = np.searchsorted(instants, grid, side="right") - 1
    # Return k ends at point k + 1 of the grid, and belongs to the day of that point.
    kept = ~_in_breaks((grid + (clock - instants)[latest])[1:] % DAY, np.diff(latest) == 0, step)
    never_closes = (session is None) & (
        begin[1:] - end[:-1] <= max(min(step, _HOURS), _SHORTEST_BREAK)
    )
    kept[edges[1:-1] - 1] = overnight | never_closes
    returns, points = np.diff(logs[latest])[kept], np.bincount(day[1:][kept], minlength=firsts.size)

    days: Any = dates[firsts].astype("M8[D]")
    if is_pandas(prices) or is_pandas(times):
        import pandas

        days = pandas.DatetimeIndex(days.astype("M8[ns]"), name="date")
    scale = 100 if boolean("percent", percent) else 1
    return IntradayReturns(days=days, values=scale * returns, starts=_starts(points))


def _in_breaks(clock: Nanoseconds, stale: Flags, step: int) -> Flags:
    """Flag intervals without a price that lie in a long stretch which is so on nearly every day."""
    slots, slot = np.unique(clock, return_inverse=True)
    days = np.bincount(slot, minlength=slots.size)
    regular = days >= max(2, np.median(days) / 2) if days.size else days > 0
    closed = (np.bincount(slot, stale, slots.size) >= 0.9 * days)[regular]
    runs = np.cumsum(~closed)
    lengths = np.bincount(runs[closed], minlength=runs.size + 1)
    # On a grid that is finer than the prices, short runs are everywhere.
    usual = np.median(lengths[: runs.max(initial=0) + 1])
    long = ((lengths + 1) * step >= _SHORTEST_BREAK) & (lengths > 3 * usual)
    breaks = np.zeros(slots.size, bool)
    breaks[regular] = closed & long[runs]
    return np.asarray(breaks[slot] & stale)


def _starts(counts: Nanoseconds) -> Nanoseconds:
    return np.concatenate([[0], np.cumsum(counts)])


def _checked(prices: Any, times: Any) -> tuple[Floats, Times]:
    prices = with_time_axis(prices, "prices")
    if is_xarray(prices) and prices.ndim == 1:
        prices = prices.to_series()
    elif is_pandas(prices) and prices.shape[1:] == (1,):
        prices = prices.iloc[:, 0]
    if times is None and not is_pandas(prices):
        raise TypeError(
            "times is needed, unless prices is a pandas Series with times as its index."
        )
    if is_pandas(prices) and is_pandas(times) and not prices.index.equals(times.index):
        raise ValueError("The indexes of prices and times differ. Align them first.")
    batch = as_batch(real_array(prices, "prices"), "prices", None, min_length=1)
    if batch.shape:
        raise ValueError(f"prices must be one series; got shape {np.shape(prices)}.")
    batch.require_finite("Remove that row.")
    batch.require(lambda rows: rows <= 0, "Prices are positive", "Are they returns or logarithms?")
    stamps = Times.checked(prices.index if times is None else times)
    if stamps.instants.shape != (batch.n,):
        raise ValueError(
            f"times has shape {stamps.instants.shape}, and prices has {batch.n} values."
        )
    if (back := np.flatnonzero(np.diff(stamps.instants) < 0)).size:
        raise ValueError(f"times is out of order at position {back[0] + 1}. Sort the rows by time.")
    return np.log(batch.rows(0, 1)[0]), stamps
