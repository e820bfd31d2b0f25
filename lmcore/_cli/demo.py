"""A tour of the main job."""

import textwrap
import time
from argparse import Namespace
from dataclasses import replace

import numpy as np

from .. import datasets, forecast, montecarlo, simulate

_DESIGN = (
    "As in Hassler and Pohle (2022): year-on-year consumer price inflation from 1948 to 2017 (U.S. "
    "Bureau of Labor Statistics), and models that are refitted each month to the last 15 years. FI "
    "is fractionally integrated with d = 0.5, and the long AR has its order chosen by AIC."
)
_LENGTH, _REPLICATIONS = 1000, 10_000
_MEMORIES = (0.0, 0.2, 0.4)
_METHODS = {
    "DM": "dm",
    "HAC": "hac",
    "FB": "fixed-b",
    "MAC": "mac",
    "EFB": "efb",
    "calibrated": "efb-calibrated",
    "low-frequency": "low-frequency",
}


def run_demo(options: Namespace) -> None:
    """Print one forecast comparison and a small size study."""
    rng = np.random.default_rng(options.seed)
    print("1. Forecasts of US inflation, one month ahead\n")
    print(textwrap.fill(_DESIGN, 100), end="\n\n")
    prices = datasets.us_cpi()
    inflation = 100 * (prices / prices.shift(12) - 1)["1948":"2017-11"]
    models = {"FI": forecast.FI(0.5), "no change": forecast.NoChange(), "long AR": forecast.AR()}
    result = forecast.backtest(inflation, models, 180, workers=options.workers)
    print(replace(result.compare(), actual="inflation"))

    print("\n\n2. How often each test rejects a true null hypothesis at the 5% level\n")
    print(f"Stationary FI(d), n = {_LENGTH}, {_REPLICATIONS:,} replications, d estimated.\n")
    print("    d" + "".join(f"{title:>{_width(title)}}" for title in _METHODS))
    started, grid = time.perf_counter(), {"n": _LENGTH, "d": _MEMORIES}
    study = montecarlo.run(
        simulate.arfima, _METHODS, _REPLICATIONS, rng, options.workers, grid=grid
    )
    rates = study.rejection_rates(0.05)
    for d in _MEMORIES:
        cells = (f"{row['rate']:{_width(row['statistic'])}.1%}" for row in rates.where(d=d))
        print(f"{d:5.1f}{''.join(cells)}")
    print(
        "\nDM, HAC and FB assume short memory, and fail without it. MAC and EFB allow for long "
        "memory;\nwhat they still reject above 5% comes from having to estimate d, which the "
        f"calibrated\nform of EFB and the low-frequency test allow for. "
        f"({time.perf_counter() - started:.1f} s)"
    )


def _width(title: str) -> int:
    return max(8, len(title) + 2)
