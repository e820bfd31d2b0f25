"""Read dates from text, for files and for the labels of data frames alike."""

import re
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._core.types import Floats

_DAYS = (
    "%Y %m %d", "%m %d %Y", "%d %m %Y", "%m %d %y", "%d %m %y", "%d %b %Y", "%d %b %y", "%b %d %Y",
    "%b %d %y", "%d %B %Y", "%B %d %Y", "%Y %b %d", "%Y %B %d", "%d%b%Y", "%d%b%y", "%Y%b%d",
    "%a %d %b %Y", "%a %b %d %Y", "%A %B %d %Y", "%A %d %B %Y",
)  # fmt: skip
_TIMES = ("", " %H:%M", " %H:%M:%S", " %H:%M:%S %f", " %I:%M %p", " %I:%M:%S %p")
_MONTHS = ("%m %Y", "%b %Y", "%B %Y", "%b %y", "%Y %b", "%Y %B", "%b%Y", "%b%y", "%Y%b")
_FORMATS = (*(day + time for day in _DAYS for time in _TIMES), *_MONTHS)
_CLOCKS = ("%H:%M", "%H:%M:%S")
_SEPARATORS = re.compile(r"(?:[-/.,\s\u5e74\u6708\u65e5]|(?<=\d)(?:st|nd|rd|th)\b)+")
# The first year of each century in which two-digit years may lie, the likeliest first.
_CENTURIES = (1950, 1930, 1969, 1900)
_YEAR = r"(?P<year>1[5-9]\d\d|2[01]\d\d)"
# The months in one period, and how it is written.
_PERIODS = (
    (1, re.compile(rf"{_YEAR}(?:[-/ ]?[Mm]|[-/]|(?=\d\d$))(?P<part>0?[1-9]|1[0-2])")),
    (3, re.compile(rf"{_YEAR}[-/:. ]?[Qq](?P<part>[1-4])")),
    (3, re.compile(rf"[Qq]?(?P<part>[1-4])(?:[Qq][-/ ]?|(?<=[Qq]\d)[-/ ]?){_YEAR}")),
    (6, re.compile(rf"{_YEAR}[-/: ]?[HhSs](?P<part>[12])")),
)
# These give only the order: 2020:1, 2020-W01.
_PART_OF_YEAR = re.compile(r"(\d{4})[-/: ]?[-/:Ww](\d{1,2})")
_NUMBER = re.compile(r"[-+\u2212]?\d*[.,]?\d*(?:(?<=\d)e\+\d\d)?")  # R writes 100000 as 1e+05
_COMPACT_DAY = re.compile(r"(1[6-9]|2[01])\d\d(0[1-9]|1[0-2])[0-3]\d")
_LIKE_A_DATE = re.compile(
    r"(?<!\d)(1[89]|20)\d\d(?!\d)|\d+[-/.]\w+[-/.]\d+|\d[Qq]\d|[Qq][1-4]\W*\d\d"
    r"|\d\W*[^\W\d]{3,}\W*\d\d|(?<![a-z])(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\w*\W*\d",
    re.IGNORECASE,
)
TIME_HEADERS = {
    "date", "dates", "time", "year", "period", "t", "obs", "timestamp", "datetime", "datum",
    "observation date", "time period", "yyyymm", "yyyymmdd",
}  # fmt: skip
# These are no data, but need not give the order: a month may run from 1 to 12.
_COUNTERS = {"index", "day", "week", "month", "quarter", "unnamed: 0"}
_SAMPLE = 40
# From so many cells on, pandas is worth its import.
_MANY = 20_000
_DAY = 86_400


class Spelling(NamedTuple):
    """One way to read dates."""

    parse: Callable[[str], float]  # raises ValueError
    dated: bool = True  # it gives seconds since 1970, and not only an order
    form: str = ""  # as pandas takes it, with a space for each separator

    def time_in(self, cell: str) -> float:
        """Give the time in a cell, or NaN."""
        try:
            return self.parse(cell)
        except (ValueError, OverflowError):
            return np.nan

    def times_in(self, cells: Sequence[str]) -> Floats:
        """Give the time in each cell."""
        times = np.full(len(cells), np.nan)
        if len(cells) > _MANY and self.form:
            times = _by_pandas(cells, self.form)
        for k in np.flatnonzero(np.isnan(times)).tolist():
            times[k] = self.time_in(cells[k])
        return times


def plain_name(name: Any) -> str:
    """Give a column's name as `TIME_HEADERS` has them. The mark in year_ keeps it a series."""
    return str(name).strip().casefold().replace("_", " ")


