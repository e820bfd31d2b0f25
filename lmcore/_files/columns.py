"""Read columns of numbers from a file, in time order."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from .._input.dates import Timeline
from . import workbook
from .body import Body, Dates, blocks, body_of, require_known_order, require_width, without_ends
from .bulk import Irregular, Middle
from .header import Sheet, plain, positions_of, with_names, with_one_series
from .labelled import LabelledRows, labelled_frame
from .numbers import detect_decimal, parse_number
from .rows import Layout, Row, text_layouts
from .series import Columns, RepeatedDatesError, in_time_order, with_codes_missing, without_gaps
from .sources import content
from .text import decoded

BY_JOINT = " / "  # between the parts of an entity's name
_AT_THE_END = re.compile(r"(at the end, from line )(\d+)")
_ByEntity = dict[str | None, Columns]
# From the header to the columns of labels, by their flags.
_Labels = Callable[[list[str]], dict[str, list[str]] | None]


class Reading(NamedTuple):
    """The flags that settle what a file leaves open."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    drop_missing: bool = False
    keep_order: bool = False
    na: Sequence[str] = ()
    keep_codes: bool = False
    block: int | None = None
    by: Sequence[str] = ()


def read_columns(path: str, names: list[str] | None, flags: Reading) -> _ByEntity:
    """Read the named columns or the only one: for each entity, or without ``by`` under None.

    A ValueError gives the line and a remedy.
    """
    return cast(_ByEntity, read_content(content(path), names, flags, lambda _: None))


def header_with(data: bytes, name: str, flags: Reading) -> list[str]:
    """Give all the names in the header that has this one."""
    middle = None if data.startswith(workbook.SIGNATURE) else Middle.of(data)
    return with_names(_layouts(middle.ends if middle else data, flags), [name]).header


def read_content(
    data: bytes, names: list[str] | None, flags: Reading, labels: _Labels
) -> _ByEntity | LabelledRows:
    """Do the same; or keep the rows as they are, if ``labels`` finds such columns in the header."""
    if (
        flags.block is None
        and not data.startswith(workbook.SIGNATURE)
        and (middle := Middle.of(data))
    ):
        try:
            return _read(_layouts(middle.ends, flags), names, flags, labels, middle)
        except Irregular:
            pass
    return _read(_layouts(data, flags), names, flags, labels, None)


def _layouts(data: bytes, flags: Reading) -> list[Layout]:
    if data.startswith(workbook.SIGNATURE):
        return workbook.sheet_layouts(data, flags.sheet)
    if flags.sheet is not None:
        raise ValueError("--sheet is for xlsx workbooks, and this file is text.")
    return text_layouts(decoded(data, flags.encoding), flags.delimiter)


def _read(
    layouts: list[Layout],
    names: list[str] | None,
    flags: Reading,
    labels: _Labels,
    middle: Middle | None,
) -> _ByEntity | LabelledRows:
    notes: list[str] = []
    try:
        sheet = with_names(layouts, names) if names else with_one_series(layouts, flags.by)
        roles = labels(sheet.header)
        named = {
            name: _label_column(sheet, flag, name)
            for flag, own in ({"by": flags.by} if roles is None else roles).items()
            for name in own
        }
        by = list(named.values())
        sheet = _chosen_block(sheet, by, flags.block, notes)
        timed = bool(roles and roles.get("time"))
        dates = None if timed else Dates.found_in(sheet, [*sheet.positions, *by])
        if middle and (notes or sheet.reshaped):
            raise Irregular
        if not (dates or timed or flags.keep_order):
            require_known_order(sheet, [*sheet.positions, *by])
        body = _body(sheet, dates, by, flags, middle, notes)
    except ValueError:
        if middle:  # the lines of its ends are not those of the file
            raise Irregular from None
        raise
    if roles is not None and names:
        if not flags.keep_codes:
            with_codes_missing(body, names, notes)
        return LabelledRows(labelled_frame(body, names, named, dates), notes)
    names = [sheet.header[k] for k in sheet.positions]
    if not by:
        try:
            return {None: _series(body, dates, names, flags, notes)}
        except RepeatedDatesError as error:
            raise ValueError(f"{error} {_remedy(sheet, dates)}") from None
    found: dict[str | None, Columns] = {}
    for entity, rows in _entities([body.texts[k] for k in by]).items():
        if np.isnan(body.values[rows]).any(axis=1).all():  # its analysis fails, and no other
            found[entity] = Columns(names, list(body.values[:0].T), [], None)
            continue
        try:
            found[entity] = _series(body.at(rows), dates, names, flags, [*notes])
        except ValueError as error:
            raise ValueError(f"For {BY_JOINT.join(flags.by)} {entity!r}: {error}") from None
    return found


def _series(
    body: Body, dates: Dates | None, names: list[str], flags: Reading, notes: list[str]
) -> Columns:
    codes = {} if flags.keep_codes else with_codes_missing(body, names, notes)
    body = without_gaps(body, names, codes, flags.drop_missing, notes)
    return in_time_order(body, dates, flags.keep_order, names, notes)


