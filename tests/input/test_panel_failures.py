"""In a panel or a file of entities, each fails alone, and is named."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lmcore as lm
from lmcore import forecast
from lmcore._cli import main

pytestmark = pytest.mark.once


def long_format(**lengths):
    frames = {
        name: pd.DataFrame(
            lm.simulate.arfima(max(n, 1), 0.2, size=2, rng=seed).T[:n],
            pd.date_range("2000", periods=n, freq="MS", name="date"),
            ["y", "x"],
        )
        for seed, (name, n) in enumerate(lengths.items())
    }
    return pd.concat(frames, names=["id"]).reset_index()


@pytest.mark.parametrize("function", [lm.hurst, lm.kpss_test, lm.mean_test, lm.fit_arfima])
def test_a_short_or_empty_entity_fails_alone(function):
    table = long_format(old=300, new=3, void=50, older=250)
    table.loc[table.id == "void", "y"] = np.nan
    with pytest.warns(lm.DegenerateSeriesWarning, match=r"2 of 4 entities \('new', 'void'\)"):
        found = function(lm.panel(table, "id", "date", "y"))
    assert found.status.to_dict() == {
        "new": lm.Status.TOO_SHORT,
        "old": 0,
        "older": 0,
        "void": lm.Status.TOO_SHORT,
    }
    assert found.n.to_dict() == {"new": -1, "old": 300, "older": 250, "void": -1}
    assert found.table()["status"].tolist() == ["TOO_SHORT", "OK", "OK", "TOO_SHORT"]
    assert found.take([2, 0]).status.to_dict() == {"older": 0, "new": lm.Status.TOO_SHORT}
    assert list(found) == ["new", "old", "older", "void"]
    assert "no result for new, void" in found.table().note
    with pytest.raises(ValueError, match="'new' has no result"):
        found["new"]


def test_a_wrong_option_or_a_gap_ends_the_call():
    table = long_format(a=100, b=90)
    with pytest.raises(ValueError, match="method must be one of"):
        lm.mean_test(lm.panel(table, "id", "date", "y"), "hacc")
    table.loc[130, "y"] = np.nan
    with pytest.raises(ValueError, match="position 30 of entity 'b'"):
        lm.mean_test(lm.panel(table, "id", "date", "y"))


def test_one_warning_names_just_its_entities():
    table = long_format(a=200, b=200, c=150, d=150)
    walks = table.id.isin(["b", "c"])
    table.loc[walks, "y"] = table[walks].groupby("id").y.cumsum()
    with pytest.warns(lm.NonStationaryWarning, match=r"2 of 4 entities \('b', 'c'\)") as caught:
        lm.mean_test(lm.panel(table, "id", "date", "y"))
    assert len(caught) == 1


def test_an_id_of_several_columns():
    table = long_format(ax=100, ay=90, bx=80)
    table["country"], table["sector"] = table.id.str[0], table.id.str[1]
    found = lm.gph(lm.panel(table, ["country", "sector"], "date", "y"))
    alone = lm.gph(table.y[table.id == "ay"]).d
    assert found.d["a", "y"] == found["a", "y"].d == pytest.approx(alone)
    assert found.to_frame().columns[:2].tolist() == ["country", "sector"]


def test_forecasts_keep_their_horizons_dates_and_regressors():
    table = long_format(a=122, b=98)
    coming = table.groupby("id").tail(2)
    past = table.drop(coming.index)
    known, ahead = lm.panel(past, "id", "date"), lm.panel(coming, "id", "date")
    fit = lm.fit_arfima(known["y"], method="reml", exog={"x": known["x"]})
    one = past[past.id == "b"]
    alone = lm.fit_arfima(one.y, method="reml", exog={"x": one.x})
    found = fit.forecast(2, exog={"x": ahead["x"]}).mean["b"]
    assert_allclose(found, alone.forecast(2, exog={"x": coming.x.to_numpy()[2:]}).mean, atol=1e-4)
    assert found.index.tolist() == coming.date.tolist()[2:]
    backtest = forecast.backtest(known["y"], {"mean": forecast.Mean()}, 60, horizons=[1, 3, 12])
    assert backtest.mse["mean"].columns.tolist() == [1, 3, 12]


def test_the_losses_of_a_panel_make_a_panel_again():
    data = lm.panel(long_format(a=100, b=90).assign(zero=0.0), "id", "date")
    losses = lm.panel(pd.DataFrame(lm.losses(data["y"], data[["x", "zero"]])), "id", "date")
    alone = long_format(a=100, b=90)[100:].assign(zero=0.0)
    expected = lm.model_confidence_set(lm.losses(alone.y, alone[["x", "zero"]])).pvalue
    assert lm.model_confidence_set(losses).pvalue["b"] == pytest.approx(expected)


def command(tmp_path, capsys, table, *arguments):
    table.to_csv(tmp_path / "long.csv", index=False)
    code = main([arguments[0], str(tmp_path / "long.csv"), "--json", *arguments[1:]])
    out, errors = capsys.readouterr()
    return code or json.loads(out), errors


@pytest.mark.parametrize("void", "abc")
def test_an_entity_of_a_file_without_values_fails_alone(tmp_path, capsys, void):
    table = long_format(a=80, b=80, c=80)
    table.loc[table.id == void, "y"] = np.nan
    found, errors = command(tmp_path, capsys, table, "fit", "--by", "id", "--column", "y")
    assert (set(found["entities"]), list(found["failed"])) == ({*"abc"} - {void}, [void])
    assert f"no result for {void}" in errors


def test_notes_and_warnings_of_a_file_name_their_entity(tmp_path, capsys):
    table = long_format(ax=150, ay=150, bx=150)
    table["country"], table["sector"] = table.id.str[0], table.id.str[1]
    table.loc[445:, "y"] = np.nan
    table.loc[table.id == "ay", "y"] = np.diff(lm.simulate.arfima(151, 0.0, rng=1))
    flags = "--by", "country", "--by", "sector", "--column", "y", "--p", "0", "--q", "0"
    found, errors = command(tmp_path, capsys, table, "fit", *flags)
    assert {key: len(own["notes"]) for key, own in found["entities"].items()} == {
        "a / x": 0,
        "a / y": 0,
        "b / x": 1,
    }
    assert "warning: a / y: The estimate lies on a bound" in errors


def test_months_under_another_name_are_not_simply_called_entities(tmp_path, capsys):
    table = pd.DataFrame({"date": np.arange(120) // 12 + 1990, "average": np.arange(120) % 12 + 1})
    code, errors = command(
        tmp_path, capsys, table.assign(y=np.sin(table.index)), "memory", "--column", "y"
    )
    assert code == 2
    assert "If 'average' holds the month" in errors


def test_a_header_without_rows_is_not_called_absent(tmp_path, capsys):
    _, errors = command(
        tmp_path, capsys, pd.DataFrame({"RV 5min": []}), "fit", "--column", "RV 5min"
    )
    assert "No row has plain numbers" in errors
