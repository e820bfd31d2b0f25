"""Read named columns of numbers, in time order, from a file as people save them."""

from typing import NamedTuple

import numpy as np

from .._core.types import Floats
from .._input.dates import Parser, parsed, runs_backwards, span, spellings
from . import workbook
from .header import Sheet, plain, with_names, with_one_series
from .numbers import detect_decimal, is_missing, is_number, parse_number
from .rows import Layout, Row, text_layouts
from .text import decoded, read_bytes

_SUMMARY_LABELS = {"total", "totals", "grand total", "sum", "mean", "average"}


class Reading(NamedTuple):
    """The flags that settle what a file leaves open."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    drop_missing: bool = False
    keep_order: bool = False


class Columns(NamedTuple):
    """The columns asked for, and what the reader had to do to get them."""

    names: list[str]
    values: list[Floats]
    notes: list[str]
    span: tuple[str, str] | None  # the first and the last date


class _Dates(NamedTuple):
    """The column that gives the order of the rows."""

    position: int
    parsers: list[Parser]

    def are_in(self, row: Row) -> bool:
        return any(parsed(parse, row.cell(self.position)) is not None for parse in self.parsers)


def read_columns(path: str, names: list[str] | None, flags: Reading) -> Columns:
    """Read the named columns or the only one, or raise a ValueError with the line and a remedy."""
    layouts = _layouts(read_bytes(path), flags)
    sheet = with_names(layouts, names) if names else with_one_series(layouts)
    names, dates = names or [sheet.header[sheet.positions[0]]], _dates_of(sheet)
    notes: list[str] = []
    rows = _without_ends(sheet, dates, notes)
    _require_width(sheet, rows)
    cells = ((row.line, row.cell(k)) for row in rows for k in sheet.positions)
    decimal = flags.decimal or detect_decimal(cells, sheet.layout.delimiter)
    values = np.array([[_value(sheet, row, k, decimal) for k in sheet.positions] for row in rows])

    gaps = np.isnan(values).any(axis=1)
    if gaps.any():
        row, column = np.argwhere(np.isnan(values))[0]
        if not flags.drop_missing:
            raise ValueError(
                f"Line {rows[row].line}: {names[column]!r} is missing inside the series. Fill it "
                f"in, or pass --drop-missing to drop the {gaps.sum()} row(s) with gaps."
            )
        notes.append(f"dropped {gaps.sum()} row(s) with gaps, the first on line {rows[row].line}.")
        values, rows = values[~gaps], [row for row, gap in zip(rows, gaps, strict=True) if not gap]
    if dates and not flags.keep_order:
        times, lines = [row.cell(dates.position) for row in rows], [row.line for row in rows]
        if runs_backwards(dates.parsers, times, lines):
            notes.append("the newest row comes first, so the rows were reversed.")
            values, rows = values[::-1], rows[::-1]
    ends = span(dates.parsers, [row.cell(dates.position) for row in rows]) if dates else None
    return Columns(names, list(values.T), notes, ends)


def _without_ends(sheet: Sheet, dates: _Dates | None, notes: list[str]) -> list[Row]:
    """Trim the rows around the data: with missing values, text or no date, and totals."""

    def is_data(row: Row) -> bool:
        cells = [row.cell(k) for k in sheet.positions]
        if plain(row.cells[0]).rstrip(":") in _SUMMARY_LABELS or any(map(is_missing, cells)):
            return False
        if dates and not dates.are_in(row):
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
                "with missing values, text, totals or no date."
            )
    return rows[first:stop]


def _require_width(sheet: Sheet, rows: list[Row]) -> None:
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


def _layouts(data: bytes, flags: Reading) -> list[Layout]:
    if data.startswith(workbook.SIGNATURE):
        return workbook.sheet_layouts(data, flags.sheet)
    if flags.sheet is not None:
        raise ValueError("--sheet is for xlsx workbooks, and this file is text.")
    return text_layouts(decoded(data, flags.encoding), flags.delimiter)


def _dates_of(sheet: Sheet) -> _Dates | None:
    """Find the first other column that holds dates; without one, the rows are in time order."""
    for position, name in enumerate(sheet.header):
        if position not in sheet.positions and (
            parsers := spellings(plain(name), [row.cell(position) for row in sheet.rows])
        ):
            return _Dates(position, parsers)
    return None
