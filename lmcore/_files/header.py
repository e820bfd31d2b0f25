"""Find the table in a file: its header, and the columns to read."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from .._input.dates import TIME_HEADERS, is_time_column, plain_name, spellings
from .numbers import is_missing, is_number
from .rows import Layout, Row

_MOST_TITLE_ROWS = 100
# Rows that decide which columns hold numbers.
_SAMPLE = 2000
_MONTHS = [
    rf"({name})[a-z]*\.?|m0?{number}"
    for number, name in enumerate("jan feb mar apr may jun jul aug sep oct nov dec".split(), 1)  # noqa: SIM905
]
_QUARTERS = [rf"(q|qtr ?|quarter ?){number}" for number in range(1, 5)]
_STARS = re.compile(r"\*+")  # for months to come


class Sheet(NamedTuple):
    """The table in a file."""

    layout: Layout
    header: list[str]
    positions: list[int]  # of the columns to read
    rows: list[Row]
    reshaped: bool = False  # its rows are not those of the file


def plain(name: str) -> str:
    """Drop what people vary in a column's name: letter case, spaces and underscores."""
    return " ".join(plain_name(unicodedata.normalize("NFKC", name)).split())


def with_names(layouts: list[Layout], names: list[str]) -> Sheet:
    """Take as the header the row that has all the names, and is the last such before the data."""
    wanted, found = set(map(plain, names)), []
    nearest: tuple[int, int, list[str]] = (0, 0, [])
    delimited = _delimited(layouts, None if names[1:] else plain(names[0]))
    for layout in layouts:
        rows, header = layout.rows(), None
        for count, row in enumerate(rows):
            matches = len(wanted.intersection(map(plain, row.cells)))
            # One name could also be a word of a title, or a line that was not split.
            if matches == len(wanted) and (len(wanted) > 1 or layout in delimited):
                if not _is_data(row, count, wanted):
                    header = row
                    break
            elif (
                count < _MOST_TITLE_ROWS
                and layout.delimiter != " "
                and (matches, len(row.cells)) > nearest[:2]
            ):
                nearest = (matches, len(row.cells), row.cells)
            if count == _MOST_TITLE_ROWS and layout not in delimited:
                break
        if header and (sheet := _under(layout, header, list(rows), names)):
            found.append(sheet)
        if found and layout.sheet is None:
            break
    if found:
        return _only(found)
    if all(name.isdecimal() for name in names):
        return _by_number(layouts, [int(name) for name in names])
    if not (cells := nearest[2]):
        if all(next(layout.rows(), None) is None for layout in layouts):
            raise ValueError("The file is empty.")
        raise ValueError(f"Only a comment or a title has {', '.join(map(repr, names))}, no header.")
    if not (absent := [name for name in names if plain(name) not in map(plain, cells)]):
        raise ValueError(f"No row has plain numbers under {', '.join(map(repr, names))}.")
    shown = ", ".join(f"{cell!r:.40}" for cell in cells[:30])
    hint = "" if shown.isascii() else " If the names look garbled, give the file's --encoding."
    raise ValueError(f"There is no column {', '.join(map(repr, absent))}. Found: {shown}.{hint}")


def _is_data(row: Row, count: int, wanted: set[str]) -> bool:
    """Tell a row whose cells only happen to equal names that are numbers."""
    if not all(map(is_number, wanted)) or (count == 0 and _is_pandas_header(row)):
        return False
    words = (cell for cell in row.cells if not (is_number(cell) or is_missing(cell)))
    years = all(len(name) == 4 for name in wanted)
    return (count > 0 and not years) or all(spellings("", [cell]) for cell in words)


def _is_pandas_header(row: Row) -> bool:
    """Tell the header that pandas writes for columns without names, such as ",0"."""
    cells = row.cells[1:] if row.cells[0] == "" else row.cells
    return len(row.cells) > 1 and cells == [str(k) for k in range(len(cells))]


def _under(layout: Layout, header: Row, rows: list[Row], names: list[str]) -> Sheet | None:
    """Move on from a title or a comment that mentions the names."""
    wanted = set(map(plain, names))
    start = next(
        (k for k, row in enumerate(rows[:_MOST_TITLE_ROWS]) if _holds_numbers(row, wanted)), 0
    )
    later = [k for k in range(start) if wanted <= set(map(plain, rows[k].cells))]
    if later:
        header, rows, start = rows[later[-1]], rows[later[-1] + 1 :], start - later[-1] - 1
    if header.comment and any(not row.comment and len(row.cells) > 1 for row in rows[:start]):
        return None
    cells = _with_row_names(header.cells, rows, layout)
    return Sheet(layout, cells, positions_of(cells, names), rows)


def _holds_numbers(row: Row, wanted: set[str]) -> bool:
    return (
        not row.comment
        and any(map(is_number, row.cells))
        and not wanted <= set(map(plain, row.cells))
    )


