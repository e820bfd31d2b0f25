"""Rerun Tables 1 to 3 of Hassler and Pohle (2022): python estimator_study.py [REPLICATIONS].

They give the mean squared errors of estimators of d and of the mean. The printed values are in
hassler_pohle_mse.csv.
"""

import csv
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import lmcore as lm

INPUTS = {"iid": {}, "AR(1)": {"ar": [0.5]}, "MA(9)": {"ma": np.arange(9, 0, -1) / 10}}
PRINTED_REPLICATIONS = {"1": 1000, "2": 1000, "3": 10_000}
ESTIMATORS: dict[str, Callable[..., Any]] = {
    **{f"LW {power}": partial(lm.local_whittle, exponent=power) for power in (0.5, 0.65, 0.8)},
    "W(0)": partial(lm.whittle, p=0),
    **{
        name: partial(lm.estimate_mean, method=name)
        for name in ("arithmetic", "shimotsu", "robinson")
    },
}
WITH_AR_PART: dict[str, Callable[..., Any]] = {
    **{f"W({p})": partial(lm.whittle, p=p) for p in (1, 3, 10)},
    "W(AIC)": lm.whittle,
    "GSW": lm.global_whittle,
}
# The printed errors of those imply a wide interval, searched for a local minimum.
WIDE_SEARCH = {
    name: partial(estimator, bounds=(-5, 5), margin=np.inf)
    for name, estimator in WITH_AR_PART.items()
}


class Cell(NamedTuple):
    """One entry of a table; ``distance`` is ours less theirs, in standard errors."""

    design: tuple[str, ...]
    estimator: str
    printed: float
    ours: float
    distance: float


def cells(replications: int, estimators: dict[str, Callable[..., Any]]) -> Iterator[Cell]:
    """Simulate every entry of the given estimators."""
    with open(Path(__file__).with_name("hassler_pohle_mse.csv"), newline="") as file:
        rows = list(csv.reader(file))[1:]
    for seed, (design, entries) in enumerate(groupby(rows, lambda row: tuple(row[:4]))):
        table, d, short_memory, n = design[0], float(design[1]), design[2], int(design[3])
        # The input starts in its stationary state, and its integration starts from zero.
        shocks = lm.simulate.arfima(
            n, 0.0, size=replications, rng=seed, workers=-1, **INPUTS[short_memory]
        )
        y = lm.fracdiff(shocks, -d, workers=-1)
        for *_, name, text in entries:
            if name not in estimators:
                continue
            found = estimators[name](y, workers=-1)
            squares = (found if table == "3" else found.d - d) ** 2
            variance = squares.var() * (1 / replications + 1 / PRINTED_REPLICATIONS[table])
            rounding = 10.0 ** (-5 if table == "2" else -4) / np.sqrt(12)
            distance = (squares.mean() - float(text)) / np.sqrt(variance + rounding**2)
            yield Cell(design, name, float(text), squares.mean(), distance)


def main(replications: int) -> None:
    """Print ours beside the published values."""
    warnings.simplefilter("ignore", lm.BoundaryWarning)
    for title, estimators in (
        ("Default settings", ESTIMATORS | WITH_AR_PART),
        ("With bounds=(-5, 5) and margin=inf", WIDE_SEARCH),
    ):
        print(f"{title}\ntable    d  input     n  estimator     printed      ours  s.e. apart")
        for (table, d, short, n), name, printed, ours, distance in cells(replications, estimators):
            print(
                f"{table:>5}{d:>5}  {short:<6}{n:>5}  {name:<11}"
                f"{printed:>10.5f}{ours:>10.5f}{distance:>12.1f}"
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
