"""Hypothesis strategies that write numbers, dates and tables as people do."""

import csv
import io
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from hypothesis import strategies as st

numbers = st.builds(
    lambda digits, places: Decimal(digits).scaleb(-places),
    st.integers(-(10**9), 10**9),
    st.integers(0, 7),
)


class NumberStyle(NamedTuple):
    decimal: str
    grouping: str
    minus: str = "-"
    suffix: str = ""

    def write(self, value):
        marks = {",": self.grouping, ".": self.decimal, "-": self.minus}
        return f"{value:,f}".translate(str.maketrans(marks)) + self.suffix


number_styles = st.builds(
    lambda marks, minus, suffix: NumberStyle(*marks, minus, suffix),
    st.sampled_from(
        [(".", ""), (",", ""), (".", ","), (",", "."), (",", " "), (",", "\u202f"), (".", "'")]
    ),
    st.sampled_from("-\u2212"),
    st.sampled_from(["", "", "%", " %"]),
)

_DAYS = [
    "{0:%Y-%m-%d}", "{0:%Y/%m/%d}", "{0:%Y%m%d}", "{0:%d.%m.%Y}", "{0:%m/%d/%Y}", "{0:%d-%b-%Y}",
    "{0.month}/{0.day}/{0.year}", "{0.day}/{0.month}/{0.year}", "{0:%d%b%Y}", "{0:%m/%d/%y}",
    "{0:%B} {0.day}, {0.year}", "{0:%a, %d %b %Y}", "{0:%Y-%m-%d} 00:00:00",
]  # fmt: skip
_HOURS = ["{0:%Y-%m-%d %H:%M}", "{0:%Y-%m-%dT%H:%M:%S}Z", "{0:%d.%m.%Y %H:%M}"]
_HOURS += ["{0:%m/%d/%Y %I:%M %p}"]
_MONTHS = ["{0:%Y-%m}", "{0:%YM%m}", "{0.year}m{0.month}", "{0:%b %Y}", "{0:%Y%m}", "{0:%b-%y}"]
_QUARTERS = ["{0.year}Q{1}", "{0.year}-Q{1}", "Q{1} {0.year}", "{1}Q{0.year}"]


@st.composite
def date_columns(draw, lengths):
    """Give rising moments, and the same in one spelling."""
    first, steps = draw(st.datetimes(datetime(1955, 1, 1), datetime(2030, 1, 1))), draw(lengths)
    unit, forms = draw(
        st.sampled_from(
            [(1 / 24, _HOURS), (1, _DAYS), (7, _DAYS), (30, _MONTHS + _DAYS), (90, _QUARTERS)]
        )
    )
    if unit < 30:
        start = datetime(first.year, first.month, first.day)
        moments = [start + timedelta(hours=round(24 * unit) * k) for k in range(steps)]
    else:
        start = (12 * first.year + first.month) // (unit // 30)
        months = [(start + k) * (unit // 30) for k in range(steps)]
        moments = [datetime(month // 12, month % 12 + 1, 1) for month in months]
    form = draw(st.sampled_from(forms))
    return moments, [form.format(moment, (moment.month + 2) // 3) for moment in moments]


NAMES = ["rate", "RV 5min", "Prix (\u20ac)", "y_hat", "a,b", 'the "best"', "x1", "S&P 500"]
_TITLES = ["Monthly data", "# exported 2024-01-31", "Source: a central bank", "Table 1", ""]


@st.composite
def tables(draw, lengths):
    """Give an ordinary file's bytes, a column's name, and that column in time order."""
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=3, unique=True))
    stamps, random = draw(date_columns(lengths))[1], draw(st.randoms(use_true_random=True))
    delimiter, style = draw(st.sampled_from(",;\t|")), draw(number_styles)
    places, size = draw(st.sampled_from([1, 2, 4])), draw(st.sampled_from([5, 5000]))
    values = [[round(Decimal(random.gauss(0, size)), places) for _ in stamps] for _ in names]
    columns = [[name, *map(style.write, own)] for name, own in zip(names, values, strict=True)]
    if dated := draw(st.booleans()):
        title = draw(st.sampled_from(["date", "Date", "observation_date"]))
        columns.insert(draw(st.integers(0, len(names))), [title, *stamps])
    header, *rows = zip(*columns, strict=True)
    newline, text = draw(st.sampled_from(["\n", "\r\n", "\r"])), io.StringIO()
    text.writelines(line + newline for line in draw(st.lists(st.sampled_from(_TITLES), max_size=2)))
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    writer = csv.writer(text, delimiter=delimiter, lineterminator=newline, quoting=quoting)
    writer.writerows([header, *(rows[::-1] if dated and draw(st.booleans()) else rows)])
    text.write(draw(st.sampled_from(["", newline, f"{newline}Source: none{newline}"])))
    encoding = draw(st.sampled_from(["utf-8", "utf-8", "utf-8-sig", "utf-16"]))
    return text.getvalue().encode(encoding), names[0], list(map(float, values[0]))


@st.composite
def damaged(draw, data, pieces=()):
    """Replace a few stretches of some bytes."""
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, 1000)) * len(data) // 1000
        new = draw(st.binary(max_size=3) | st.sampled_from([b"", *pieces]))
        data = data[:at] + new + data[at + draw(st.sampled_from([0, 1, len(new), 8, 200])) :]
    return data
