"""What the labels along time mean, and whether they are in order."""

import sys
from typing import Any

import numpy as np

from .._core.warnings import TimeAxisWarning, warn
from .dates import TIME_HEADERS, Spelling, Timeline, looks_like_dates, plain_name, spellings

_PARTS_OF_DATES = {"year", "half", "quarter", "month", "week", "day", "hour", "minute", "second"}
_PANEL_HINT = "For a panel, use lmcore.panel(data, id=..., time=..., value=...), or unstack it."
# Numbers under these names are times. Short names such as t are as often data.
_NAMES_OF_TIME = TIME_HEADERS - {"t", "obs"}


def _spellings_of(index: Any) -> list[Spelling]:
    is_text = index.inferred_type == "string" and not index.hasnans
    return spellings(plain_name(index.name), index.to_numpy(object)) if is_text else []


def timeline(index: Any) -> Timeline | None:
    """Read text labels as dates, if they are."""
    return Timeline.of(ways, index.to_numpy(object)) if (ways := _spellings_of(index)) else None


def as_dates(index: Any) -> Any:
    """Turn date objects, and text that surely holds dates, into a DatetimeIndex."""
    pandas = sys.modules["pandas"]
    if isinstance(index, pandas.CategoricalIndex):
        index = index.astype(index.categories.dtype)
    if index.inferred_type in ("date", "datetime"):
        try:
            return pandas.DatetimeIndex(index)
        except (TypeError, ValueError):  # offsets that differ
            return pandas.to_datetime(index, utc=True)
    found = timeline(index)
    if not (found and found.dated and found.certain) or np.isnan(found.times).any():
        return index
    micros = np.round(found.times * 1e6).astype(np.int64)
    return pandas.DatetimeIndex(micros.astype("M8[us]"), name=index.name)


def same_labels(first: Any, second: Any) -> bool:
    """Tell whether two indexes hold the same labels or dates."""
    if first is second or first.equals(second):
        return True
    if len(first) != len(second) or first.nlevels > 1 or second.nlevels > 1:
        return False
    # The same dates may be written differently, or counted in another unit.
    first, second = as_dates(first), as_dates(second)
    return bool(first.dtype.kind == second.dtype.kind and (first == second).all())


def as_time_axis(column: Any) -> Any:
    """Give a column of a data frame as an index if it holds times, and None if it is a series."""
    pandas = sys.modules["pandas"]
    if column.dtype.kind in "fiub":
        dated = plain_name(column.name) in _NAMES_OF_TIME and (
            column.dtype.kind != "f"
            or column.is_monotonic_increasing
            or column.is_monotonic_decreasing
        )
        return pandas.Index(column) if dated else None
    index = as_dates(pandas.Index(column))
    dated = isinstance(index, pandas.DatetimeIndex | pandas.PeriodIndex)
    return index if dated or _spellings_of(index) else None


def require_order(index: Any, name: str) -> None:
    """Refuse labels that do not run forwards through the times of one series."""
    pandas = sys.modules["pandas"]
    if isinstance(index, pandas.MultiIndex):
        _require_one_series(index, name)
    elif isinstance(index, pandas.CategoricalIndex):
        index = as_dates(index)
        if index.dtype.kind != "M":
            return
    kind = index.inferred_type
    if kind == "string":
        if (found := timeline(index)) is None:
            if looks_like_dates("", index.to_numpy(str)):
                raise ValueError(
                    f"The index of {name} looks like dates ({index[0]!r}), but their order cannot "
                    "be read. Convert it with pandas.to_datetime, or pass .to_numpy()."
                )
            return
        index = pandas.Index(found.times)
    if not index.is_monotonic_increasing and kind != "mixed-integer":
        repeats = f" {_PANEL_HINT}" if index.has_duplicates else ""
        raise ValueError(
            f"The index of {name} is out of order, or has missing entries. Sort it with "
            ".sort_index(), after pandas.to_datetime if it is text; or pass .to_numpy() if the "
            f"rows are already in time order.{repeats}"
        )
    if not index.is_unique and 3 * index.nunique() <= 2 * len(index):
        warn(
            f"Many times in the index of {name} are repeated, yet its rows are taken as one "
            f"series. {_PANEL_HINT} If they are one series, pass .to_numpy().",
            TimeAxisWarning,
        )


def _require_one_series(index: Any, name: str) -> None:
    """Allow levels that are parts of one time, such as (year, month) or (date, clock time)."""
    varying = [level for level in index.remove_unused_levels().levels if len(level) > 1]
    if len(varying) < 2:
        return
    first, *rest = varying
    years = first.dtype.kind in "iu" and first.min() >= 1500 and first.max() < 2200
    starts = years or plain_name(first.name) in _PARTS_OF_DATES or as_dates(first).dtype.kind == "M"

    def continues(level: Any) -> bool:
        counts = level.name is None and years and level.dtype.kind in "iu" and level.max() <= 366
        named = plain_name(level.name) in _PARTS_OF_DATES - {"year"} | {"time"}
        within_days = level.inferred_type in ("time", "timedelta64")
        is_clock = level.dtype.kind == "M" and first.dtype.kind == "M"
        return bool(counts or within_days or is_clock or (named and level.dtype.kind != "M"))

    if not (starts and all(map(continues, rest))):
        raise ValueError(
            f"{name} has a MultiIndex with the levels {list(index.names)}, and lmcore does not "
            f"join entities into one series. {_PANEL_HINT}"
        )
