"""Files as users have them give the right values in the right order, or an error with the cause."""

import bz2
import gzip
import io
import json
import lzma
import os
import re
import subprocess
import sys
import zipfile
from itertools import product

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lmcore as lm
from lmcore._cli import main
from lmcore._files import bulk, columns, sources

pytestmark = pytest.mark.once
N = 204
X, OTHER, THIRD = np.round(5 + lm.simulate.arfima(N, 0.2, size=3, rng=1), 4)
MONTHS = pd.date_range("1960-01-01", periods=N, freq="MS")
QUARTERS = pd.period_range("1969Q1", periods=N, freq="Q")
DAYS = pd.bdate_range("2020-01-03", periods=N)
ISO = MONTHS.strftime("%Y-%m-%d")


def rows(*cells, mark=","):
    return [mark.join(map(str, row)) for row in zip(*cells, strict=True)]


def text(*parts):
    return "".join(
        f"{row}\n" for part in parts for row in ([part] if isinstance(part, str) else part)
    )


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def saved(write):
    write(buffer := io.BytesIO())
    return buffer.getvalue()


def workbook_with_extent(extent):
    book = openpyxl.Workbook()
    for row in [("date", "rate"), *zip(MONTHS.date, X.tolist(), strict=True)]:
        book.active.append(row)
    source = zipfile.ZipFile(io.BytesIO(saved(book.save)))
    edit = rb'(?<=<dimension ref=")[^"]*'
    return zipped(**{name: re.sub(edit, extent, source.read(name)) for name in source.namelist()})


CLEAN = text("date,rate", rows(ISO, X))
FRAME = pd.DataFrame({"date": MONTHS, "rate": X})
YEARS = X.reshape(-1, 12)


