import dataclasses
import io
import json
import re
import subprocess
import sys
from datetime import date, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

import lmcore as lm
from lmcore._cli import main
from lmcore._files import sources

pytestmark = pytest.mark.once

VALUES = np.round(1500 + 300 * lm.simulate.arfima(60, 0.1, size=3, rng=1), 4)
DATES = [date(2020, 1, 1) + timedelta(days=k) for k in range(60)]
HEADER = "date,actual,naïve,har vix"
COLUMNS = ["--actual", "actual", "--forecasts", "naïve", "har vix"]


def lines(date_format="%Y-%m-%d", number="{}"):
    rows = zip(DATES, VALUES.T, strict=True)
    return [",".join([f"{day:{date_format}}", *map(number.format, row)]) for day, row in rows]


def table(rows, header=HEADER):
    return "\n".join([header, *rows]) + "\n"


def replaced(row, column, cell):
    cells = [line.split(",") for line in lines()]
    cells[row][column] = cell
    return table(map(",".join, cells))


def expected(values=VALUES, span=("2020-01-01", "2020-02-29"), **options):
    found = lm.compare(values[0], {"naïve": values[1], "har vix": values[2]}, **options)
    return f"{dataclasses.replace(found, span=span)}\n"


CLEAN = table(lines())


@pytest.fixture
def compare(tmp_path, capsys):
    def run(content, *flags):
        path = tmp_path / "forecasts.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        status, output, notes = main(["compare", str(path), *COLUMNS, *flags]), *capsys.readouterr()
        return status, output.partition("\nRead '")[0], notes

    return run


def test_another_estimator_of_d(compare):
    assert compare(CLEAN, "--estimator", "GPH")[:2] == (0, expected(d=lm.gph))
    status, _, message = compare(CLEAN, "--estimator", "elw")
    assert (status, "--estimator must be one of" in message) == (2, True)


def test_real_forecasts(spx_forecasts):
    arguments = ["compare", spx_forecasts, "--actual", "actual", "--forecasts", "har", "har_vix"]
    output = subprocess.check_output([sys.executable, "-P", "-m", "lmcore", *arguments], text=True)
    rows = {line.split()[0]: re.findall(r"\d+\.\d+", line) for line in output.splitlines() if line}
    assert "0.22254" in output
    assert [rows["t"][k] for k in (2, 3, 6, 7)] == ["2.1197", "2.1161", "0.9068", "2.1161"]
    assert [rows["p-value"][k] for k in (2, 3, 6, 7)] == ["0.034", "0.092", "0.365", "0.308"]


def test_flags_reach_the_comparison(compare):
    options = {
        "loss": "qlike",
        "horizon": 2,
        "alternative": "less",
        "level": 0.1,
        "kernel": "qs",
        "d": 0.2,
    }
    flags = [f"--{name}={value}" for name, value in options.items()]
    assert compare(CLEAN, *flags) == (0, expected(**options), "")


def test_standard_input(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode())))
    assert main(["compare", "-", *COLUMNS]) == 0
    assert capsys.readouterr().out.startswith(f"{expected()}\nRead 'actual', ")


SPELLINGS = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "thousands": table(lines(number='"{:,}"')),
    "names": table(lines(), " Date , ACTUAL ,Naïve,HAR_VIX"),
    "titles and footers": f"Forecasts, 2020\n\n{CLEAN},,,\nTotal,1,2,3\nSource: own work\n",
    "empty rows": CLEAN.replace("\n", "\n\n"),
    "missing ends": table(["2019-12-31,1,NA,.", *lines(), "2021-01-01,,2,3"]),
    "no dates": table([line.partition(",")[2] for line in lines()], HEADER[5:]),
    **{
        f"newest first {form}": table(lines(form)[::-1])
        for form in ("%Y-%m-%d", "%m/%d/%Y", "%d.%m.%y", "%d-%b-%Y", "%Y%m%d", "%Y/%m/%d %H:%M")
    },
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_other_spellings_give_the_same_result(compare, name):
    status, output, notes = compare(SPELLINGS[name])
    assert (status, output) == (0, expected(span=None) if name == "no dates" else expected())
    assert ("reversed" in notes) == name.startswith("newest")
    assert ("left out" in notes) == (name in ("titles and footers", "missing ends"))


