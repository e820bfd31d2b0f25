"""Read the sheets of an xlsx workbook as rows of cells."""

import io
import warnings
from collections.abc import Iterator
from datetime import date, datetime, time
from functools import partial
from typing import Any

from .numbers import Stored
from .rows import Layout, Row

SIGNATURE = b"PK\x03\x04"
_UNREADABLE = "The file is an archive, but no readable xlsx workbook ({}). Save it as CSV or xlsx."


def sheet_layouts(data: bytes, wanted: str | None) -> list[Layout]:
    """Offer the sheet that is named, or all that are visible."""
    import openpyxl

    def loaded(streamed: bool) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            return openpyxl.load_workbook(io.BytesIO(data), streamed, data_only=True).worksheets

    try:
        try:
            sheets = loaded(streamed=True)
        except (TypeError, ValueError):  # only streaming reads the size that a sheet states
            sheets = loaded(streamed=False)
    except Exception as error:  # a damaged file fails in many ways
        raise ValueError(_UNREADABLE.format(error)) from None

    if wanted is None:
        chosen = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    else:
        chosen = [s for s in sheets if s.title.strip().casefold() == wanted.strip().casefold()]
    if not chosen:
        names = ", ".join(repr(sheet.title) for sheet in sheets)
        raise ValueError(f"--sheet must name one of the workbook's sheets: {names}.")
    return [Layout(partial(_rows, sheet), sheet=sheet.title) for sheet in chosen]


def _rows(sheet: Any) -> Iterator[Row]:
    if hasattr(sheet, "reset_dimensions"):
        sheet.reset_dimensions()  # some programs state them wrongly
    last = 0
    try:
        for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
            cells = list(map(_cell, values))
            if any(cells):
                yield Row(line, cells, line - last - 1)
                last = line
    except Exception as error:
        raise ValueError(_UNREADABLE.format(error)) from None


def _cell(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(value)
    if isinstance(value, datetime | date | time):
        return value.isoformat()
    return "" if value is None else str(value).strip()
