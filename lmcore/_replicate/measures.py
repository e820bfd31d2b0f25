"""What the cells of the simulation tables measure."""

import math
from typing import Any

import numpy as np

from .._core.types import Floats
from ..montecarlo import MonteCarloResult
from .study import Estimate

LEVEL = 0.05


def average(values: Floats) -> Estimate:
    """Give the mean of the replications that succeeded."""
    sound = values[~np.isnan(values)]
    if sound.size < 2:
        return Estimate(math.nan, math.nan, values.size - sound.size)
    return Estimate(float(sound.mean()), float(sound.std(ddof=1)), values.size - sound.size)


def share(pvalues: Floats, printed: float, scale: float = 1.0) -> Estimate:
    """Give the rejection rate, times ``scale``. Its spread is that midway to the printed one."""
    rate, _, failed = average(np.where(np.isnan(pvalues), np.nan, pvalues <= LEVEL))
    middle = (rate + printed / scale) / 2
    return Estimate(scale * rate, scale * math.sqrt(middle * (1 - middle)), failed)


def rate(result: MonteCarloResult, design: dict[str, Any], column: str, printed: float) -> Estimate:
    """Measure how often the test of this name rejects."""
    return share(result.values(column, "pvalue", **design), printed)


def percent(
    result: MonteCarloResult, design: dict[str, Any], column: str, printed: float
) -> Estimate:
    """Measure the same in percent."""
    return share(result.values(column, "pvalue", **design), printed, 100)


def mean(result: MonteCarloResult, design: dict[str, Any], column: str, printed: float) -> Estimate:
    """Measure the mean of the statistic of this name."""
    return average(result.values(column, **design))
