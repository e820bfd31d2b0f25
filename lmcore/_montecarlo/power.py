"""Power at the critical value that the simulated null distribution gives."""

import math

import numpy as np

from .._core.types import Floats
from .sketch import Distribution


def adjusted_power(
    null: Distribution, alternative: Distribution, level: float, pairs: list[Floats] | None
) -> tuple[float, float, float]:
    """Give the power of p-values, its standard error, and the p-value below which it rejects.

    The error allows for that of the cutoff, by the delta method: power moves with the size at the
    slope of the curve of the one against the other. ``pairs`` are the values of common draws.
    """
    if not null.size or not alternative.size:
        return math.nan, math.nan, math.nan

    def cutoff(share: float) -> float:
        return float(null.at(np.array(float(min(int(share * null.size + 1e-9), null.size - 1)))))

    reach = min(level, 1 - level) * min(0.9, 2 * (level * null.size) ** (-1 / 3))
    low, high = cutoff(level - reach), cutoff(level + reach)
    rise, run = (own.share_below(high) - own.share_below(low) for own in (alternative, null))
    slope, bound = rise / run if run else 0.0, cutoff(level)
    power, size = alternative.share_below(bound), null.share_below(bound)
    if pairs:
        first, second = (values[: min(map(len, pairs))] for values in pairs)
        both = ~np.isnan(first + second)
        influence = (second[both] < bound) - slope * (first[both] < bound)
        variance = influence.var() / influence.size if influence.size else math.nan
    else:
        variance = power * (1 - power) / alternative.size + slope**2 * size * (1 - size) / null.size
    return power, math.sqrt(variance), bound
