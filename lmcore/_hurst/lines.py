"""The scales of each estimator, and how a line through its points gives H."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from .._core.arguments import at_most, integer, one_or_several
from .._core.types import Floats

_PER_OCTAVE, _FEWEST_COEFFICIENTS = 4, 4


class Line(NamedTuple):
    """H is ``origin + factor * slope``, in a weighted regression of the points less ``offsets``."""

    scales: tuple[int, ...]
    sizes: Floats  # in observations
    offsets: Floats
    weights: Floats
    origin: float
    factor: float

    @property
    def slopes(self) -> Floats:
        """What each point adds to the slope."""
        centred = np.log(self.sizes) - np.average(np.log(self.sizes), weights=self.weights)
        return np.asarray(self.weights * centred / np.sum(self.weights * centred**2))


def block_sizes(n: int, method: str, scales: Any, order: int) -> tuple[int, ...]:
    """Check ``scales=`` for the estimators that take blocks."""
    least, first, last = {"dfa": (order + 2, 8, n // 4), "rs": (3, 8, n // 4)}.get(
        method, (1, 2, max(n // 20, min(n // 10, 4)))
    )
    if scales is None:
        steps = range(_PER_OCTAVE * n.bit_length())
        scales = [s for k in steps if (s := round(first * 2 ** (k / _PER_OCTAVE))) <= last]
    return _checked(n, method, scales, least, n // 2 if method == "aggregated-variance" else n)


def octaves(n: int, scales: Any, moments: int) -> tuple[int, ...]:
    """Check ``scales=`` for the wavelets."""
    counts = coefficient_counts(n, moments)
    last = sum(count >= _FEWEST_COEFFICIENTS for count in counts)
    usual = range(2 if last > 2 else 1, last + 1)
    return _checked(n, "wavelet", usual if scales is None else scales, 1, len(counts))


def _checked(n: int, method: str, scales: Any, least: int, most: int) -> tuple[int, ...]:
    found = sorted({integer("scales", scale, least) for scale in one_or_several(scales)})
    if len(found) < 2:
        raise ValueError(
            f"{method!r} needs two scales, and has {len(found)} for {n} observations. Give more "
            "scales, a longer series x, or use method='whittle'."
        )
    at_most("The largest of the scales", found[-1], most, n)
    return tuple(found)


def coefficient_counts(n: int, moments: int) -> list[int]:
    """Count the whole windows of each octave."""
    counts = []
    while n >= 2 * moments:
        counts.append(n := (n - 2 * moments) // 2 + 1)
    return counts


@lru_cache(maxsize=64)
def line_of(method: str, scales: tuple[int, ...], corrected: bool, n: int, moments: int) -> Line:
    """Describe the regression of one estimator."""
    sizes, zeros, ones = np.array(scales, float), np.zeros(len(scales)), np.ones(len(scales))
    if method == "wavelet":
        from scipy.special import digamma, polygamma

        # The mean and the precision of the logarithm of a chi-squared mean (Veitch and Abry 1999).
        half = np.array(coefficient_counts(n, moments))[np.array(scales) - 1] / 2
        return Line(
            scales, 2**sizes, digamma(half) - np.log(half), 1 / polygamma(1, half), 0.5, 0.5
        )
    if method == "rs" and corrected:
        offsets = np.log([_expected_range(size) / math.sqrt(size) for size in scales])
        return Line(scales, sizes, offsets, ones, 0, 1)
    return Line(
        scales, sizes, zeros, ones, *((1, 0.5) if method == "aggregated-variance" else (0, 1))
    )


def _expected_range(size: int) -> float:
    """Give the mean of R/S for white noise (Anis and Lloyd 1976)."""
    steps, ratio = np.arange(1, size), math.lgamma((size - 1) / 2) - math.lgamma(size / 2)
    return math.exp(ratio) / math.sqrt(math.pi) * float(np.sqrt((size - steps) / steps).sum())


@lru_cache(maxsize=16)
def daubechies(moments: int) -> tuple[float, ...]:
    """Give the low-pass filter of least phase, by factoring its squared gain."""
    polynomial = [math.comb(moments - 1 + k, k) for k in reversed(range(moments))]
    cosines = 1 - 2 * np.roots(polynomial).astype(complex)
    roots = cosines - np.sqrt(cosines**2 - 1)
    taps = np.poly([*np.where(abs(roots) < 1, roots, 1 / roots), *[-1] * moments]).real
    return tuple((taps * math.sqrt(2) / taps.sum()).tolist())
