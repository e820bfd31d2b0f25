"""Read cells as numbers."""

import math
import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from .._core.types import Floats

MISSING = {
    "",
    ".",
    "..",
    "...",
    ":",
    "--",
    "nd",
    "n.a.",
    "#na",
    "missing",
    "-",
    "?",
    "na",
    "n/a",
    "#n/a",
    "nan",
    "null",
    "none",
    "<na>",
    "\u2013",
    "\u2014",
}
_SIGNS = str.maketrans(dict.fromkeys("'\u2019", " ") | {"\u2212": "-"})


_PLAIN = re.compile(r"-?[0-9]+\.[0-9]+")


class Stored(str):
    """A number that a workbook holds as such, so that no decimal mark applies."""


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{grouping} ]\d{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


# What agencies write for a missing value: runs of nines or eights, and fill values of netCDF.
_CODES = np.array(
    [
        sign * float(digit * whole + decimals)
        for sign in (1, -1)
        for digit in "98"
        for whole in range(2 if digit == "9" else 3, 10)
        for decimals in ("", *("." + digit * count for count in range(1, 5)))
    ]
    + [
        -9.9,
        -9.99,
        -9.999,
        1e20,
        -1e20,
        1e30,
        -1e30,
        1e35,
        1e36,
        9.96921e36,
        -9.96921e36,
        -32768,
        -32767,
    ]
)


def missing_codes(values: Floats) -> list[float]:
    """Find the usual codes that lie further from all other values than those lie apart."""
    coded = np.isin(values, _CODES)
    others = values[~coded & ~np.isnan(values)]
    if not coded.any() or others.size < 3:
        return []
    low, high = others.min(), others.max()
    # A negative code in a positive series needs no such distance, and a positive one needs more.
    below = low - (high - low) if low < 0 else 0
    found = np.unique(values[coded])
    return list(found[(found < below) | (found > max(high + 2 * (high - low), 3 * high))])


def is_missing(cell: str) -> bool:
    """Tell a mark for a missing value."""
    return cell.lower() in MISSING


def parse_number(cell: str, decimal: str) -> float | None:
    """Return the finite number that a cell holds with this decimal mark, or None."""
    text = cell
    if not isinstance(cell, Stored) and not (decimal == "." and _PLAIN.fullmatch(cell)):
        text = unicodedata.normalize("NFKC", cell).translate(_SIGNS).removesuffix("%").rstrip()
        if not _PATTERNS[decimal].fullmatch(text):
            return None
        text = text.replace(" ", "").replace("," if decimal == "." else ".", "").replace(",", ".")
    value = float(text)
    return value if math.isfinite(value) else None


def is_number(cell: str) -> bool:
    """Tell a number with either decimal mark."""
    return any(parse_number(cell, decimal) is not None for decimal in _PATTERNS)


def detect_decimal(cells: Iterable[tuple[int, str]], delimiter: str) -> str:
    """Find the decimal mark from the first (line, cell) that only one mark can read."""
    doubtful = None
    for line, cell in cells:
        with_point, with_comma = parse_number(cell, "."), parse_number(cell, ",")
        if (with_point is None) != (with_comma is None):
            return "," if with_point is None else "."
        if with_point != with_comma and not doubtful and (delimiter != "," or "," in cell):
            doubtful = (line, cell)
    if doubtful:
        raise ValueError(
            f"Line {doubtful[0]}: {doubtful[1]!r} could have decimals or thousands. "
            "Say which with --decimal . or --decimal ,"
        )
    return "."