REFUSALS = {
    "is empty": "",
    "No row has plain numbers": HEADER,
    "no column 'har vix'. Found: 'date', 'actual'": CLEAN.replace("har vix", "vix"),
    "2 columns are named 'actual'": CLEAN.replace("date", "actual"),
    "Line 12: 'naïve' is missing .* --drop-missing": replaced(10, 2, "NA"),
    "Line 12: '#DIV/0!' in column 'actual'": replaced(10, 1, "#DIV/0!"),
    "Line 2: '1e999'": replaced(0, 3, "1e999"),
    "Line 12 has 5 fields": replaced(10, 1, "1,5"),
    "Line 12: '1,5' .* --decimal": replaced(10, 1, '"1,5"'),
    "Line 13: .* out of order .* --keep-order": replaced(10, 0, "2020-06-01"),
    "decimals or thousands": table(lines(number='"{:,.0f}"')),
    "workbook": b"PK\x03\x04",
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_refusal_names_the_cause(compare, message):
    status, output, error = compare(REFUSALS[message])
    assert (status, output) == (2, "")
    assert re.search(message, error)


def test_flags_settle_refusals(compare):
    assert compare(replaced(10, 2, "NA"), "--drop-missing")[1] == expected(np.delete(VALUES, 10, 1))
    assert compare(replaced(10, 0, "2020-06-01"), "--keep-order")[1] == expected()
    assert compare(table(lines(number='"{:,.0f}"')), "--decimal", ".")[1] == expected(
        VALUES.round()
    )
    assert "--encoding" in compare(CLEAN.encode("cp850"))[2]
    assert compare(CLEAN.encode("cp850"), "--encoding", "cp850")[1] == expected()


def test_other_errors_have_no_traceback(compare, monkeypatch, tmp_path, capsys):
    assert main(["compare", str(tmp_path / "absent.csv"), *COLUMNS]) == 2
    assert "absent.csv" in capsys.readouterr().err
    assert "limit for 60 observations" in compare(CLEAN, "--horizon", "60")[2]
    monkeypatch.setattr(sources, "LARGEST_FILE", 100)
    assert "is over" in compare(CLEAN)[2]


def test_the_demo_shows_the_classic_tests_over_rejecting(capsys):
    assert main(["demo"]) == 0
    output = capsys.readouterr().out
    win, doubt = (" ".join(text.split()) for text in output.split("Verdict")[1:])
    assert "should hold in the long run" in win and "should hold" not in doubt
    row = next(line for line in output.splitlines() if line.startswith("  0.4"))
    *classic, mac, efb, calibrated, low_frequency = map(float, re.findall(r"([\d.]+)%", row))
    assert min(classic) > 35
    assert max(calibrated, low_frequency) < 6.5 < efb < mac < 13


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


CELLS = [
    HEADER.split(","),
    *([day, *row] for day, row in zip(DATES, VALUES.T.tolist(), strict=True)),
]


def test_workbooks(compare, monkeypatch):
    untidy = [["Forecasts"], [], CELLS[0], *CELLS[:0:-1], [None, 1, 2, 3], ["Source: own"]]
    assert compare(workbook(notes=[["about"]], data=untidy))[:2] == (0, expected())
    assert compare(workbook(data=CELLS), "--decimal", ",")[:2] == (0, expected())
    twice = workbook(old=CELLS[:30], new=CELLS)
    assert "'old', 'new'. Choose one with --sheet" in compare(twice)[2]
    assert compare(twice, "--sheet", "NEW")[1] == expected()
    assert "sheets: 'old', 'new'" in compare(twice, "--sheet", "other")[2]
    assert "no readable xlsx" in compare(twice[:2000])[2]
    monkeypatch.setattr(sources, "LARGEST_FILE", len(twice) + 1)
    assert "Unpacked, the file is over" in compare(twice)[2]


def test_json_and_a_picture(compare, tmp_path):
    status, output, _ = compare(CLEAN, "--json", "--plot", str(tmp_path / "loss.svg"))
    test = lm.dm_test(*VALUES)
    (row,) = (row for row in json.loads(output)["tests"] if row["test"] == "efb b=0.6")
    assert (status, row["rival"], row["pvalue"]) == (0, "har vix", pytest.approx(test.pvalue))
    assert "<svg" in (tmp_path / "loss.svg").read_text()
    assert "no folder" in compare(CLEAN, "--plot", str(tmp_path / "absent" / "loss.png"))[2]


@pytest.fixture
def memory(tmp_path, capsys):
    def run(content, *flags):
        path = tmp_path / "series.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        status, (output, notes) = main(["memory", str(path), "--json", *flags]), capsys.readouterr()
        return notes if status else json.loads(output)["results"][2]["d"]

    return run


SERIES = VALUES[0].tolist()
PAIRS = [f"{day},{value}" for day, value in zip(DATES, SERIES, strict=True)]
COMMAS = [str(value).replace(".", ",") for value in SERIES]
ONE_SERIES = {
    "bare": "\n".join(map(str, SERIES)),
    "named": table(map(str, SERIES), "my rate"),
    "named, with decimal commas": table(COMMAS, "my rate"),
    "dated": table(PAIRS, "date,my rate"),
    "dated, no header": "\n".join(PAIRS[::-1]),
    "row numbers": table((f"{k},{value}" for k, value in enumerate(SERIES)), ",my rate"),
    "years": table((f"{1900 + k}  {value}" for k, value in enumerate(SERIES)), "Jahr rate"),
    "declared": "sep=;\n" + table(PAIRS, "date,my rate").replace(",", ";"),
    "notes that look like data": table(
        [
            "Decimals;4;",
            "Unit;USD;",
            "2019-12-31;.;none",
            *(f"{day};{v};" for day, v in zip(DATES, COMMAS, strict=True)),
        ],
        '"";my rate;flags',
    ),
    "workbook": workbook(data=[["when", "my rate"], *(row[:2] for row in CELLS[1:])]),
}


@pytest.mark.parametrize("name", ONE_SERIES)
def test_the_only_series_is_found(memory, name):
    expected = lm.local_whittle(SERIES).d
    assert memory(ONE_SERIES[name]) == pytest.approx(expected)
    if "my rate" in str(ONE_SERIES[name]):
        assert memory(ONE_SERIES[name], "--column", "My_Rate") == pytest.approx(expected)


def test_flags_of_the_memory_report(memory, tmp_path):
    assert "'actual', 'naïve', 'har vix'. Choose one with --column" in memory(CLEAN)
    assert memory(CLEAN, "--column", "3") == pytest.approx(lm.local_whittle(VALUES[1]).d)
    assert "--delimiter" in memory("\n".join(COMMAS))
    assert memory("\n".join(COMMAS), "--delimiter", ";") == memory(ONE_SERIES["bare"])
    flags = ["--log", "--diff", "--plot", str(tmp_path / "memory.pdf")]
    assert memory(ONE_SERIES["dated"], *flags) == pytest.approx(
        lm.local_whittle(np.diff(np.log(SERIES))).d
    )
    assert (tmp_path / "memory.pdf").read_bytes().startswith(b"%PDF")
    assert "positive values" in memory(table(map(str, VALUES[0] - 1500), "x"), "--log")
    assert "needs at least 50" in memory(table(PAIRS[:20], "date,x"))
    assert "No column holds numbers" in memory("a,b\nc,d\n")


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("fred_VIXCLS.csv", {}),
        ("bundesbank_BBEX3.D.USD.EUR.BB.AC.000.csv", {"sep": ";", "decimal": ",", "skiprows": 8}),
    ],
)
def test_files_as_they_were_published(memory, real_data, name, options):
    path = real_data(f"raw/{name}")
    assert "--drop-missing" in memory(path.read_bytes())
    series = pd.read_csv(path, na_values=".", **options).iloc[:, 1].dropna()
    assert memory(path.read_bytes(), "--drop-missing") == pytest.approx(lm.local_whittle(series).d)


