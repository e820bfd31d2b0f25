"""From the rows of data to a series in time order: missing codes, gaps and dates."""

from typing import Any, NamedTuple

import numpy as np

from .._core.types import Floats
from .._input.dates import Timeline
from .body import Body, Dates
from .numbers import missing_codes

# Weekends and holidays close a market for less than two weeks; months differ by a tenth.
_LONGEST_CLOSURE, _UNUSUAL_STEP = 14 * 86400, 1.75


class Columns(NamedTuple):
    """The columns asked for, and what the reader had to do to get them."""

    names: list[str]
    values: list[Floats]
    notes: list[str]
    span: tuple[str, str] | None  # the first and the last date
    dates: Any = None  # of each row, as written
    told: bool = False  # whether the user has seen the notes, which are about the whole file

    def summary(self) -> dict[str, Any]:
        """Say what was read, as data."""
        first, last = self.span or (None, None)
        size = self.values[0].size
        return {
            "columns": self.names,
            "rows": size,
            "first_date": first,
            "last_date": last,
            "notes": self.notes,
        }

    def text(self) -> str:
        """Say it in words."""
        dates = (
            "from {} to {}".format(*self.span)
            if self.span
            else "without dates, in the file's order"
        )
        notes = "".join(f" {note[0].upper()}{note[1:]}" for note in self.notes)
        return (
            f"Read {', '.join(map(repr, self.names))}: {self.values[0].size} rows, {dates}.{notes}"
        )


class RepeatedDatesError(ValueError):
    """Rows are out of order, as those of a panel would be."""


def with_codes_missing(
    body: Body, names: list[str], notes: list[str]
) -> dict[tuple[int, int], float]:
    """Set what is surely a code to NaN. Give the codes, by line and column."""
    codes: dict[tuple[int, int], float] = {}
    for column, (name, values) in enumerate(zip(names, body.values.T, strict=True)):
        for code in missing_codes(values):
            rows = np.flatnonzero(values == code)
            values[rows] = np.nan
            codes |= {(int(line), column): code for line in body.lines[rows]}
            notes.append(
                f"took {code:.9g} in {name!r} as missing, {rows.size} time(s); if it is a value, "
                "pass --keep-codes."
            )
    return codes


def without_gaps(
    body: Body, names: list[str], codes: dict[tuple[int, int], float], drop: bool, notes: list[str]
) -> Body:
    """Trim the ends, and refuse or drop the gaps inside."""
    complete = np.flatnonzero(~np.isnan(body.values).any(axis=1))
    if not complete.size:
        raise ValueError("No row has plain numbers in all the columns named.")
    first, stop = complete[0], complete[-1] + 1
    for end, lines in (("start", body.lines[:first]), ("end", body.lines[stop:])):
        if lines.size:
            notes.append(
                f"left out {lines.size} row(s) at the {end}, from line {lines[0]}, with missing "
                "values."
            )
    if not (gaps := stop - first - complete.size):
        return body.at(slice(first, stop))
    row, column = np.argwhere(np.isnan(body.values[first:]))[0]
    line = int(body.lines[first + row])
    if not drop:
        code = f", coded as {codes[line, column]:.9g}" if (line, column) in codes else ""
        raise ValueError(
            f"Line {line}: {names[column]!r} is missing inside the series{code}. Fill it in, or "
            f"pass --drop-missing to drop the {gaps} row(s) with gaps."
            + " If that is a value, pass --keep-codes."
            * bool(code)
        )
    notes.append(f"dropped {gaps} row(s) with gaps, the first on line {line}.")
    return body.at(complete)


def date_cells(body: Body, dates: Dates) -> Any:
    """Give the date of each row, as text."""
    if len(dates.positions) == 1:
        return body.texts[dates.positions[0]]
    parts = zip(*(body.texts[k] for k in dates.positions), strict=True)
    return np.array(list(map(dates.joined, parts)), object)


def in_time_order(
    body: Body, dates: Dates | None, keep_order: bool, names: list[str], notes: list[str]
) -> Columns:
    """Reverse rows that come newest first, and refuse any other disorder."""
    if dates is None:
        return Columns(names, list(body.values.T), notes, None)
    cells = date_cells(body, dates)
    found, values, order = Timeline.of(dates.ways, cells), body.values, 1
    if keep_order:
        found = found._replace(backwards=False)
    elif found.disorder.size:
        row = found.disorder[0]
        raise RepeatedDatesError(
            f"Line {body.lines[row]}: the date {cells[row]!r} follows {cells[row - 1]!r}, so the "
            "rows are out of order or repeated."
        )
    elif found.backwards:
        notes.append("the newest row comes first, so the rows were reversed.")
        values, order = values[::-1], -1
    if found.dated and not keep_order and not any(note.startswith("dropped") for note in notes):
        _note_absent_dates(found.times[::order], cells[::order], notes)
    return Columns(names, list(values.T), notes, found.ends(cells), cells[::order])


def _note_absent_dates(times: Floats, cells: Any, notes: list[str]) -> None:
    steps = np.diff(times)
    usual = np.median(steps) if steps.size else 0
    if (holes := np.flatnonzero(steps > max(_UNUSUAL_STEP * usual, _LONGEST_CLOSURE))).size:
        longest = holes[steps[holes].argmax()]
        others = f", and in {holes.size - 1} shorter stretch(es)" * (holes.size > 1)
        notes.append(
            f"dates are absent between {cells[longest]} and {cells[longest + 1]}{others}; the rows "
            "are taken as consecutive."
        )
