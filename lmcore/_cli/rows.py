"""Find the header in delimited text, and the rows below it."""

import csv
import io
import unicodedata
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

_DELIMITERS = (",", ";", "\t", "|", " ")
_MOST_TITLE_ROWS = 100


class Row(NamedTuple):
    """The cells of one record, without surrounding space, and the line it ends on."""

    line: int
    cells: list[str]

    def cell(self, position: int) -> str:
        """Return a cell; those that a short row lacks are empty."""
        return self.cells[position] if position < len(self.cells) else ""


class Sheet(NamedTuple):
    """The table in a file."""

    delimiter: str
    header: list[str]
    positions: list[int]  # of the columns asked for
    rows: list[Row]


def plain(name: str) -> str:
    """Drop what people vary in a column's name: letter case, spaces and underscores."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def find_sheet(text: str, names: list[str]) -> Sheet:
    """Take the first row that has all the names, under any delimiter, as the header."""
    wanted = set(map(plain, names))
    nearest: tuple[int, int, list[str]] = (0, 0, [])
    for delimiter in _DELIMITERS:
        rows = _rows(text, delimiter)
        for _, cells in islice(rows, _MOST_TITLE_ROWS):
            found = len(wanted.intersection(map(plain, cells)))
            if found == len(wanted):
                return Sheet(delimiter, cells, _positions(cells, names), list(rows))
            if delimiter != " " and (found, len(cells)) > nearest[:2]:
                nearest = (found, len(cells), cells)
    header = nearest[2]
    if not header:
        raise ValueError("The file is empty.")
    absent = [name for name in names if plain(name) not in map(plain, header)]
    shown = ", ".join(f"{cell!r:.40}" for cell in header[:30])
    hint = "" if shown.isascii() else " If the names look garbled, give the file's --encoding."
    raise ValueError(f"There is no column {', '.join(map(repr, absent))}. Found: {shown}.{hint}")


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    """Yield the records that are not empty."""
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        for record in reader:
            cells = [cell.strip() for cell in record]
            if any(cells):
                yield Row(reader.line_num, cells)
    except csv.Error as error:
        raise ValueError(f"Line {reader.line_num} is not valid CSV ({error}).") from None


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
