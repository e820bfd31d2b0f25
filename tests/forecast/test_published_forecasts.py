"""Forecast comparisons in print."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lmcore as lm
from lmcore._replicate import STUDIES, Settings
from lmcore._replicate.hassler_pohle_data import monthly_us_inflation
from lmcore.forecast import backtest, har_rv

EXAMPLES = Path(__file__).parents[2] / "examples"

pytestmark = pytest.mark.once


@pytest.fixture
def folder(real_data):
    return real_data("spx_realized_daily.csv").parent


# Tables 6 and 7 rest on other vintages of the data.
@pytest.mark.parametrize(
    ("table", "tolerance"),
    [
        (4, 1e-3),
        (5, 1e-3),
        (6, 0.0105),
        (7, 0.04),
        (8, 3e-3),
        (9, 3e-3),
        (10, 3e-3),
        (11, 1e-4),
        (12, 1e-4),
    ],
)
def test_tables_of_hassler_and_pohle(folder, table, tolerance):
    cells = pd.DataFrame(STUDIES[f"hp-{table}"].cells(Settings(data=folder)))
    printed, ours = (
        cells.assign(row=cells["design"].map(str)).pivot(index="row", columns="column", values=name)
        for name in ("printed", "ours")
    )
    exact = [name for name in printed if name != "ES" and (table, name) != (7, "Mean")]
    assert_allclose(ours[exact], printed[exact], rtol=0, atol=tolerance)
    assert_allclose(ours["Mean"], printed["Mean"], rtol=0.05)
    # In Tables 6 and 12, ES is further off: lmcore finds higher likelihoods than R's search does.
    if table not in (6, 12):
        assert_allclose(ours["ES"], printed["ES"], rtol=0.03)


def test_the_window_that_moves_the_es_column_of_table_6(folder):
    """R's ets stops at alpha = 0.53 there, with an AICc that is 6.3 higher."""
    window = monthly_us_inflation(folder).iloc[562:742]
    ours = lm.forecast.ETS().fit(window).parameters
    theirs = lm.forecast.ETS("additive", "none", alpha=0.53).fit(window).parameters
    assert (ours["form"], ours["alpha"]) == ("ANN", 1e-4)
    assert 180 * np.log(theirs["sse"] / ours["sse"]) == pytest.approx(6.3, abs=0.1)


def test_the_direct_models_regenerate_the_stored_forecasts(folder, spx_forecasts):
    data = runpy.run_path(str(EXAMPLES / "volatility_study.py"))["read"](folder)
    stored = pd.read_csv(spx_forecasts, index_col="date", parse_dates=True)
    result = backtest(
        data["variance"], {"har": har_rv(), "har_vix": har_rv(vix=True)}, 1043, 22, exog=data
    )
    assert result.index.equals(stored.index)
    for name, table in {"actual": result.actual, **result.forecasts}.items():
        assert_allclose(table[22], stored[name], rtol=0, atol=6e-9)


@pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")
def test_the_volatility_example(folder, capsys):
    runpy.run_path(str(EXAMPLES / "volatility_study.py"))["main"](folder)
    output = capsys.readouterr().out
    assert "bipower variation" in output
    assert output.count("Verdict") == 6
    assert " 2.1197" in output
