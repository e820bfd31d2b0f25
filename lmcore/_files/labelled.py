"""Read a file whose rows are told apart by several columns, and so have no one order."""

from typing import Any, NamedTuple

from .body import Body, Dates
from .series import date_cells

DATE = "date of the row"


class LabelledRows(NamedTuple):
    """Columns of numbers, with those of labels and the dates."""

    frame: Any
    notes: list[str]


def labelled_frame(
    body: Body, names: list[str], labels: dict[str, int], dates: Dates | None
) -> Any:
    """Make the frame. Dates that were found by their looks are in the column `DATE`."""
    import pandas

    texts = {name: body.texts[k] for name, k in labels.items()}
    texts |= {DATE: date_cells(body, dates)} if dates else {}
    columns = {name: _typed(pandas.Series(cells, dtype=object)) for name, cells in texts.items()}
    return pandas.DataFrame(dict(zip(names, body.values.T, strict=True)) | columns)


def _typed(cells: Any) -> Any:
    """Give labels as numbers if all are, so that they sort as such; what is missing as NaN."""
    import pandas

    cells = cells.str.strip()
    cells = cells.mask(cells.isin(("", "NA", "NaN", "null")))
    distinct = pandas.Series(cells.dropna().unique())
    numbers = pandas.to_numeric(distinct, errors="coerce")
    if numbers.isna().any() or numbers.duplicated().any():
        return cells
    return cells.map(dict(zip(distinct, numbers, strict=True)))
