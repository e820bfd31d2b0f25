"""Tell from a column of dates which way time runs."""

import re
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from functools import partial
from itertools import pairwise

_DAYS = (
    "%Y %m %d", "%m %d %Y", "%d %m %Y", "%m %d %y", "%d %m %y", "%d %b %Y", "%d %b %y", "%b %d %Y",
    "%d %B %Y", "%B %d %Y",
)  # fmt: skip
_TIMES = ("", " %H:%M", " %H:%M:%S", " %I:%M %p", " %I:%M:%S %p")
_FORMATS = (*(day + time for day in _DAYS for time in _TIMES), "%m %Y", "%b %Y", "%B %Y", "%b %y")
_SEPARATORS = re.compile(r"[-/.,\s]+")
# Years with months or quarters: 2020-01, 2020M01, 2020:1, 2020 Q1.
_PERIOD = re.compile(r"(\d{4})[-/: ]?[-/:MmQq](\d{1,2})")
_TIME_HEADERS = ("date", "time", "year", "period", "t")


def _iso(cell: str) -> float:
    if "-" not in cell:
        raise ValueError(cell)
    moment = datetime.fromisoformat(cell)
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _period(cell: str) -> float:
    if not (match := _PERIOD.fullmatch(cell)):
        raise ValueError(cell)
    return int(match[1]) * 100 + int(match[2])


def _formatted(form: str, cell: str) -> float:
    return datetime.strptime(_SEPARATORS.sub(" ", cell), form).replace(tzinfo=UTC).timestamp()


def _readings(header: str, cells: list[str]) -> Iterator[list[float]]:
    """Yield the times under each spelling that fits every cell."""
    parsers: list[Callable[[str], float]] = [_iso, _period]
    if header in _TIME_HEADERS:
        parsers.append(float)
    if not re.fullmatch(r"[-+]?\d*[.,]?\d*", cells[0]):
        parsers.extend(partial(_formatted, form) for form in _FORMATS)
    for parse in parsers:
        try:
            yield list(map(parse, cells))
        except ValueError:
            continue


def runs_backwards(header: str, cells: list[str], lines: list[int]) -> bool | None:
    """Say whether the newest row comes first, or None if the column holds no dates.

    Whether the day or the month comes first need not be settled: one reading in order is enough.
    """
    disorder = None
    for times in _readings(header, cells):
        steps = [later - earlier for earlier, later in pairwise(times)]
        backwards = 2 * sum(step < 0 for step in steps) > len(steps)
        wrong = [k for k, step in enumerate(steps, 1) if (step >= 0 if backwards else step <= 0)]
        if not wrong:
            return backwards
        disorder = min(disorder or wrong, wrong, key=len)
    if disorder:
        row = disorder[0]
        raise ValueError(
            f"Line {lines[row]}: the date {cells[row]!r} follows {cells[row - 1]!r}, so the rows "
            "are out of order or repeated. Fix the file, or pass --keep-order to use it as it is."
        )
    return None
