"""Rerun Tables 4 to 14 of Hassler and Pohle (2022): python forecast_study.py DATA_FOLDER.

The folder holds CSV files with a column "date"; `series_of` names them. The printed values are in
hassler_pohle_forecasts.csv. Needs pandas.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from lmcore.forecast import AR, ETS, FI, HAR, Mean, backtest

MODELS = {
    "FI(0.5)": FI(0.5),
    **{f"FI(n^{power})": FI(None, power) for power in (0.5, 0.65, 0.8)},
    "FI(1)": FI(1),
    "LAR": AR(),
    "ES": ETS(),
    "Mean": Mean(),
    "HAR": HAR(),
}
PRINTED = pd.read_csv(Path(__file__).with_name("hassler_pohle_forecasts.csv"), dtype={"row": str})


def series_of(table: int, folder: Path) -> pd.Series:
    """Read the series that a table forecasts."""

    def column(file: str, name: str) -> pd.Series:
        return pd.read_csv(folder / f"{file}.csv", index_col="date", parse_dates=True)[name]

    if table in (4, 5, 11, 12):
        prices = column("us_cpi_nsa_monthly", "CPIAUCNS")
        return 100 * prices.pct_change(12)["1970" if table == 5 else "1948" : "2017-11"]
    if table == 6:
        return 1200 * column("us_cpi_sa_monthly", "CPIAUCSL").pct_change()["1947-02":"2017-11"]
    if table == 7:
        return column("de_cpi_monthly", "yoy_pct")["1961":"2017-11"]
    variance = (
        column("dax_realized_daily", "rv5_pct2")
        if table == 10
        else column("spx_realized_daily", "rv5_ss")
    )
    return np.log(variance["2012" if table == 9 else "2000" : "2018-09-20"]) / 2


def replicate(table: int, folder: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Give the printed table and ours."""
    cells = PRINTED[PRINTED["table"] == table]
    printed = cells.pivot_table("value", "row", "model", sort=False)
    y, models = series_of(table, folder), {name: MODELS[name] for name in ("FI(0.5)", *printed)}
    if table <= 10:
        horizons = printed.index.astype(int)
        result = backtest(y, models, 180 if table <= 7 else 500, horizons, workers=-1)
        return printed, pd.DataFrame(result.relative_mse(), printed.index)[printed.columns]
    # Absolute errors, for windows of several sizes that all start at the same date.
    horizon, longest = {11: (1, 360), 12: (6, 360), 13: (1, 1000), 14: (5, 1000)}[table]
    ours = {}
    for row in printed.index:
        expanding = row == "expanding"
        window = longest if expanding else int(row)
        result = backtest(
            y, models, window, horizon, expanding=expanding, start=longest, workers=-1
        )
        ours[row] = {name: values[0] for name, values in result.mse.items()}
    return printed, pd.DataFrame(ours).T[printed.columns]


def main(folder: Path) -> None:
    """Print each table, with ours in parentheses."""
    for table in range(4, 15):
        printed, ours = replicate(table, folder)
        text = f"{{:.{3 if table <= 10 else 4}f}}".format
        print(f"Table {table}\n{(printed.map(text) + ' (' + ours.map(text) + ')').to_string()}\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
