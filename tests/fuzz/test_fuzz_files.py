"""An ordinary file is read right, and any other is read or refused with the cause."""

import numpy as np
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose
from written import damaged, tables

from lmcore._files import bulk, columns

pytestmark = pytest.mark.once
PIECES = [
    piece.encode()
    for piece in (
        *'\n\n\n,,;\t| "#.-\0\r\ufeff',
        *("rate", "date", "year", "month", "Total", "NA", "sep=;\n", "1", "2.5", "2020", "-999"),
        *("2020-01-31", "Jan", "Q1", "\n\n", "1e400", "0", "\u00b2", "True"),
    )
]
soup = st.lists(st.sampled_from(PIECES), max_size=40).map(b"".join)
small_tables = tables(st.integers(14, 30))
flags = st.builds(
    lambda **flags: columns.Reading(**flags),
    decimal=st.none() | st.sampled_from(".,"),
    delimiter=st.none() | st.sampled_from(",; "),
    drop_missing=st.booleans(),
    keep_order=st.booleans(),
    block=st.sampled_from([None, None, 2]),
    by=st.sampled_from([(), (), (), ("date",)]),
)


def read(data, name, flags=columns.Reading()):  # noqa: B008
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(columns, "content", lambda _: data)
        return columns.read_columns("file", name and [name], flags)


def outcome(data, name, flags):
    """Give the report and the values, or the words of a refusal."""
    try:
        found = read(data, name, flags).values()
    except ValueError as error:
        # Those of Python and NumPy start in lower case, and name no remedy.
        assert not str(error)[0].islower(), error  # noqa: PT017
        return str(error), []
    values = np.concatenate([own.values[0] for own in found])
    assert np.isfinite(values).all()
    return [own.text() for own in found], values


@given(small_tables)
def test_an_ordinary_table_is_read(table):
    data, name, values = table
    assert read(data, name, columns.Reading(keep_codes=True))[None].values[0].tolist() == values


@given(soup, st.sampled_from([None, "rate", "1", "2020"]), flags)
def test_any_bytes(data, name, flags):
    outcome(data, name, flags)


@given(small_tables, st.data(), st.booleans(), flags)
def test_a_damaged_table(table, more, named, flags):
    outcome(more.draw(damaged(table[0], PIECES)), table[1] if named else None, flags)


@given(tables(st.just(460)), st.data(), st.booleans())
def test_a_large_damaged_table_reads_as_a_small_one_does(table, more, drop):
    data, flags = more.draw(damaged(table[0], PIECES)), columns.Reading(drop_missing=drop)
    careful = outcome(data, table[1], flags)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bulk, "END", 64)
        quick = outcome(data, table[1], flags)
    assert quick[0] == careful[0]
    assert_allclose(quick[1], careful[1], rtol=1e-15)
