"""Read named columns of numbers, in time order, from a CSV file as people save them."""

from typing import NamedTuple

import numpy as np

from .._types import Floats
from .dates import runs_backwards
from .numbers import detect_decimal, is_missing, is_number, parse_number
from .rows import Row, Sheet, find_sheet, plain
from .text import read_text

_SUMMARY_LABELS = {"total", "totals", "grand total", "sum", "mean", "average"}


class Table(NamedTuple):
    """The columns asked for, and what the reader had to do to get them."""

    columns: list[Floats]
    notes: list[str]


def read_columns(
    path: str,
    names: list[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    drop_missing: bool = False,
    keep_order: bool = False,
) -> Table:
    """Read the columns, or raise a ValueError that names the line and the remedy."""
    sheet = find_sheet(read_text(path, encoding), names)
    notes: list[str] = []
    rows = _without_ends(sheet, notes)
    _require_width(sheet, rows)
    cells = ((row.line, row.cell(k)) for row in rows for k in sheet.positions)
    decimal = decimal or detect_decimal(cells, sheet.delimiter)
    values = np.array([[_value(sheet, row, k, decimal) for k in sheet.positions] for row in rows])

    gaps = np.isnan(values).any(axis=1)
    if gaps.any():
        row, column = np.argwhere(np.isnan(values))[0]
        if not drop_missing:
            raise ValueError(
                f"Line {rows[row].line}: {names[column]!r} is missing inside the series. Fill it "
                f"in, or pass --drop-missing to drop the {gaps.sum()} row(s) with gaps."
            )
        notes.append(f"dropped {gaps.sum()} row(s) with gaps, the first on line {rows[row].line}.")
        values, rows = values[~gaps], [row for row, gap in zip(rows, gaps, strict=True) if not gap]
    if not keep_order and _newest_first(sheet, rows):
        notes.append("the newest row comes first, so the rows were reversed.")
        values = values[::-1]
    return Table(list(values.T), notes)


def _without_ends(sheet: Sheet, notes: list[str]) -> list[Row]:
    """Trim what surrounds the data: rows with missing values, rows of text, and totals."""

    def is_data(row: Row) -> bool:
        cells = [row.cell(k) for k in sheet.positions]
        if plain(row.cells[0]).rstrip(":") in _SUMMARY_LABELS or any(map(is_missing, cells)):
            return False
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
                "with missing values, text or totals."
            )
    return rows[first:stop]


def _require_width(sheet: Sheet, rows: list[Row]) -> None:
    """Refuse rows whose cells may have slipped into the wrong columns."""
    width = max(k for k, name in enumerate(sheet.header, 1) if name)
    for row in rows:
        short = len(row.cells) < width and not any(is_missing(row.cell(k)) for k in sheet.positions)
        if any(row.cells[len(sheet.header) :]) or (short and len(row.cells) != len(rows[0].cells)):
            raise ValueError(
                f"Line {row.line} has {len(row.cells)} fields, and the header has {width}. Give "
                f"every column a name, and quote any value that contains {sheet.delimiter!r}."
            )


def _value(sheet: Sheet, row: Row, position: int, decimal: str) -> float:
    cell = row.cell(position)
    if is_missing(cell):
        return np.nan
    value = parse_number(cell, decimal)
    if value is None:
        mixed = f" with the decimal mark {decimal!r} (see --decimal)" if is_number(cell) else ""
        raise ValueError(
            f"Line {row.line}: {cell!r:.40} in column {sheet.header[position]!r} is not a finite "
            f"number{mixed}. Correct it, or leave it empty if it is missing."
        )
    return value


def _newest_first(sheet: Sheet, rows: list[Row]) -> bool:
    """Go by the first other column that holds dates; without one, the rows are in time order."""
    lines = [row.line for row in rows]
    for position, name in enumerate(sheet.header):
        if position not in sheet.positions:
            cells = [row.cell(position) for row in rows]
            if (backwards := runs_backwards(plain(name), cells, lines)) is not None:
                return backwards
    return False
