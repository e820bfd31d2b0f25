"""Pairs of real loss series. docs/loss-ratios.md lists the files that the folder must hold."""

from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from designs import Floats

from lmcore import forecast

MODELS = {
    "FI": forecast.FI(),
    "AR": forecast.AR(),
    "AR(1)": forecast.AR(1),
    "HAR": forecast.HAR(),
    "no change": forecast.NoChange(),
    "mean": forecast.Mean(),
}


class RealPair(NamedTuple):
    """The losses of two forecasts of one series."""

    horizon: int
    first: Floats
    second: Floats


def own_models(folder: Path) -> Iterator[RealPair]:
    """Backtest six models on twelve series, and pair their squared errors."""

    def column(name: str, key: Any = 0) -> pd.Series:
        table = _table(folder, name)
        return table.iloc[:, key] if isinstance(key, int) else table[key]

    def inflation(prices: pd.Series) -> pd.Series:
        return 100 * prices.pct_change(12)

    spx, dax = 1e4 * column("spx_realized_daily", "rv5"), column("dax_realized_daily", "rv5_pct2")
    by_design = {
        (180, (1, 6, 12)): [
            inflation(column("us_cpi_nsa_monthly"))["1948":],
            column("de_cpi_monthly", "yoy_pct"),
            column("oecd_cpi_yoy_monthly", 1),
            inflation(column("oecd_cpi_index_monthly", 1)),
        ],
        (1000, (1, 5, 22)): [
            *(np.log(spx), np.log(dax), spx, np.sqrt(dax)),
            column("vix_daily", "vix_close"),
        ],
        (150, (1, 5)): [column("nile_minima_yearly", "nile")],
        (240, (1, 12)): [
            column("nh_temperature_monthly", "temp_anomaly"),
            column("sea_level_monthly", "sea_level"),
        ],
    }
    for (window, horizons), series in by_design.items():
        for y in series:
            found = forecast.backtest(y.dropna().to_numpy(float), MODELS, window, horizons)
            for k, horizon in enumerate(horizons):
                errors = pd.DataFrame({name: x[:, k] for name, x in found.errors.items()})
                yield from _pairs(errors.dropna() ** 2, horizon)


def published(folder: Path) -> Iterator[RealPair]:
    """Pair the losses of other people's forecasts."""
    folder = folder / "forecasts"
    for market in ("NP", "DE"):
        hours = _errors(_table(folder, f"epf_{market}")).abs()
        yield from _pairs(hours.groupby(np.arange(len(hours)) // 24).mean(), 1)
    for survey in ("spf_unemp", "spf_tbill"):
        table = _table(folder, survey)
        for h in range(1, 6):
            yield from _pairs(_errors(table[["actual", f"nochange_h{h}", f"spf_h{h}"]]) ** 2, h)
    for (_, h), table in _table(folder, "boe_fer").query("h < 5").groupby(["variable", "h"]):
        yield from _pairs(_errors(table[["actual", "random_walk", "ar", "mpr"]]) ** 2, h + 1)
    yield from _pairs(_errors(_table(folder, "rain_london").loc[:, "wet":]) ** 2, 1)
    yield from _pairs(_errors(_table(folder, "inflation_stock_watson").iloc[:, :7]) ** 2, 12)
    yield from _pairs(_table(folder, "var_losses_stoxx").iloc[:, ::7], 1)


def _table(folder: Path, name: str) -> pd.DataFrame:
    return pd.read_csv(folder / f"{name}.csv", index_col=0)


def _errors(table: pd.DataFrame) -> pd.DataFrame:
    """Take the first column for the outcomes."""
    complete = table.dropna()
    return complete.iloc[:, 1:].sub(complete.iloc[:, 0], axis=0)


def _pairs(losses: pd.DataFrame, horizon: int) -> Iterator[RealPair]:
    return (RealPair(horizon, *two) for two in combinations(losses.to_numpy().T.copy(), 2))
