"""Numbers and dates in text: what was written is read, and anything else raises nothing."""

import math
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import example, given, strategies as st
from numpy.testing import assert_array_equal
from written import date_columns, number_styles, numbers

from lmcore._files.numbers import detect_decimal, is_number, parse_number
from lmcore._input import dates

pytestmark = pytest.mark.once
PIECES = [
    *"0123456789.,-+eE%/: 'TZQWMH_\u2212\u00a0\uff11\u0663\u00b2\u5e74",
    *("00", "12", "31", "2020", "1999", "9999", "0001", "Jan", "May", "Mon", "PM", "inf", "1e999"),
]
cells = st.lists(st.sampled_from(PIECES), max_size=9).map("".join) | st.text(max_size=8)


@given(cells, st.sampled_from(".,"))
def test_any_text_is_a_finite_number_or_none(cell, decimal):
    value = parse_number(cell, decimal)
    assert value is None or (math.isfinite(value) and is_number(cell))
    if value is not None and decimal == "." and not set(cell) - set("0123456789.-+eE"):
        assert value == float(cell)


@given(st.lists(numbers, min_size=1, max_size=8), number_styles)
def test_written_numbers_are_read_or_called_ambiguous(values, style):
    written = [style.write(value) for value in values]
    assert [parse_number(cell, style.decimal) for cell in written] == list(map(float, values))
    try:
        decimal = detect_decimal(enumerate(written), ";")
    except ValueError:
        assert all(None not in (parse_number(c, "."), parse_number(c, ",")) for c in written)
    else:
        assert [parse_number(cell, decimal) for cell in written] == list(map(float, values))


@given(st.lists(cells, min_size=1, max_size=6), st.sampled_from(["", "date"]))
def test_any_text_is_dates_or_not(column, header):
    ways = dates.spellings(header, column)
    assert dates.is_time_column(header, column) or not ways
    dates.looks_like_dates(header, column)
    if ways:
        found = dates.Timeline.of(ways, column)
        assert 2 * np.isfinite(found.times).sum() > len(column)
        assert len(found.ends(column)) == 2


@given(date_columns(st.integers(14, 40)), st.booleans())
def test_written_dates_are_read_in_their_order(column, backwards):
    moments, written = (part[:: -1 if backwards else 1] for part in column)
    found = dates.Timeline.of(dates.spellings("date", written), written)
    assert (found.backwards, found.disorder.size) == (backwards, 0)
    if found.dated and found.certain:
        assert [datetime(1970, 1, 1) + timedelta(seconds=t) for t in found.times] == moments


@given(date_columns(st.just(14)), cells, st.integers(0, 13))
@example(([], ["2000-01-31"] * 3), "2000", 0)
@example(([], ["31.01.2000"] * 3), "today", 0)
def test_pandas_reads_a_long_column_as_we_read_its_cells(column, odd, position):
    way = dates.spellings("date", written := [*column[1]])[0]
    written[position] = odd
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dates, "_MANY", 0)
        assert_array_equal(way.times_in(written), [way.time_in(cell) for cell in written])
