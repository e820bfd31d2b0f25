"""Simulate long-memory processes, and give their theoretical autocovariances.

Replication i depends on the seed and on i alone: not on ``size`` or ``workers``, and on the
instruction set only through rounding.
"""

from ._forecast_pairs import ForecastPair, forecast_pair, loss_differential
from ._forecast_scenarios import forecast_scenario
from ._processes import (
    heteroskedastic,
    integrated,
    locally_stationary,
    random_coefficient,
    spurious,
    step,
)
from ._replications import key
from ._simulate import arfima, arfima_autocovariance, fgn, fgn_autocovariance

__all__ = [
    "ForecastPair",
    "arfima",
    "arfima_autocovariance",
    "fgn",
    "fgn_autocovariance",
    "forecast_pair",
    "forecast_scenario",
    "heteroskedastic",
    "integrated",
    "key",
    "locally_stationary",
    "loss_differential",
    "random_coefficient",
    "spurious",
    "step",
]
