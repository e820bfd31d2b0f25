"""Simulate long-memory processes, and give their theoretical autocovariances.

Replication i depends on the seed and on i alone: not on ``size`` or ``workers``, and on the
instruction set only through rounding.
"""

from ._scenarios.forecast_scenarios import forecast_scenario
from ._simulate.forecast_pairs import ForecastPair, forecast_pair, loss_differential, loss_pair
from ._simulate.fractional import arfima, arfima_autocovariance, fbm, fgn, fgn_autocovariance
from ._simulate.processes import (
    heteroskedastic,
    integrated,
    locally_stationary,
    random_coefficient,
    spurious,
    step,
)
from ._simulate.replications import key
from ._simulate.systems import cointegrated, fivarma, varfima

__all__ = [
    "ForecastPair",
    "arfima",
    "arfima_autocovariance",
    "cointegrated",
    "fbm",
    "fgn",
    "fgn_autocovariance",
    "fivarma",
    "forecast_pair",
    "forecast_scenario",
    "heteroskedastic",
    "integrated",
    "key",
    "locally_stationary",
    "loss_differential",
    "loss_pair",
    "random_coefficient",
    "spurious",
    "step",
    "varfima",
]
