"""Recognise a column of dates, and tell from it which way time runs."""

import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import pairwise

_DAYS = (
    "%Y %m %d", "%m %d %Y", "%d %m %Y", "%m %d %y", "%d %m %y", "%d %b %Y", "%d %b %y", "%b %d %Y",
    "%d %B %Y", "%B %d %Y", "%Y %b %d", "%d%b%Y", "%a %d %b %Y", "%a %b %d %Y", "%A %B %d %Y",
    "%A %d %B %Y",
)  # fmt: skip
_TIMES = ("", " %H:%M", " %H:%M:%S", " %H:%M:%S %f", " %I:%M %p", " %I:%M:%S %p")
_MONTHS = ("%m %Y", "%b %Y", "%B %Y", "%b %y", "%Y %b", "%Y %B", "Q%m %Y")
_FORMATS = (*(day + time for day in _DAYS for time in _TIMES), *_MONTHS, "%H:%M", "%H:%M:%S")
_SEPARATORS = re.compile(r"(?:[-/.,\s\u5e74\u6708\u65e5]|(?<=\d)(?:st|nd|rd|th)\b)+")
# Years with months, quarters or weeks: 2020-01, 2020M01, 2020:1, 2020 Q1, 2020-W01.
_PERIOD = re.compile(r"(\d{4})[-/: ]?[-/:MmQqWw](\d{1,2})")
_NUMBER = re.compile(r"[-+]?\d*[.,]?\d*")
_COMPACT_DAY = re.compile(r"(1[6-9]|2[01])\d\d(0[1-9]|1[0-2])[0-3]\d")
_TIME_HEADERS = {
    "date", "dates", "time", "year", "period", "t", "obs", "timestamp", "datetime", "datum",
    "observation date", "time period",
}  # fmt: skip
# These are no data, but need not give the order: a month may run from 1 to 12.
_COUNTERS = {"index", "day", "week", "month", "quarter", "unnamed: 0"}

_EPOCH, _DAY = datetime(1970, 1, 1), 86_400

Parser = Callable[[str], float]


def _iso(cell: str) -> float:
    if "-" not in cell and not _COMPACT_DAY.fullmatch(cell):
        raise ValueError(cell)
    moment = datetime.fromisoformat(cell.removesuffix(" UTC"))
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _period(cell: str) -> float:
    if not (match := _PERIOD.fullmatch(cell)):
        raise ValueError(cell)
    return int(match[1]) * 100 + int(match[2])


def _counted(cell: str) -> float:
    if not _NUMBER.fullmatch(cell):
        raise ValueError(cell)
    return float(cell.replace(",", "."))


def _formatted(form: str, cell: str) -> float:
    words = _SEPARATORS.sub(" ", cell).strip()
    return datetime.strptime(words, form).replace(tzinfo=UTC).timestamp()


def parsed(parse: Parser, cell: str) -> float | None:
    """Give the time in a cell, or None."""
    try:
        return parse(cell)
    except ValueError:
        return None


def spellings(header: str, cells: list[str]) -> list[Parser]:
    """List the ways to read dates that fit most of a sample of the cells, the best first."""
    sample = cells[:: len(cells) // 40 + 1]
    if not sample:
        return []
    parsers: list[Parser] = [_iso, _period]
    if header in _TIME_HEADERS:
        parsers.append(_counted)
    if not _NUMBER.fullmatch(sample[len(sample) // 2]):
        middle = sample[len(sample) // 2 :][:3]
        formats = (partial(_formatted, form) for form in _FORMATS)
        parsers += [p for p in formats if any(parsed(p, cell) is not None for cell in middle)]
    fits = [(sum(parsed(parse, cell) is not None for cell in sample), parse) for parse in parsers]
    return [
        parse for count, parse in sorted(fits, key=lambda fit: -fit[0]) if 2 * count > len(sample)
    ]


def is_time_column(header: str, cells: list[str]) -> bool:
    """Tell dates, years and row numbers from data."""
    if header in _COUNTERS or spellings(header, cells):
        return True
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 19]
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    return 2 * len(numbers) > len(cells) and steps in ({1}, {-1})


def span(parsers: list[Parser], cells: list[str]) -> tuple[str, str]:
    """Give the first and the last date: in ISO form if that is beyond doubt, or else as written."""
    sample, readings = [*cells[:: len(cells) // 200 + 1], cells[-1]], set()
    for parse in parsers:
        times = [time for cell in sample if (time := parsed(parse, cell)) is not None]
        if parse not in (_period, _counted) and len(times) == len(sample):
            readings.add((times[0], times[-1]))
    if len(readings) != 1 or any(time % _DAY for time in next(iter(readings))):
        return cells[0], cells[-1]
    first, last = (f"{_EPOCH + timedelta(seconds=time):%Y-%m-%d}" for time in readings.pop())
    return first, last


def runs_backwards(parsers: list[Parser], cells: list[str], lines: list[int]) -> bool:
    """Say whether the newest row comes first.

    Whether the day or the month comes first need not be settled: one reading in order is enough.
    """
    readings = []
    for parse in parsers:
        times = [parsed(parse, cell) for cell in cells]
        dated = [(k, time) for k, time in enumerate(times) if time is not None]
        steps = [(k, later - earlier) for (_, earlier), (k, later) in pairwise(dated)]
        backwards = 2 * sum(step < 0 for _, step in steps) > len(steps)
        wrong = [k for k, step in steps if (step >= 0 if backwards else step <= 0)]
        readings.append((len(cells) - len(dated), len(wrong), wrong, backwards))
    _, _, wrong, backwards = min(readings)
    if wrong:
        row = wrong[0]
        raise ValueError(
            f"Line {lines[row]}: the date {cells[row]!r} follows {cells[row - 1]!r}, so the rows "
            "are out of order or repeated. Fix the file, or pass --keep-order to use it as it is."
        )
    return backwards
