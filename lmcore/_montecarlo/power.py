"""Power at the critical value that the simulated null distribution gives."""

import math

import numpy as np

from .._core.types import Floats
from .tally import succeeded


def adjusted_power(
    null: Floats, alternative: Floats, level: float, paired: bool
) -> tuple[float, float, float]:
    """Give the power of p-values, its standard error, and the p-value below which it rejects.

    The error allows for that of the cutoff, by the delta method: power moves with the size at the
    slope of the curve of the one against the other.
    """
    under_null, under_alternative = np.sort(succeeded(null)), succeeded(alternative)
    if not under_null.size or not under_alternative.size:
        return math.nan, math.nan, math.nan

    def cutoff(share: float) -> float:
        return float(under_null[min(int(share * under_null.size + 1e-9), under_null.size - 1)])

    def rate(values: Floats, share: float) -> float:
        return float(np.mean(values < cutoff(share)))

    reach = min(level, 1 - level) * min(0.9, 2 * (level * under_null.size) ** (-1 / 3))
    rise, run = (
        rate(values, level + reach) - rate(values, level - reach)
        for values in (under_alternative, under_null)
    )
    slope, bound = rise / run if run else 0.0, cutoff(level)
    if paired:
        both = ~np.isnan(null + alternative)
        influence = (alternative[both] < bound) - slope * (null[both] < bound)
        variance = influence.var() / influence.size if influence.size else math.nan
    else:
        variance = np.var(under_alternative < bound) / under_alternative.size
        variance += slope**2 * np.var(under_null < bound) / under_null.size
    return rate(under_alternative, level), math.sqrt(variance), bound
