"""The applications of Kruse, Leschinski and Will (2017): python volatility_study.py DATA_FOLDER.

The folder holds spx_realized_daily.csv (date, close_price, rv5, bv) and vix_daily.csv (date,
vix_close). Needs pandas.
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import lmcore as lm
from lmcore.forecast import backtest, har_rv, har_rv_tcj, har_rv_tcj_l

PAIRS = 1000
# A pair needs a month before it, and a month after it for its target.
WINDOW = PAIRS + 21 + 22
TESTS = {"alternative": "greater", "d": partial(lm.lpwn, exponent=0.8)}


def read(folder: Path) -> pd.DataFrame:
    """Give the variance and the regressors, in percent, on the days that both files have."""
    spx, vix = (
        pd.read_csv(folder / f"{name}_daily.csv", index_col="date", parse_dates=True)
        for name in ("spx_realized", "vix")
    )
    data = spx.join(vix, how="inner")
    variance, jump = 1e4 * data["rv5"], 1e4 * (data["rv5"] - data["bv"]).clip(lower=0)
    returns = 100 * np.log(data["close_price"]).diff().fillna(data["open_to_close"])
    columns = {"continuous": variance - jump, "jump": jump, "returns": returns}
    return pd.DataFrame({"variance": variance, "vix": data["vix_close"], **columns})


def main(folder: Path) -> None:
    """Print the comparisons."""
    data = read(folder)
    print(
        "These data have no intraday returns. So jumps are the excess of realized variance over\n"
        "bipower variation, on every day, in place of the paper's threshold bipower variation on\n"
        "days when the C-Tz test rejects.\n\n\n1. Does the VIX help?\n"
    )
    for name, model in {"HAR": har_rv, "TCJ": har_rv_tcj, "TCJ-L": har_rv_tcj_l}.items():
        models = {name: model(pairs=PAIRS), f"{name}-VIX": model(vix=True, pairs=PAIRS)}
        print(backtest(data["variance"], models, WINDOW, 22, exog=data).compare(**TESTS), "\n")

    print("\n2. Do jumps help?\n")
    models = {"HAR": har_rv(pairs=PAIRS), "TCJ": har_rv_tcj(pairs=PAIRS)}
    result = backtest(data["variance"], models, WINDOW, [1, 5, 22], exog=data)
    for horizon in result.horizons:
        print(result.compare(horizon, **TESTS), "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