def _by_pandas(cells: Sequence[str], form: str) -> Floats:
    import pandas

    if form == "number":
        counts = np.array(pandas.to_numeric(pandas.Series(cells), errors="coerce"), float)
        return np.where(np.isinf(counts), np.nan, counts)
    marks = iter(_SEPARATORS.findall(cells[len(cells) // 2]))
    form = re.sub(" ", lambda _: next(marks, " "), form)
    stamps = pandas.to_datetime(cells, format=form, errors="coerce", utc=True, cache=False)
    times = np.array((stamps - pandas.Timestamp(0, tz="UTC")).total_seconds(), float)
    # pandas also takes "now", "today", and for ISO a bare year or month.
    shortest = min(len(cells[len(cells) // 2]), 10) if form == "ISO8601" else 0
    times[np.fromiter(map(len, cells), int, len(cells)) < max(shortest, 6)] = np.nan
    return times


def _seconds(moment: datetime) -> float:
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _iso(cell: str) -> float:
    if "-" not in cell and not _COMPACT_DAY.fullmatch(cell.partition(" ")[0]):
        raise ValueError(cell)
    return _seconds(datetime.fromisoformat(cell.removesuffix(" UTC")))


def _period(cell: str) -> float:
    for months, pattern in _PERIODS:
        if match := pattern.fullmatch(cell):
            return _seconds(datetime(int(match["year"]), 1 + months * (int(match["part"]) - 1), 1))
    raise ValueError(cell)


def _part_of_year(cell: str) -> float:
    if not (match := _PART_OF_YEAR.fullmatch(cell)):
        raise ValueError(cell)
    return int(match[1]) * 100 + int(match[2])


def _counted(cell: str) -> float:
    if not _NUMBER.fullmatch(cell):
        raise ValueError(cell)
    return float(cell.replace(",", ".").replace("\u2212", "-"))


def _formatted(form: str, century: int, cell: str) -> float:
    moment = datetime.strptime(_SEPARATORS.sub(" ", cell).strip(), form)
    return _seconds(moment.replace(century + (moment.year - century) % 100) if century else moment)


def spellings(header: str, cells: Sequence[str]) -> list[Spelling]:
    """List the ways to read dates that fit most of a sample of the cells, the best first."""
    sample = list(cells[:: len(cells) // _SAMPLE + 1])
    if not sample:
        return []
    ways = [Spelling(_iso, form="ISO8601"), Spelling(_period), Spelling(_part_of_year, False)]
    if header in TIME_HEADERS:
        ways.append(Spelling(_counted, False, "number"))
    middle = sample[len(sample) // 2 :][:3]
    is_iso = not np.isnan(ways[0].times_in(middle)).any()
    # Otherwise 4.1379 would be April of that year.
    numeric = 2 * sum(bool(_NUMBER.fullmatch(cell)) for cell in sample) > len(sample)
    if not is_iso and not numeric and re.search(r"\d", "".join(middle)):
        formats = (
            Spelling(
                partial(_formatted, form, century), form not in _CLOCKS, "" if century else form
            )
            for form in (*_FORMATS, *_CLOCKS)
            for century in (_CENTURIES if "%y" in form else (0,))
        )
        ways += [way for way in formats if not np.isnan(way.times_in(middle)).all()]
    fits = [(np.count_nonzero(~np.isnan(way.times_in(sample))), way) for way in ways]
    return [way for count, way in sorted(fits, key=lambda fit: -fit[0]) if 2 * count > len(sample)]


def looks_like_dates(header: str, cells: Sequence[str]) -> bool:
    """Tell text that may well hold dates, although no spelling fits it."""
    sample = [cell for cell in cells[:: len(cells) // _SAMPLE + 1] if cell]
    text = [cell for cell in sample if not _NUMBER.fullmatch(cell)]
    dated = text if header in TIME_HEADERS else list(filter(_LIKE_A_DATE.search, text))
    return 2 * len(set(dated)) > len(sample)


def is_time_column(header: str, cells: list[str]) -> bool:
    """Tell dates, years and row numbers from data."""
    if header in _COUNTERS or spellings(header, cells):
        return True
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 19]
    return 2 * len(numbers) > len(cells) and set(np.diff(numbers)) in ({1}, {-1})


class Timeline(NamedTuple):
    """The best reading of a column of dates."""

    times: Floats  # NaN where a cell holds none
    backwards: bool
    disorder: Any  # the positions of dates that are repeated or out of order
    dated: bool  # the times are seconds since 1970
    certain: bool  # no other reading is as good

    @classmethod
    def of(cls, ways: list[Spelling], cells: Sequence[str]) -> "Timeline":
        """Whether the day or the month comes first need not be settled for the order."""
        readings: list[tuple[tuple[int, int, int], Timeline]] = []
        for way in ways:
            if (
                readings
                and readings[0][0][:2] == (0, 0)
                and not (way.dated and readings[0][1].dated)
            ):
                continue
            if (
                readings
                and len(cells) > _MANY
                and np.isnan(way.times_in(cells[:: len(cells) // 500])).any()
            ):
                continue
            times = way.times_in(cells)
            known = np.flatnonzero(~np.isnan(times))
            steps = np.diff(times[known])
            backwards = bool(np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0))
            wrong = known[1:][steps >= 0 if backwards else steps <= 0]
            # Read with day and month exchanged, the first of each month is twelve days and a leap.
            uneven = int(bool(steps.size and abs(steps).max() > 20 * np.median(abs(steps))))
            rank = (len(cells) - known.size, wrong.size, uneven)
            readings.append((rank, cls(times, backwards, wrong, way.dated, True)))
        rank, best = min(readings, key=lambda reading: reading[0])
        # The century of a two-digit year is left to the order of _CENTURIES.
        gaps = (
            abs(other.times - best.times) / _DAY
            for own, other in readings
            if own == rank and other.dated
        )
        return best._replace(certain=not any(((gap > 0) & (gap < 36_000)).any() for gap in gaps))

    def ends(self, cells: Sequence[str]) -> tuple[str, str]:
        """Give the earliest and latest date: in ISO form if it is certain, or else as written."""
        first, last = (-1, 0) if self.backwards else (0, -1)
        times = self.times[[first, last]]
        if not (self.dated and self.certain) or np.isnan(times).any() or (times % _DAY).any():
            return cells[first], cells[last]
        earliest, latest = map(str, times.astype(np.int64).astype("M8[s]").astype("M8[D]"))
        return earliest, latest