@pytest.fixture
def path(tmp_path):
    def write(content):
        (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        return str(tmp_path / "file")

    return write


@pytest.fixture
def read(path):
    def run(content, name=None, **flags):
        found = columns.read_columns(path(content), name and [name], columns.Reading(**flags))
        return found if "by" in flags else found[None]

    return run


# With or without naming the column.
ONE_SERIES = {
    "percent signs under a title": text("Table 1", "rate", [f"{x} %" for x in X]),
    "a counter as R writes it": text("t,rate", rows([*range(100_001 - N, 100_000), "1e+05"], X)),
    **{
        f"code {code}": text(CLEAN[:-1], f"1977-01-01,{code}", f"1977-02-01,{code}")
        for code in ("-99.99", "-999", "-9999.0", "9999", "-9.99", "1e20", "-888")
    },
    **{
        f"newest first {dates[0]}": text(f"{title},rate", rows(dates, X)[::-1])
        for title, dates in [
            ("month", MONTHS.strftime("%Y%m")),
            ("x", MONTHS.strftime("%Ym%m")),
            ("x", MONTHS.strftime("%b-%y")),
            ("x", MONTHS.strftime("%d-%b-%y")),
            ("x", MONTHS.strftime("%m/%d/%y")),
            ("x", DAYS.strftime("%d%b%y")),
            *(("x", QUARTERS.strftime(form)) for form in ("%qQ%Y", "Q%q %Y", "%Yq%q", "%Y-Q%q")),
        ]
    },
    "year and month": text("Year,Month,rate", rows(MONTHS.year, MONTHS.month, X)[::-1]),
    "month by name": text("month,year,rate", rows(MONTHS.strftime("%B"), MONTHS.year, X)),
    "year and quarter": text("Year,Quarter,rate", rows(QUARTERS.year, QUARTERS.quarter, X)),
    "three parts": text("Year,Month,Day,rate", rows(DAYS.year, DAYS.month, DAYS.day, X)),
    "date and time": text("Date,Time,rate", rows(ISO[:102].repeat(2), ["09:00", "15:00"] * 102, X)),
    "percent": text("date,rate", rows(ISO, [f"{x}%" for x in X])),
    "percent and commas": text(
        "date;rate", rows(ISO, [f"{x} %".replace(".", ",") for x in X], mark=";")
    ),
    "row labels": text(",rate", rows(np.arange(N) * 3 // 2, X)),
    "write.table": text('"rate"', rows([f'"{k + 1}"' for k in range(N)], X, mark=" ")),
    "write.table with dates": text('"rate"', rows(ISO, X, mark="\t")),
    "savetxt": text("# rate", X),
    "comments": text("# rate, 1960", "date,rate", rows(ISO, X)[:9], "# 5,5", rows(ISO, X)[9:]),
    "double spaced": text("rate", X).replace("\n", "\r\r\n"),
    "two blocks": text("Towns", CLEAN, "Countryside", "date,rate", rows(ISO, OTHER)),
    "a block of years": text(CLEAN, "Annual", "year,mean", rows(range(1960, 1977), YEARS.mean(1))),
    "pages": text("date,rate", rows(ISO, X)[:99], "date,rate", rows(ISO, X)[99:]),
    "gzip": gzip.compress(CLEAN.encode()),
    "bz2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped(**{"README.txt": "About", "data.csv": CLEAN}),
    **{
        f"Stata {version}": saved(
            lambda file, v=version: FRAME.to_stata(file, convert_dates={"date": "tm"}, version=v)
        )
        for version in (114, 118)
    },
    "Parquet": saved(FRAME.set_index("date")[::-1].to_parquet),
    **{f"extent {extent}": workbook_with_extent(extent) for extent in (b"A1:B", b"A1", b"x")},
}


@pytest.mark.parametrize("name", [None, "rate"])
@pytest.mark.parametrize("kind", ONE_SERIES)
def test_one_series(read, kind, name):
    assert_array_equal(read(ONE_SERIES[kind], name).values[0], X)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (text("t,rate", rows(range(1, N + 1), X)), "2"),
        (text(rows(range(1, N + 1), X, [2] * N)), "2"),
        (text("0,1,2", rows(THIRD, OTHER, X)), "2"),
        (text("region,2019,2020", rows(["a"] * N, OTHER, X)), "2020"),
        (text(",0", rows(range(N), X)), None),
        (text(",0", rows(ISO, X)), None),
        (text("# rate wages", rows(X, OTHER, mark=" ")), "rate"),
        (text("# changes, rate, wages", "date,wages,rate", rows(ISO, OTHER, X)), "rate"),
        (text("Topic,Rate,", "Unit,Percent,", "date,wages,rate", rows(ISO, OTHER, X)), "rate"),
        (text('"rate" "wages"', rows(range(1, N + 1), X, OTHER, mark=" ")), "rate"),
        (text("date,wages", rows(ISO, OTHER), "", CLEAN), "rate"),
        (
            text(
                ",".join(["Year", *MONTHS[:12].strftime("%b"), "Sum"]),
                rows(range(1960, 1977), *YEARS.T, YEARS.sum(1))[::-1],
            ),
            None,
        ),
        (
            text(
                "Year Q1 Q2 Q3 Q4",
                rows(range(1950, 2001), *X.reshape(-1, 4).T, mark=" "),
                "2001 *** *** *** ***",
            ),
            None,
        ),
    ],
    ids=lambda value: f"{value!r:.24}",
)
def test_the_right_header_and_column(read, content, name):
    assert_array_equal(read(content, name).values[0], X)


HOLES = np.isin(np.arange(N), (40, 41, 150))
PANEL = text(
    "date,country,rate,one,two",
    rows(
        ISO.repeat(2),
        ["North", "South"] * N,
        *(np.c_[a, b].ravel() for a, b in ((X, OTHER), (OTHER, THIRD), (THIRD, X))),
    )[1:],
)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (text("date,rate", rows(ISO, np.where(HOLES, -999, X))), "Line 42: .* coded as -999"),
        (text("rate", np.where(HOLES, "", X.astype(str))), "Line 42: 'rate' is missing"),
        (text("x,rate", rows(MONTHS.strftime("Ene%m de %Y"), X)), "order of the rows is unknown"),
        (text("date,rate", rows([f"w{k}" for k in range(N)], X)), "order of the rows is unknown"),
        (text("# on the, rate", "date,wages", rows(ISO, X)), "rate"),
        (PANEL, "pass --by 'country'"),
        (zipped(a=CLEAN, b=CLEAN), "holds 'a', 'b'"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:99], "a damaged archive"),
        (b"<stata_dta><header>", "Stata"),
    ],
    ids=lambda value: f"{value!r:.24}",
)
def test_refusals(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content, "rate")


def test_numbers_that_look_like_months_or_like_two_columns(read):
    other = [f"{x:.4f}" for x in OTHER]
    for odd in ("NA", "\u22121.5"):
        other[N // 2 - 3 : N // 2 + 1] = [odd] * 4
        assert_array_equal(read(text("other,rate", rows(other, X)), "rate").values[0], X)
    spaced = [f"{1000 * x:,.1f}".replace(",", " ") for x in X]
    assert_allclose(read(text("RV 5min", spaced), "RV 5min").values[0], 1000 * X)


def test_flags_and_values_that_only_look_like_codes(read):
    for code in ("-1", "n.d.", "0.0"):
        coded = text("date,rate", rows(ISO, np.where(HOLES, code, X.astype(str))))
        assert_array_equal(read(coded, na=[code], drop_missing=True).values[0], X[~HOLES])
    kept = np.where(HOLES, -999, X)
    assert_array_equal(read(text("rate", kept), keep_codes=True).values[0], kept)
    for values in (np.where(HOLES, 99, 15 * X), np.where(HOLES, -9.99, 3 * (X - 5))):
        assert_array_equal(read(text("rate", values)).values[0], values)
    assert_array_equal(read(ONE_SERIES["two blocks"], block=2).values[0], OTHER)
    assert "2 blocks" in read(ONE_SERIES["two blocks"]).text()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lambda data: zipped(a=data)])
