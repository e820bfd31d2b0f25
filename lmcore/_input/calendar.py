"""Continue a pandas index, and word its ends."""

import sys
from typing import Any

import numpy as np

from .time_axis import as_dates

_MIDNIGHT = " 00:00:00"


def following(index: Any, count: int) -> Any:
    """Give the next ``count`` labels, or the steps 1, 2, ... if the index has no pattern."""
    pandas = sys.modules["pandas"]
    index = as_dates(index) if index.nlevels == 1 else index
    if isinstance(index, pandas.PeriodIndex):
        steps = np.unique(np.diff(index.asi8))
        if steps.size > 1 and (dates := _following_dates(index.to_timestamp(), count)) is not None:
            return dates.to_period(index.freq)
        step = int(steps[0]) if steps.size == 1 and steps[0] > index.freq.n else index.freq.n
        ordinals = index.asi8[-1] + step * np.arange(1, count + 1)
        return pandas.PeriodIndex(pandas.arrays.PeriodArray(ordinals, index.dtype), name=index.name)
    if (
        isinstance(index, pandas.DatetimeIndex)
        and (dates := _following_dates(index, count)) is not None
    ):
        return dates
    if (
        index.inferred_type == "integer"
        and len(steps := np.unique(np.diff(index))) == 1
        and steps[0]
    ):
        return pandas.Index(index[-1] + steps[0] * np.arange(1, count + 1), name=index.name)
    return pandas.RangeIndex(1, count + 1, name="step")


def _following_dates(index: Any, count: int) -> Any:
    pandas, last = sys.modules["pandas"], index[-1]
    if (step := index.freq) is None and len(index) > 2:
        step = pandas.DatetimeIndex(index, freq="infer").freq
    if step is None and len(index) > 2:
        step, last = _calendar(index.tz_localize(None))
        last = last.tz_localize(index.tz)
    if step is None:
        return None
    dates = pandas.date_range(last, periods=count + 1, freq=step, name=index.name)
    return dates[dates > last][:count]


def _calendar(clock: Any) -> tuple[Any, Any]:
    """Find the rule behind dates that holidays move or remove, and the last date under that rule.

    Holidays to come are not known.
    """
    pandas, last = sys.modules["pandas"], clock[-1]
    offsets, weekdays = pandas.offsets, (clock.day_of_week < 5).all()
    days = np.diff(clock.to_numpy().astype("M8[D]")).astype(int)
    months = np.unique(np.diff(clock.to_numpy().astype("M8[M]")).astype(int))
    if days.min() < 1:
        return None, last
    if np.median(days) == 1:
        # A weekday counts as open if it was so in a fair share of the latest year's weeks.
        seen = np.bincount(clock.day_of_week[-260:], minlength=7)
        week = 4 * seen >= seen.max() if len(clock) > 14 else np.arange(7) < (5 if weekdays else 7)
        usual = {"1111100": "B", "1111111": "D"}.get(mask := "".join(map(str, week.astype(int))))
        return usual or offsets.CustomBusinessDay(weekmask=mask), last
    if months.size == 1 and (span := int(months[0])):
        if (clock.days_in_month - clock.day < 7).all():
            end = offsets.BusinessMonthEnd if weekdays else offsets.MonthEnd
            return end(span), end().rollforward(last.replace(day=1))
        if (clock.day <= 7).all():
            start = offsets.BusinessMonthBegin if weekdays else offsets.MonthBegin
            return start(span), start().rollforward(last.replace(day=1))
        if np.ptp(clock.day) <= 4:
            return pandas.DateOffset(months=span), last.replace(
                day=min(int(np.median(clock.day)), 28)
            )
    if np.median(days) == 7 and days.min() >= 3:
        weekday = int(np.bincount(clock.day_of_week).argmax())
        return offsets.Week(weekday=weekday), last + pandas.Timedelta(
            days=(weekday - last.day_of_week + 3) % 7 - 3
        )
    return None, last


def label_span(index: Any) -> tuple[str, str]:
    """Give the first and the last label, without a time of day that is midnight in both."""
    first, last = (str(index[k]) for k in (0, -1))
    if first.endswith(_MIDNIGHT) and last.endswith(_MIDNIGHT):
        return first.removesuffix(_MIDNIGHT), last.removesuffix(_MIDNIGHT)
    return first, last
