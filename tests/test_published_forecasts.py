"""Forecast comparisons in print."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lmcore as lm
from lmcore.forecast import backtest, har_rv

EXAMPLES = Path(__file__).parents[1] / "examples"
STUDY = runpy.run_path(str(EXAMPLES / "forecast_study.py"))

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
    printed, ours = STUDY["replicate"](table, folder)
    exact = [name for name in printed if name != "ES" and (table, name) != (7, "Mean")]
    assert_allclose(ours[exact], printed[exact], rtol=0, atol=tolerance)
    assert_allclose(ours["Mean"], printed["Mean"], rtol=0.05)
    # In Tables 6 and 12, ES is further off: lmcore finds higher likelihoods than R's search does.
    if table not in (6, 12):
        assert_allclose(ours["ES"], printed["ES"], rtol=0.03)


def test_the_window_that_moves_the_es_column_of_table_6(folder):
    """R's ets stops at alpha = 0.53 there, with an AICc that is 6.3 higher."""
    window = STUDY["series_of"](6, folder).iloc[562:742]
    ours = STUDY["MODELS"]["ES"].fit(window).parameters
    theirs = lm.forecast.ETS("additive", "none", alpha=0.53).fit(window).parameters
    assert (ours["form"], ours["alpha"]) == ("ANN", 1e-4)
    assert 180 * np.log(theirs["sse"] / ours["sse"]) == pytest.approx(6.3, abs=0.1)


@pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")
@pytest.mark.parametrize(
    ("short_memory", "n", "printed"),
    [
        ({}, 60, {1: [1.011, 0.974, 0.964, 1.117, 1.049, 0.974, 1.243]}),
        ({}, 300, {12: [1.006, 0.991, 0.987, 1.197, 1.049, 1.24, 1.093]}),
        ({"ar": [0.5]}, 300, {3: [1.011, 1.007, 1.036, 1.105, 1.03, 1.217, 1.939]}),
        (
            {"ma": np.arange(9, 0, -1) / 10},
            300,
            {12: [1.027, 1.235, 1.485, 1.282, 1.033, 1.744, 1.327]},
        ),
    ],
)
def test_table_15_of_hassler_and_pohle(short_memory, n, printed):
    ((horizon, values),), count = printed.items(), 4000
    y = lm.fracdiff(lm.simulate.arfima(n + horizon, 0.0, size=count, rng=n, **short_memory), -0.4)
    models = {name: model for name, model in STUDY["MODELS"].items() if name != "HAR"}
    benchmark, *others = (
        loss.ravel() for loss in backtest(y, models, n, horizon, workers=-1).losses.values()
    )
    for losses, value in zip(others, values, strict=True):
        ratio = losses.mean() / benchmark.mean()
        error = (
            np.std(losses - ratio * benchmark) / benchmark.mean() * np.sqrt(1 / count + 1 / 1000)
        )
        assert ratio == pytest.approx(value, abs=4 * error)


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
