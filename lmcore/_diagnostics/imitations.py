"""Look for what else would give a series its apparent memory: a trend, seasons or an ARMA."""

import math
from typing import NamedTuple

import numpy as np

from .._core.public import public_in
from .._core.types import Floats
from .._estimators.arfima import fit_arfima
from .._estimators.local import local_whittle
from .._spectral.second_order import periodogram

# A peak is measured against the median of so many ordinates to each side. The chance that noise
# gives one is about _FALSE_PEAKS; a cycle must repeat _FEWEST_CYCLES times to count as a season.
_NEIGHBOURS, _FALSE_PEAKS, _FEWEST_CYCLES, _MOST_PEAKS = 12, 0.002, 4, 6


@public_in("lmcore.stored")
class Imitations(NamedTuple):
    """What was found."""

    periods: tuple[float, ...] = ()  # of the seasonal peaks, the highest first
    without_seasons: tuple[float, float] | None = None  # d by local Whittle, and its error
    without_trend: float | None = None  # d, if a trend accounts for most of it
    arma: tuple[int, int] | None = None  # the orders of a short-memory model that fits better

    @classmethod
    def found_in(cls, y: Floats) -> "Imitations":
        """Take the seasons out, then try a trend, and then an ARMA model."""
        time = np.linspace(-1, 1, y.size)
        y = (y - y.mean()) / np.ptp(y)
        periods, adjusted = _without_peaks(y)
        detrended = _residuals(adjusted, [time**0, time, time**2])
        if np.ptp(detrended) < 1e-9:  # nothing is left to estimate from
            return cls(periods, None, 0.0)
        before, after = local_whittle(adjusted), local_whittle(detrended)
        # Detrending takes less than this from true stationary memory.
        trending = before.d - after.d > 2 * before.se and after.d < before.d / 2
        return cls(
            periods,
            (before.d, before.se) if periods else None,
            after.d if trending else None,
            _short_memory_orders(detrended if trending else adjusted),
        )


def _residuals(y: Floats, regressors: list[Floats]) -> Floats:
    design = np.column_stack(regressors)
    return np.asarray(y - design @ np.linalg.lstsq(design, y, rcond=None)[0])


def _without_peaks(y: Floats) -> tuple[tuple[float, ...], Floats]:
    periods: list[float] = []
    time = np.arange(float(y.size))
    while len(periods) < _MOST_PEAKS and (peak := _highest_peak(y)):
        # The frequency lies anywhere between the ordinates' own.
        angles = 2 * np.pi / y.size * np.minimum(peak + np.linspace(-0.6, 0.6, 25), y.size / 2)
        fits = (_residuals(y, [time**0, np.cos(w * time), np.sin(w * time)]) for w in angles)
        best, y = min(zip(angles, fits, strict=True), key=lambda fit: float(fit[1] @ fit[1]))
        periods.append(float(2 * np.pi / best))
    return tuple(periods), y


def _highest_peak(y: Floats) -> int | None:
    """Give the number of a frequency that stands out from its neighbours."""
    if np.ptp(y) < 1e-9:
        return None
    ordinates = periodogram(y).ordinates
    # Without the slope of the memory, the lowest frequencies are no peaks.
    j = np.arange(1, ordinates.size + 1)
    level = ordinates * np.sin(np.pi * j / y.size) ** (2 * max(local_whittle(y).d, 0))
    windows = np.lib.stride_tricks.sliding_window_view(level, 2 * _NEIGHBOURS + 1)
    medians = np.pad(np.median(windows, axis=1), _NEIGHBOURS, "edge")
    ratios = np.where(j >= _FEWEST_CYCLES, level / np.maximum(medians, 1e-20 * level.max()), 0)
    # For independent exponential ordinates, the ratio to such a median has the tail
    # 1 / prod(1 + x / k) over k = 12..24, or about (1 + x / 19)^-13. Each ordinate gets an equal
    # share of _FALSE_PEAKS. By `./dev fit thresholds`, white noise has a peak in 0.1 to 0.2%.
    threshold = 19 * math.expm1(math.log(j.size / _FALSE_PEAKS) / 13)
    return int(j[ratios.argmax()]) if ratios.max() > threshold else None


def _short_memory_orders(y: Floats) -> tuple[int, int] | None:
    """Give the orders of an ARMA model, if BIC prefers it to every ARFIMA model that has a d."""
    short = fit_arfima(y, "bic", "bic", d=0.0, max_p=2, max_q=1, residuals=False)
    # Within these bounds, an AR root near one cannot stand in for the memory.
    long = fit_arfima(y, "bic", "bic", max_p=1, max_q=1, bounds=(0.0, 1.5), residuals=False)
    # A root this near to one is itself a sign of more than short memory. The 15 acts as a unit
    # root test: by `./dev fit thresholds`, 3 to 4% of random walks pass it, where BIC alone takes
    # over 80% for ARMA. An AR(1) of 0.9 passes in 97% at n = 250.
    forgets = 1 - np.sum(short.ar) > 15 / y.size
    return (short.p, short.q) if forgets and short.bic < long.bic else None
