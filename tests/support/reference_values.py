"""The tables in tests/reference."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

FOLDER = Path(__file__).parents[1] / "reference"


class Row(NamedTuple):
    series: str
    quantity: str
    settings: dict
    value: float
    source: str


@cache
def series(name):
    return np.loadtxt(FOLDER / "series" / f"{name}.csv", skiprows=1, delimiter=",")


def _parsed(text):
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text


def rows_of(table, *prefixes):
    """Give the rows whose quantities start with one of the prefixes."""
    with open(FOLDER / f"values-{table}.csv", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["quantity"].startswith(prefixes)]
    assert rows
    for row in rows:
        pairs = (item.split("=") for item in row["settings"].split(";") if item)
        row |= {
            "settings": {key: _parsed(text) for key, text in pairs},
            "value": float(row["value"]),
        }
    return [Row(**row) for row in rows]