def test_info(capsys):
    assert main(["info", "--json"]) == main(["info"]) == 0
    data, end = json.JSONDecoder().raw_decode(output := capsys.readouterr().out)
    assert (data["simd"], data["numpy"]) == (lm.build_info()["simd"], np.__version__)
    assert lm.get_include() in output[end:]


def test_a_name_that_an_ascii_locale_could_not_decode(tmp_path, capsys):
    x = lm.simulate.arfima(100, 0.1, rng=1)
    (tmp_path / "x.csv").write_text("\n".join(["prévu,b", *(f"{v},1" for v in x)]), "utf-8")
    assert main(["memory", str(tmp_path / "x.csv"), "--column", "pr\udcc3\udca9vu", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["column"] == "prévu"


def test_absent_dates_get_a_note_and_weekends_get_none(capsys, tmp_path, rng):
    months = pd.date_range("2001-01-01", periods=240, freq="MS")
    for dates, absent in (
        (months.delete(slice(60, 180)), True),
        (pd.bdate_range("2001", "2002"), False),
    ):
        table = pd.DataFrame({"date": dates, "y": rng.normal(size=len(dates))})
        table[::-1].to_csv(path := tmp_path / "holed.csv", index=False)
        assert main(["memory", str(path)]) == 0
        note = "dates are absent between 2005-12-01 and 2016-01-01"
        assert (note in capsys.readouterr().err) == absent