def test_the_limit_on_size_applies_after_unpacking(read, monkeypatch, pack):
    monkeypatch.setattr(sources, "LARGEST_FILE", 1 << 20)
    with pytest.raises(ValueError, match="Unpacked, the file is over 1 MB"):
        read(pack(b"1\n" * (1 << 20)))


LONG = np.round(np.random.default_rng(1).normal(size=30_000), 5)
STAMPS = pd.date_range("1990-01-01", periods=LONG.size, freq="h")


@pytest.mark.parametrize("mark", [",", " ", ";"])
@pytest.mark.parametrize(
    ("size", "cell", "drop"),
    [
        (LONG.size, None, False),
        *product([2000], [None, "NA", "-999", "oops", "1,5,3", "inf", "2.5%", "\n"], [False, True]),
    ],
)
def test_a_large_file_reads_as_a_small_one_does(read, monkeypatch, mark, size, cell, drop):
    if size < LONG.size:  # what counts as large shrinks with the file
        monkeypatch.setattr(bulk, "END", 1024)
        monkeypatch.setattr("lmcore._input.dates._MANY", 1000)
    dates = STAMPS[:size].strftime(
        {",": "%Y-%m-%d %H:%M", " ": "%Y-%m-%dT%H:%M", ";": "%d.%m.%Y %H:%M"}[mark]
    )
    cells = [str(x).replace(".", "," if mark == ";" else ".") for x in LONG[:size]]
    cells[size // 2] = cell or cells[size // 2]
    content = text("Title", f"date{mark}rate", rows(dates, cells, mark=mark)[::-1], "Source: none")

    def outcome():
        try:
            found = read(content, "rate", drop_missing=drop)
        except ValueError as error:
            return str(error), 0
        return found.text(), found.values[0]

    whole = []
    monkeypatch.setattr(
        columns, "body_of", lambda *a, own=columns.body_of: whole.append(len(a[1])) or own(*a)
    )
    quick = outcome()
    assert max(whole) < size / 4 or cell not in (None, "NA", "-999")
    monkeypatch.setattr(bulk, "END", 1 << 30)
    careful = outcome()
    assert quick[0] == careful[0]
    assert_allclose(quick[1], careful[1], rtol=1e-15)
    if cell is None:
        assert_allclose(quick[1], LONG[:size], rtol=1e-15)


def test_a_report_says_what_was_read(path, capsys):
    file = path(ONE_SERIES["code -999"])
    assert main(["memory", file, "--na", "-1e9"]) == main(["memory", file, "--json"]) == 0
    report, _, data = capsys.readouterr().out.partition("{")
    assert "Read 'rate': 204 rows, from 1960-01-01 to 1976-12-01. Took -999" in report
    read = json.loads("{" + data)["read"]
    assert [*read.values()][:4] == [["rate"], N, "1960-01-01", "1976-12-01"]
    assert "left out 2 row(s) at the end, from line 206" in read["notes"][1]


def test_by_reports_on_each_entity(path, capsys, tmp_path):
    file, picture = path(PANEL), tmp_path / "by.png"
    assert (
        main(["memory", file, "--column=rate", "--by=Country", "--json", f"--plot={picture}"]) == 0
    )
    found = json.loads(capsys.readouterr().out)["entities"]
    assert found["North"]["d"] == pytest.approx(lm.local_whittle(X[1:]).d)
    assert found["South"]["d"] == pytest.approx(lm.local_whittle(OTHER).d)
    assert picture.exists()
    assert (
        main(["compare", file, "--actual=rate", "--forecasts", "one", "two", "--by=country"]) == 0
    )
    report = " ".join(capsys.readouterr().out.split())
    assert f"South == Verdict: {lm.compare(OTHER, {'one': THIRD, 'two': X}).verdict}" in report


@pytest.mark.native
def test_the_plot_is_written_although_the_output_is_closed(path, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "lmcore", "memory", path(CLEAN), "--plot", "memory.png"]
    with os.fdopen(writer, "w") as pipe:
        subprocess.run(command, stdout=pipe, cwd=tmp_path, check=True)
    assert (tmp_path / "memory.png").exists()
