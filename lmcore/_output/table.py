"""Tables of results, and their forms for terminals, notebooks, spreadsheets and papers."""

import io
import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.optional import optional_module
from .._core.public import public_in

# Longer tables show only their ends.
_MOST_ROWS_SHOWN = 200
# A spreadsheet would run text that starts with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_LATEX = str.maketrans(
    {mark: "\\" + mark for mark in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # After the end of a row, these would be read as its options.
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
        "-": "{-}",
    }
    | dict.fromkeys(map(chr, range(32)), " ")
)

Destination = str | os.PathLike[str] | None


class Tabular:
    """A result that has a table. It renders in notebooks, and exports."""

    def table(self) -> "Table":
        """Give the result as one tidy table.

        Returns
        -------
        Table
        """
        raise NotImplementedError

    def to_frame(self) -> Any:
        """Give the table as a pandas DataFrame.

        Returns
        -------
        DataFrame

        Examples
        --------
        >>> table = lm.Table(("test", "pvalue"), (("HAC", 0.01), ("EFB", 0.25)))
        >>> table.to_frame().shape
        (2, 2)
        """
        table, pandas = self.table(), optional_module("pandas", "to_frame")
        return pandas.DataFrame(list(table.rows), columns=list(table.columns))

    def to_csv(self, path: Destination = None) -> str:
        """Give the table as CSV, with every digit.

        Text that a spreadsheet would run as a formula gets a leading apostrophe.

        Parameters
        ----------
        path : path-like, optional
            A file to write it to as well, in UTF-8.

        Returns
        -------
        str

        Examples
        --------
        >>> table = lm.Table(("test", "pvalue"), (("HAC", 0.01), ("EFB", 0.25)))
        >>> table.to_csv().splitlines()
        ['test,pvalue', 'HAC,0.01', 'EFB,0.25']
        """
        import csv

        table, text = self.table(), io.StringIO()
        csv.writer(text).writerows(map(_csv_cell, row) for row in (table.columns, *table.rows))
        return _written(text.getvalue(), path)

    def to_latex(self, path: Destination = None) -> str:
        """Give the table as a LaTeX ``tabular``, with all text escaped.

        Parameters
        ----------
        path : path-like, optional
            A file to write it to as well, in UTF-8.

        Returns
        -------
        str

        Examples
        --------
        >>> table = lm.Table(("test", "pvalue"), (("HAC", 0.01), ("EFB", 0.25)))
        >>> "tabular" in table.to_latex()
        True
        """
        table = self.table()
        header, *body = (
            " & ".join(map(_latex_cell, row)) + r" \\" for row in (table.columns, *table.rows)
        )
        first = table.rows[0] if table.rows else table.columns
        sides = "".join("l" if isinstance(cell, str) else "r" for cell in first)
        lines = [rf"\begin{{tabular}}{{{sides}}}", r"\hline", header, r"\hline", *body, r"\hline"]
        return _written("\n".join([*lines, r"\end{tabular}", ""]), path)

    def _repr_html_(self) -> str:
        from html import escape

        table = self.table()

        def row(tag: str, cells: Sequence[str]) -> str:
            return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

        header, *body = table._shown()
        caption = f"<caption>{escape(table.title)}</caption>" if table.title else ""
        rows = "".join(row("td", cells) for cells in body)
        notes = "".join(f"<p>{escape(line)}</p>" for line in table.note.splitlines())
        return (
            f"<table>{caption}<thead>{row('th', header)}</thead><tbody>{rows}</tbody></table>"
            + notes
        )


@public_in("lmcore")
@dataclass(frozen=True, repr=False)
class Table(Tabular):
    """A tidy table. ``table["name"]`` gives a column, and iterating gives a dict for each row.

    Attributes
    ----------
    columns : tuple of str
        The names of the columns.
    rows : tuple of tuple
        The cells. None and NaN stand for a missing one.
    title, note : str
        What is shown above and below it.

    Examples
    --------
    >>> table = lm.Table(("test", "pvalue"), (("HAC", 0.01), ("EFB", 0.25)))
    >>> table["pvalue"].tolist()
    [0.01, 0.25]
    """

    columns: tuple[str, ...]
    rows: tuple[tuple[Any, ...], ...]
    title: str = ""
    note: str = ""

    def table(self) -> "Table":
        """Give the table itself.

        Returns
        -------
        Table

        Examples
        --------
        >>> table = lm.Table(("test", "pvalue"), (("HAC", 0.01), ("EFB", 0.25)))
        >>> table.table().columns
        ('test', 'pvalue')
        """
        return self

    def where(self, **cells: Any) -> "Table":
        """Select rows.

        Parameters
        ----------
        **cells
            The values that the named columns must have.

        Returns
        -------
        Table

        Examples
        --------
        >>> table = lm.Table(("test", "pvalue"), (("HAC", 0.01), ("EFB", 0.25)))
        >>> list(table.where(test="EFB"))
        [{'test': 'EFB', 'pvalue': 0.25}]
        """
        wanted = [(self._position(name), value) for name, value in cells.items()]
        rows = tuple(row for row in self.rows if all(row[k] == value for k, value in wanted))
        return Table(self.columns, rows, self.title, self.note)

    def __getitem__(self, name: str) -> NDArray[Any]:
        position = self._position(name)
        cells = [row[position] for row in self.rows]
        if all(isinstance(cell, int | float) for cell in cells):
            return np.array(cells)
        return np.fromiter(cells, object, len(cells))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        return self._text(_MOST_ROWS_SHOWN)

    def __str__(self) -> str:
        return self._text(len(self.rows))

    def _text(self, most: int) -> str:
        return "\n".join(filter(None, [self.title, text_table(self._shown(most)), self.note]))

    def _position(self, name: str) -> int:
        if name not in self.columns:
            raise KeyError(f"There is no column {name!r}. The table has {', '.join(self.columns)}.")
        return self.columns.index(name)

    def _shown(self, most: int = _MOST_ROWS_SHOWN) -> list[list[str]]:
        rows = self.rows
        if len(rows) > most:
            rows = (*rows[: most // 2], ("...",) * len(self.columns), *rows[-most // 2 :])
        return [list(map(_cell_text, row)) for row in (self.columns, *rows)]


def tidy(records: Sequence[dict[str, Any]], title: str = "", note: str = "") -> Table:
    """Build a table from rows by name; cells that a row lacks are missing."""
    columns = tuple(dict.fromkeys(name for record in records for name in record))
    rows = tuple(tuple(_plain(record.get(name)) for name in columns) for record in records)
    return Table(columns, rows, title, note)


def text_table(rows: list[list[str]]) -> str:
    """Align cells to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)


def _plain(cell: Any) -> Any:
    return cell.item() if isinstance(cell, np.generic) else cell


def _is_missing(cell: Any) -> bool:
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def _cell_text(cell: Any) -> str:
    return "" if _is_missing(cell) else f"{cell:.5g}" if isinstance(cell, float) else str(cell)


def _csv_cell(cell: Any) -> Any:
    if _is_missing(cell) or isinstance(cell, int | float):
        return "" if _is_missing(cell) else cell
    text = str(cell)
    risky = text.startswith(_FORMULA_STARTS) or text.lstrip().startswith(_FORMULA_STARTS)
    return f"'{text}" if risky else text


def _latex_cell(cell: Any) -> str:
    text = _cell_text(cell)
    return text.replace("-", "$-$") if isinstance(cell, int | float) else text.translate(_LATEX)


def _written(text: str, path: Destination) -> str:
    if path is not None:
        with open(path, "w", encoding="utf-8", newline="") as file:
            file.write(text)
    return text
