"""A tour of the main job on simulated data."""

import time
import warnings

import numpy as np

from .. import BoundaryWarning, compare, mean_test, simulate

_LENGTH, _REPLICATIONS, _CHUNK = 1000, 10_000, 2000
_MEMORIES = (0.0, 0.2, 0.4)
_METHODS = {"DM": "dm", "HAC": "hac", "FB": "fixed-b", "MAC": "mac", "EFB": "efb"}


def run_demo(seed: int, workers: int) -> None:
    """Print one forecast comparison and a small size study."""
    rng = np.random.default_rng(seed)
    print("1. Two forecasts that are equally accurate by construction\n")
    print("The outcome is FI(0.35). One forecast is too high by 0.5, and the other too low.\n")
    actual = simulate.arfima(2000, 0.35, rng=rng)
    noise = simulate.arfima(2000, 0.0, size=2, rng=rng, sigma=0.1)
    print(compare(actual, {"high": 0.5 + noise[0], "low": -0.5 + noise[1]}))

    print("\n\n2. How often each test rejects a true null hypothesis at the 5% level\n")
    print(f"Stationary FI(d), n = {_LENGTH}, {_REPLICATIONS:,} replications, d estimated.\n")
    print("    d" + "".join(f"{title:>8}" for title in _METHODS))
    started = time.perf_counter()
    for d in _MEMORIES:
        print(f"{d:5.1f}" + "".join(f"{rate:8.1%}" for rate in _rejection_rates(d, rng, workers)))
    print(
        "\nDM, HAC and FB assume short memory, and fail without it. MAC and EFB allow for long "
        "memory;\nwhat they still reject above 5% comes from having to estimate d. "
        f"({time.perf_counter() - started:.1f} s)"
    )


def _rejection_rates(d: float, rng: np.random.Generator, workers: int) -> list[float]:
    rejections = np.zeros(len(_METHODS))
    for _ in range(_REPLICATIONS // _CHUNK):
        z = simulate.arfima(_LENGTH, d, size=_CHUNK, rng=rng, workers=workers)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", BoundaryWarning)  # expected, with d this near 1/2
            tests = [mean_test(z, method, workers=workers) for method in _METHODS.values()]
        rejections += [np.count_nonzero(test.pvalue < 0.05) for test in tests]
    return list(rejections / _REPLICATIONS)
