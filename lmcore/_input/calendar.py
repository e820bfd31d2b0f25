"""Continue a pandas index, and word its ends."""

import sys
from typing import Any

import numpy as np

_MIDNIGHT = " 00:00:00"


def following(index: Any, count: int) -> Any:
    """Give the next ``count`` labels, or the steps 1, 2, ... if the index has no pattern."""
    pandas = sys.modules["pandas"]
    if index.inferred_type in ("date", "string"):
        try:
            index = pandas.to_datetime(index, format="ISO8601")
        except (TypeError, ValueError):
            return pandas.RangeIndex(1, count + 1, name="step")
    if isinstance(index, pandas.PeriodIndex):
        return pandas.period_range(index[-1] + 1, periods=count, name=index.name)
    if isinstance(index, pandas.DatetimeIndex) and (step := index.freq or _frequency(index)):
        dates = pandas.date_range(index[-1], periods=count + 1, freq=step, name=index.name)
        return dates[dates > index[-1]][:count]
    if (
        index.inferred_type == "integer"
        and len(steps := np.unique(np.diff(index))) == 1
        and steps[0]
    ):
        return pandas.Index(index[-1] + steps[0] * np.arange(1, count + 1), name=index.name)
    return pandas.RangeIndex(1, count + 1, name="step")


def _frequency(index: Any) -> Any:
    if len(index) < 3:
        return None
    if exact := sys.modules["pandas"].DatetimeIndex(index, freq="infer").freq:
        return exact
    # Trading days have gaps for holidays; those to come are not known.
    days = np.diff(index.tz_localize(None).to_numpy().astype("datetime64[D]")).astype(int)
    if days.min() >= 1 and np.median(days) == 1:
        return "B" if (index.day_of_week < 5).all() else "D"
    return None


def label_span(index: Any) -> tuple[str, str]:
    """Give the first and the last label, without a time of day that is midnight in both."""
    first, last = (str(index[k]) for k in (0, -1))
    if first.endswith(_MIDNIGHT) and last.endswith(_MIDNIGHT):
        return first.removesuffix(_MIDNIGHT), last.removesuffix(_MIDNIGHT)
    return first, last
