"""Read times and durations as nanoseconds."""

import re
import sys
from datetime import datetime, time, timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .frames import column_to_pandas, foreign, is_xarray

Nanoseconds = NDArray[np.int64]

DAY = 86_400 * 10**9
_UNITS = {"ms": 10**6, "s": 10**9, "min": 60 * 10**9, "h": 3600 * 10**9}


class Times(NamedTuple):
    """Instants order the prices and space the grid; the local clock gives days and sessions."""

    instants: Nanoseconds
    clock: Nanoseconds

    @classmethod
    def checked(cls, times: Any) -> "Times":
        """Take datetime64, pandas times, ``datetime`` objects or ISO text, with offsets or not."""
        if (column := foreign(times)) is not None and not hasattr(column, "columns"):
            times = column_to_pandas(column)
        elif is_xarray(times) and times.ndim == 1:
            times = times.to_index()
        if getattr(getattr(times, "dtype", None), "tz", None) is not None:
            index = sys.modules["pandas"].DatetimeIndex(times)
            return cls(_nanoseconds(index.tz_convert(None)), _nanoseconds(index.tz_localize(None)))
        values = np.asarray(times)
        if values.dtype.kind == "M":
            return cls(*[_nanoseconds(values)] * 2)
        stamps = [
            _parsed(value, position) for position, value in enumerate(values.ravel().tolist())
        ]
        offsets = [stamp.utcoffset() for stamp in stamps]
        if len({offset is None for offset in offsets}) > 1:
            raise ValueError(
                "Some of the times have a UTC offset and some have none. Give all one."
            )
        clock = _nanoseconds(np.array([stamp.replace(tzinfo=None) for stamp in stamps], "M8[us]"))
        shifts = np.array([offset or timedelta() for offset in offsets], "m8[us]")
        return cls(clock - shifts.astype("m8[ns]").astype(np.int64), clock)


def duration(interval: Any) -> int:
    """Check ``interval=``."""
    length = 0
    if isinstance(interval, timedelta | np.timedelta64):
        length = int(np.timedelta64(interval, "ns").astype(np.int64))
    elif isinstance(interval, str) and (
        match := re.fullmatch(r"(\d*) ?(ms|s|min|h)", interval.strip().lower())
    ):
        length = int(match[1] or 1) * _UNITS[match[2]]
    if not 0 < length <= DAY:
        raise ValueError(
            f"interval must be a duration of up to a day, such as '5min', '30s', '1h' or a "
            f"timedelta; got {interval!r}."
        )
    return length


def session_times(session: Any) -> tuple[int, int]:
    """Check ``session=``, and give its ends as times since midnight."""
    try:
        opening, closing = (
            end if isinstance(end, time) else time.fromisoformat(end.zfill(5)) for end in session
        )
    except (AttributeError, TypeError, ValueError):
        raise ValueError(
            f"session must be a pair like ('09:30', '16:00'); got {session!r}."
        ) from None
    if opening >= closing:
        raise ValueError(
            f"session must end after it starts, within one day; got {session!r}. For one that "
            "spans midnight, shift the times first."
        )
    first, last = (
        ((end.hour * 60 + end.minute) * 60 + end.second) * 10**9 + end.microsecond * 1000
        for end in (opening, closing)
    )
    return first, last


def _nanoseconds(values: Any) -> Nanoseconds:
    stamps = np.asarray(values)
    if (missing := np.flatnonzero(np.isnat(stamps))).size:
        raise ValueError(f"times has a missing value at position {missing[0]}. Remove that row.")
    years = stamps.astype("M8[Y]").astype(np.int64) + 1970
    if ((years < 1700) | (years > 2250)).any():
        raise ValueError("times must lie between the years 1700 and 2250.")
    return stamps.astype("M8[ns]").astype(np.int64)


def _parsed(value: Any, position: int) -> datetime:
    try:
        stamp = datetime.fromisoformat(value.strip()) if isinstance(value, str) else value
    except ValueError:
        stamp = None
    if not isinstance(stamp, datetime) or stamp != stamp:
        raise ValueError(
            f"times has {value!r} at position {position}, which is not a date and time. Use "
            "datetime values, or ISO text such as '2024-02-20T09:30:00-05:00'."
        )
    return stamp
