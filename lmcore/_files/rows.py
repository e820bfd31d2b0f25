"""Split a file into rows of cells, in each of the ways in which it could be meant."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

# The likeliest first, where a file could be split in several ways.
_DELIMITERS = ("\t", ";", "|", ",", " ")
_ALIASES = {"tab": "\t", "\\t": "\t", "space": " "}
# Excel's way to declare the delimiter.
_DECLARATION = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"#(N/?A|[A-Z/0]+[!?]|#+)$", re.IGNORECASE)


class Row(NamedTuple):
    """The cells of one record, without surrounding space, and the line it ends on."""

    line: int
    cells: list[str]
    blanks: int = 0  # empty lines just above it
    comment: bool = False  # it began with #, which is not in the cells

    def cell(self, position: int) -> str:
        """Return a cell; those that a short row lacks are empty."""
        return self.cells[position] if position < len(self.cells) else ""


class Layout(NamedTuple):
    """Text under one delimiter, or one sheet of a workbook."""

    rows: Callable[[], Iterator[Row]]  # those that are not empty
    delimiter: str = ""
    sheet: str | None = None


def text_layouts(text: str, delimiter: str | None) -> list[Layout]:
    """Offer the delimiter that is given or declared, or all the usual ones."""
    if delimiter is not None:
        delimiter = _ALIASES.get(delimiter.lower(), delimiter)
        if len(delimiter) != 1 or delimiter in '"\r\n':
            raise ValueError("--delimiter must be one character, 'tab' or 'space'.")
    elif declared := _DECLARATION.match(text):
        delimiter = declared[1]
    return [Layout(partial(_rows, text, mark), mark) for mark in delimiter or _DELIMITERS]


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    blanks = 0
    try:
        for record in reader:
            cells = [cell.strip() for cell in record]
            if not any(cells):
                blanks += 1
                continue
            # A lone # before another delimiter than a space heads a column of row numbers.
            numbering = cells[0] == "#" and delimiter != " " and any(cells[1:])
            comment = cells[0].startswith("#") and not (
                numbering or _SPREADSHEET_ERROR.match(cells[0])
            )
            if comment:
                first = cells[0].lstrip("# ")
                cells = [first] * (bool(first) or not cells[1:] or delimiter != " ") + cells[1:]
            yield Row(reader.line_num, cells, blanks, comment)
            blanks = 0
    except csv.Error as error:
        raise ValueError(f"Line {reader.line_num} is not valid CSV ({error}).") from None