def _with_row_names(header: list[str], rows: list[Row], layout: Layout) -> list[str]:
    """Add the name that R's write.table leaves out."""
    sample = [row for row in rows[:_SAMPLE] if not row.comment]
    if (
        layout.sheet
        or not sample
        or any(len(row.cells) != len(header) + 1 or not row.cells[-1] for row in sample)
    ):
        return header
    firsts = [row.cells[0] for row in sample]
    counted = firsts == [str(k + 1) for k in range(len(firsts))]
    # Otherwise the extra field could as well be a decimal comma, or a time after a date.
    named = layout.delimiter != "," and plain(header[0]) not in TIME_HEADERS
    return ["", *header] if counted or (named and len(set(firsts)) == len(firsts)) else header


def with_one_series(layouts: list[Layout], apart: Sequence[str] = ()) -> Sheet:
    """Take the only column of numbers, apart from dates."""
    sheet = _inferred(layouts)
    own = [k for k in sheet.positions if plain(sheet.header[k]) not in map(plain, apart)]
    sheet = by_months(sheet._replace(positions=own or sheet.positions))
    if len(sheet.positions) > 1:
        shown = ", ".join(f"{sheet.header[k]!r:.40}" for k in sheet.positions[:30])
        raise ValueError(f"Several columns hold numbers: {shown}. Choose one with --column.")
    return sheet


def by_months(sheet: Sheet) -> Sheet:
    """Make one series of a table with years down and months or quarters across."""
    names = [plain(name) for name in sheet.header]
    for mark, periods in (("M", _MONTHS), ("Q", _QUARTERS)):
        columns = [
            next((k for k, name in enumerate(names) if re.fullmatch(pattern, name)), -1)
            for pattern in periods
        ]
        if min(columns) < 1:
            continue
        years = [row for row in sheet.rows if re.fullmatch(r"\d{4}", row.cell(0))]
        if len(years) > 1 and years[0].cell(0) > years[-1].cell(0):
            years.reverse()
        rows = [
            Row(
                row.line,
                [
                    f"{row.cell(0)}{mark}{part}",
                    "" if _STARS.fullmatch(row.cell(k)) else row.cell(k),
                ],
            )
            for row in years
            for part, k in enumerate(columns, 1)
        ]
        title = f"{sheet.header[columns[0]]} to {sheet.header[columns[-1]]}"
        return Sheet(sheet.layout, ["date", title], [1], rows, reshaped=True)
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


def _delimited(layouts: list[Layout], name: str | None = None) -> list[Layout]:
    """Give all sheets, or the first delimiter that splits most rows, unless they are one column."""
    if layouts[0].sheet is not None:
        return layouts
    for layout in layouts:
        rows = [row for row in islice(layout.rows(), _SAMPLE) if not row.comment]
        if 2 * sum(len(row.cells) > 1 for row in rows) <= len(rows):
            continue
        # A lone name above numbers such as 1,5 heads one column. So does a name that is asked for
        # and heads none here, being split as the numbers are: "RV 5min" above 1 234,5.
        bare = is_number(rows[0].cell(0))  # only then is a comment of one word a header
        heads = (row.cells for row in layout.rows() if bare or row.cells[1:] or not row.comment)
        cut = name is not None and all(name not in map(plain, cells) for cells in heads)
        top = rows if cut else rows[: _MOST_TITLE_ROWS + 20]
        whole = [is_number(layout.delimiter.join(row.cells)) for row in top]
        if 2 * sum(whole) <= len(whole):
            return [layout]
        if cut:
            break
        start = whole.index(True)
        numeric = [k for k in range(start, len(top)) if any(map(is_number, top[k].cells))][:20]
        lone_name = start > 0 and len(top[start - 1].cells) == 1
        if not ((lone_name or top[start].cells[-1] == "%") and all(whole[k] for k in numeric)):
            return [layout]
    return layouts[:1]


def _inferred(layouts: list[Layout]) -> Sheet:
    """Find the columns of numbers without the help of names."""
    found = [sheet for sheet in map(_numbers_in, _delimited(layouts)) if sheet]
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
    sample = [row for row in rows if not row.comment]
    sample = sample[:: len(sample) // _SAMPLE + 1]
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

    data = (k for k, row in enumerate(rows) if not row.comment)
    start = next(k for k in data if any(is_number(rows[k].cell(p)) for p in numeric))
    top = next((k for k in reversed(range(start)) if names_them(rows[k])), None)
    # R's header is one short, so it may name none of the columns where they stand.
    if (
        start
        and _with_row_names(rows[start - 1].cells, rows[start:], layout) != rows[start - 1].cells
    ):
        top = start - 1
    elif top is None and _is_pandas_header(rows[start]):
        top = start
    names, rows = ([], rows) if top is None else (rows[top].cells, rows[top + 1 :])
    names = _with_row_names(names, rows, layout) if names else names
    width = max(len(names), numeric[-1] + 1, len(rows[len(rows) // 2].cells) * (top is None))
    header = [Row(0, names).cell(k) or f"column {k + 1}" for k in range(width)]
    if (
        names[:1] == [""]
        and len(numeric) > 1
        and all(row.cell(0).isdecimal() for row in sample[1:])
    ):
        numeric = numeric[numeric[0] == 0 :]  # row labels without a name
    series = [
        position
        for position in numeric
        if not is_time_column(plain(header[position]), [row.cell(position) for row in rows])
    ]
    return Sheet(layout, header, series, rows) if series else None


def positions_of(header: list[str], names: list[str]) -> list[int]:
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