def _body(
    sheet: Sheet,
    dates: Dates | None,
    by: list[int],
    flags: Reading,
    middle: Middle | None,
    notes: list[str],
) -> Body:
    codes, texts = {code.strip() for code in flags.na}, [*by, *(dates.positions if dates else ())]
    sheet = sheet._replace(
        rows=[row for row in sheet.rows if not row.comment or row.cell(0) in codes]
    )
    rows = without_ends(sheet, dates, by, notes)
    require_width(sheet, rows)
    cells = (
        (row.line, row.cell(k)) for row in rows for k in sheet.positions if row.cell(k) not in codes
    )
    decimal = flags.decimal or detect_decimal(cells, sheet.layout.delimiter)
    if not (dates or by):
        rows = _with_empty_lines(rows)
    body = body_of(sheet, rows, decimal, texts, codes)
    if middle:
        body = _spliced(
            body, middle.body(sheet, len(rows[len(rows) // 2].cells), decimal, texts, codes), notes
        )
    numbers = [parse_number(code, mark) for code in codes for mark in {decimal, "."}]
    body.values[np.isin(body.values, [number for number in numbers if number is not None])] = np.nan
    return body


def _with_empty_lines(rows: list[Row]) -> list[Row]:
    """Without dates, an empty line is a missing value, unless the file is spaced like that."""
    spacing = min((row.blanks for row in rows[1:]), default=0)
    filled = rows[:1]
    for row in rows[1:]:
        filled += [*(Row(row.line - k, []) for k in range(row.blanks - spacing, 0, -1)), row]
    return filled


def _spliced(ends: Body, middle: Body, notes: list[str]) -> Body:
    seam = int(np.searchsorted(ends.lines, middle.lines[0]))
    if seam in (0, ends.lines.size):  # what was trimmed may go on into the middle
        raise Irregular
    added = middle.lines.size
    notes[:] = [
        _AT_THE_END.sub(lambda found: f"{found[1]}{int(found[2]) + added}", note) for note in notes
    ]
    return Body(
        np.concatenate([ends.values[:seam], middle.values, ends.values[seam:]]),
        np.concatenate([ends.lines[:seam], middle.lines, ends.lines[seam:] + added]),
        {k: np.concatenate([x[:seam], middle.texts[k], x[seam:]]) for k, x in ends.texts.items()},
    )


def _label_column(sheet: Sheet, flag: str, by: str) -> int:
    if plain(by) not in map(plain, sheet.header):
        shown = ", ".join(f"{name!r:.40}" for name in sheet.header[:30])
        raise ValueError(f"--{flag} must name a column: {shown}.")
    if (position := positions_of(sheet.header, [by])[0]) in sheet.positions:
        raise ValueError(
            f"--{flag} names {by!r}, which is a column to analyse. Name one of labels."
        )
    return position


def _entities(columns: list[NDArray[Any]]) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {}
    for k, cells in enumerate(zip(*columns, strict=True)):
        rows.setdefault(BY_JOINT.join(map(str.strip, cells)), []).append(k)
    return rows


def _remedy(sheet: Sheet, dates: Dates | None) -> str:
    """Name the column that tells rows of one date apart, if there is one."""
    rows = [row for row in sheet.rows if dates and dates.are_in(row)]
    for k, name in enumerate(sheet.header):
        counts = Counter(row.cell(k) for row in rows)
        if (
            dates
            and k not in (*sheet.positions, *dates.positions)
            and 1 < len(counts) <= len(rows) / 2
        ):
            pairs = {(row.cell(k), dates.cell(row)) for row in rows}
            if len(pairs) == len(rows):
                panel = f"file holds a series for each {name!r}: pass --by {name!r}."
                numbers = {cell.lstrip("0") for cell in counts}
                for part, last in (("month", 12), ("quarter", 4)):
                    if numbers == set(map(str, range(1, last + 1))):
                        return (
                            f"If {name!r} holds the {part}, head the two columns year and {part}, "
                            f"or pass --keep-order. Otherwise the {panel}"
                        )
                return f"The {panel} If it names forecasts to compare, pass --model."
    return (
        "If the file holds several series, name their columns with --by. Otherwise fix it, or pass "
        "--keep-order to use it as it is."
    )


def _chosen_block(sheet: Sheet, by: list[int], number: int | None, notes: list[str]) -> Sheet:
    """Join the pages of one table; of several tables, take the one asked for or the first."""
    tables = blocks(sheet)
    if number is not None and not 1 <= number <= len(tables):
        raise ValueError(f"--block is {number}, but the file has {len(tables)} block(s).")
    if len(tables) == 1:
        return sheet
    dates = Dates.found_in(tables[0], [*sheet.positions, *by])
    if (
        number is None
        and dates
        and all(one.header == other.header for one, other in pairwise(tables))
    ):
        rows = [row for table in tables for row in table.rows if dates.are_in(row)]
        apart = sum(any(map(dates.are_in, table.rows)) for table in tables) < len(tables)
        if not apart and (
            by or not Timeline.of(dates.ways, list(map(dates.cell, rows))).disorder.size
        ):
            notes.append(f"joined {len(tables)} blocks under the same header.")
            return sheet._replace(rows=rows)
    if number is None:
        notes.append(f"the file has {len(tables)} blocks, and the first was read; see --block.")
    return tables[(number or 1) - 1]
