"""The simulation tables of Hassler and Pohle (2022): 1 to 3, 15 and 16."""

import math
from functools import partial
from typing import Any

import numpy as np

from .. import estimate_mean, global_whittle, local_whittle, simulate, whittle
from .._core.types import Floats
from ..forecast import AR, ETS, FI, Mean, Model
from ..montecarlo import MonteCarloResult
from .measures import average
from .study import Estimate, Simulation

BENCHMARK = "FI(0.5)"
MODELS: dict[str, Model] = {
    BENCHMARK: FI(0.5),
    **{f"FI(n^{power})": FI(None, power) for power in (0.5, 0.65, 0.8)},
    "FI(1)": FI(1),
    "LAR": AR(),
    "ES": ETS(),
    "Mean": Mean(),
}
# The printed errors above 10 imply a wide interval, searched for a local minimum.
_WIDE: dict[str, Any] = {"bounds": (-5, 5), "margin": math.inf}
_ESTIMATORS = {
    **{f"LW {power}": partial(local_whittle, exponent=power) for power in (0.5, 0.65, 0.8)},
    "GSW": partial(global_whittle, **_WIDE),
    "W(AIC)": partial(whittle, **_WIDE),
    "W(0)": partial(whittle, p=0),
    **{f"W({p})": partial(whittle, p=p, **_WIDE) for p in (1, 3, 10)},
}


def _mse_of_d(result: MonteCarloResult, design: Any, column: str, printed: float) -> Estimate:
    return average((result.values(column, **design) - design["d"]) ** 2)


def _mse_of_mean(result: MonteCarloResult, design: Any, column: str, printed: float) -> Estimate:
    return average(result.values(column, **design) ** 2)


def _with_future(n: int, h: int, **design: Any) -> Floats:
    return simulate.integrated(n + h, **design)


def _squared_error(y: Floats, model: Model, design: dict[str, Any]) -> Floats:
    forecast: Floats = model.fit(y[:, : design["n"]]).forecast(design["h"]).mean[:, -1]
    return (y[:, -1] - forecast) ** 2


def _relative_mse(result: MonteCarloResult, design: Any, column: str, printed: float) -> Estimate:
    own, benchmark = (result.values(name, **design) for name in (column, BENCHMARK))
    scale = float(np.nanmean(benchmark))
    ratio = float(np.nanmean(own)) / scale
    return average((own - ratio * benchmark) / scale)._replace(value=ratio)


_estimation = partial(Simulation, keys=3, process=simulate.integrated)
ESTIMATION = [
    *(
        _estimation(
            name=f"hp-{number}",
            title=f"MSE of estimators of d = {d}",
            statistics=_ESTIMATORS,
            measure=_mse_of_d,
            replications=1000,
        )
        for number, d in ((1, 0.4), (2, 0.7))
    ),
    _estimation(
        name="hp-3",
        title="MSE of estimators of the mean",
        statistics={
            name: partial(estimate_mean, method=name)
            for name in ("arithmetic", "shimotsu", "robinson")
        },
        measure=_mse_of_mean,
        replications=10_000,
    ),
]
FORECASTING = [
    Simulation(
        name=f"hp-{number}",
        title=f"Relative MSE of forecasts of FI({d})",
        keys=4,
        process=_with_future,
        statistics={name: partial(_squared_error, model=model) for name, model in MODELS.items()},
        measure=_relative_mse,
        replications=1000,
    )
    for number, d in ((15, 0.4), (16, 0.7))
]
