"""Find the table in a file: its header, and the columns to read."""

import unicodedata
from itertools import islice
from typing import NamedTuple

from .._input.dates import is_time_column
from .numbers import is_missing, is_number
from .rows import Layout, Row

_MOST_TITLE_ROWS = 100
# Rows that decide which columns hold numbers.
_SAMPLE = 2000


class Sheet(NamedTuple):
    """The table in a file."""

    layout: Layout
    header: list[str]
    positions: list[int]  # of the columns to read
    rows: list[Row]


def plain(name: str) -> str:
    """Drop what people vary in a column's name: letter case, spaces and underscores."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def with_names(layouts: list[Layout], names: list[str]) -> Sheet:
    """Take the first row that has all the names as the header."""
    wanted, found = set(map(plain, names)), []
    nearest: tuple[int, int, list[str]] = (0, 0, [])
    for layout in layouts:
        rows = layout.rows()
        for _, cells in islice(rows, _MOST_TITLE_ROWS):
            matches = len(wanted.intersection(map(plain, cells)))
            # One name could also be a word of a title, or a line that was not split.
            if matches == len(wanted) and (len(wanted) > 1 or _is_delimited(layout, layouts)):
                found.append(Sheet(layout, cells, _positions(cells, names), list(rows)))
                break
            if layout.delimiter != " " and (matches, len(cells)) > nearest[:2]:
                nearest = (matches, len(cells), cells)
        if found and layout.sheet is None:
            break
    if found:
        return _only(found)
    header = nearest[2]
    if not header:
        raise ValueError("The file is empty.")
    if all(name.isdecimal() for name in names):
        return _by_number(layouts, [int(name) for name in names])
    absent = [name for name in names if plain(name) not in map(plain, header)]
    shown = ", ".join(f"{cell!r:.40}" for cell in header[:30])
    hint = "" if shown.isascii() else " If the names look garbled, give the file's --encoding."
    raise ValueError(f"There is no column {', '.join(map(repr, absent))}. Found: {shown}.{hint}")


def with_one_series(layouts: list[Layout]) -> Sheet:
    """Take the only column of numbers, apart from dates."""
    sheet = _inferred(layouts)
    if len(sheet.positions) > 1:
        shown = ", ".join(f"{sheet.header[k]!r:.40}" for k in sheet.positions[:30])
        raise ValueError(f"Several columns hold numbers: {shown}. Choose one with --column.")
    return sheet


def _by_number(layouts: list[Layout], numbers: list[int]) -> Sheet:
    sheet = _inferred(layouts)
    if not 1 <= min(numbers) <= max(numbers) <= len(sheet.header):
        raise ValueError(f"The columns have the numbers 1 to {len(sheet.header)}; got {numbers}.")
    if len(set(numbers)) < len(numbers):
        raise ValueError("A column is named twice. Name different columns.")
    return sheet._replace(positions=[number - 1 for number in numbers])


def _only(sheets: list[Sheet]) -> Sheet:
    if len(sheets) > 1:
        names = ", ".join(repr(sheet.layout.sheet) for sheet in sheets)
        raise ValueError(f"Several sheets have such columns: {names}. Choose one with --sheet.")
    return sheets[0]


def _is_delimited(layout: Layout, layouts: list[Layout]) -> bool:
    """Tell whether this is the first delimiter that splits most rows, or whether none does."""
    if layout.sheet is not None:
        return True
    splitting = (other for other in layouts if _splits(other))
    return next(splitting, layouts[0]) is layout


def _splits(layout: Layout) -> bool:
    rows = list(islice(layout.rows(), _SAMPLE))
    if 2 * sum(len(row.cells) > 1 for row in rows) <= len(rows):
        return False
    # A lone name above numbers such as 1,5 heads one column with decimal commas.
    start = next((k for k, row in enumerate(rows) if any(map(is_number, row.cells))), 0)
    lone_name = start > 0 and len(rows[start - 1].cells) == 1
    whole = all(is_number(layout.delimiter.join(row.cells)) for row in rows[start:][:20])
    return not (lone_name and whole)


def _inferred(layouts: list[Layout]) -> Sheet:
    """Find the columns of numbers without the help of names."""
    tables = (_numbers_in(layout) for layout in layouts if _is_delimited(layout, layouts))
    found = [sheet for sheet in tables if sheet]
    if not found:
        empty = all(next(layout.rows(), None) is None for layout in layouts)
        raise ValueError("The file is empty." if empty else "No column holds numbers, dates apart.")
    sheet = _only(found)
    joined = (",".join(row.cells) for row in sheet.rows[:_SAMPLE])
    unnamed = sheet.header[0] == "column 1" and len(layouts) > 1
    if unnamed and sheet.layout.delimiter == "," and all(map(is_number, joined)):
        raise ValueError(
            f"Line {sheet.rows[0].line} could hold two columns, or one number with a comma. Pass "
            "--delimiter , for the first, or --delimiter ';' for the second."
        )
    return sheet


def _numbers_in(layout: Layout) -> Sheet | None:
    rows = list(layout.rows())
    sample = rows[:: len(rows) // _SAMPLE + 1]
    numeric = []
    for position in range(max((len(row.cells) for row in sample), default=0)):
        cells = [row.cell(position) for row in sample if not is_missing(row.cell(position))]
        if 2 * sum(map(is_number, cells)) > len(cells) > 2:
            numeric.append(position)
    if not numeric:
        return None

    def names_them(row: Row) -> bool:
        cells = [row.cell(position) for position in numeric]
        return not any(map(is_number, cells)) and not all(map(is_missing, cells))

    start = next(k for k, row in enumerate(rows) if any(is_number(row.cell(p)) for p in numeric))
    top = next((k for k in reversed(range(start)) if names_them(rows[k])), None)
    names, rows = ([], rows) if top is None else (rows[top].cells, rows[top + 1 :])
    width = max(len(names), numeric[-1] + 1, len(rows[len(rows) // 2].cells) * (top is None))
    header = [Row(0, names).cell(k) or f"column {k + 1}" for k in range(width)]
    series = [
        position
        for position in numeric
        if not is_time_column(plain(header[position]), [row.cell(position) for row in rows])
    ]
    return Sheet(layout, header, series, rows) if series else None


def _positions(header: list[str], names: list[str]) -> list[int]:
    positions = []
    for name in names:
        matches = [k for k, cell in enumerate(header) if cell == name]
        matches = matches or [k for k, cell in enumerate(header) if plain(cell) == plain(name)]
        if len(matches) > 1:
            raise ValueError(f"{len(matches)} columns are named {name!r}. Rename all but one.")
        if matches[0] in positions:
            raise ValueError(f"The column {name!r} is named twice. Name different columns.")
        positions.append(matches[0])
    return positions
