"""From the rows under a header to arrays: find the dates, choose a block and trim its ends."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core.types import Floats
from .._input.dates import Spelling, looks_like_dates, spellings
from .header import Sheet, plain
from .numbers import is_missing, is_number, parse_number
from .rows import Row

_SUMMARY_LABELS = {"total", "totals", "grand total", "sum", "mean", "average"}
# Columns that make up one date, in the order of their parts; and how those are joined.
_PARTS = (
    (("year", "month", "day"), "{}-{}-{}"),
    (("year", "month"), "{}-{}"),
    (("year", "quarter"), "{}-Q{}"),
    (("year", "week"), "{}-W{}"),
    (("year", "period"), "{}-{}"),
    (("date", "time"), "{} {}"),
)
_SHORT_NAMES = {
    "yr": "year",
    "yyyy": "year",
    "mo": "month",
    "mon": "month",
    "mm": "month",
    "qtr": "quarter",
    "dd": "day",
}


class Dates(NamedTuple):
    """The columns that give the order of the rows."""

    positions: list[int]
    pattern: str
    ways: list[Spelling]

    @classmethod
    def found_in(cls, sheet: Sheet, apart: list[int]) -> "Dates | None":
        """Take columns for the parts of a date, or else the first that holds dates."""
        free = {k: plain(name) for k, name in enumerate(sheet.header) if k not in apart}
        by_name = {_SHORT_NAMES.get(name, name): k for k, name in free.items()}
        joint = [
            ([by_name[p] for p in parts], pattern)
            for parts, pattern in _PARTS
            if {*parts} <= {*by_name}
        ]
        sample = sheet.rows[:: len(sheet.rows) // 200 + 1]
        for positions, pattern in [*joint, *(([k], "{}") for k in free)]:
            dates = cls(positions, pattern, [])
            if ways := spellings(
                "" if positions[1:] else free[positions[0]], list(map(dates.cell, sample))
            ):
                return dates._replace(ways=ways)
        return None

    def cell(self, row: Row) -> str:
        """Give the date of a row."""
        return self.joined([row.cell(k) for k in self.positions])

    def joined(self, parts: Sequence[str]) -> str:
        """Write the parts as one date."""
        return self.pattern.format(*parts).replace("-QQ", "-Q").replace("-Qq", "-Q")

    def are_in(self, row: Row) -> bool:
        """Tell whether a row has a date."""
        return any(not np.isnan(way.time_in(self.cell(row))) for way in self.ways)


class Body(NamedTuple):
    """The rows of data, column by column."""

    values: Floats  # a row for each, with NaN for what is missing
    lines: NDArray[np.int64]
    texts: dict[int, NDArray[Any]]  # the other columns that are needed, by position

    def at(self, rows: Any) -> "Body":
        """Select rows."""
        return Body(
            self.values[rows], self.lines[rows], {k: x[rows] for k, x in self.texts.items()}
        )


def require_known_order(sheet: Sheet, apart: list[int]) -> None:
    """Refuse a first column that looks like dates, although it cannot be read."""
    cells = [row.cell(0) for row in sheet.rows]
    if 0 not in apart and looks_like_dates(plain(sheet.header[0]), cells):
        raise ValueError(
            f"The first column looks like dates, such as {cells[len(cells) // 2]!r:.40}, but "
            "cannot be read, so the order of the rows is unknown. Write them as 2020-01-31, or "
            "pass --keep-order if the oldest row comes first."
        )


def blocks(sheet: Sheet) -> list[Sheet]:
    """Split the rows where a header comes again, or a new one stands after an empty line."""
    rows: list[Row] = []
    found, has_data, apart = [], False, False
    header, positions = sheet.header, sheet.positions
    names = [plain(header[k]) for k in positions]
    for row in sheet.rows:
        cells = [row.cell(k) for k in positions]
        if any(map(is_number, cells)):
            has_data, apart = True, False
        elif has_data:
            apart |= bool(row.blanks)
            own = list(map(plain, row.cells))
            again = set(names) <= set(own)
            if again or (apart and len(own) >= len(header) and not any(map(is_missing, cells))):
                found.append(Sheet(sheet.layout, header, positions, rows))
                header, rows, has_data, apart = row.cells, [], False, False
                positions = list(map(own.index, names)) if again else positions
                continue
        rows.append(row)
    return (
        [*found, Sheet(sheet.layout, header, positions, rows)] if has_data or not found else found
    )


def without_ends(sheet: Sheet, dates: Dates | None, by: list[int], notes: list[str]) -> list[Row]:
    """Trim the rows around the data: with missing values, text or no date, and totals."""

    def is_data(row: Row) -> bool:
        cells = [row.cell(k) for k in sheet.positions]
        if plain(row.cells[0]).rstrip(":") in _SUMMARY_LABELS or (dates and not dates.are_in(row)):
            return False
        if any(map(is_missing, cells)):  # in a panel, each entity trims its own
            return bool(by) and all(map(row.cell, by)) and bool(dates or row.cells[1:])
        # A row with only some bad cells is kept, to be reported.
        return any(map(is_number, cells))

    rows = sheet.rows
    first = next((k for k, row in enumerate(rows) if is_data(row)), None)
    if first is None:
        example = f" Line {rows[0].line} has {rows[0].cells!r:.100}." if rows else ""
        raise ValueError(f"No row has plain numbers in all the columns named.{example}")
    stop = next(k for k in range(len(rows), 0, -1) if is_data(rows[k - 1]))
    for end, skipped in (("start", rows[:first]), ("end", rows[stop:])):
        if skipped:
            notes.append(
                f"left out {len(skipped)} row(s) at the {end}, from line {skipped[0].line}, "
                "with missing values, text, totals or no date."
            )
    return rows[first:stop]


def require_width(sheet: Sheet, rows: list[Row]) -> None:
    """Refuse rows whose cells may have slipped into the wrong columns."""
    if sheet.layout.sheet is not None:
        return  # a workbook's cells cannot slip
    width = max(k for k, name in enumerate(sheet.header, 1) if name)
    for row in rows:
        short = len(row.cells) < width and not any(is_missing(row.cell(k)) for k in sheet.positions)
        if any(row.cells[len(sheet.header) :]) or (short and len(row.cells) != len(rows[0].cells)):
            raise ValueError(
                f"Line {row.line} has {len(row.cells)} fields, and the header has {width}. Give "
                f"every column a name, and quote values that contain {sheet.layout.delimiter!r}."
            )


def body_of(sheet: Sheet, rows: list[Row], decimal: str, texts: list[int], codes: set[str]) -> Body:
    """Read the cells; those in ``codes`` are missing."""
    values = [[_value(sheet, row, k, decimal, codes) for k in sheet.positions] for row in rows]
    return Body(
        np.array(values).reshape(len(rows), len(sheet.positions)),
        np.array([row.line for row in rows], np.int64),
        {k: np.array([row.cell(k) for row in rows], object) for k in texts},
    )


def _value(sheet: Sheet, row: Row, position: int, decimal: str, codes: set[str]) -> float:
    cell = row.cell(position)
    if is_missing(cell) or cell in codes:
        return np.nan
    value = parse_number(cell, decimal)
    if value is None:
        mixed = f" with the decimal mark {decimal!r} (see --decimal)" if is_number(cell) else ""
        raise ValueError(
            f"Line {row.line}: {cell!r:.40} in column {sheet.header[position]!r} is not a finite "
            f"number{mixed}. Correct it, or pass --na {cell!r:.40} if it marks a missing value."
        )
    return value
