import csv
import io
from xml.etree import ElementTree

import numpy as np
import pytest

import lmcore as lm

pytestmark = pytest.mark.once
X = lm.simulate.arfima(200, 0.1, size=3, rng=1)
LABELS = ['=cmd|"x",\n<b>&', r"[1]_a%$#{}~^\input"]


def every_kind():
    models = dict(zip(LABELS, [lm.forecast.Mean(), lm.forecast.AR()], strict=True))
    backtest = lm.forecast.backtest(X[0], models, 100)
    study = lm.montecarlo.run(
        lm.simulate.fgn, dict.fromkeys(LABELS, "hac"), 9, 1, grid={"n": 30, "d": 0}
    )
    return [
        lm.compare(X[0], dict(zip(LABELS, X[1:], strict=True))),
        backtest,
        backtest.tests(),
        study,
    ]


@pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")
def test_users_text_stays_text(tmp_path):
    for result in every_kind():
        cells = {
            cell for row in csv.reader(io.StringIO(result.to_csv(), newline="")) for cell in row
        }
        assert {"'" + LABELS[0], LABELS[1]} <= cells
        page = ElementTree.fromstring(f"<div>{result._repr_html_()}</div>")
        assert set(LABELS) <= {cell.text for cell in page.iter("td")}
        assert page.find(".//b") is None
        latex = result.to_latex(tmp_path / "table.tex")
        assert (
            r"{[}1{]}\_a\%\$\#\{\}\textasciitilde{}\textasciicircum{}\textbackslash{}input" in latex
        )
        assert r"\textless{}b\textgreater{}\&" in latex
        assert len(latex.splitlines()) == len(result.table()) + 6
        assert (tmp_path / "table.tex").read_text() == latex
        assert set(LABELS) <= set(result.to_frame().to_numpy().ravel())


def test_numbers_keep_their_digits_and_signs():
    table = lm.Table(("a", "b"), ((-1 / 3, "-x"), (np.nan, None)))
    assert table.to_csv().split() == ["a,b", "-0.3333333333333333,'-x", ","]
    assert r"$-$0.33333 & {-}x \\" in table.to_latex()
    with pytest.raises(KeyError, match="The table has a, b"):
        table["c"]


def test_the_tables_hold_the_results():
    comparison, report = lm.compare(X[0], X[1:]), lm.memory_report(X[0])
    (row,) = comparison.table().where(test="efb b=0.6")
    test = comparison.tests["forecast2"]["efb b=0.6"]
    assert (row["pvalue"], row["critical_value"]) == (test.pvalue, test.critical_value())
    assert report.table().where(method="LW")["d"].tolist() == report.estimates["LW"].d.tolist()
    assert report.to_frame()["pvalue"].iloc[-1] == report.arch.pvalue
    backtest = lm.forecast.backtest(
        X, {"a": lm.forecast.Mean(), "b": lm.forecast.AR()}, 100, [1, 3]
    )
    assert backtest.table()["mse"][2:] == pytest.approx(backtest.mse["b"].mean(axis=0))
    tests = backtest.tests(3, "hac")
    assert tests.table().where(model="b")["statistic"].tolist() == tests.statistic[:, 1, 0].tolist()


def test_a_long_table_shows_its_ends_and_exports_all():
    table = lm.Table(("k",), tuple((k,) for k in range(1000)))
    assert (len(repr(table).split()), len(str(table).split())) == (202, 1001)
    assert len(table.to_csv().split()) == 1001
