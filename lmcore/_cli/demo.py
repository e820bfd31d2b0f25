"""A tour of the main job on simulated data."""

import time
from argparse import Namespace

import numpy as np

from .. import compare, montecarlo, simulate

_LENGTH, _REPLICATIONS = 1000, 10_000
_MEMORIES = (0.0, 0.2, 0.4)
_METHODS = {
    "DM": "dm",
    "HAC": "hac",
    "FB": "fixed-b",
    "MAC": "mac",
    "EFB": "efb",
    "calibrated": "efb-calibrated",
}


def run_demo(options: Namespace) -> None:
    """Print one forecast comparison and a small size study."""
    rng = np.random.default_rng(options.seed)
    print("1. Two forecasts that are equally accurate by construction\n")
    print("The outcome is FI(0.35). One forecast is too high by 0.5, and the other too low.\n")
    actual = simulate.arfima(2000, 0.35, rng=rng)
    noise = simulate.arfima(2000, 0.0, size=2, rng=rng, sigma=0.1)
    print(compare(actual, {"high": 0.5 + noise[0], "low": -0.5 + noise[1]}))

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
        f"calibrated\nform of EFB allows for. ({time.perf_counter() - started:.1f} s)"
    )


def _width(title: str) -> int:
    return max(8, len(title) + 2)
