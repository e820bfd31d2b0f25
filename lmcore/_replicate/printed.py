"""The published figures. A file has the keywords of a design, and then the table's columns."""

import csv
from fractions import Fraction
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple


class Row(NamedTuple):
    """One design, and its cells as printed."""

    design: dict[str, Any]
    cells: dict[str, str]


@cache
def printed_rows(name: str, keys: int) -> list[Row]:
    """Read a table whose first ``keys`` columns describe the design."""
    text = (files(__package__) / "printed" / f"{name}.csv").read_text(encoding="utf-8")
    header, *records = csv.reader(text.splitlines())
    return [
        Row(
            dict(zip(header[:keys], map(_keyword, record), strict=False)),
            {
                column: cell
                for column, cell in zip(header[keys:], record[keys:], strict=True)
                if cell
            },
        )
        for record in records
    ]


def _keyword(text: str) -> int | float | str:
    try:
        return int(text) if text.isdigit() else float(Fraction(text))
    except ValueError:
        return text
